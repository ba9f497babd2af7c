// Dates as people and spreadsheets write them. The caller supplies the order that 01/02/2026 leaves open.
import { type IsoDate, addDays, isDate } from "../../core/calendar.js";
import { halfWidth } from "./numbers.js";

export const DATE_ORDERS = ["day_first", "month_first", "year_first"] as const;
export type DateOrder = (typeof DATE_ORDERS)[number];

const LANGUAGES = ["en", "de", "fr", "es", "it", "nl", "pt"];

const unaccented = (text: string): string => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

let monthNames: (readonly [name: string, month: number])[] | undefined;

/** The month that a name or its abbreviation means, where it can mean only one. */
function monthNamed(word: string): number | undefined {
  monthNames ??= LANGUAGES.flatMap((language) => {
    const format = new Intl.DateTimeFormat(language, { month: "long", timeZone: "UTC" });
    return Array.from(
      { length: 12 },
      (_, m) => [unaccented(format.format(Date.UTC(2001, m))), m + 1] as const,
    );
  }).concat([
    ["mrz", 3],
    ["mrt", 3],
  ]);
  const months = new Set(monthNames.filter(([name]) => name.startsWith(word)).map(([, month]) => month));
  return months.size === 1 ? [...months][0] : undefined;
}

const TIME = /[t ] ?(\d\d?:\d\d(?::\d\d(?:\.\d+)?)?)( ?[ap]m)? ?(z|utc|[+-]\d\d(?::?\d\d)?)?$/;

/** 23:00 UTC is often the next day's local midnight, which may be in another month. */
export function hasZonedTime(text: string): boolean {
  const [, time = "", , zone] = TIME.exec(text.toLowerCase()) ?? [];
  return zone !== undefined && /[1-9]/.test(time);
}

type Parts = readonly [year: string, month: string | number | undefined, day: string];

function spelt(text: string): Parts | undefined {
  const words = text
    .replace(/^(mon|tue|wed|thu|fri|sat|sun)[a-z]*,? /, "")
    .replace(/(?<=\d)(st|nd|rd|th|er)\b| (of|de)\b/g, "");
  const [a, b, c, more] = words.match(/\d+|[a-z]+/g) ?? [];
  if (!a || !b || !c || more || !/^\d+$/.test(c)) return undefined;
  if (/^[a-z]{3}/.test(a)) return [c, monthNamed(a), b];
  if (!/^[a-z]{3}/.test(b)) return undefined;
  return a.length === 4 ? [a, monthNamed(b), c] : [c, monthNamed(b), a];
}

function partsOf(text: string, order: DateOrder): Parts | undefined {
  const compact = /^(\d{4})(\d\d)(\d\d)$/.exec(text);
  if (compact) return [compact[1]!, compact[2], compact[3]!];
  const [, a, , b, c] = /^(\d{1,4})([-/.]) ?(\d\d?)\2 ?(\d{1,4})$/.exec(text) ?? [];
  if (!a || !b || !c) return spelt(text);
  if (a.length === 4 || order === "year_first") return [a, b, c];
  return order === "day_first" ? [c, b, a] : [c, a, b];
}

/** Day 0 of each way to count days. In a spreadsheet, a number of fewer than five digits is more likely a year or an age. */
export const EPOCHS = {
  serial_1900: { start: "1899-12-30", least: 10_000, usedBy: "spreadsheets count" },
  serial_1904: { start: "1904-01-01", least: 10_000, usedBy: "old Mac spreadsheets count" },
  serial_1960: { start: "1960-01-01", least: -30_000, usedBy: "SAS and Stata count" },
  serial_1970: { start: "1970-01-01", least: -30_000, usedBy: "R and Unix count" },
} as const;
export type Epoch = keyof typeof EPOCHS;

export const isEpoch = (name: string | undefined): name is Epoch => name !== undefined && name in EPOCHS;

export function serialDate(serial: number, epoch: Epoch): IsoDate | undefined {
  const { start, least } = EPOCHS[epoch];
  return serial >= least && serial < 100_000 ? addDays(start, Math.floor(serial + 1e-9)) : undefined;
}

/** The first day of a month that is written with no day: 202603, 2026-03, 03/2026 or Mar 2026. */
export function monthDate(written: string, nearYear?: number): IsoDate | undefined {
  const text = unaccented(halfWidth(written.slice(0, 100)));
  const [, year, month] = /^(\d{4})(?:[-/]|m|(?=\d\d$))(\d\d?)$/.exec(text) ?? [];
  // 190301 may be a day in 2019, and no policy in force was issued in 1903.
  if (year)
    return Number(year) < (nearYear ?? 0) - 90 ? undefined : plainDate(`${year}-${month}-1`, "year_first");
  const isMonth = /^\d\d?[-/.]\d{4}$|^[a-z]{3,}\.?[- ]?(\d{4}|(?<=-)\d\d)$/.test(text);
  return isMonth
    ? plainDate(`1${/^\d\d?(.)/.exec(text)?.[1] ?? " "}${text}`, "day_first", nearYear)
    : undefined;
}

/** Reads a date. A two-digit year falls in the 90 years up to `nearYear` or the 10 after, and is refused without one. */
export function plainDate(written: string, order: DateOrder, nearYear?: number): IsoDate | undefined {
  if (written.length > 100 || hasZonedTime(written)) return undefined;
  const text = unaccented(halfWidth(written)).replace(TIME, "").replace(/,$/, "");
  const [year, month, day] = partsOf(text, order) ?? [];
  if (!year || !month || !day || day.length > 2) return undefined;
  const latest = (nearYear ?? NaN) + 10;
  const fullYear = year.length === 2 ? latest - ((latest - Number(year)) % 100) : year;
  const date = `${fullYear}-${String(month).padStart(2, "0")}-${day.padStart(2, "0")}`;
  return isDate(date) && date >= "1850" && date < "2200" ? date : undefined;
}

/** The dates that some text can mean: with the day first, and then with the month first if that is another date. */
export const possibleDates = (text: string, nearYear?: number): IsoDate[] => [
  ...new Set(
    [plainDate(text, "day_first", nearYear) ?? [], plainDate(text, "month_first", nearYear) ?? []].flat(),
  ),
];
