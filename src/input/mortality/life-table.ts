// What the headings and the ages of a life table mean.
import type { Sex } from "../../valuation/run/product.js";
import { Unreadable } from "../files.js";
import { type Grid, type Line, textsOf } from "../table/grid.js";
import type { Layout } from "../table/shape.js";
import type { TableSource } from "../table/source.js";

export const lettersOf = (heading: string): string => heading.toLowerCase().replace(/[^\p{L}\d]/gu, "");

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

export const PLAIN_Q = new RegExp(`^${Q}${UNIT}$`);
const rateOf = (words: string, initial: string): RegExp =>
  new RegExp(`^(?:(?:${words}|${initial})${Q}|${Q}(?:${words}|${initial}))${UNIT}$`);
const RATE_OF: Readonly<Record<Sex, RegExp>> = { M: rateOf(MEN, "m"), F: rateOf(WOMEN, "f") };
const WORD_FOR: Readonly<Record<Sex, RegExp>> = {
  M: new RegExp(`^(?:${MEN})$`),
  F: new RegExp(`^(?:${WOMEN})$`),
};

const sexIn = (patterns: Readonly<Record<Sex, RegExp>>, heading: string): Sex | undefined =>
  (["M", "F"] as const).find((sex) => patterns[sex].test(lettersOf(heading)));

export const sexNamed = (heading: string): Sex | undefined => sexIn(WORD_FOR, heading);

/** In actuaries' notation x is a man's age and y a woman's. */
export const sexOfRates = (heading: string): Sex | undefined =>
  new RegExp(`^qy${UNIT}$`).test(lettersOf(heading)) ? "F" : sexIn(RATE_OF, heading);

export const sexOfHeading = (heading: string): Sex | undefined => sexOfRates(heading) ?? sexNamed(heading);

const bareOf = (heading: string): string => lettersOf(heading.replace(/\(.*\)$/, ""));
export const isIssueAge = (heading: string): boolean => ISSUE_AGE.includes(bareOf(heading));
export const isAge = (heading: string): boolean =>
  ["age", ...ATTAINED_AGE, ...ISSUE_AGE].includes(bareOf(heading));
export const namesRates = ({ columns = {} }: TableSource): boolean =>
  ["q", "male", "female"].some((column) => Object.hasOwn(columns, column));

/** The line with the ages' heading, and that heading's places in it. */
export function ageHeader({ head }: Grid, source: TableSource): { header: Line; ages: number[] }[] {
  const named = source.columns?.age;
  const matches = (text: string): boolean => (named ? lettersOf(text) === lettersOf(named) : isAge(text));
  return head
    .map((header) => ({ header, ages: textsOf(header).flatMap((text, at) => (matches(text) ? [at] : [])) }))
    .filter(({ ages }) => ages.length);
}

export const ULTIMATE = /^ult(?:imate|\.)?$/i;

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

export type AgeLabel =
  | { readonly kind: "single" | "open"; readonly age: number }
  | { readonly kind: "band"; readonly age: number; readonly to: number };

const YEARS = "(?:y|yrs?|years?(?: old)?|jahre?|ans?|años?|anni|anos?|jaar)";
const AND_OVER =
  "(?:\\+|plus|(?:and|or|&|und|u\\.|oder|et|ou|y|o|e|en|of) ?(?:over|older|above|more|up|älter|mehr|plus|más|oltre|più|mais|ouder))";

const SINGLE = new RegExp(`^(?:y|age )?(\\d{1,3}) ?${YEARS}?$`);
const OPEN = new RegExp(`^(?:(?:>=|≥|y_ge) ?(\\d{1,3})|(\\d{1,3}) ?${YEARS}? ?${AND_OVER}(?: ${YEARS})?)$`);
const FIRST_YEAR = new RegExp(`^(?:<|under|less than|y_lt) ?1 ?${YEARS}?$`);
const INTERVAL = new RegExp(`^(\\d{1,3}) ?(?:\\p{Pd}|to) ?(\\d{1,3}) ?${YEARS}?$`, "u");

/** Reads an age such as "5 years", "5–6", "under 1" or "110+". A plain number is left to the general reader. */
export function ageLabel(written: string): AgeLabel | undefined {
  const text = written.toLowerCase().replace(/\s+/g, " ");
  if (/^\d+$/.test(text)) return undefined;
  if (FIRST_YEAR.test(text)) return { kind: "single", age: 0 };
  const [single, open, interval] = [SINGLE.exec(text), OPEN.exec(text), INTERVAL.exec(text)];
  if (single) return { kind: "single", age: Number(single[1]) };
  if (open) return { kind: "open", age: Number(open[1] ?? open[2]) };
  if (!interval) return undefined;
  const [age, to] = [Number(interval[1]), Number(interval[2])];
  // "5–6" is the year between two birthdays. Bands of two years would leave every other age missing.
  return to === age + 1 ? { kind: "single", age } : { kind: "band", age, to };
}
