// What the layouts of a curve share, and how one curve is chosen from a file that holds those of several dates.
import { type IsoDate, addDays, yearOf } from "../../core/calendar.js";
import { Unreadable } from "../files.js";
import { listOf } from "../problems.js";
import { type Grid, type Line, isEmpty, textOf } from "../table/grid.js";
import { type Header, findHeader, headingKey } from "../table/header.js";
import { inYaml } from "../table/layouts.js";
import { valueKey } from "../table/selection.js";
import type { Columns } from "../table/shape.js";
import type { TableSource } from "../table/source.js";
import { possibleDates } from "../values/dates.js";
import { type TermUnit, statedQuotes } from "./quotes.js";

export type CurveColumn = "term" | "rate";

/** What a curve's layouts are given, and what they find out for the reader of its rows. */
export interface CurveFile {
  readonly source: TableSource;
  readonly columns: Columns<CurveColumn>;
  readonly runDate: IsoDate | undefined;
  /** The unit of the terms that are bare numbers, as their heading states it. */
  termUnit?: TermUnit;
  /** The unit of each row's term, where a column gives one. */
  unitOfRow?: ReadonlyMap<number, string>;
  /** The rows that belong to the curves of other dates. */
  otherRows?: ReadonlySet<number>;
  /** The rates' heading as the file writes it, where a layout has shortened it. */
  rateHeading?: string;
  /** Whether the terms were columns, where a blank cell is a term with no quote on that day. */
  isAcross?: boolean;
  /** The curve's date as the file writes it, where it was among the headings. */
  date?: string;
}

export const headerOf = ({ columns, source }: CurveFile, grid: Grid): Header | undefined =>
  findHeader(columns, source, grid.head);
export const below = (lines: readonly Line[], header: Line): Line[] =>
  lines.filter(({ number, cells }) => number > header.number && !cells.every(isEmpty));
export const isDate = (text: string, { runDate }: CurveFile): boolean => datesIn(text, runDate).length > 0;

export function withDate(grid: Grid, file: CurveFile, date: string | undefined): Grid {
  file.date = date;
  return date ? { ...grid, titles: [...(grid.titles ?? []), dateTitle(date, file.runDate)] } : grid;
}

/** A footnote or a column of text may say how the rates are quoted. The first few such texts go among the titles. */
export const quotesStatedIn = (texts: readonly string[]): string[] =>
  [...new Set(texts)].filter((text) => /\p{L}{2}/u.test(text) && statedQuotes(text, "")).slice(0, 5);

/** The dates that some text can mean. A date late in a month has only one reading. */
export function datesIn(text: string, runDate: IsoDate | undefined): IsoDate[] {
  return /\d.*\d.*\d/.test(text)
    ? possibleDates(text, runDate === undefined ? undefined : yearOf(runDate))
    : [];
}

const isWeekend = (date: IsoDate): boolean => [0, 6].includes(new Date(date).getUTCDay());

/** The run's date and, where markets were shut for a weekend, the days back to the Friday. */
export function marketDates(runDate: IsoDate | undefined): IsoDate[] {
  if (runDate === undefined) return [];
  return isWeekend(runDate) ? [runDate, ...marketDates(addDays(runDate, -1))] : [runDate];
}

/** Picks the run's date from several dates as the file writes them. `advice` says how to choose another. */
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

/** A title with the curve's date, in ISO form if it has one reading, so that the check on titles can read it. */
function dateTitle(text: string, runDate: IsoDate | undefined): string {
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
      position: headings.findIndex((heading) => headingKey(heading) === headingKey(name)),
      values: values.map(valueKey),
    }))
    .filter(({ position }) => position >= 0);
  return rows.filter(({ cells }) =>
    filters.every(({ position, values }) => values.includes(valueKey(textOf(cells[position])))),
  );
}
