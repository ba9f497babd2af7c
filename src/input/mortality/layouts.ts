// Mortality tables with several columns of rates: one for each sex, or one for each select duration.
import { recordOf } from "../../core/records.js";
import { SEXES, type Sex } from "../../valuation/run/product.js";
import { Unreadable } from "../files.js";
import { quote } from "../problems.js";
import { type Grid, type Line, isEmpty, textOf, textsOf } from "../table/grid.js";
import { cellsAt, checkCells, checkRates, rowsBelow, withRows } from "../table/layouts.js";
import type { Layout } from "../table/shape.js";
import type { TableSource } from "../table/source.js";
import {
  PLAIN_Q,
  ULTIMATE,
  ageHeader,
  isAge,
  isIssueAge,
  lettersOf,
  namesRates,
  sexNamed,
  sexOfRates,
} from "./life-table.js";

interface SexColumns {
  readonly header: Line;
  readonly ages: readonly number[];
  readonly rates: Readonly<Record<Sex, number>>;
}

/** A sex is in a column's own heading, or in a heading over several columns, which stands above the first. */
function sexColumns(grid: Grid, source: TableSource, isForMen: boolean): SexColumns | undefined {
  for (const { header, ages } of ageHeader(grid, source)) {
    const headings = textsOf(header);
    const above = grid.head.find(({ number }) => number === header.number - 1)?.cells.map(textOf) ?? [];
    const plain = headings.flatMap((heading, at) => (PLAIN_Q.test(lettersOf(heading)) ? [at] : []));
    let sexAbove: Sex | undefined;
    const sexes = headings.map((heading, at) => {
      if (above[at]) sexAbove = sexNamed(above[at]);
      return plain.length > 1 && PLAIN_Q.test(lettersOf(heading)) ? sexAbove : sexOfRates(heading);
    });
    const placesOf = (sex: Sex): number[] => sexes.flatMap((one, at) => (one === sex ? [at] : []));
    const [named, women] = [placesOf("M"), placesOf("F")];
    const men = named.length || isForMen ? named : plain;
    if (headings.some((heading) => /^(sex|gender)$/i.test(heading))) continue;
    // A lone plain column beside both sexes' is the rate for both, and is read as it stands.
    if (men.length !== 1 || women.length !== 1 || (named.length && plain.length === 1)) continue;
    const womensAge = headings.findIndex((heading) => lettersOf(heading) === "y");
    if (womensAge > men[0]!) ages.push(womensAge);
    return { header, ages, rates: { M: men[0]!, F: women[0]! } };
  }
  return undefined;
}

/** The layout with `qx` and `qy`, `qx (male)` and `qx (female)`, or a life table for each sex side by side. */
export function sexesAcross(source: TableSource, isForMen: boolean): Layout {
  return {
    recognises: (grid) => !namesRates(source) && sexColumns(grid, source, isForMen) !== undefined,

    async rearrange(grid) {
      const { header, ages, rates } = sexColumns(grid, source, isForMen)!;
      const headings = textsOf(header);
      const used = new Set([...ages, rates.M, rates.F]);
      const others = headings.flatMap((heading, at) => (heading && !used.has(at) ? [at] : []));
      const ageAt = recordOf(SEXES, (sex) => ages.findLast((at) => at < rates[sex]) ?? ages[0]!);
      const rows = (await rowsBelow(grid, header)).flatMap(({ number, cells }): Line[] => {
        const rowFor = (...sexes: Sex[]): Line => ({
          number,
          cells: [
            cells[ageAt[sexes[0]!]] ?? "",
            ...(["M", "F"] as const).map((sex) => (sexes.includes(sex) ? (cells[rates[sex]] ?? "") : "")),
            ...cellsAt(cells, others),
          ],
        });
        const isOneAge = textOf(cells[ageAt.M]) === textOf(cells[ageAt.F]);
        return isOneAge ? [rowFor("M", "F")] : [rowFor("M"), rowFor("F")];
      });
      const withUnit = (name: string, sex: Sex): string => {
        const unit = /%|‰|per (?:mille|cent|thousand|10[\d,]+)/i.exec(headings[rates[sex]]!)?.[0];
        return unit ? `${name} (${unit})` : name;
      };
      const cells = [
        headings[ages[0]!]!,
        withUnit("male", "M"),
        withUnit("female", "F"),
        ...others.map((at) => headings[at]!),
      ];
      const named = (sex: Sex): string =>
        `column ${(grid.columns?.columnAt(rates[sex]) ?? rates[sex]) + 1}, ${quote(headings[rates[sex]]!)}`;
      return {
        ...withRows(grid, { number: header.number, cells }, rows),
        titles: [...(grid.titles ?? []), `Men's rates are ${named("M")}, and women's are ${named("F")}`],
      };
    },
  };
}

const DURATION = /^(?:dur(?:ation)?s?|(?:policy ?)?year)?[ _]?(\d+\+?)$/i;
/** q[x], q[x]+1 and q[x−1]+1: the age at selection is in the brackets. */
const SELECT_NOTATION = /^q[_({]*\[x(-\d+)?\](?:\+(\d+))?[)}]*$/;
const ULTIMATE_NOTATION = /^q[_({]*x(\+\d+)?[)}]*$/;

interface DurationColumns {
  readonly header: Line;
  readonly age: number;
  /** The ages' heading, as the file writes it or as its notation implies. */
  readonly ageHeading: string;
  /** The duration of each column of rates, by its position. */
  readonly durations: ReadonlyMap<number, string>;
}

function inNotation(header: Line): DurationColumns | undefined {
  const headings = textsOf(header).map((text) => text.replace(/\s/g, "").replace(/[−–]/g, "-"));
  const durations = new Map(
    headings.flatMap((text, at): [number, string][] => {
      const select = SELECT_NOTATION.exec(text);
      if (select) return [[at, String(Number(select[2] ?? 0) + 1)]];
      return ULTIMATE_NOTATION.test(text) ? [[at, "ultimate"]] : [];
    }),
  );
  const age = headings.findIndex(isAge);
  const last = [...durations].find(([, duration]) => duration === "ultimate")?.[0];
  if (age < 0 || last === undefined || durations.size < 2) return undefined;
  const isAtIssue = headings[last]!.includes("+");
  // q[x]+1 beside a plain qx would put two kinds of age in one row.
  if (!isAtIssue && headings.some((text) => /\[x\]\+/.test(text)))
    return { header, age, ageHeading: "", durations };
  return { header, age, ageHeading: isAtIssue ? "issue age" : "attained age", durations };
}

function inWords(header: Line, source: TableSource): DurationColumns | undefined {
  const headings = textsOf(header);
  const age = headings.findIndex((text) => /age$/i.test(text) || text === source.columns?.age);
  const durations = new Map(
    headings.flatMap((text, at) => {
      const duration = ULTIMATE.test(text) ? text : DURATION.exec(text)?.[1];
      return duration && at > age ? [[at, duration] as const] : [];
    }),
  );
  const leads = headings.slice(0, age).every((text) => /^(!\d*|sex|gender|)$/i.test(text));
  return age >= 0 && leads && durations.size > 1
    ? { header, age, ageHeading: headings[age]!, durations }
    : undefined;
}

const durationColumns = ({ head }: Grid, source: TableSource): DurationColumns | undefined =>
  head.flatMap((header) => inNotation(header) ?? inWords(header, source) ?? [])[0];

function whyNotDurations(ageHeading: string, labels: readonly string[]): string | undefined {
  if (!ageHeading)
    return "has select rates by issue age beside ultimate rates by attained age. Give both by one kind of age";
  if (labels.every((label) => /^(1[89]|2[01])\d\d$/.test(label)))
    return `has a column for each calendar year. Choose one, as in columns: {q: ${labels.at(-1)}}, and give any improvement under mortality`;
  if (isIssueAge(ageHeading) || lettersOf(ageHeading) === "attainedage") return undefined;
  const asSexes =
    labels.length === 2
      ? `. If its columns are sexes, name them, as in columns: {male: ${labels[0]}, female: ${labels[1]}}`
      : "";
  return `has a column for each duration, and does not say whether its ages are at issue or attained. Head them "issue age" or "attained age"${asSexes}`;
}

/** The layout with a column for each duration, where the ages' heading says whether they are at issue or attained. */
export function durationsAcross(source: TableSource): Layout {
  return {
    recognises: (grid) => !namesRates(source) && durationColumns(grid, source) !== undefined,

    async rearrange(grid) {
      const { header, age, ageHeading, durations } = durationColumns(grid, source)!;
      const headings = textsOf(header);
      const fault = whyNotDurations(ageHeading, [...durations.values()]);
      if (fault) throw new Unreadable(fault);
      // The SOA's workbooks end each row with the attained age of its ultimate rate.
      const others = headings.flatMap((text, at) =>
        text && at !== age && !durations.has(at) && !isAge(text) ? [at] : [],
      );
      const body = await rowsBelow(grid, header);
      checkRates(body.length, durations.size);
      checkCells(
        durations.size * body.reduce((total, { cells }) => total + cellsAt(cells, others).length, 0),
      );
      const rows = body.flatMap(({ number, cells }): Line[] => {
        const rest = cellsAt(cells, others);
        if (cells.filter((cell) => !isEmpty(cell)).length < 2) return [{ number, cells: [cells[age] ?? ""] }];
        return [...durations].map(([at, duration]) => ({
          number,
          cells: [cells[age] ?? "", duration, cells[at] ?? "", ...rest],
        }));
      });
      const cells = [ageHeading, "duration", "q", ...others.map((at) => headings[at]!)];
      return withRows(grid, { number: header.number, cells }, rows);
    },
  };
}
