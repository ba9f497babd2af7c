// The one reader behind every table, so that a form of file that works for one works for all.
import { type Reading, Unreadable, reportUnreadable } from "../files.js";
import { LIMITS } from "../limits.js";
import { notOneOf } from "../wording.js";
import { asideTest, readUnits } from "./asides.js";
import { type Cell, type Grid, type Line, checkRows, isEmpty, textOf } from "./grid.js";
import { allColumns, findHeader } from "./header.js";
import { TableLog } from "./log.js";
import { faultInHead, openGrid } from "./open.js";
import { Row } from "./row.js";
import { Sheet, type TableShape } from "./sheet.js";
import type { TableSource } from "./source.js";
import { summaryOf } from "./summary.js";

/** The numbers that say where a rate belongs. */
const AXES = /age$|^(term|tenor|expiry|duration|year|month)/;

export interface Table<Column extends string, Value> extends TableShape<Column> {
  /** Where blank cells have defaults, a row cut short would otherwise pass as a valid one. */
  readonly fullRows?: boolean;
  /** Its rows that are called totals are data, and its rows with no figures are headings. */
  readonly isStatement?: boolean;
  /** Returns nothing for a row that does not concern the caller, best through `row.passOver`. */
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

function noteUnread<Column extends string>({ number, cells }: Line, { header, log }: Sheet<Column>): void {
  const text = cells.map(textOf).filter(Boolean).join(" ");
  if (text && number < header.line.number) log.titles.push(text);
  log.passOver(number, !text ? "empty" : number < header.line.number ? "title" : "header");
}

/** The lines below the header. Where a cell can be read two ways, the whole table is looked through first. */
async function* bodyOf<Column extends string>(sheet: Sheet<Column>): AsyncGenerator<Line[]> {
  const { grid, header } = sheet;
  const body = (batch: readonly Line[]): Line[] =>
    batch.filter(({ number, cells }) => number > header.line.number && !cells.every(isEmpty));
  const isInDoubt = (): boolean => sheet.forms().some(({ form }) => form.isInDoubt);
  let isSurveyed = false;
  for await (const batch of grid.lines()) {
    for (const line of batch)
      if (line.number <= header.line.number || line.cells.every(isEmpty)) noteUnread(line, sheet);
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
  const { grid, header, source, problems, log } = sheet;
  const declined = sheet.columns.has("segment" as Column) ? "of another segment" : "not needed";
  log.titles.push(...(grid.titles ?? []));
  for (const { id, message } of grid.warnings ?? []) log.warn(id, message);
  const width = header.line.cells.findLastIndex((cell) => !isEmpty(cell)) + 1;
  const isAside = asideTest(sheet, table.isStatement ?? false);
  let [seen, selected] = [0, 0];

  for await (const lines of bodyOf(sheet)) {
    const values: Value[] = [];
    for (const line of lines) {
      const aside = seen++ === 0 && !grid.isUnordered && readUnits(line, sheet) ? "units" : isAside(line);
      const fault = grid.isText ? widthFault(line.cells, width, table.fullRows) : undefined;
      if (aside || (!fault && !sheet.isSelected(line))) {
        log.passOver(line.number, aside ?? "not selected by where");
        continue;
      }
      checkRows(++selected, mostRows);
      const row = new Row(line, sheet);
      if (fault) row.fail(undefined, fault);
      const value = fault ? undefined : table.read(row);
      if (row.valid && value !== undefined) values.push(value);
      if (value !== undefined || (row.isUsed && !row.reason)) log.read(line.number);
      else log.passOver(line.number, row.reason ?? declined);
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
  onOpen?: (log: TableLog) => void,
): AsyncGenerator<Value[]> {
  try {
    checkSettings(source, table);
    const sheet = openSheet(await openGrid(source, reading, table), source, table, reading);
    if (!sheet) return;
    onOpen?.(sheet.log);
    yield* readRows(sheet, table, mostRows);
    reading.tables.push(summaryOf(sheet));
  } catch (error) {
    reportUnreadable(source, error, reading.problems);
  }
}

/** A small table's valid rows, and whether there were no others. `log` has its titles, and takes warnings. */
export async function readTable<Column extends string, Value>(
  source: TableSource,
  reading: Reading,
  table: Table<Column, Value>,
): Promise<{ rows: Value[]; clean: boolean; log: Pick<TableLog, "titles" | "warn"> }> {
  const reportsBefore = reading.problems.reports;
  const batches: Value[][] = [];
  let log = new TableLog(source.named);
  // A table of rates has no amounts, but the sum of its rates still tells two copies apart.
  const summed = table.summed ?? table.amounts ?? table.numbers.filter((column) => !AXES.test(column));
  for await (const batch of streamTable(
    source,
    reading,
    { ...table, summed },
    LIMITS.heldRows,
    (opened) => (log = opened),
  ))
    batches.push(batch);
  return { rows: batches.flat(), clean: reading.problems.reports === reportsBefore, log };
}
