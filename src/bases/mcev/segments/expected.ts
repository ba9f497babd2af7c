import type { Decimal } from "../../../core/money.js";
import type { Assumptions } from "../../../valuation/assumptions.js";
import { forwardCurve } from "../../../valuation/curves/curve.js";
import { type Projection, gridPoint, restOf } from "../../../valuation/run/projection.js";
import { stepRates } from "../../../valuation/curves/rates.js";
import { type Valuation, valueProjection } from "../../../valuation/vif.js";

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
  assumptions: Assumptions,
  onExpected: Projection & { separateAccount?: Float64Array } = projection,
): Expected {
  const { years, netReturn } = stepRates(projection.months, assumptions);
  let [plain, rich, profits] = [netWorth, netWorth, 0];
  for (let k = 1; k <= gridPoint(projection, n); k++) {
    const [i, profit] = [netReturn[k]!, projection.profit[k]!];
    const x = assumptions.expected_excess_return * years[k]! * (1 - assumptions.tax_rate);
    const excessOnReserves =
      (onExpected.reserve[k - 1]! - (onExpected.separateAccount?.[k - 1] ?? 0)) * x * assumptions.shareholder_share;
    plain = plain.plus(plain.times(i)).plus(profit);
    rich = rich.plus(rich.times(i + x)).plus(onExpected.profit[k]! + excessOnReserves);
    profits += profit;
  }
  const valuation = valueProjection(restOf(projection, n), { ...assumptions, curve: forwardCurve(assumptions.curve, n) });
  return { plain, rich, profits, valuation, richValuation: valuation };
}
