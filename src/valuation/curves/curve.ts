// A discount curve, and the rates that it gives for each step of a projection.
import type { SpotRate } from "../run/economics.js";

/** ln D, the log of the discount factor, for a number of months from the valuation date. */
export type Curve = (months: number) => number;

/** D(term) = (1 + rate + premium)^−term. ln D is linear between terms, and its last slope goes on. */
export function spotCurve(rates: readonly SpotRate[], liquidityPremium: number): Curve {
  const terms = [0, ...rates.map(({ term }) => term)];
  const logs = [0, ...rates.map(({ term, rate }) => -term * Math.log1p(rate + liquidityPremium))];
  return (months) => {
    const years = months / 12;
    let right = 1;
    while (right < terms.length - 1 && terms[right]! < years) right++;
    const share = (years - terms[right - 1]!) / (terms[right]! - terms[right - 1]!);
    return logs[right - 1]! + share * (logs[right]! - logs[right - 1]!);
  };
}

/** The curve that today's implies n months on: D(n + t)/D(n). */
export function forwardCurve(curve: Curve, n: number): Curve {
  const start = curve(n);
  return (months) => curve(n + months) - start;
}

/** Thrown for rates from which no curve can be made. */
export class CurveError extends Error {}

/** The assumptions that turn any projection into a value. */
export interface FinancialAssumptions {
  readonly curve: Curve;
  readonly tax_rate: number;
  readonly investment_expense: number;
  readonly cost_of_capital: number;
}

/** Rates for each step (a, b) of a grid. Entry k is for the step that ends at grid point k, so entry 0 is not used. */
export interface StepRates {
  /** y: the step's length in years. */
  readonly years: Float64Array;
  /** D(b): the discount factor at the step's end. */
  readonly discount: Float64Array;
  /** The reference return over the step: f = D(a)/D(b) − 1. */
  readonly referenceReturn: Float64Array;
  /** What capital earns after expenses and tax: i = (f − e·y)(1 − τ). */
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
    netReturn[k] =
      (referenceReturn[k]! - assumptions.investment_expense * years[k]!) * (1 - assumptions.tax_rate);
    before = log;
  }
  return { years, discount, referenceReturn, netReturn };
}

export function inflated(amount: number, inflation: number, months: number): number {
  return amount * (1 + inflation) ** (months / 12);
}
