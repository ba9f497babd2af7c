// The one reader behind every table, so that a form of file that works for one works for all.
import { DecimalMarks } from "./decimal-mark.js";
import { readRecords } from "./delimited.js";
import type { InputFile, Reading } from "./files.js";
import { type Columns, headerScore, matchHeader } from "./header.js";
import { Row, type Sheet } from "./row.js";

export interface Table<Column extends string, Value> extends Columns<Column> {
  /** Columns of which the header needs at least one. */
  readonly oneOf?: readonly Column[];
  /** Where blank cells have defaults, a row cut short would otherwise pass as a valid one. */
  readonly fullRows?: boolean;
  readonly read: (row: Row<Column>) => Value;
}

/** A title or notes may stand above the header. */
const LAST_HEADER_ROW = 30;

const isEmpty = (cell: string): boolean => cell.trim() === "";

function headerPositions<Column extends string>(
  table: Table<Column, unknown>,
  cells: readonly string[],
  report: (message: string) => void,
): Map<Column, number> | undefined {
  const { positions, faults } = matchHeader(table, cells);
  if (table.oneOf && !table.oneOf.some((column) => positions.has(column))) {
    faults.push(`the header has neither ${table.oneOf.join(" nor ")}`);
  }
  faults.forEach(report);
  return faults.length ? undefined : positions;
}

function widthFault(
  cells: readonly string[],
  width: number,
  fullRows: boolean | undefined,
): string | undefined {
  if (cells.length > width && !cells.slice(width).every(isEmpty)) {
    return `has more cells than the header's ${width}. Does a value hold a separator without quotation marks?`;
  }
  return fullRows && cells.length < width
    ? `has ${cells.length} cells, and the header has ${width}. Is it cut short?`
    : undefined;
}

/** Streams a table's valid rows in batches, and reports the others. */
export async function* streamTable<Column extends string, Value>(
  file: InputFile,
  reading: Reading,
  table: Table<Column, Value>,
): AsyncGenerator<Value[]> {
  const { problems } = reading;
  const reportsBefore = problems.reports;
  let sheet: Sheet<Column> | undefined;
  let width = 0;

  for await (const batch of readRecords(file, reading, (cells) => headerScore(table, cells))) {
    const values: Value[] = [];
    let number = batch.firstRow - 1;
    for (const cells of batch.records) {
      number++;
      if (cells.every(isEmpty)) continue;
      if (sheet) {
        const row = new Row(number, cells, sheet);
        const fault = widthFault(cells, width, table.fullRows);
        if (fault) row.fail(undefined, fault);
        const value = fault ? undefined : table.read(row);
        if (row.valid) values.push(value as Value);
      } else if (number <= LAST_HEADER_ROW && 2 * headerScore(table, cells) >= table.required.length) {
        const report = (message: string): void => problems.add({ file: file.shown, row: number }, message);
        // A title such as "Rate" is not the header of a curve.
        if (cells.filter((cell) => !isEmpty(cell)).length < 2) continue;
        const positions = headerPositions(table, cells, report);
        if (!positions) return;
        const decimalMarks = batch.delimiter === "," ? undefined : new DecimalMarks();
        sheet = { file: file.shown, positions, problems, decimalMarks, dates: new Map() };
        width = cells.findLastIndex((cell) => !isEmpty(cell)) + 1;
      }
    }
    yield values;
  }

  sheet?.decimalMarks?.confirm(problems);
  if (!sheet && problems.reports === reportsBefore) {
    problems.add(
      { file: file.shown },
      `has no header row. Expected the columns ${table.required.join(", ")}`,
    );
  }
}

/** A small table's valid rows, and whether there were no others. */
export async function readTable<Column extends string, Value>(
  file: InputFile,
  reading: Reading,
  table: Table<Column, Value>,
): Promise<{ rows: Value[]; clean: boolean }> {
  const reportsBefore = reading.problems.reports;
  const batches: Value[][] = [];
  for await (const batch of streamTable(file, reading, table)) batches.push(batch);
  return { rows: batches.flat(), clean: reading.problems.reports === reportsBefore };
}
