// The record of one table that a load keeps: its rows, columns, defaults and control totals.
import type { ColumnRead, ControlTotal, TableReading } from "../../core/reading.js";
import { textOf } from "./grid.js";
import { allColumns, settingFor } from "./header.js";
import type { Sheet } from "./sheet.js";

function columnsRead<Column extends string>(sheet: Sheet<Column>): ColumnRead[] {
  const { source, header } = sheet;
  return allColumns(sheet.shape).flatMap((column): ColumnRead[] => {
    const [fixed, position] = [settingFor(source.fixed, column), header.positions.get(column)];
    if (fixed === undefined && position === undefined) return [];
    const heading = position === undefined ? undefined : textOf(header.line.cells[position]);
    const notes = [
      fixed !== undefined && `fixed at ${fixed}`,
      heading === "" && "the column with no heading",
      settingFor(source.codes, column) && "through codes",
      ...(sheet.numbers.get(column)?.notes() ?? []),
      ...(sheet.dates.get(column)?.notes() ?? []),
    ].filter(Boolean);
    return [{ column, heading, note: notes.length ? notes.join(", ") : undefined }];
  });
}

/** A table with no amounts has the sums of its other numbers, by which two copies can be told apart. */
function controlTotals<Column extends string>(sheet: Sheet<Column>): ControlTotal[] {
  const given = [...sheet.numbers].filter(
    ([column, { traits }]) => traits.isSummed && sheet.columns.has(column),
  );
  return [
    ...given.map(([column, state]) => ({ column, total: state.total() })),
    ...sheet.weighted.map((column) => ({
      column: `${column} × count`,
      total: sheet.numbers.get(column)!.total(true),
    })),
    ...[...sheet.ownTotals]
      .sort(([a], [b]) => (a < b ? -1 : 1))
      .map(([column, sums]) => ({ column, total: sums.decimal(0).toFixed() })),
  ];
}

export function summaryOf<Column extends string>(sheet: Sheet<Column>): TableReading {
  const { source, grid, header, log } = sheet;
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
    columns: columnsRead(sheet),
    ignored: [
      ...header.line.cells.map(textOf).filter((heading, position) => heading && !used.has(position)),
      ...sheet.unheaded.names(),
    ],
    defaults: [...sheet.defaults].map(([column, { value, rows }]) => ({ column, value, rows })),
    totals: controlTotals(sheet),
    warnings: log.warnings,
  };
}
