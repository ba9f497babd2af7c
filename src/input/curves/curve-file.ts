// What the layouts of a curve share with each other, and with the reader of its rows.
import type { IsoDate } from "../../core/calendar.js";
import { type Grid, type Line, isEmpty } from "../table/grid.js";
import { type Columns, type Header, findHeader } from "../table/header.js";
import type { TableSource } from "../table/source.js";
import { dateTitle, datesIn } from "./curve-dates.js";
import { statedQuotes } from "./quotes.js";
import type { TermUnit } from "./tenors.js";

export type CurveColumn = "term" | "rate";

/** What a curve's layouts are given, and what they find out for the reader of its rows. */
export interface CurveFile {
  readonly source: TableSource;
  readonly columns: Columns<CurveColumn>;
  readonly runDate: IsoDate | undefined;
  /** The unit of the terms that are bare numbers, as their heading states it. */
  termUnit?: TermUnit | undefined;
  /** By row, where a column gives each term its own unit. */
  unitOfRow?: ReadonlyMap<number, string>;
  /** The rows that belong to the curves of other dates. */
  otherRows?: ReadonlySet<number>;
  /** As the file writes it, where a layout has shortened the rates' heading. */
  rateHeading?: string;
  /** Whether the terms were columns, where a blank cell is a term with no quote on that day. */
  isAcross?: boolean;
  /** As the file writes it, where a date was among the rows' or the columns' headings. */
  date?: string | undefined;
}

export const headerOf = ({ columns, source }: CurveFile, grid: Grid): Header<CurveColumn> | undefined =>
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
