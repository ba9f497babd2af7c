// Choosing one curve from a file that holds the curves of several dates.
import { type IsoDate, addDays, yearOf } from "../../core/calendar.js";
import { plainDate } from "../values/dates.js";
import { Unreadable } from "../files.js";
import { type Line, textOf } from "../table/grid.js";
import { squash } from "../table/header.js";
import { fold } from "../table/selection.js";
import type { TableSource } from "../table/source.js";
import { listOf } from "../wording.js";
import { inYaml } from "../rates/layouts.js";

/** Day first and month first. A date late in a month has only one reading. */
export function datesIn(text: string, runDate: IsoDate | undefined): IsoDate[] {
  if (!/\d.*\d.*\d/.test(text)) return [];
  const nearYear = runDate === undefined ? undefined : yearOf(runDate);
  const readings = (["day_first", "month_first"] as const).flatMap(
    (order) => plainDate(text, order, nearYear) ?? [],
  );
  return [...new Set(readings)];
}

const isWeekend = (date: IsoDate): boolean => [0, 6].includes(new Date(date).getUTCDay());

/** The run's date and, where markets were shut for a weekend, the days back to the Friday. */
export function marketDates(runDate: IsoDate | undefined): IsoDate[] {
  if (runDate === undefined) return [];
  return isWeekend(runDate) ? [runDate, ...marketDates(addDays(runDate, -1))] : [runDate];
}

/** Of several dates as the file writes them, the run's. `advice` says how to choose another. */
export function chooseDate(
  written: readonly string[],
  runDate: IsoDate | undefined,
  advice: (example: string) => string,
): string {
  const dated = [...new Set(written)]
    .map((text) => ({ text, dates: datesIn(text, runDate) }))
    .filter(({ dates }) => dates.length);
  if (dated.length === 1) return dated[0]!.text;
  for (const wanted of marketDates(runDate)) {
    const found = dated.filter(({ dates }) => dates.includes(wanted));
    if (found.length === 1) return found[0]!.text;
    if (found.length) break;
  }
  const distance = ({ dates }: { dates: IsoDate[] }): number =>
    Math.abs(Date.parse(dates[0]!) - Date.parse(runDate ?? dates[0]!));
  const nearest = dated.sort((a, b) => distance(a) - distance(b)).map(({ text }) => text);
  throw new Unreadable(
    `has curves for ${listOf(nearest, 4)}, and not just one for the run's date${runDate ? `, ${runDate}` : ""}. Choose one, as in ${advice(JSON.stringify(nearest[0] ?? ""))}`,
  );
}

export const whereAdvice =
  (heading: string) =>
  (example: string): string =>
    `where: {${inYaml(heading)}: ${example}}`;

/** In the standard form where it has one reading, so that a check on titles can tell the date. */
export function dateTitle(text: string, runDate: IsoDate | undefined): string {
  const dates = datesIn(text, runDate);
  return `The curve of ${dates.length === 1 ? dates[0] : text}`;
}

/** The rows that `where` selects, by the headings that the file has. */
export function selectedRows(
  rows: readonly Line[],
  headings: readonly string[],
  { where = {} }: TableSource,
): Line[] {
  const filters = Object.entries(where)
    .map(([name, values]) => ({
      position: headings.findIndex((heading) => squash(heading) === squash(name)),
      values: values.map(fold),
    }))
    .filter(({ position }) => position >= 0);
  return rows.filter(({ cells }) =>
    filters.every(({ position, values }) => values.includes(fold(textOf(cells[position])))),
  );
}
