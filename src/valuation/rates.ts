import type { Curve } from "./curve.js";

/** The part of a basis that turns any projection into a value. */
export interface FinancialBasis {
  readonly curve: Curve;
  readonly tax_rate: number;
  readonly investment_expense: number;
  readonly cost_of_capital: number;
}

/** By step of a grid. Entry k is for the step that ends at grid point k, so entry 0 is not used. */
export interface StepRates {
  /** y */
  readonly years: Float64Array;
  /** D(b) */
  readonly discount: Float64Array;
  /** f = D(a)/D(b) − 1 */
  readonly referenceReturn: Float64Array;
  /** i = (f − e·y)(1 − τ), what capital earns. */
  readonly netReturn: Float64Array;
}

export function stepRates(months: Int32Array, basis: FinancialBasis): StepRates {
  const logs = Float64Array.from(months, basis.curve);
  const years = logs.map((_, k) => k && (months[k]! - months[k - 1]!) / 12);
  const referenceReturn = logs.map((log, k) => k && Math.expm1(logs[k - 1]! - log));
  const netReturn = referenceReturn.map(
    (f, k) => (f - basis.investment_expense * years[k]!) * (1 - basis.tax_rate),
  );
  return { years, discount: logs.map(Math.exp), referenceReturn, netReturn };
}

export function inflated(amount: number, inflation: number, months: number): number {
  return amount * (1 + inflation) ** (months / 12);
}
