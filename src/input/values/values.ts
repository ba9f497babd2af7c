// What counts as a number, a date or a name. Tables and YAML files share these rules and their messages.
import type { IsoDate } from "../../core/calendar.js";
import { formatCount } from "../../core/money.js";
import { quote } from "../problems.js";
import { hasZonedTime, possibleDates } from "./dates.js";
import { DECIMAL_MARKS, isPartOfOne, plainNumber } from "./numbers.js";

export class Fault {
  constructor(readonly message: string) {}
}

export interface Range {
  readonly min: number;
  readonly max: number;
  readonly whole?: boolean;
  /** Whether the number is a rate or a ratio, which someone may type as a percentage. */
  readonly ratio?: boolean;
}

const LARGEST = 1e15;
export const AMOUNT: Range = { min: -LARGEST, max: LARGEST };
export const POSITIVE_AMOUNT: Range = { min: 0, max: LARGEST };
export const RETURN_RATE: Range = { min: -0.1, max: 0.6, ratio: true };
export const SHARE: Range = { min: 0, max: 1, ratio: true };
export const ratioUpTo = (max: number): Range => ({ min: 0, max, ratio: true });

export function isWithin(value: number, { min, max }: Range): boolean {
  return value >= min && value <= max;
}

/** How databases and statistical programs write a cell that has no value. */
export function isMissing(text: string): boolean {
  return (
    text.length < 7 &&
    (text > "9" || text < "0") &&
    /^(null|\(null\)|<null>|n\/?a|n\.a\.?|<na>|\\n|none|nat|\.)$/i.test(text)
  );
}

/** The units that a rate which is too large may be in. The advice names each that would fit. */
const RATE_UNITS = [
  ["in percent", 0.01],
  ["per thousand", 0.001],
  ["in basis points", 0.0001],
] as const;

function scaleAdvice(value: number, range: Range, column: string): string {
  const fitting = RATE_UNITS.filter(([, factor]) => isWithin(value * factor, range));
  const choices = fitting.map(([unit, factor]) => `scale: {${column}: ${factor}} if it is ${unit}`);
  return fitting.length ? `. If the whole column is in another unit, give ${choices.join(", or ")}` : "";
}

function outOfRange(text: string, value: number, range: Range, column: string | undefined): Fault {
  if (value < 0 && range.min === 0) return new Fault(`${quote(text)} is negative. Expected 0 or more`);
  const expected = `${quote(text)} is not between ${formatCount(range.min)} and ${formatCount(range.max)}`;
  if (column && range.ratio && !isPartOfOne(text))
    return new Fault(expected + scaleAdvice(value, range, column));
  if (!range.ratio || isPartOfOne(text) || !isWithin(value / 100, range)) return new Fault(expected);
  return new Fault(`${expected}. It looks like a percentage: write ${text}% as ${Number(`${value}e-2`)}`);
}

/** Checks the number that `text` was read as, and returns it as exact decimal text. `column` is for a cell with no scale. */
export function checkNumber(
  text: string,
  digits: string | undefined,
  range: Range,
  column?: string,
): string | Fault {
  const value = Number(digits);
  const isNumber = digits !== undefined && (digits === text || range.ratio || !isPartOfOne(text));
  if (!isNumber || (range.whole && !Number.isInteger(value))) {
    return new Fault(`${quote(text)} is not a ${range.whole ? "whole number" : "number"}`);
  }
  if (!isWithin(value, range)) return outOfRange(text, value, range, column);
  // Specks such as 1e-300 are left by models, and would be stored with all their zeros.
  return Math.abs(value) < 1e-60 ? "0" : digits;
}

/** A number on its own, as in a YAML file, where a point is a decimal point. */
export function parseNumber(text: string, range: Range): string | Fault {
  const [point, comma] = DECIMAL_MARKS.map((mark) => plainNumber(text, mark));
  if (point && comma && point !== comma && text.includes(",")) {
    return new Fault(`${quote(text)} is ambiguous. Write ${point} or ${comma}`);
  }
  return checkNumber(text, point ?? comma, range);
}

export function isTimeZone(text: string): boolean {
  try {
    new Intl.DateTimeFormat("en", { timeZone: text });
    return true;
  } catch {
    return false;
  }
}

export const notATimeZone = (text: string): Fault =>
  new Fault(`${quote(text)} is not a time zone. Expected one such as Europe/Berlin`);

export function notADate(text: string): Fault {
  if (text === "") return new Fault("is blank. Expected a date");
  return new Fault(
    hasZonedTime(text)
      ? `${quote(text)} has a time and a zone, so its day depends on where it is read. Give the date alone or, for a table of Postgres, set time_zone`
      : `${quote(text)} is not a real date between 1850 and 2199`,
  );
}

/** A date on its own, with no column to show which way round day and month are. */
export function parseDate(text: string): IsoDate | Fault {
  const [date, other] = possibleDates(text);
  return other
    ? new Fault(`${quote(text)} is ambiguous. Write ${date} or ${other}`)
    : (date ?? notADate(text));
}

const LONGEST_NAME = 200;

/** The name of a run, segment, product or policy. An accent is one character, however it was stored. */
export function parseName(text: string, longest: number = LONGEST_NAME): string | Fault {
  if (text === "") return new Fault("is blank. Expected a name");
  if (text.length > longest) return new Fault(`${quote(text)} is longer than ${longest} characters`);
  if (/^[ -~]+$/.test(text)) return text;
  return /[\p{Cc}\p{Cs}]/u.test(text)
    ? new Fault(`${quote(text)} has a line break or another control character`)
    : text.normalize("NFC");
}
