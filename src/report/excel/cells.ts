import { Decimal } from "../../core/money.js";
import { UNITS, type UnitName, shownAmount } from "../units.js";
import { EXCEL } from "./limits.js";
import type { Look } from "./styles.js";

export interface Cell {
  /** The cell's value or, for a formula, its stored result. */
  readonly value: string | number;
  readonly formula?: string | undefined;
  readonly format?: string;
  /** What a number looks like in its format, to fit its column. */
  readonly shown?: string;
  /** Whether the amount has more digits than Excel keeps. */
  readonly isApproximate?: boolean;
  readonly look?: Look | undefined;
  readonly indent?: number;
  readonly align?: "left" | "center" | "right";
  /** How many columns the cell covers. */
  readonly span?: number;
}

/** Brackets for negatives and a dash for nil. Each trailing comma shows the amount a thousand times smaller. */
export function amountFormat(unit: UnitName): string {
  const { size, decimals } = UNITS[unit];
  const digits = `#,##0${decimals ? `.${"0".repeat(decimals)}` : ""}${",".repeat(Math.round(Math.log10(size) / 3))}`;
  return `${digits}_);\\(${digits}\\);"–"_)`;
}

export function amountCell(amount: Decimal, unit: UnitName, formula?: string): Cell {
  const value = amount.isZero() ? 0 : amount.toNumber();
  const isApproximate = amount.precision() > EXCEL.digits;
  return { value, formula, format: amountFormat(unit), shown: shownAmount(amount, unit), isApproximate };
}

/** A formula names up to this many segments or businesses, and sums a range for any more. Each takes up to 45 characters. */
export const MOST_TERMS = 100;

/** Rounds a formula, since a binary sum of cents has tiny errors that would show a nil line as (0). */
export function inCents(expression: string): string {
  return `ROUND(${expression},2)`;
}

/** A percentage with as many decimals as it takes to show a change, from `least` up to `most`. */
export function percentCell(ratio: number, least: number = 3, most: number = 6): Cell {
  const decimals = Math.min(most, Math.max(least, new Decimal(ratio).times(100).decimalPlaces()));
  const digits = `0.${"0".repeat(decimals)}%`;
  return { value: ratio, format: `${digits}_);\\(${digits}\\)` };
}

export function rateCell(rate: Decimal): Cell {
  return { value: rate.toNumber(), format: "0.0000########_)" };
}

export const right = (value: string): Cell => ({ value, align: "right" });

/** A cell's address in the form A1, with columns counted from 1. */
export function address(column: number, row: number): string {
  let letters = "";
  for (let left = column; left > 0; left = Math.floor((left - 1) / 26))
    letters = String.fromCharCode(65 + ((left - 1) % 26)) + letters;
  return `${letters}${row}`;
}

/** Some rows of a column as a function's arguments, with each run of rows as one range. */
export function rangesOf(column: number, rows: readonly number[]): string {
  const runs: [first: number, last: number][] = [];
  for (const row of rows) {
    const run = runs.at(-1);
    if (run?.[1] === row - 1) run[1] = row;
    else runs.push([row, row]);
  }
  return runs.map((run) => [...new Set(run)].map((row) => address(column, row)).join(":")).join(",");
}
