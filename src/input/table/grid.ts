// Every kind of source becomes a grid of cells, and one reader makes rows of that.
import type { Warning } from "../../core/checks.js";
import { formatCount } from "../../core/money.js";
import type { TableReading } from "../../core/reading.js";
import { Unreadable } from "../files.js";
import { LIMITS } from "../limits.js";
import type { DateOrder } from "../values/dates.js";
import type { DecimalMark } from "../values/numbers.js";
import { Fault } from "../values/values.js";

/** Text, a number that its source stores as one, or the reason that a cell has no value to trust. */
export type Cell = string | number | Fault;

/** What a workbook's number format adds to a stored number. */
export interface Display {
  /** The stored number for each 1 that is shown: 1000 where it is shown in thousands, and 0.01 for a percentage. */
  readonly shownIn: number;
  /** Text that is only printed beside the number, such as "k". */
  readonly unit?: string;
  readonly currency?: string;
}

export interface Line {
  /** The line's number, as a spreadsheet would give it. */
  readonly number: number;
  readonly cells: readonly Cell[];
  /** The number formats, by position, of the cells that have one. */
  readonly displays?: readonly (Display | undefined)[];
  /** Marks a line that stands above the rows of a later sheet. */
  readonly nonData?: "note" | "repeated header";
}

export interface Grid {
  /** The table's name in messages. */
  readonly name: string;
  readonly sheet?: string;
  /** The first lines, among which the header is. */
  readonly head: readonly Line[];
  /** All the lines in batches, from the start each time. */
  lines(): AsyncIterable<readonly Line[]> | Iterable<readonly Line[]>;
  /** The sheet's column for each position in a line, where the two differ. */
  readonly columns?: ColumnMap;
  /** The decimal mark and the order of dates that the format implies, where the cells leave them open. */
  readonly usualMark?: DecimalMark;
  readonly dateOrder?: DateOrder;
  readonly is1904?: boolean;
  readonly guessedEncoding?: boolean;
  /** Whether the source is text, where a short line may have been cut. A sheet only leaves out its empty cells. */
  readonly isText?: boolean;
  /** Whether the rows have no numbers of their own, so that a message must quote a key. */
  readonly isUnordered?: boolean;
  readonly timeZone?: TableReading["time_zone"];
  /** What a layout knows of the table, such as a publisher's name and date for it. */
  readonly titles?: readonly string[];
  /** Text that is not among the lines, and that states the table's unit or currency if it names one. */
  readonly statements?: readonly string[];
  /** Text from elsewhere in the file, whose unit may or may not be the table's. */
  readonly hints?: readonly { readonly text: string; readonly where: string }[];
  /** Gives the sheet and the row of a line, where the lines come from several sheets. */
  readonly placeOf?: (row: number) => { file: string; row: number };
  /** A layout's warnings. Each message follows the table's name, as in "has no rates after age 100". */
  readonly warnings?: readonly Warning[];
  /** Where a layout has left lines out: the reason to give for those, and the file's last row once it is read. */
  readonly original?: { readonly unseen: string; readonly lastRow: () => number };
  /** An XML file has values and not rows, and may have them all on one line. */
  readonly isXml?: boolean;
}

const LAST_COLUMN = 16_384;

/** Titles, notes and export details may stand above a header. */
export const HEAD_LINES = 60;

export async function headOf(batches: ReturnType<Grid["lines"]>): Promise<Line[]> {
  const head: Line[] = [];
  for await (const batch of batches) {
    head.push(...batch.slice(0, HEAD_LINES - head.length));
    if (head.length === HEAD_LINES) break;
  }
  return head;
}

export function checkRows(rows: number, most: number): void {
  if (rows > most) throw new Unreadable(`has more than ${formatCount(most)} rows`);
}

export async function allLines(grid: Grid): Promise<Line[]> {
  const batches: (readonly Line[])[] = [];
  let rows = 0;
  for await (const batch of grid.lines()) {
    checkRows((rows += batch.length), LIMITS.heldRows);
    batches.push(batch);
  }
  return batches.flat();
}

/** A small table that has been rearranged in memory. */
export function rearranged(from: Omit<Grid, "head" | "lines">, lines: readonly Line[]): Grid {
  return { ...from, isText: false, columns: undefined, head: lines.slice(0, 1), lines: () => [lines] };
}

/** A column's letters in a spreadsheet. Positions are counted from 0. */
export function columnLetters(position: number): string {
  const last = String.fromCharCode(65 + (position % 26));
  return position < 26 ? last : columnLetters(Math.floor(position / 26) - 1) + last;
}

export function lettersAt({ columns = EVERY_COLUMN }: Grid, position: number): string {
  return columnLetters(columns.columnAt(position));
}

/** The position of the column in a reference such as AB12. */
export function columnOf(reference: string): number {
  let column = 0;
  for (let i = 0; reference.charCodeAt(i) >= 65; i++) column = 26 * column + reference.charCodeAt(i) - 64;
  return Math.min(column, LAST_COLUMN) - 1;
}

export function textOf(cell: Cell | undefined): string {
  if (typeof cell === "string") return cell.trim();
  return cell instanceof Fault ? "?" : String(cell ?? "");
}

export function isEmpty(cell: Cell | undefined): boolean {
  return textOf(cell) === "";
}

// A sheet stores only its filled cells, so one in column XFD must not cost the 16,383 empty ones before it.
// From column IW on, a line has one empty cell for each run of columns that are empty all the way down the sheet.

/** Before this column, a column's position in a line is its place in the sheet. */
export const FIRST_FAR_COLUMN = 256;

/** Maps between a sheet's columns and the positions in a line. Both count from 0. */
export interface ColumnMap {
  /** The sheet's column at a position in a line. */
  columnAt(position: number): number;
  /** The position of the first column that lines have, from this one on. */
  positionOf(column: number): number;
}

export const EVERY_COLUMN: ColumnMap = { columnAt: (position) => position, positionOf: (column) => column };

function keptColumns(filled: Iterable<number>): number[] {
  const kept: number[] = [];
  for (const column of [...filled].sort((a, b) => a - b)) {
    const next = (kept.at(-1) ?? FIRST_FAR_COLUMN - 1) + 1;
    if (column > next) kept.push(next);
    kept.push(column);
  }
  return kept;
}

/** `findFilled` reads the whole sheet, so it is called only once a far column is asked about. */
export function withoutEmptyFarColumns(findFilled: () => Iterable<number>): ColumnMap {
  let found: number[] | undefined;
  const kept = (): number[] => (found ??= keptColumns(findFilled()));
  return {
    columnAt(position) {
      if (position < FIRST_FAR_COLUMN) return position;
      const [columns, index] = [kept(), position - FIRST_FAR_COLUMN];
      return columns[index] ?? (columns.at(-1) ?? FIRST_FAR_COLUMN - 1) + index - columns.length + 1;
    },
    positionOf(column) {
      if (column < FIRST_FAR_COLUMN) return column;
      const columns = kept();
      let [low, high] = [0, columns.length];
      while (low < high) {
        const middle = (low + high) >> 1;
        if (columns[middle]! < column) low = middle + 1;
        else high = middle;
      }
      return FIRST_FAR_COLUMN + low;
    },
  };
}

export const textsOf = ({ cells }: Line): string[] => cells.map(textOf);

export const filledTexts = (cells: readonly Cell[]): string[] => cells.map(textOf).filter(Boolean);
