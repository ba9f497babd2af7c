// Select tables with a column for each duration.
import { Unreadable } from "../files.js";
import { type Grid, type Line, isEmpty } from "../table/grid.js";
import type { Layout } from "../table/open.js";
import type { TableSource } from "../table/source.js";
import { cellsAt, checkCells, checkRates, rowsBelow, textsOf, withRows } from "../rates/layouts.js";
import { ULTIMATE, isAge, isIssueAge, lettersOf, namesRates } from "./life-table.js";

const DURATION = /^(?:dur(?:ation)?s?|(?:policy ?)?year)?[ _]?(\d+\+?)$/i;
/** q[x], q[x]+1 and q[x−1]+1: the age at selection is in the brackets. */
const SELECT_NOTATION = /^q[_({]*\[x(-\d+)?\](?:\+(\d+))?[)}]*$/;
const ULTIMATE_NOTATION = /^q[_({]*x(\+\d+)?[)}]*$/;

interface DurationColumns {
  readonly header: Line;
  readonly age: number;
  /** As the file writes it, or as its notation implies. */
  readonly ageHeading: string;
  /** By position. */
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

/** A column for each duration, where the ages' heading says whether they are at issue or attained. */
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
