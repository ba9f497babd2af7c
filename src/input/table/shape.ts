// What a reader says about the table that it wants: its columns, their types, and any special layouts.
import type { IgnoredColumnRule } from "./checks/ignored-column-rules.js";
import type { Grid } from "./grid.js";
import type { TableSource } from "./source.js";

export interface Columns<Column extends string = string> {
  readonly required: readonly Column[];
  readonly optional: readonly Column[];
  /** Columns that the header must have, though their cells may be blank. */
  readonly alsoRequired?: readonly Column[];
  /** Columns of which the header needs at least one. */
  readonly oneOf?: readonly Column[];
  /** Other headings that can only mean a column. */
  readonly aliases?: Partial<Record<Column, readonly string[]>>;
  /** Headings that probably mean an optional column, but that are too loose to be read as it. */
  readonly lookalikes?: Partial<Record<Column, readonly string[]>>;
  /** Columns that only label the results. Labels are checked as ignored ones are, and `ignore` does not remove them. */
  readonly labels?: readonly Column[];
  /** A column that is the first one, if no heading names it. */
  readonly labelColumn?: Column;
}

export function allColumns({ required, optional, alsoRequired = [] }: Columns): string[] {
  return [...new Set([...required, ...optional, ...alsoRequired])];
}

/** A publisher's own arrangement of one kind of table. */
export interface Layout {
  recognises(grid: Grid): boolean;
  /** Returns the table as a grid with a header row. */
  rearrange(grid: Grid, source: TableSource): Promise<Grid>;
  fromXml?(xml: string, name: string): Grid;
}

export interface Shape<Column extends string = string> extends Columns<Column> {
  readonly layout?: Layout;
}

/** How to give a scale, where a table has a key of its own for that. */
export type ScaleSetting = (factor: string) => string;

export interface TableShape<Column extends string = string> extends Shape<Column> {
  readonly numbers: readonly Column[];
  /** The numbers that are money, which a title such as "EUR thousands" speaks of. */
  readonly amounts?: readonly Column[];
  readonly dates?: readonly Column[];
  /** The year that settles the century of a two-digit one. */
  readonly nearYear?: number;
  /** The setting to advise for a column that is in thousands or the like, where `scale` is not the way. */
  readonly scaleSetting?: ScaleSetting;
  /** The currency that the amounts must be in. */
  readonly currency?: string;
  /** The numbers that have a control total. By default they are the amounts and `count`. */
  readonly summed?: readonly Column[];
  /** The amounts that are for each of a row's `count` policies, and so have a weighted control total too. */
  readonly perPolicy?: readonly Column[];
  /** Other ways in which a printed total may weight a row, as a ledger's net total does by its item. */
  readonly totalWeights?: readonly ((text: (column: Column) => string) => number)[];
  /** What to look for in the columns that are not read, besides what matters in every table. */
  readonly ignoredColumnRules?: readonly IgnoredColumnRule[];
}
