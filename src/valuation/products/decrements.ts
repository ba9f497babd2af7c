import type { Cohort, CohortKey } from "../policies/book.js";
import type { MortalityBasis } from "../run/mortality-table.js";
import type { Product } from "../run/product.js";
import { annualDeathRate, rateGrid } from "./mortality.js";

/** 1 − (1 − rate)^(1/12) */
export function monthlyRate(annual: number): number {
  return -Math.expm1(Math.log1p(-annual) / 12);
}

/** A list's entry for policy year k. Its last entry serves all later years. */
export function inPolicyYear(list: readonly number[], k: number): number {
  return list[Math.min(k, list.length - 1)] ?? 0;
}

function byPolicyMonth({ termMonths }: CohortKey, ofPolicyYear: (k: number) => number): Float64Array {
  const values = new Float64Array(termMonths);
  for (let k = 0; 12 * k < termMonths; k++) values.fill(ofPolicyYear(k), 12 * k, 12 * k + 12);
  return values;
}

/** What a table's rates are multiplied by in policy year k, for a policy that has run d months. It improves by calendar year. */
export function mortalityFactor({ factor, improvement }: MortalityBasis, d: number, k: number): number {
  if (!improvement) return factor;
  const issueYear = Math.floor((improvement.month! - d + 1) / 12);
  return factor * (1 - improvement.rate) ** (issueYear + k - improvement.base_year);
}

/** q, by policy month. d matters only where mortality improves. */
export function deathRates(assumptions: MortalityBasis, cohort: CohortKey, d: number = 0): Float64Array {
  const grid = rateGrid(assumptions, cohort.sex);
  return byPolicyMonth(cohort, (k) =>
    monthlyRate(annualDeathRate(grid, mortalityFactor(assumptions, d, k), cohort.issueAge, k)),
  );
}

/** The same for a cohort's cells in turn, with one vector for all that share their rates. */
export function deathRatesByDuration(
  assumptions: MortalityBasis,
  cohort: CohortKey,
): (d: number) => Float64Array {
  let last: { factor: number; q: Float64Array } | undefined;
  return (d) => {
    const factor = mortalityFactor(assumptions, d, 0);
    if (last?.factor !== factor) last = { factor, q: deathRates(assumptions, cohort, d) };
    return last.q;
  };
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
  const ratesAt = deathRatesByDuration(product.mortality, cohort);
  const w = lapseRates(product, cohort);
  const deaths = new Float64Array(cohort.duration.length);
  const lapses = new Float64Array(cohort.duration.length);
  cohort.duration.forEach((d, cell) => {
    const q = ratesAt(d);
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
  const ratesAt = deathRatesByDuration(product.mortality, cohort);
  return Float64Array.from(cohort.duration, (d) =>
    ratesAt(d)
      .subarray(0, d)
      .reduce((a, b) => a + b, 0),
  );
}
