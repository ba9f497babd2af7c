// From a currency's given rates to the curve on which one segment is valued.
import { Decimal } from "../../core/money.js";
import type { Economics, Grading, LiquidityFormula, SpotRate } from "../run/economics.js";
import { bisect } from "../solvers.js";
import { type Curve, CurveError, spotCurve } from "./curve.js";
import { smithWilsonCurve } from "./smith-wilson.js";

const [LOWEST, HIGHEST] = [-0.5, 2];

/** A fixed leg's value: rate·Σ y·D(t) + D(term). Payments are counted back from the term, so any short one is first. */
function fixedLegValue({ term, rate }: SpotRate, paymentsAYear: number, curve: Curve): number {
  let value = Math.exp(curve(12 * term));
  for (let k = 0; term - k / paymentsAYear > 1e-9; k++) {
    const t = term - k / paymentsAYear;
    value += rate * Math.min(t, 1 / paymentsAYear) * Math.exp(curve(12 * t));
  }
  return value;
}

/** The spot rates at which each swap is worth par, with ln D linear between their terms. */
export function bootstrap(swaps: readonly SpotRate[], paymentsAYear: number): SpotRate[] {
  const spots: SpotRate[] = [];
  for (const swap of swaps) {
    const { term } = swap;
    const isAtMostPar = (rate: number): boolean =>
      fixedLegValue(swap, paymentsAYear, spotCurve([...spots, { term, rate }], 0)) <= 1;
    if (isAtMostPar(LOWEST) || !isAtMostPar(HIGHEST)) {
      throw new CurveError(`no spot rate prices the ${term}-year swap at par, given the shorter ones`);
    }
    spots.push({ term, rate: bisect(LOWEST, HIGHEST, isAtMostPar, 1e-15) });
  }
  return spots;
}

/** The liquidity premium: max(0, 50% × (spread − 40 bp)) × the application ratio. */
export function liquidityPremium({ spread, application_ratio }: LiquidityFormula): number {
  return Decimal.max(0, new Decimal(spread).minus("0.004").div(2)).times(application_ratio).toNumber();
}

export function spotRates({ curve, method }: Economics): readonly SpotRate[] {
  return method.swap_payments ? bootstrap(curve, method.swap_payments) : curve;
}

function withPremium(rates: readonly SpotRate[], premium: number): SpotRate[] {
  return rates.map(({ term, rate }) => ({ term, rate: rate + premium }));
}

/**
 * Each month's forward rate keeps a share of the premium, which falls from all to none over the grading. Grading
 * the spot rates would instead take back, in a few years of negative forwards, all that was earned before.
 */
function graded(full: Curve, none: Curve, { from, to }: Grading): Curve {
  const extra = (month: number): number => full(month) - none(month);
  const kept = [0];
  for (let month = 1; month <= Math.ceil(12 * to); month++) {
    const share = Math.min(1, Math.max(0, (to - (month - 0.5) / 12) / (to - from) || 0));
    kept.push(kept[month - 1]! + share * (extra(month) - extra(month - 1)));
  }
  return (months) => none(months) + kept[Math.min(months, kept.length - 1)]!;
}

/** A segment's reference curve. `shift` moves every spot rate, before any fitting. */
export function referenceCurve(
  economics: Economics,
  premium: number,
  grading?: Grading,
  shift: number = 0,
): Curve {
  const [rates, { smith_wilson }] = [spotRates(economics), economics.method];
  const fitted = (added: number): Curve =>
    smith_wilson ? smithWilsonCurve(withPremium(rates, added), smith_wilson) : spotCurve(rates, added);
  return grading ? graded(fitted(premium + shift), fitted(shift), grading) : fitted(premium + shift);
}
