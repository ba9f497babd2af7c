// Every figure is a weighted sum of a monthly projection's vectors, and each vector is linear in a policy's count,
// benefit and premium. Three numbers for each cell therefore give any policy's share of a figure.
import { entry, recordOf } from "../model/records.js";
import type { CapitalFactors } from "../model/product.js";
import type { Basis } from "./basis.js";
import { benefitsOf } from "./benefits.js";
import type { CohortKey } from "./book.js";
import { byPolicyMonth, deathRatesByDuration, inPolicyYear, lapseRates } from "./decrements.js";
import { instalments, premiumShare } from "./premiums.js";
import type { ModelledProjection } from "./project.js";
import { type StepRates, inflated } from "./rates.js";
import { netPremiumReserve } from "./reserve.js";
import { surrenderBase, surrenderShare } from "./surrender.js";

const WEIGHED = ["profit", "reserve", "requiredCapital", "nonHedgeableCapital", "separateAccount"] as const;

/** By month. A vector that is absent, or a month past its end, has no weight. */
export type Weights = Partial<Record<(typeof WEIGHED)[number], Float64Array>>;

export function weigh(projection: ModelledProjection, weights: Weights): number {
  let total = 0;
  for (const vector of WEIGHED) {
    const [amounts, own] = [projection[vector], weights[vector] ?? []];
    for (let t = 0; t < Math.min(amounts.length, own.length); t++) total += amounts[t]! * own[t]!;
  }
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
    const { onDeath, monthly, atMaturity } = benefitsOf(product);
    const [N, w, V, due] = [
      cohort.termMonths,
      lapseRates(product, cohort),
      netPremiumReserve(product, cohort),
      instalments(product, cohort),
    ];
    const [ratesAt, S, surrendered] = [
      deathRatesByDuration(product.mortality, cohort),
      surrenderBase(product, cohort, V),
      surrenderShare(product),
    ];
    const { ceded = 0, allowance = 0 } = product.reinsurance ?? {};
    const kept = 1 - ceded;
    const margin = byPolicyMonth(
      cohort,
      (k) => (kept + allowance * ceded - inPolicyYear(product.commission, k) - expenses.premium) / 12,
    );
    const paying = byPolicyMonth(cohort, (k) => kept * premiumShare(product, k));
    const perBenefit = (factors: CapitalFactors): Float64Array =>
      V.map((v) => factors.reserve * v + factors.sum_at_risk * onDeath * Math.max(0, 1 - v));
    const [capital, risk] = [perBenefit(rc), perBenefit(nhc)];

    return [...durations].flatMap((d) => {
      const q = ratesAt(d);
      let [l, count, benefit, premium] = [1, 0, 0, 0];
      for (let m = d, t = 0; m < N && t < months; m++, t++) {
        const alive = 1 - q[m]!;
        const staying = alive * (1 - w[m]!);
        const needed =
          q[m]! * onDeath +
          alive * (monthly + w[m]! * surrendered * S[m + 1]!) +
          staying * (m + 1 < N ? V[m + 1]! : atMaturity);
        count -= l * onMaintenance[t]!;
        benefit +=
          l *
          (V[m]! * (atStart[t]! + onReserve[t]!) -
            needed * atEnd[t]! +
            capital[m]! * onCapital[t]! +
            risk[m]! * onRisk[t]!);
        premium +=
          l *
          (due[m]! * margin[m]! * atStart[t]! +
            paying[m]! * (rc.premium * onCapital[t]! + nhc.premium * onRisk[t]!));
        l *= staying;
      }
      return [count * expenses.maintenance, kept * benefit, premium];
    });
  };
}
