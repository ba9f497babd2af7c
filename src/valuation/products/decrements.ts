// Death and lapse rates by policy month, from a product's tables and assumptions.
import { sumOf } from "../../core/statistics.js";
import type { Cohort, CohortKey } from "../policies/book.js";
import {
  type MortalityBasis,
  type MortalityTable,
  type Product,
  type Sex,
  mortalityUses,
} from "../run/product.js";

/** One sex's rates, laid out for look-up. A rate that the table lacks is NaN. */
export interface RateGrid {
  readonly lastAge: number;
  /** The highest duration, which serves all later ones. */
  readonly ultimate: number;
  readonly q: Float64Array;
}

const grids = new WeakMap<MortalityTable, Record<Sex, RateGrid>>();

function layOut(table: MortalityTable, sex: Sex): RateGrid {
  const rates = table.rates.filter((rate) => (rate.sex ?? sex) === sex);
  // With no rates for this sex, no age is past the end: every one is missing.
  const lastAge = rates.length ? rates.reduce((last, { age }) => Math.max(last, age), 0) : Infinity;
  const ultimate = rates.reduce((last, { duration }) => Math.max(last, duration), 1);
  const q = new Float64Array(rates.length && (lastAge + 1) * ultimate).fill(NaN);
  for (const rate of rates) q[rate.age * ultimate + rate.duration - 1] = rate.q;
  return { lastAge, ultimate, q };
}

export function rateGrid({ table }: MortalityBasis, sex: Sex): RateGrid {
  let bySex = grids.get(table[sex]);
  if (!bySex) grids.set(table[sex], (bySex = { F: layOut(table[sex], "F"), M: layOut(table[sex], "M") }));
  return bySex[sex];
}

/** The table's own rate in policy year k, and none past its last age. */
export function tableRate(grid: RateGrid, issueAge: number, k: number): number | undefined {
  const age = issueAge + k;
  return age > grid.lastAge
    ? undefined
    : (grid.q[age * grid.ultimate + Math.min(k, grid.ultimate - 1)] ?? NaN);
}

/** min(1, factor·table rate), and 1 past the table's last age. */
export function annualDeathRate(grid: RateGrid, factor: number, issueAge: number, k: number): number {
  const rate = tableRate(grid, issueAge, k);
  return rate === undefined ? 1 : Math.min(1, factor * rate);
}

export interface MissingRate {
  readonly table: MortalityTable;
  readonly age: number;
  /** The duration is absent where the table has no select period. */
  readonly duration?: number;
}

/** The first rate that a cohort needs from policy month `from` on and that the product's tables lack. */
export function missingRate(product: Product, cohort: CohortKey, from: number): MissingRate | undefined {
  if (from >= cohort.termMonths) return undefined;
  for (const { basis, keys } of mortalityUses(product)) {
    const grid = rateGrid(basis, cohort.sex);
    // The net premium is fixed at issue, so its reserve needs the rates from month 0.
    const firstMonth = keys[0] === "reserve" && cohort.paysPremium ? 0 : from;
    for (let k = Math.floor(firstMonth / 12); 12 * k < cohort.termMonths; k++) {
      if (!Number.isNaN(annualDeathRate(grid, 1, cohort.issueAge, k))) continue;
      const select = grid.ultimate > 1 ? { duration: Math.min(k + 1, grid.ultimate) } : {};
      return { table: basis.table[cohort.sex], age: cohort.issueAge + k, ...select };
    }
  }
  return undefined;
}

/** The monthly rate for a yearly decrement: 1 − (1 − rate)^(1/12). */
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

/** What a table's rates are multiplied by in policy year k, for a policy that has run d months. Improvement is by calendar year. */
export function mortalityFactor({ factor, improvement }: MortalityBasis, d: number, k: number): number {
  if (!improvement) return factor;
  const issueYear = Math.floor((improvement.month! - d + 1) / 12);
  return factor * (1 - improvement.rate) ** (issueYear + k - improvement.base_year);
}

/** The death rates q, by policy month. The months run, d, matter only where mortality improves. */
export function deathRates(basis: MortalityBasis, cohort: CohortKey, d: number = 0): Float64Array {
  const grid = rateGrid(basis, cohort.sex);
  return byPolicyMonth(cohort, (k) =>
    monthlyRate(annualDeathRate(grid, mortalityFactor(basis, d, k), cohort.issueAge, k)),
  );
}

/** The death rates for a cohort's cells in turn, with one vector for all the cells that share their rates. */
export function deathRatesByDuration(basis: MortalityBasis, cohort: CohortKey): (d: number) => Float64Array {
  let last: { factor: number; q: Float64Array } | undefined;
  return (d) => {
    const factor = mortalityFactor(basis, d, 0);
    if (last?.factor !== factor) last = { factor, q: deathRates(basis, cohort, d) };
    return last.q;
  };
}

/** The lapse rates w, by policy month. */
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
  return Float64Array.from(cohort.duration, (d) => sumOf(ratesAt(d).subarray(0, d)));
}
