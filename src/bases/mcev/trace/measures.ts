// The weights that turn a policy's monthly projection into its part of a state, or of an expected step.
import type { Assumptions } from "../../../valuation/assumptions.js";
import { type StepRates, stepRates } from "../../../valuation/curves/curve.js";
import { type Weights, combined } from "../../../valuation/policies/unit-values.js";
import { LIMITING_AGE } from "../../../valuation/run/product.js";

export const MEASURED = ["netWorth", "rc", "pvfp", "fcrc", "crnhr"] as const;

export interface Measure {
  readonly assumptions: Assumptions;
  readonly rates: StepRates;
  readonly parts: Readonly<Partial<Record<(typeof MEASURED)[number], Weights>>>;
  /** For a value: the share of the reserve that net worth bears. */
  readonly ofReserve?: number;
  /** Transfers leave MCEV as it was, so their policies are ranked by the profit that moves. */
  readonly ranksBy: "mcev" | "profit";
}

function monthlyRates(assumptions: Assumptions, atLeast: number = 0): StepRates {
  return stepRates(
    new Int32Array(Math.max(12 * LIMITING_AGE, atLeast) + 2).map((_, t) => t),
    assumptions,
  );
}

export function rankingWeights({
  parts: { netWorth = {}, pvfp = {}, fcrc = {}, crnhr = {} },
  ranksBy,
}: Measure): Required<Weights> {
  return combined(
    ranksBy === "profit"
      ? [[1, netWorth]]
      : [
          [1, netWorth],
          [1, pvfp],
          [-1, fcrc],
          [-1, crnhr],
        ],
  );
}

/** The three parts of VIF, where a payment at the end of month t has the weight `discount(t)`. */
function vifParts(
  assumptions: Assumptions,
  { referenceReturn, netReturn }: StepRates,
  discount: (t: number) => number,
): Record<"pvfp" | "fcrc" | "crnhr", Weights> {
  const byMonth = (weight: (t: number) => number): Float64Array =>
    new Float64Array(netReturn.length - 1).map((_, t) => weight(t));
  return {
    pvfp: { profit: byMonth((t) => t && discount(t)) },
    fcrc: {
      requiredCapital: byMonth((t) => (referenceReturn[t + 1]! - netReturn[t + 1]!) * discount(t + 1)),
    },
    crnhr: { nonHedgeableCapital: byMonth((t) => (assumptions.cost_of_capital / 12) * discount(t + 1)) },
  };
}

/** A policy's value on a basis. Net worth bears the share `ofReserve` of its reserve. */
export function valueMeasure(assumptions: Assumptions, ofReserve: number): Measure {
  const rates = monthlyRates(assumptions);
  const stocks = {
    netWorth: { reserve: Float64Array.of(-ofReserve) },
    rc: { requiredCapital: Float64Array.of(1) },
  };
  return {
    assumptions,
    rates,
    parts: { ...stocks, ...vifParts(assumptions, rates, (t) => rates.discount[t]!) },
    ofReserve,
    ranksBy: "mcev",
  };
}

export function crnhrMeasure(assumptions: Assumptions): Measure {
  const { rates, parts } = valueMeasure(assumptions, 0);
  return { assumptions, rates, parts: { crnhr: parts.crnhr! }, ranksBy: "mcev" };
}

/** A policy's value, where a separate account's own assets move with it. */
export function withOwnFunds(measure: Measure): Measure {
  const netWorth = { ...measure.parts.netWorth, separateAccount: Float64Array.of(measure.ofReserve!) };
  return { ...measure, parts: { ...measure.parts, netWorth } };
}

export interface ExpectedMeasure extends Measure {
  /** What one unit of opening net worth adds to the step. */
  readonly onNetWorth: number;
}

/** Each expected step, and the net worth that each of the two accumulations reaches, from a policy's opening projection. */
export function expectedMeasures(assumptions: Assumptions, n: number): Map<string, ExpectedMeasure> {
  const rates = monthlyRates(assumptions, n);
  const { discount: D, netReturn } = rates;
  const x = (assumptions.expected_excess_return / 12) * (1 - assumptions.tax_rate);
  const inPeriod = (weight: (t: number) => number): Float64Array =>
    new Float64Array(n + 1).map((_, t) => weight(t));
  const growthFrom = (extra: number): Float64Array => {
    const growth = inPeriod(() => 1);
    for (let t = n - 1; t >= 0; t--) growth[t] = growth[t + 1]! * (1 + netReturn[t + 1]! + extra);
    return growth;
  };
  const [plain, rich, profits] = [growthFrom(0), growthFrom(x), { profit: inPeriod((t) => t && 1) }];
  const unwind = vifParts(assumptions, rates, (t) => (t > n ? D[t]! / D[n]! : 0) - D[t]!);
  const measure = (
    onNetWorth: number,
    parts: Measure["parts"],
    ranksBy: Measure["ranksBy"] = "mcev",
  ): ExpectedMeasure => ({ assumptions, rates, parts, ranksBy, onNetWorth });

  const onReserve = inPeriod((t) => (t < n ? x * assumptions.shareholder_share * rich[t + 1]! : 0));

  return new Map([
    ["plain", measure(plain[0]!, { netWorth: { profit: plain } })],
    [
      "rich",
      measure(rich[0]!, {
        netWorth: { profit: rich, reserve: onReserve, separateAccount: onReserve.map((weight) => -weight) },
      }),
    ],
    [
      "expected_reference",
      measure(plain[0]! - 1, {
        ...unwind,
        pvfp: combined([
          [1, unwind.pvfp],
          [1, profits],
        ]),
        netWorth: { profit: inPeriod((t) => t && plain[t]! - 1) },
      }),
    ],
    [
      "transfers",
      measure(
        0,
        {
          netWorth: profits,
          pvfp: combined([[-1, profits]]),
          rc: { requiredCapital: inPeriod((t) => Number(t === n) - Number(t === 0)) },
        },
        "profit",
      ),
    ],
    [
      "expected_excess",
      measure(rich[0]! - plain[0]!, {
        netWorth: {
          profit: inPeriod((t) => t && rich[t]! - plain[t]!),
          reserve: onReserve,
        },
      }),
    ],
  ]);
}
