import type { Projection } from "./run/projection.js";
import { type FinancialAssumptions, type StepRates, stepRates } from "./curves/curve.js";

/** A segment's stocks at month 0 and the four parts of its VIF, unrounded. */
export interface Valuation {
  readonly reserve: number;
  readonly rc: number;
  readonly pvfp: number;
  readonly tvfog: number;
  readonly fcrc: number;
  readonly crnhr: number;
  readonly batches?: Float64Array;
}

function presentValue({ discount }: StepRates, paidAtEndOfStep: (k: number) => number): number {
  let value = 0;
  for (let k = 1; k < discount.length; k++) value += paidAtEndOfStep(k) * discount[k]!;
  return value;
}

/** PVFP = Σ profit(b)·D(b). */
function presentValueOfFutureProfits({ profit }: Projection, rates: StepRates): number {
  return presentValue(rates, (k) => profit[k]!);
}

/** Tax and investment expenses on required capital: FCRC = Σ RC(a)·(f − i)·D(b). */
function frictionalCost({ requiredCapital }: Projection, rates: StepRates): number {
  return presentValue(
    rates,
    (k) => requiredCapital[k - 1]! * (rates.referenceReturn[k]! - rates.netReturn[k]!),
  );
}

/** CRNHR = Σ NHC(a)·cost of capital·y·D(b). */
function costOfNonHedgeableRisks(projection: Projection, rates: StepRates, costOfCapital: number): number {
  return presentValue(rates, (k) => projection.nonHedgeableCapital[k - 1]! * costOfCapital * rates.years[k]!);
}

export function valueProjection(projection: Projection, assumptions: FinancialAssumptions): Valuation {
  const rates = stepRates(projection.months, assumptions);
  return {
    reserve: projection.reserve[0]!,
    rc: projection.requiredCapital[0]!,
    pvfp: presentValueOfFutureProfits(projection, rates),
    tvfog: projection.tvfog[0]!,
    batches: projection.tvfogBatches,
    fcrc: frictionalCost(projection, rates),
    crnhr: costOfNonHedgeableRisks(projection, rates, assumptions.cost_of_capital),
  };
}
