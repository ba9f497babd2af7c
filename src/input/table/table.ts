// The one reader behind every table, so that a form of file that works for one works for all.
import { type Reading, Unreadable, reportUnreadable } from "../files.js";
import { LIMITS } from "../limits.js";
import { notOneOf } from "../wording.js";
import { Body } from "./body.js";
import type { Grid } from "./grid.js";
import { allColumns, findHeader } from "./header.js";
import { TableLog } from "./log.js";
import { faultInHead, openGrid } from "./open.js";
import type { Row } from "./row.js";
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
    const { grid, log } = sheet;
    log.titles.push(...(grid.titles ?? []));
    for (const { id, message } of grid.warnings ?? []) log.warn(id, message);
    onOpen?.(log);
    yield* new Body(sheet, table, mostRows).values();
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
