// Every figure is a weighted sum of a projection's vectors, and each vector is linear in a policy's count, benefit
// and premium. Three numbers for each cell therefore give any policy's share of a figure.
import { entry, recordOf } from "../../core/records.js";
import type { Assumptions } from "../assumptions.js";
import { type StepRates, inflated } from "../curves/curve.js";
import { inPolicyYear } from "../products/decrements.js";
import { instalments, premiumShare } from "../products/premiums.js";
import { benefitsOf } from "../products/registry.js";
import { netPremiumReserve, surrenderBase, surrenderShare } from "../products/reserves.js";
import type { ModelledProjection } from "../project.js";
import type { Product } from "../run/product.js";
import type { CohortKey } from "./book.js";
import { type Generation, correlate, extent, generationsOf, paddedVectors } from "./correlate.js";

const WEIGHTED_VECTORS = [
  "profit",
  "reserve",
  "requiredCapital",
  "nonHedgeableCapital",
  "separateAccount",
] as const;

/** Weights by month. A vector that is absent, or a month past its end, has no weight. */
export type Weights = Partial<Record<(typeof WEIGHTED_VECTORS)[number], Float64Array>>;

export function weightedSum(projection: ModelledProjection, weights: Weights): number {
  let total = 0;
  for (const vector of WEIGHTED_VECTORS) {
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
  return recordOf(WEIGHTED_VECTORS, (vector) => {
    const total = new Float64Array(length + 1);
    for (const [factor, weights] of parts) {
      const own = weights[vector] ?? [];
      for (let t = 0; t < own.length; t++) total[t]! += factor * own[t]!;
    }
    return total;
  });
}

/** For each duration, in ascending order: what one policy adds to the sum, then one unit of benefit, then one of annual premium. */
export type UnitValues = (cohort: CohortKey, durations: readonly number[]) => Float64Array;

/** Weights by projection month, and amounts by policy month, come in this order. Each adds to one of the three values. */
const ADDS_TO = { policies: 0, reserve: 1, sumAtRisk: 1, needed: 1, margin: 2, annualPremium: 2 } as const;
const PLACES = Object.values(ADDS_TO);

function weightsFor(
  product: Product,
  assumptions: Assumptions,
  rates: StepRates,
  weights: Required<Weights>,
): Float64Array[] {
  const { required_capital: rc, non_hedgeable_capital: nhc, expenses } = product;
  const atEnd = weights.profit.subarray(1).map((weight) => weight * (1 - assumptions.tax_rate));
  const atStart = atEnd.map(
    (weight, t) =>
      weight && weight * (1 + rates.referenceReturn[t + 1]! - assumptions.investment_expense / 12),
  );
  const asCapital = (factor: keyof typeof rc, t: number): number =>
    rc[factor] * weights.requiredCapital[t]! + nhc[factor] * weights.nonHedgeableCapital[t]!;
  return [
    atStart.map((weight, t) => -expenses.maintenance * inflated(weight / 12, assumptions.inflation, t)),
    atStart.map((weight, t) => weight + weights.reserve[t]! + asCapital("reserve", t)),
    atStart.map((_, t) => asCapital("sum_at_risk", t)),
    atEnd.map((weight) => -weight),
    atStart,
    atStart.map((_, t) => asCapital("premium", t)),
  ].map((vector) => vector.subarray(0, extent(vector)));
}

function amountsFor(product: Product, cohort: CohortKey): (generation: Generation) => Float64Array[] {
  const { onDeath, monthly, atMaturity } = benefitsOf(product);
  const N = cohort.termMonths;
  const V = netPremiumReserve(product, cohort);
  const S = surrenderBase(product, cohort, V);
  const due = instalments(product, cohort);
  const surrendered = surrenderShare(product);
  const { ceded = 0, allowance = 0 } = product.reinsurance ?? {};
  const kept = 1 - ceded;
  const retained = kept + allowance * ceded - product.expenses.premium;
  return ({ q, w, L, from }) => {
    const vectors = paddedVectors(PLACES.length, cohort);
    const [policies, reserve, sumAtRisk, needed, margin, annualPremium] = vectors;
    for (let m = from; m < N; m++) {
      const k = Math.floor(m / 12);
      const l = L[m]!;
      const outgo = q[m]! * onDeath + (1 - q[m]!) * (monthly + w[m]! * surrendered * S[m + 1]!);
      policies![m] = l;
      reserve![m] = l * kept * V[m]!;
      sumAtRisk![m] = l * kept * onDeath * Math.max(0, 1 - V[m]!);
      needed![m] = kept * (l * outgo + L[m + 1]! * (m + 1 < N ? V[m + 1]! : atMaturity));
      margin![m] = (l * due[m]! * (retained - inPolicyYear(product.commission, k))) / 12;
      annualPremium![m] = l * kept * premiumShare(product, k);
    }
    return vectors;
  };
}

/** Unit values sum over months where the projection sums over cells, so the agreement of the two checks both. */
export function unitValues(
  assumptions: Assumptions,
  rates: StepRates,
  weights: Required<Weights>,
): UnitValues {
  const byProduct = new Map<Product, Float64Array[]>();
  return (cohort, durations) => {
    const product = entry(assumptions.products, cohort.product);
    if (!byProduct.has(product)) byProduct.set(product, weightsFor(product, assumptions, rates, weights));
    const [own, amountsOf] = [entry(byProduct, product), amountsFor(product, cohort)];
    const values = new Float64Array(3 * durations.length);
    for (const generation of generationsOf(product, cohort, durations)) {
      const amounts = amountsOf(generation);
      for (const { first, end } of generation.runs) {
        const least = durations[first]!;
        const span = durations[end - 1]! - least + 1;
        const sums = new Float64Array(3 * span);
        PLACES.forEach((place, index) =>
          correlate(own[index]!, amounts[index]!, least, sums, place * span, span),
        );
        for (let cell = first; cell < end; cell++) {
          const d = durations[cell]!;
          for (let place = 0; place < 3; place++)
            values[3 * cell + place] = sums[place * span + d - least]! / generation.L[d]!;
        }
      }
    }
    return values;
  };
}
