import type { MortalityBasis, Product } from "../model/run.js";
import type { Cohort, CohortKey } from "./book.js";
import { annualDeathRate, rateGrid } from "./mortality.js";

/** 1 − (1 − rate)^(1/12) */
export function monthlyRate(annual: number): number {
  return -Math.expm1(Math.log1p(-annual) / 12);
}

/** A list's entry for policy year k. Its last entry serves all later years. */
export function inPolicyYear(list: readonly number[], k: number): number {
  return list[Math.min(k, list.length - 1)] ?? 0;
}

export function byPolicyMonth({ termMonths }: CohortKey, ofPolicyYear: (k: number) => number): Float64Array {
  const values = new Float64Array(termMonths);
  for (let k = 0; 12 * k < termMonths; k++) values.fill(ofPolicyYear(k), 12 * k, 12 * k + 12);
  return values;
}

/** q, by policy month. */
export function deathRates(basis: MortalityBasis, cohort: CohortKey): Float64Array {
  const grid = rateGrid(basis, cohort.sex);
  return byPolicyMonth(cohort, (k) => monthlyRate(annualDeathRate(grid, basis.factor, cohort.issueAge, k)));
}

/** w, by policy month. */
export function lapseRates({ lapse }: Pick<Product, "lapse">, cohort: CohortKey): Float64Array {
  return byPolicyMonth(cohort, (k) => monthlyRate(inPolicyYear(lapse, k)));
}

/** The share of each cell that is expected to die, and to lapse, in the next n months. */
export function expectedExits(
  product: Product,
  cohort: CohortKey & Pick<Cohort, "duration">,
  n: number,
): { deaths: Float64Array; lapses: Float64Array } {
  const q = deathRates(product.mortality, cohort);
  const w = lapseRates(product, cohort);
  const deaths = new Float64Array(cohort.duration.length);
  const lapses = new Float64Array(cohort.duration.length);
  cohort.duration.forEach((d, cell) => {
    let inForce = 1;
    for (let m = d; m < Math.min(d + n, cohort.termMonths); m++) {
      const dying = inForce * q[m]!;
      const lapsing = (inForce - dying) * w[m]!;
      deaths[cell]! += dying;
      lapses[cell]! += lapsing;
      inForce -= dying + lapsing;
    }
  });
  return { deaths, lapses };
}

/** Σ q over the policy months that each cell has run. */
export function mortalitySinceIssue(product: Product, cohort: Cohort): Float64Array {
  const q = deathRates(product.mortality, cohort);
  return Float64Array.from(cohort.duration, (d) => q.subarray(0, d).reduce((a, b) => a + b, 0));
}
