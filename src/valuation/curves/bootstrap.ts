import type { SpotRate } from "../run/economics.js";
import { leastPassing } from "./bisect.js";
import { CurveError, type Curve, spotCurve } from "./curve.js";

const [LOWEST, HIGHEST] = [-0.5, 2];

/** rate·Σ y·D(t) + D(term), with the payments counted back from the term, so that any short one is first. */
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
    spots.push({ term, rate: leastPassing(LOWEST, HIGHEST, isAtMostPar, 1e-15) });
  }
  return spots;
}
