// Mortality tables with their sexes or their durations across the columns.
import type { Sex } from "../../model/run.js";
import { Unreadable } from "../files.js";
import { type Grid, type Line, allLines, isEmpty, textOf } from "../table/grid.js";
import type { Layout } from "../table/open.js";
import type { TableSource } from "../table/source.js";
import { quote } from "../wording.js";
import { textsOf, withRows } from "./layouts.js";

const lettersOf = (heading: string): string => heading.toLowerCase().replace(/[^\p{L}\d]/gu, "");

export const ATTAINED_AGE = [
  "attainedage",
  "x",
  "agex",
  "exactage",
  "alter",
  "âge",
  "edad",
  "età",
  "leeftijd",
];
export const ISSUE_AGE = ["issueage", "entryage", "ageatentry", "ageatissue", "selectage"];
export const DEATH_RATE = [
  ...["qx", "q(x)", "rate", "nqx", "1qx", "mortalityrate"],
  ...["deathprobability", "probabilityofdeath", "probabilityofdying"],
];

const MEN = "males?|m[ae]n|männer|männlich|hommes?|hombres|maschi|mannen";
const WOMEN = "females?|wom[ae]n|frauen|weiblich|femmes?|mujeres|femmine|vrouwen";
const Q = `(?:q|${DEATH_RATE.map(lettersOf).join("|")})`;
const UNIT = "(?:(?:per|in)?(?:10+|mille|thousand|cent))?";

const PLAIN_Q = new RegExp(`^${Q}${UNIT}$`);
const rateOf = (words: string, initial: string): RegExp =>
  new RegExp(`^(?:(?:${words}|${initial})${Q}|${Q}(?:${words}|${initial}))${UNIT}$`);
const RATE_OF: Readonly<Record<Sex, RegExp>> = { M: rateOf(MEN, "m"), F: rateOf(WOMEN, "f") };
const WORD_FOR: Readonly<Record<Sex, RegExp>> = {
  M: new RegExp(`^(?:${MEN})$`),
  F: new RegExp(`^(?:${WOMEN})$`),
};

const sexIn = (patterns: Readonly<Record<Sex, RegExp>>, heading: string): Sex | undefined =>
  (["M", "F"] as const).find((sex) => patterns[sex].test(lettersOf(heading)));

/** In actuaries' notation x is a man's age and y a woman's. */
const sexOfRates = (heading: string): Sex | undefined =>
  new RegExp(`^qy${UNIT}$`).test(lettersOf(heading)) ? "F" : sexIn(RATE_OF, heading);

/** The sex whose death rates a heading names, as "qx female" and "Men" do. */
export const sexOfHeading = (heading: string): Sex | undefined =>
  sexOfRates(heading) ?? sexIn(WORD_FOR, heading);

const bareOf = (heading: string): string => lettersOf(heading.replace(/\(.*\)$/, ""));
export const isIssueAge = (heading: string): boolean => ISSUE_AGE.includes(bareOf(heading));
const isAge = (heading: string): boolean => ["age", ...ATTAINED_AGE, ...ISSUE_AGE].includes(bareOf(heading));
export const namesRates = ({ columns = {} }: TableSource): boolean =>
  ["q", "male", "female"].some((column) => Object.hasOwn(columns, column));

/** The line with the ages' heading, and that heading's places in it. */
function ageHeader({ head }: Grid, source: TableSource): { header: Line; ages: number[] }[] {
  const named = source.columns?.age;
  const matches = (text: string): boolean => (named ? lettersOf(text) === lettersOf(named) : isAge(text));
  return head
    .map((header) => ({ header, ages: textsOf(header).flatMap((text, at) => (matches(text) ? [at] : [])) }))
    .filter(({ ages }) => ages.length);
}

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
    const sexes = headings.map((heading, at) =>
      plain.length > 1 && plain.includes(at)
        ? sexIn(WORD_FOR, above.slice(0, at + 1).findLast(Boolean) ?? "")
        : sexOfRates(heading),
    );
    const placesOf = (sex: Sex): number[] => sexes.flatMap((one, at) => (one === sex ? [at] : []));
    const [named, women] = [placesOf("M"), placesOf("F")];
    const men = named.length || isForMen ? named : plain;
    if (headings.some((heading) => /^(sex|gender)$/i.test(heading))) continue;
    // A lone plain column beside both sexes' is the rate for both, and is read as it stands.
    if (men.length !== 1 || women.length !== 1 || (named.length && plain.length === 1)) continue;
    return { header, ages, rates: { M: men[0]!, F: women[0]! } };
  }
  return undefined;
}

/** `qx` and `qy`, `qx (male)` and `qx (female)`, or a life table for each sex side by side. */
export function sexesAcross(source: TableSource, isForMen: boolean): Layout {
  return {
    recognises: (grid) => !namesRates(source) && sexColumns(grid, source, isForMen) !== undefined,

    async rearrange(grid) {
      const { header, ages, rates } = sexColumns(grid, source, isForMen)!;
      const headings = textsOf(header);
      const others = headings.flatMap((heading, at) =>
        heading && !ages.includes(at) && at !== rates.M && at !== rates.F ? [at] : [],
      );
      const rows = (await allLines(grid))
        .filter(({ number }) => number > header.number)
        .flatMap(({ number, cells }): Line[] => {
          const ageFor = (sex: Sex): number => ages.findLast((at) => at < rates[sex]) ?? ages[0]!;
          const rowFor = (...sexes: Sex[]): Line => ({
            number,
            cells: [
              cells[ageFor(sexes[0]!)] ?? "",
              ...(["M", "F"] as const).map((sex) => (sexes.includes(sex) ? (cells[rates[sex]] ?? "") : "")),
              ...others.map((at) => cells[at] ?? ""),
            ],
          });
          if (grid.isText && !cells.slice(headings.length).every(isEmpty))
            throw new Unreadable(`has more cells than the header's ${headings.length}`, { row: number });
          const isOneAge = textOf(cells[ageFor("M")]) === textOf(cells[ageFor("F")]);
          return isOneAge ? [rowFor("M", "F")] : [rowFor("M"), rowFor("F")];
        });
      const cells = [headings[ages[0]!]!, "male", "female", ...others.map((at) => headings[at]!)];
      const named = (sex: Sex): string => `column ${rates[sex] + 1}, ${quote(headings[rates[sex]]!)}`;
      return {
        ...withRows(grid, { number: header.number, cells }, rows),
        titles: [`Men's rates are ${named("M")}, and women's are ${named("F")}`],
      };
    },
  };
}

const DURATION = /^(?:dur(?:ation)?s?|(?:policy ?)?year)?[ _]?(\d+\+?)$/i;
export const ULTIMATE = /^ult(?:imate|\.)?$/i;

function durationColumns(
  grid: Grid,
  source: TableSource,
): { header: Line; age: number; durations: Map<number, string> } | undefined {
  for (const header of grid.head) {
    const headings = textsOf(header);
    const age = headings.findIndex((text) => /age$/i.test(text) || text === source.columns?.age);
    const durations = new Map(
      headings.flatMap((text, at) => {
        const duration = ULTIMATE.test(text) ? text : DURATION.exec(text)?.[1];
        return duration && at > age ? [[at, duration] as const] : [];
      }),
    );
    const leads = headings.slice(0, age).every((text) => /^(!\d*|sex|gender|)$/i.test(text));
    if (age >= 0 && leads && durations.size > 1) return { header, age, durations };
  }
  return undefined;
}

function whyNotDurations(ageHeading: string, labels: readonly string[]): string | undefined {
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
      const { header, age, durations } = durationColumns(grid, source)!;
      const headings = textsOf(header);
      const fault = whyNotDurations(headings[age]!, [...durations.values()]);
      if (fault) throw new Unreadable(fault);
      // The SOA's workbooks end each row with the attained age of its ultimate rate.
      const others = headings.flatMap((text, at) =>
        text && at !== age && !durations.has(at) && !isAge(text) ? [at] : [],
      );
      const rows = (await allLines(grid))
        .filter(({ number }) => number > header.number)
        .flatMap(({ number, cells }): Line[] => {
          const rest = others.map((at) => cells[at] ?? "");
          if (cells.filter((cell) => !isEmpty(cell)).length < 2)
            return [{ number, cells: [cells[age] ?? ""] }];
          return [...durations].map(([at, duration]) => ({
            number,
            cells: [cells[age] ?? "", duration, cells[at] ?? "", ...rest],
          }));
        });
      const cells = [headings[age]!, "duration", "q", ...others.map((at) => headings[at]!)];
      return withRows(grid, { number: header.number, cells }, rows);
    },
  };
}

const OTHER_FUNCTIONS: Readonly<Record<string, string>> = {
  lx: "1 − l(x+1)/l(x)",
  px: "1 − px",
  mx: "mx/(1 + mx/2)",
};

/** A life table with no qx is refused by name, since no setting could make death rates of its other columns. */
export function withoutDeathRates(source: TableSource): Layout {
  const otherFunction = (grid: Grid): string | undefined => {
    const headings = ageHeader(grid, source).flatMap(({ header }) => textsOf(header));
    const hasRates = headings.some(
      (text) => /^(?:[mf]$|q)/i.test(text) || PLAIN_Q.test(bareOf(text)) || sexOfHeading(text),
    );
    const given = headings.map(lettersOf);
    return hasRates ? undefined : Object.keys(OTHER_FUNCTIONS).find((name) => given.includes(name));
  };
  return {
    recognises: (grid) => !namesRates(source) && !source.fixed?.q && otherFunction(grid) !== undefined,
    rearrange(grid) {
      const name = otherFunction(grid)!;
      throw new Unreadable(`has ${name} but no death rates. Add a column qx, as ${OTHER_FUNCTIONS[name]}`);
    },
  };
}
