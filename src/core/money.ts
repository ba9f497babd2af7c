import { Decimal as BaseDecimal } from "decimal.js";

/** mcev's own Decimal constructor, so that a host program's decimal.js settings cannot move a cent. */
export const Decimal = BaseDecimal.clone({ defaults: true, precision: 50 });
export type Decimal = BaseDecimal;

export const ZERO: Decimal = new Decimal(0);

/** Rounds half away from zero. */
export function toCents(amount: Decimal | number): Decimal {
  const cents = new Decimal(amount).toDecimalPlaces(2);
  if (!cents.isFinite()) throw new RangeError("an amount is not a finite number");
  return cents.isZero() ? ZERO : cents;
}

export function sum(amounts: Iterable<Decimal>): Decimal {
  let total = ZERO;
  for (const amount of amounts) total = total.plus(amount);
  return total;
}

const grouped = (digits: string): string =>
  digits.replace(/\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, ","));

/** An amount in the form -1,234.50, whatever the locale. */
export function formatAmount(amount: Decimal | number): string {
  return grouped(toCents(amount).toFixed(2));
}

/** A number of policies, which a model point may make fractional. */
export function formatCount(count: Decimal | number): string {
  return grouped(new Decimal(count).toDecimalPlaces(4).toFixed());
}

export function formatPercent(ratio: Decimal | number): string {
  return `${grouped(new Decimal(ratio).times(100).toDecimalPlaces(2).toFixed())}%`;
}
