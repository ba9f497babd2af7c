import { Decimal, formatAmount } from "../../core/money.js";
import type { FiguresAsText } from "../../movement/figures.js";
import type { Warning } from "../public-types.js";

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
