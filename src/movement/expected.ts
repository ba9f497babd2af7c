import type { Decimal } from "../model/money.js";
import type { Basis } from "../valuation/basis.js";
import { forwardCurve } from "../valuation/curve.js";
import { type Projection, gridPoint, restOf } from "../model/projection.js";
import { stepRates } from "../valuation/rates.js";
import { type Valuation, valueProjection } from "../valuation/vif.js";

/** Where the opening run expects a segment to be at the closing date. */
export interface Expected {
  /** Net worth, where it earns the reference rate. */
  readonly plain: Decimal;
  /** Net worth, where it and the reserves earn the expected excess return too. */
  readonly rich: Decimal;
  /** P: the period's profits, undiscounted. */
  readonly profits: number;
  /** Of the rest of the opening projection, on the forward curve. */
  readonly valuation: Valuation;
  /** The same, where policyholders' funds have earned their expected return. */
  readonly richValuation: Valuation;
}

/** Accumulates the adjusted opening net worth over n months. `onExpected` is the projection with funds at their expected return. */
export function expectedAfter(
  n: number,
  netWorth: Decimal,
  projection: Projection,
  basis: Basis,
  onExpected: Projection & { separateAccount?: Float64Array } = projection,
): Expected {
  const { years, netReturn } = stepRates(projection.months, basis);
  let [plain, rich, profits] = [netWorth, netWorth, 0];
  for (let k = 1; k <= gridPoint(projection, n); k++) {
    const [i, profit] = [netReturn[k]!, projection.profit[k]!];
    const x = basis.expected_excess_return * years[k]! * (1 - basis.tax_rate);
    const excessOnReserves =
      (onExpected.reserve[k - 1]! - (onExpected.separateAccount?.[k - 1] ?? 0)) * x * basis.shareholder_share;
    plain = plain.plus(plain.times(i)).plus(profit);
    rich = rich.plus(rich.times(i + x)).plus(onExpected.profit[k]! + excessOnReserves);
    profits += profit;
  }
  const valuation = valueProjection(restOf(projection, n), { ...basis, curve: forwardCurve(basis.curve, n) });
  return { plain, rich, profits, valuation, richValuation: valuation };
}
