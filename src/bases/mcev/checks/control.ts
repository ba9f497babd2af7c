import type { FullFigures } from "../../../movement/figures.js";
import { type Projection, gridPoint } from "../../../valuation/run/projection.js";
import { type FinancialAssumptions, stepRates } from "../../../valuation/curves/rates.js";

export interface Recalibrated {
  /** What working the capital shocks out again at the closing date adds to the CRNHR expected then. */
  readonly recalibration?: number;
}

/**
 * The expected contribution at the reference rate, worked out a second way. The bridge values what is left of
 * the projection at the closing date. This starts from the adjusted opening MCEV and adds, step by step,
 * FS·i + (RC + VIF)·f + the charge for non-hedgeable capital + the release of TVFOG, less any recalibration of that capital.
 */
export function unwoundContribution(
  n: number,
  adjustedOpening: FullFigures,
  projection: Projection & Recalibrated,
  assumptions: FinancialAssumptions,
): number {
  const { years, referenceReturn, netReturn } = stepRates(projection.months, assumptions);
  const { profit, requiredCapital, nonHedgeableCapital, tvfog } = projection;
  let freeSurplus = adjustedOpening.fs.toNumber();
  let contribution = 0;
  for (let k = 1; k <= gridPoint(projection, n); k++) {
    const [f, i] = [referenceReturn[k]!, netReturn[k]!];
    const capitalAndVif = adjustedOpening.mcev.toNumber() + contribution - freeSurplus;
    const charge = nonHedgeableCapital[k - 1]! * assumptions.cost_of_capital * years[k]!;
    const release = tvfog[k - 1]! * (1 + f) - tvfog[k]!;
    contribution += freeSurplus * i + capitalAndVif * f + charge + release;
    freeSurplus = (freeSurplus + requiredCapital[k - 1]!) * (1 + i) + profit[k]! - requiredCapital[k]!;
  }
  return contribution - (projection.recalibration ?? 0);
}
