// The dates that a file's name or title bears, however loosely they are written.
import { monthNumber } from "../../core/calendar.js";
import { plainDate } from "./dates.js";

/** The months that a date covers, each counted from year 0. A year alone covers twelve. */
export interface StatedDate {
  readonly text: string;
  readonly first: number;
  readonly last: number;
}

type Span = readonly [first: number, last: number];

const fullYear = (digits: string): number => Number(digits) + (digits.length === 2 ? 2000 : 0);
const months = (year: string, from: number, to: number = from): Span => [
  12 * fullYear(year) + from - 1,
  12 * fullYear(year) + to - 1,
];

function inMonthNamed(word: string, year: string): Span | undefined {
  const date = plainDate(`1 ${word} ${fullYear(year)}`, "day_first");
  return date ? [monthNumber(date), monthNumber(date)] : undefined;
}

/** Valuation dates are month ends, so of a day and a month the month is the smaller. */
const dayAndMonth = (year: string, a: string, b: string): Span =>
  months(year, Math.min(Number(a), Number(b)));

const [YEAR, MONTH, DAY, GAP] = ["((?:19|20)\\d\\d)", "(0[1-9]|1[0-2])", "([0-3]?\\d)", "[-_./ ]"];
const ANY_YEAR = "((?:19|20)?\\d\\d)";
const NAME = "(?<!\\p{L})(\\p{L}{3,})\\.?";

/** The forms of a date, the most exact first. Each takes what it matches out of the text. */
const FORMS: readonly [pattern: string, span: (...parts: string[]) => Span | undefined][] = [
  [`${YEAR}${GAP}?${MONTH}${GAP}?[0-3]\\d`, (year, month) => months(year, Number(month))],
  [`${DAY}[-_./]${DAY}[-_./]${ANY_YEAR}`, (a, b, year) => dayAndMonth(year, a, b)],
  [`([0-3]\\d)([0-3]\\d)${YEAR}`, (a, b, year) => dayAndMonth(year, a, b)],
  [`${NAME} [0-3]?\\d(?:st|nd|rd|th)?,? ${YEAR}`, inMonthNamed],
  [`(?:[0-3]?\\d${GAP}{0,2})?${NAME}${GAP}?${ANY_YEAR}`, inMonthNamed],
  [`${YEAR}${GAP}?q([1-4])`, (year, quarter) => months(year, 3 * Number(quarter))],
  [`(?<!\\p{L})q([1-4])${GAP}?${ANY_YEAR}`, (quarter, year) => months(year, 3 * Number(quarter))],
  [`${YEAR}[-_./m]?${MONTH}`, (year, month) => months(year, Number(month))],
  [`${MONTH}[-_./]${YEAR}`, (month, year) => months(year, Number(month))],
  [`(?<!\\p{L})(?:ye|fy|hy)${GAP}?${ANY_YEAR}`, (year) => months(year, 1, 12)],
  [YEAR, (year) => months(year, 1, 12)],
];

export function datesIn(text: string): StatedDate[] {
  const found: StatedDate[] = [];
  let rest = text.slice(0, 1000);
  for (const [pattern, span] of FORMS) {
    rest = rest.replace(new RegExp(`(?<!\\d)${pattern}(?!\\d)`, "giu"), (whole, ...parts: string[]) => {
      const covered = span(...parts);
      if (covered) found.push({ text: whole, first: covered[0], last: covered[1] });
      return covered ? "|" : whole;
    });
  }
  return found;
}
