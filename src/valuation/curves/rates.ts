import type { Curve } from "./curve.js";

/** The part of a basis that turns any projection into a value. */
export interface FinancialAssumptions {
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

export function stepRates(months: Int32Array, assumptions: FinancialAssumptions): StepRates {
  const vector = (): Float64Array => new Float64Array(months.length);
  const [years, discount, referenceReturn, netReturn] = [vector(), vector(), vector(), vector()];
  for (let k = 0, before = 0; k < months.length; k++) {
    const log = assumptions.curve(months[k]!);
    discount[k] = Math.exp(log);
    years[k] = k && (months[k]! - months[k - 1]!) / 12;
    referenceReturn[k] = k && Math.expm1(before - log);
    netReturn[k] = (referenceReturn[k]! - assumptions.investment_expense * years[k]!) * (1 - assumptions.tax_rate);
    before = log;
  }
  return { years, discount, referenceReturn, netReturn };
}

export function inflated(amount: number, inflation: number, months: number): number {
  return amount * (1 + inflation) ** (months / 12);
}
