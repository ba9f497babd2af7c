// What a load read from a table, in the words that the terminal, the workbook and the walkthrough share.
import { Decimal, formatAmount, formatCount } from "../core/money.js";
import type { ColumnRead, PassedOver, TableReading } from "../core/reading.js";
import { counted } from "./status.js";

/** The record accounts for every row, but the header is read, not passed over. */
const skipped = ({ passed_over }: TableReading): PassedOver[] =>
  passed_over.filter(({ reason }) => reason !== "header");

/** Tenths are shown as cents, since most totals are amounts. */
const shownTotal = (total: Decimal): string =>
  total.decimalPlaces() === 1 ? formatAmount(total) : formatCount(total);

function passedOver({ reason, rows, first }: PassedOver): string {
  const places = `${rows === 1 ? "row" : "rows"} ${first.join(", ")}${rows > first.length ? ", …" : ""}`;
  return `${formatCount(rows)} ${reason}${first.length ? ` (${places})` : ""}`;
}

function columnRead({ column, heading, note }: ColumnRead): string {
  const source = heading === undefined || heading === column ? column : `"${heading}" as ${column}`;
  return note ? `${source} (${note})` : source;
}

export function readingHeadline(table: TableReading): string {
  const { file, sheet, rows_read } = table;
  const passed = skipped(table).reduce((sum, { rows }) => sum + rows, 0);
  return `${file}${sheet ? `, sheet ${sheet}` : ""}: ${counted(rows_read, "row")} read${passed ? `, ${formatCount(passed)} passed over` : ""}`;
}

/** A group's ledger has totals for every segment, and a model's output may have hundreds of columns. */
const MOST_LISTED = 60;

function listed(items: readonly string[]): string {
  const more = items.length - MOST_LISTED;
  return [
    ...items.slice(0, MOST_LISTED),
    ...(more > 0 ? [`and ${formatCount(more)} more, which the JSON lists`] : []),
  ].join("; ");
}

/** The facts that there are about a table's reading, each under its label. */
export function readingFacts(table: TableReading): [label: string, text: string][] {
  const zone = table.time_zone;
  const facts: [string, readonly string[]][] = [
    ["Titles", table.titles.map((title) => `"${title}"`)],
    [
      "Time zone",
      zone ? [`${zone.name}${zone.assumed ? ", assumed from the database's settings" : ""}`] : [],
    ],
    ["Passed over", skipped(table).map(passedOver)],
    ["Columns", table.columns.map(columnRead)],
    ["Ignored", table.ignored.map((heading) => `"${heading}"`)],
    [
      "Defaults",
      table.defaults.map(({ column, value, rows }) => `${column} ${value} in ${counted(rows, "row")}`),
    ],
    ["Totals", table.totals.map(({ column, total }) => `${column} ${shownTotal(new Decimal(total))}`)],
  ];
  return facts.flatMap(([label, items]) => (items.length ? [[label, listed(items)]] : []));
}
