import { type Decimal, formatAmount } from "../core/money.js";

/** How a template shows amounts. A cell always holds the full amount: only its format scales it. */
export const UNITS = {
  cents: { size: 1, decimals: 2, suffix: "" },
  units: { size: 1, decimals: 0, suffix: "" },
  thousands: { size: 1e3, decimals: 0, suffix: " thousands" },
  millions: { size: 1e6, decimals: 1, suffix: " millions" },
} as const;

export type UnitName = keyof typeof UNITS;

/** The largest unit that still shows five figures of the largest amount. */
export function unitFor(largest: number): UnitName {
  if (largest >= 1e10) return "millions";
  return largest >= 1e7 ? "thousands" : "units";
}

/** An amount with brackets if it is negative, and a dash if it is nil. */
export function shownAmount(amount: Decimal, unit: UnitName): string {
  if (amount.isZero()) return "–";
  const { size, decimals } = UNITS[unit];
  const cents = formatAmount(amount.abs().div(size).toDecimalPlaces(decimals));
  const digits = cents.slice(0, cents.length - (decimals ? 2 - decimals : 3));
  return amount.lt(0) ? `(${digits})` : digits;
}
