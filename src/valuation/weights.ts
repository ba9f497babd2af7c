// Every figure is a weighted sum of a monthly projection's vectors, and each vector is linear in a policy's count,
// benefit and premium. Three numbers for each cell therefore give any policy's share of a figure.
import type { Projection } from "../model/projection.js";
import { entry, recordOf } from "../model/records.js";
import type { CapitalFactors } from "../model/run.js";
import { type Basis, inflated } from "./basis.js";
import { BENEFITS } from "./benefits.js";
import type { CohortKey } from "./book.js";
import { deathRates, inPolicyYear, lapseRates } from "./decrements.js";
import type { StepRates } from "./rates.js";
import { netPremiumReserve } from "./reserve.js";

const WEIGHED = ["profit", "reserve", "requiredCapital", "nonHedgeableCapital"] as const;

/** By month. A vector that is absent, or a month past its end, has no weight. */
export type Weights = Partial<Record<(typeof WEIGHED)[number], Float64Array>>;

export function weigh(projection: Projection, weights: Weights): number {
  let total = 0;
  for (const vector of WEIGHED)
    projection[vector].forEach((amount, t) => (total += amount * (weights[vector]?.[t] ?? 0)));
  return total;
}

export function combined(parts: readonly (readonly [factor: number, weights: Weights])[]): Required<Weights> {
  const length = Math.max(
    1,
    ...parts.flatMap(([, weights]) => Object.values(weights).map((vector) => vector.length)),
  );
  return recordOf(WEIGHED, (vector) =>
    new Float64Array(length + 1).map((_, t) =>
      parts.reduce((total, [factor, weights]) => total + factor * (weights[vector]?.[t] ?? 0), 0),
    ),
  );
}

/** For each duration: what one policy adds to the sum, then one unit of benefit, then one of annual premium. */
export type UnitValues = (cohort: CohortKey, durations: Iterable<number>) => number[];

/** It shares no arithmetic with the projection but the rates, so their agreement is a check on both. */
export function unitValues(
  basis: Basis,
  { referenceReturn }: StepRates,
  weights: Required<Weights>,
): UnitValues {
  const { reserve: onReserve, requiredCapital: onCapital, nonHedgeableCapital: onRisk } = weights;
  const months = weights.profit.length - 1;
  const atEnd = new Float64Array(months).map((_, t) => weights.profit[t + 1]! * (1 - basis.tax_rate));
  const atStart = atEnd.map(
    (weight, t) => weight && weight * (1 + referenceReturn[t + 1]! - basis.investment_expense / 12),
  );
  const onMaintenance = atStart.map((weight, t) => inflated(weight / 12, basis.inflation, t));

  return (cohort, durations) => {
    const product = entry(basis.products, cohort.product);
    const { required_capital: rc, non_hedgeable_capital: nhc, expenses } = product;
    const { onDeath, monthly, atMaturity } = BENEFITS[product.type];
    const [N, q, w, V] = [
      cohort.termMonths,
      deathRates(product.mortality, cohort),
      lapseRates(product, cohort),
      netPremiumReserve(product, cohort),
    ];
    const staying = q.map((rate, m) => (1 - rate) * (1 - w[m]!));
    const needed = q.map(
      (rate, m) =>
        rate * onDeath +
        (1 - rate) * (monthly + w[m]! * product.surrender_value * V[m + 1]!) +
        staying[m]! * (m + 1 < N ? V[m + 1]! : atMaturity),
    );
    const margin = q.map(
      (_, m) => (1 - inPolicyYear(product.commission, Math.floor(m / 12)) - expenses.premium) / 12,
    );
    const perBenefit = (factors: CapitalFactors): Float64Array =>
      V.map((v) => factors.reserve * v + factors.sum_at_risk * onDeath * Math.max(0, 1 - v));
    const [capital, risk] = [perBenefit(rc), perBenefit(nhc)];

    return [...durations].flatMap((d) => {
      let [l, count, benefit, premium] = [1, 0, 0, 0];
      for (let m = d, t = 0; m < N && t < months; m++, t++) {
        count -= l * onMaintenance[t]!;
        benefit +=
          l *
          (V[m]! * (atStart[t]! + onReserve[t]!) -
            needed[m]! * atEnd[t]! +
            capital[m]! * onCapital[t]! +
            risk[m]! * onRisk[t]!);
        premium += l * (margin[m]! * atStart[t]! + rc.premium * onCapital[t]! + nhc.premium * onRisk[t]!);
        l *= staying[m]!;
      }
      return [count * expenses.maintenance, benefit, premium];
    });
  };
}
