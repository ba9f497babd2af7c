// What counts as a number, a date or a name. Tables and YAML files share these rules and their messages.
import { type IsoDate, isDate } from "../model/calendar.js";
import { formatCount } from "../model/money.js";
import { quote } from "./wording.js";

/** Why a value was refused. */
export class Fault {
  constructor(readonly message: string) {}
}

export interface Range {
  readonly min: number;
  readonly max: number;
  readonly whole?: boolean;
  /** A rate or a ratio, which someone may type as a percentage. */
  readonly ratio?: boolean;
}

const LARGEST = 1e15;
export const AMOUNT: Range = { min: -LARGEST, max: LARGEST };
export const POSITIVE_AMOUNT: Range = { min: 0, max: LARGEST };
export const RETURN_RATE: Range = { min: -0.1, max: 0.6, ratio: true };
export const SHARE: Range = { min: 0, max: 1, ratio: true };

// The limits on digits keep an absurd value from reaching the database as a vast numeric.
const NUMBER = /^[+-]?(?:\d{1,30}(?:\.\d{0,40})?|\.\d{1,40})(?:[eE][+-]?\d{1,2})?$/;

export function isWithin(value: number, { min, max }: Range): boolean {
  return value >= min && value <= max;
}

function notANumber(text: string, { whole }: Range): Fault {
  const formatted = /^[^\p{L}]*\d[^\p{L}]*$/u.test(text);
  const hint = formatted ? ". Write it plainly, as in -1234.56: no separators, brackets or symbols" : "";
  return new Fault(`${quote(text)} is not a ${whole ? "whole number" : "number"}${hint}`);
}

function outOfRange(text: string, value: number, range: Range): Fault {
  if (value < 0 && range.min === 0) return new Fault(`${quote(text)} is negative. Expected 0 or more`);
  const expected = `${quote(text)} is not between ${formatCount(range.min)} and ${formatCount(range.max)}`;
  if (!range.ratio || text.endsWith("%") || !isWithin(value / 100, range)) return new Fault(expected);
  return new Fault(`${expected}. It looks like a percentage: write ${text}% as ${Number(`${value}e-2`)}`);
}

/** The number as exact decimal text. A rate may carry a percent sign. */
export function parseNumber(text: string, range: Range): string | Fault {
  const digits = range.ratio && text.endsWith("%") ? `${text.slice(0, -1).trimEnd()}e-2` : text;
  if (!NUMBER.test(digits)) return notANumber(text, range);
  const value = Number(digits);
  if (range.whole && !Number.isInteger(value)) return new Fault(`${quote(text)} is not a whole number`);
  return isWithin(value, range) ? digits : outOfRange(text, value, range);
}

/** Only year-first dates are read, since no file says whether 01/02/2026 is in January or February. */
export function parseDate(text: string): IsoDate | Fault {
  const [, year, month, day] =
    /^(\d{4})[-/](\d\d?)[-/](\d\d?)(?:[T ]00:00(?::00(?:\.0+)?)?Z?)?$/.exec(text) ?? [];
  if (!year || !month || !day) {
    const ambiguous = /^\d\d?[-/.]\d\d?[-/.]\d{2,4}/.test(text)
      ? ", since day and month could be either way round"
      : "";
    return new Fault(`${quote(text)} is not a date in the form YYYY-MM-DD, which is needed${ambiguous}`);
  }
  const date = `${year}-${month.padStart(2, "0")}-${day.padStart(2, "0")}`;
  const plausible = isDate(date) && date >= "1850" && date < "2200";
  return plausible ? date : new Fault(`${quote(text)} is not a real date between 1850 and 2199`);
}

const LONGEST_NAME = 200;

/** The name of a run, segment, product or policy. */
export function parseName(text: string): string | Fault {
  if (text === "") return new Fault("is blank. Expected a name");
  if (text.length > LONGEST_NAME)
    return new Fault(`${quote(text)} is longer than ${LONGEST_NAME} characters`);
  return /[\p{Cc}\p{Cs}]/u.test(text)
    ? new Fault(`${quote(text)} has a line break or another control character`)
    : text;
}
