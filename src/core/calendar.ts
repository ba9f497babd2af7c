import dayjs from "dayjs";
import customParseFormat from "dayjs/plugin/customParseFormat.js";
import utc from "dayjs/plugin/utc.js";

dayjs.extend(customParseFormat);
dayjs.extend(utc);

/** A date as YYYY-MM-DD. Dates stay text, so that no time zone can shift them. */
export type IsoDate = string;

const FORMAT = "YYYY-MM-DD";

/** The period excludes `from` and includes `to`. */
export interface Period {
  readonly from: IsoDate;
  readonly to: IsoDate;
}

export function isDate(text: string): boolean {
  return dayjs.utc(text, FORMAT, true).isValid();
}

/** The end of the month that lies `months` after the date's own. */
export function monthEnd(date: IsoDate, months: number = 0): IsoDate {
  return dayjs.utc(date).startOf("month").add(months, "month").endOf("month").format(FORMAT);
}

export function addDays(date: IsoDate, days: number): IsoDate {
  return dayjs.utc(date).add(days, "day").format(FORMAT);
}

export function daysBetween(from: IsoDate, to: IsoDate): number {
  return dayjs.utc(to).diff(dayjs.utc(from), "day");
}

export function yearOf(date: IsoDate): number {
  return Number(date.slice(0, 4));
}

/** The number of a date's month, counted from January of year 0. */
export const monthNumber = (date: IsoDate): number => 12 * yearOf(date) + Number(date.slice(5, 7)) - 1;

export function monthsBetween(from: IsoDate, to: IsoDate): number {
  return monthNumber(to) - monthNumber(from);
}

/** Why a period cannot be closed, if it does not run forwards. */
export function periodFault({ from, to }: Period): string | undefined {
  return to > from ? undefined : `the closing date, ${to}, is not after the opening date, ${from}`;
}

export function isInPeriod(date: IsoDate, { from, to }: Period): boolean {
  return date > from && date <= to;
}

/** A date in the form 31 December 2026. */
export function longDate(date: IsoDate): string {
  return dayjs.utc(date).locale("en").format("D MMMM YYYY");
}
