import type { Decimal } from "../../../core/money.js";
import type { Assumptions } from "../../../valuation/assumptions.js";
import { forwardCurve, stepRates } from "../../../valuation/curves/curve.js";
import { type Projection, gridPoint, restOf } from "../../../valuation/run/projection.js";
import { type Valuation, valueProjection } from "../../../valuation/vif.js";

export interface ExpectedState {
  readonly netWorth: Decimal;
  /** The value of the rest of the opening projection, on the forward curve. */
  readonly valuation: Valuation;
}

/** Where the opening run expects a segment to be at the closing date. */
export interface Expected {
  readonly atReferenceRate: ExpectedState;
  /** Net worth, reserves and policyholders' funds have earned the expected excess return too. */
  readonly withExcessReturn: ExpectedState;
  /** P: the period's profits, undiscounted. */
  readonly profits: number;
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
  let [atReferenceRate, withExcessReturn, profits] = [netWorth, netWorth, 0];
  for (let k = 1; k <= gridPoint(projection, n); k++) {
    const [i, profit] = [netReturn[k]!, projection.profit[k]!];
    const x = assumptions.expected_excess_return * years[k]! * (1 - assumptions.tax_rate);
    const excessOnReserves =
      (onExpected.reserve[k - 1]! - (onExpected.separateAccount?.[k - 1] ?? 0)) *
      x *
      assumptions.shareholder_share;
    atReferenceRate = atReferenceRate.plus(atReferenceRate.times(i)).plus(profit);
    withExcessReturn = withExcessReturn
      .plus(withExcessReturn.times(i + x))
      .plus(onExpected.profit[k]! + excessOnReserves);
    profits += profit;
  }
  const valuation = valueProjection(restOf(projection, n), {
    ...assumptions,
    curve: forwardCurve(assumptions.curve, n),
  });
  return {
    atReferenceRate: { netWorth: atReferenceRate, valuation },
    withExcessReturn: { netWorth: withExcessReturn, valuation },
    profits,
  };
}

/** The sum of a monthly flow over the first n months. */
export const totalOver = (n: number, flow: Float64Array): number =>
  flow.subarray(1, n + 1).reduce((a, b) => a + b, 0);
