// The one reader behind every table, so that a form of file that works for one works for all.
import { type Reading, Unreadable, reportUnreadable } from "../files.js";
import { LIMITS } from "../limits.js";
import { notOneOf } from "../wording.js";
import { asideTest, readUnits } from "./asides.js";
import { type Cell, type Grid, type Line, checkRows, isEmpty } from "./grid.js";
import { allColumns, findHeader } from "./header.js";
import { faultInHead, openGrid } from "./open.js";
import { Row } from "./row.js";
import { Sheet, type TableShape } from "./sheet.js";
import type { TableSource } from "./source.js";

export interface Table<Column extends string, Value> extends TableShape<Column> {
  /** Where blank cells have defaults, a row cut short would otherwise pass as a valid one. */
  readonly fullRows?: boolean;
  /** Its rows that are called totals are data, and its rows with no figures are headings. */
  readonly isStatement?: boolean;
  /** Returns nothing for a row that does not concern the caller. */
  readonly read: (row: Row<Column>) => Value | undefined;
}

/** A misspelt name among the settings would otherwise do nothing. */
function checkSettings(source: TableSource, table: TableShape<string>): void {
  for (const key of ["columns", "fixed", "codes", "scale"] as const) {
    const known = key === "scale" ? table.numbers : allColumns(table);
    const unknown = Object.keys(source[key] ?? {}).find((name) => !known.includes(name));
    if (unknown)
      throw new Unreadable(
        `under ${key}, ${notOneOf(unknown, "a column of this table", known)}`,
        source.origin,
      );
  }
}

function openSheet<Column extends string>(
  grid: Grid,
  source: TableSource,
  table: TableShape<Column>,
  { problems }: Reading,
): Sheet<Column> | undefined {
  const header = findHeader(table, source, grid.head);
  if (!header) {
    const expected = `Expected the columns ${table.required.join(", ")}, or their headings under columns`;
    throw faultInHead(grid) ?? new Unreadable(`has no header row. ${expected}`, { file: grid.name });
  }
  const stale = faultInHead({ ...grid, head: [header.line] });
  // A heading that cannot be read may be an optional column's.
  if (stale) throw stale;
  for (const fault of header.faults)
    problems.add({ file: grid.name, ...(!grid.isUnordered && { row: header.line.number }) }, fault);
  return header.faults.length ? undefined : new Sheet(grid, source, table, header, problems);
}

function widthFault(
  cells: readonly Cell[],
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

/** The lines below the header. Where a cell can be read two ways, the whole table is looked through first. */
async function* bodyOf<Column extends string>(sheet: Sheet<Column>): AsyncGenerator<Line[]> {
  const { grid, header } = sheet;
  const body = (batch: readonly Line[]): Line[] =>
    batch.filter(({ number, cells }) => number > header.line.number && !cells.every(isEmpty));
  const isInDoubt = (): boolean => sheet.forms().some(({ form }) => form.isInDoubt);
  let isSurveyed = false;
  for await (const batch of grid.lines()) {
    const lines = body(batch);
    if (!isSurveyed) sheet.observe(lines);
    if (!isSurveyed && isInDoubt()) {
      for await (const ahead of grid.lines()) sheet.observe(body(ahead));
      isSurveyed = true;
    }
    yield lines;
  }
}

async function* readRows<Column extends string, Value>(
  sheet: Sheet<Column>,
  table: Table<Column, Value>,
  mostRows: number,
): AsyncGenerator<Value[]> {
  const { grid, header, source, problems } = sheet;
  const width = header.line.cells.findLastIndex((cell) => !isEmpty(cell)) + 1;
  const isAside = asideTest(sheet, table.isStatement ?? false);
  let [seen, selected] = [0, 0];

  for await (const lines of bodyOf(sheet)) {
    const values: Value[] = [];
    for (const line of lines) {
      if ((seen++ === 0 && !grid.isUnordered && readUnits(line, sheet)) || isAside(line)) continue;
      const fault = grid.isText ? widthFault(line.cells, width, table.fullRows) : undefined;
      if (!fault && !sheet.isSelected(line)) continue;
      checkRows(++selected, mostRows);
      const row = new Row(line, sheet);
      if (fault) row.fail(undefined, fault);
      const value = fault ? undefined : table.read(row);
      if (row.valid && value !== undefined) values.push(value);
    }
    yield values;
  }

  for (const { column, form } of sheet.forms()) {
    const conflict = form.conflict();
    if (conflict)
      problems.add({ file: grid.name, row: conflict.row, key: sheet.heading(column) }, conflict.message);
  }
  if (source.where && seen > 0 && selected === 0)
    throw new Unreadable("has no row with the values under where");
}

/** Streams a table's valid rows in batches, and reports the others. */
export async function* streamTable<Column extends string, Value>(
  source: TableSource,
  reading: Reading,
  table: Table<Column, Value>,
  mostRows: number = LIMITS.streamedRows,
): AsyncGenerator<Value[]> {
  try {
    checkSettings(source, table);
    const sheet = openSheet(await openGrid(source, reading, table), source, table, reading);
    if (sheet) yield* readRows(sheet, table, mostRows);
  } catch (error) {
    reportUnreadable(source, error, reading.problems);
  }
}

/** A small table's valid rows, and whether there were no others. */
export async function readTable<Column extends string, Value>(
  source: TableSource,
  reading: Reading,
  table: Table<Column, Value>,
): Promise<{ rows: Value[]; clean: boolean }> {
  const reportsBefore = reading.problems.reports;
  const batches: Value[][] = [];
  for await (const batch of streamTable(source, reading, table, LIMITS.heldRows)) batches.push(batch);
  return { rows: batches.flat(), clean: reading.problems.reports === reportsBefore };
}
