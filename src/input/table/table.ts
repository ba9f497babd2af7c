// The one reader behind every table, so that a form of file that works for one table works for all.
import type { ColumnRead, ControlTotal, TableReading } from "../../core/reading.js";
import { ownMember } from "../../core/records.js";
import { Unreadable, reportUnreadable } from "../files.js";
import { LIMITS } from "../limits.js";
import { notOneOf } from "../problems.js";
import { Body, type TableReader } from "./body.js";
import { type Grid, textOf, textsOf } from "./grid.js";
import { findHeader } from "./header.js";
import { TableLog } from "./log.js";
import { OpenTable } from "./open-table.js";
import { faultInHead, openGrid } from "./open.js";
import { type TableShape, allColumns } from "./shape.js";
import type { Reading, TableSource } from "./source.js";

/** The numbers that say where a rate belongs. */
const AXES = /age$|^(term|tenor|expiry|duration|year|month)/;

/** A misspelt name among the settings would otherwise do nothing. */
function checkSettings(source: TableSource, reader: TableShape): void {
  for (const key of ["columns", "fixed", "codes", "scale"] as const) {
    const known = key === "scale" ? reader.numbers : allColumns(reader);
    const unknown = Object.keys(source[key] ?? {}).find((name) => !known.includes(name));
    if (unknown)
      throw new Unreadable(
        `under ${key}, ${notOneOf(unknown, "a column of this table", known)}`,
        source.origin,
      );
  }
}

function openTable(
  grid: Grid,
  source: TableSource,
  reader: TableShape,
  { problems }: Reading,
): OpenTable | undefined {
  const header = findHeader(reader, source, grid.head);
  if (!header) {
    const expected = `Expected the columns ${reader.required.join(", ")}, or their headings under columns`;
    throw faultInHead(grid) ?? new Unreadable(`has no header row. ${expected}`, { file: grid.name });
  }
  const stale = faultInHead({ ...grid, head: [header.line] });
  // A heading that cannot be read may be an optional column's.
  if (stale) throw stale;
  for (const fault of header.faults)
    problems.add({ file: grid.name, ...(!grid.isUnordered && { row: header.line.number }) }, fault);
  return header.faults.length ? undefined : new OpenTable(grid, source, reader, header, problems);
}

export async function* streamTable<Column extends string, Value>(
  source: TableSource,
  reading: Reading,
  reader: TableReader<Column, Value>,
  mostRows: number = LIMITS.streamedRows,
  onOpen?: (log: TableLog) => void,
): AsyncGenerator<Value[]> {
  try {
    checkSettings(source, reader);
    const table = openTable(await openGrid(source, reading, reader), source, reader, reading);
    if (!table) return;
    const { grid, log } = table;
    log.titles.push(...(grid.titles ?? []));
    for (const { id, message } of grid.warnings ?? []) log.warn(id, message);
    onOpen?.(log);
    yield* new Body(table, reader, mostRows).values();
    reading.tables.push(summaryOf(table));
  } catch (error) {
    reportUnreadable(source, error, reading.problems);
  }
}

/** A small table's valid rows, and whether there were no others. `log` has its titles, and takes warnings. */
export async function readTable<Column extends string, Value>(
  source: TableSource,
  reading: Reading,
  reader: TableReader<Column, Value>,
): Promise<{ rows: Value[]; clean: boolean; log: Pick<TableLog, "titles" | "warn"> }> {
  const reportsBefore = reading.problems.reports;
  const batches: Value[][] = [];
  let log = new TableLog(source.named);
  // A table of rates has no amounts, but the sum of its rates still tells two copies apart.
  const summed = reader.summed ?? reader.amounts ?? reader.numbers.filter((column) => !AXES.test(column));
  const rows = streamTable(source, reading, { ...reader, summed }, LIMITS.heldRows, (own) => (log = own));
  for await (const batch of rows) batches.push(batch);
  return { rows: batches.flat(), clean: reading.problems.reports === reportsBefore, log };
}

function columnsRead(table: OpenTable): ColumnRead[] {
  const { source, header } = table;
  return allColumns(table.shape).flatMap((column): ColumnRead[] => {
    const [fixed, position] = [ownMember(source.fixed, column), header.positions.get(column)];
    if (fixed === undefined && position === undefined) return [];
    const heading = position === undefined ? undefined : textOf(header.line.cells[position]);
    const notes = [
      fixed !== undefined && `fixed at ${fixed}`,
      heading === "" && "the column with no heading",
      ownMember(source.codes, column) && "through codes",
      ...(table.numbers.get(column)?.notes() ?? []),
      ...(table.dates.get(column)?.notes() ?? []),
    ].filter(Boolean);
    return [{ column, heading, note: notes.length ? notes.join(", ") : undefined }];
  });
}

/** A table with no amounts has the sums of its other numbers, by which two copies can be told apart. */
function controlTotals(table: OpenTable): ControlTotal[] {
  const given = [...table.numbers].filter(
    ([column, { traits }]) => traits.isSummed && table.columns.has(column),
  );
  return [
    ...given.map(([column, state]) => ({ column, total: state.total() })),
    ...table.weighted.map((column) => ({
      column: `${column} × count`,
      total: table.numbers.get(column)!.total(true),
    })),
    ...[...table.ownTotals]
      .sort(([a], [b]) => (a < b ? -1 : 1))
      .map(([column, sums]) => ({ column, total: sums.decimal(0).toFixed() })),
  ];
}

function summaryOf(table: OpenTable): TableReading {
  const { source, grid, header, log } = table;
  const used = new Set(header.positions.values());
  const { unseen = "empty", lastRow = () => 0 } = grid.original ?? {};
  const { rows_read, passed_over } = log.rows(unseen, lastRow());
  return {
    key: source.origin.key ?? "",
    file: source.named,
    sheet: grid.sheet,
    ...(grid.timeZone && { time_zone: grid.timeZone }),
    titles: log.titles,
    rows_read: grid.isXml ? log.linesRead : rows_read,
    passed_over: passed_over.filter(({ reason }) => !grid.isXml || reason !== unseen),
    columns: columnsRead(table),
    ignored: [
      ...textsOf(header.line).filter((heading, position) => heading && !used.has(position)),
      ...table.unheaded.names(),
    ],
    defaults: [...table.defaults].map(([column, { value, rows }]) => ({ column, value, rows })),
    totals: controlTotals(table),
    warnings: log.warnings,
  };
}
