// The pieces of text that several commands print: tables, warnings and what was read.
import { Decimal, formatAmount } from "../../core/money.js";
import type { FiguresAsText } from "../../movement/figures.js";
import type { Warning } from "../public-types.js";
import type { TableReading } from "../../core/reading.js";
import { entry, groupBy } from "../../core/records.js";
import { readingFacts, readingHeadline } from "../../report/readings.js";

/** The first `textColumns` are aligned left, and the rest right. */
export function table(rows: readonly (readonly string[])[], textColumns: number = 1): string {
  const widths = rows[0]!.map((_, column) =>
    rows.reduce((width, row) => Math.max(width, row[column]!.length), 0),
  );
  const align = (cell: string, column: number): string =>
    column < textColumns ? cell.padEnd(widths[column]!) : cell.padStart(widths[column]!);
  return rows.map((row) => row.map(align).join("  ").trimEnd()).join("\n");
}

export function bracketed(text: string): string {
  const amount = new Decimal(text);
  if (amount.isZero()) return "- ";
  return amount.lt(0) ? `(${formatAmount(amount.abs())})` : `${formatAmount(amount)} `;
}

export const cells = (figures: FiguresAsText, columns: readonly string[]): string[] =>
  columns.map((column) => bracketed(figures[column]!));

export const warningLines = (warnings: readonly Warning[]): string[] =>
  warnings.map(({ message }) => `  warning: ${message}`);

/** Control characters in a file's own text could move the cursor, or start a line that looks like mcev's. */
const printable = (text: string): string => text.replace(/\p{Cc}+/gu, " ");

/** What was read for one run or close, followed by a blank line. No lines are given where no table was read. */
export function readingLines(subject: string, tables: readonly TableReading[] | undefined): string[] {
  if (!tables?.length) return [];
  const byFile = groupBy(tables, ({ file }) => file);
  const isReadTwice = ({ file }: TableReading): boolean => entry(byFile, file).length > 1;
  const lines = tables.flatMap((table) => [
    `  ${readingHeadline(table)}${isReadTwice(table) ? `, for ${table.key}` : ""}`,
    ...readingFacts(table).map(([label, text]) => `    ${label}: ${text}`),
  ]);
  return [`Read for ${subject}`, ...lines.map(printable), ""];
}
