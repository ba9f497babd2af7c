// What a load read from each table. The record is stored and printed as it stands, so keys may be added and none may
// change.
import type { Warning } from "./checks.js";

/** Rows that were not read as data, for one reason. */
export interface PassedOver {
  /** A phrase that follows the count, such as "title" or "not selected by where". */
  readonly reason: string;
  readonly rows: number;
  /** The row numbers of the first few rows. */
  readonly first: readonly number[];
}

export interface ColumnRead {
  readonly column: string;
  /** The heading is absent where a setting gives every row's value. */
  readonly heading?: string;
  /** How the cells were taken, where that is not as they stand: "times 1000", "day first", "fixed at TERM". */
  readonly note?: string;
}

export interface DefaultUsed {
  readonly column: string;
  readonly value: string;
  /** How many rows took the default, because the column was missing or the cell was blank. */
  readonly rows: number;
}

export interface ControlTotal {
  readonly column: string;
  /** The total as decimal text, after any scale. */
  readonly total: string;
}

export interface TableReading {
  /** The YAML key that names the table. */
  readonly key: string;
  /** The file as the YAML file names it. */
  readonly file: string;
  readonly sheet?: string;
  /** The zone in which a table of Postgres was read. It is `assumed` where it is the database's, for want of a setting. */
  readonly time_zone?: { readonly name: string; readonly assumed: boolean };
  /** The text above the header, or a publisher's name and date for the table. */
  readonly titles: readonly string[];
  readonly rows_read: number;
  readonly passed_over: readonly PassedOver[];
  readonly columns: readonly ColumnRead[];
  /** The headings of the columns that were not read, and then those with no heading, as "column K". */
  readonly ignored: readonly string[];
  readonly defaults: readonly DefaultUsed[];
  readonly totals: readonly ControlTotal[];
  /** Each message names the file as the YAML file does, so that it is the same on every machine. */
  readonly warnings: readonly Warning[];
}
