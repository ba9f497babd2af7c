// A cell that has run d months has L(d + t)/L(d) of itself in force t months later, where L is the cohort's
// survivorship. A sum over cells, or over months, is therefore one vector slid along another.
import type { Product } from "../run/product.js";
import type { CohortKey } from "./book.js";
import { deathRatesByDuration, lapseRates } from "../products/decrements.js";

/** The length of a vector without the zeros at its end. */
export function extent(vector: Float64Array): number {
  let length = vector.length;
  while (length > 0 && vector[length - 1] === 0) length--;
  return length;
}

/** The kernel reads this far past the last entry that matters, so `long` ends in as many zeros. */
const PADDING = 4;

/**
 * The kernel: into[at + k] += Σ short[i]·long[from + k + i], for k below `count`. It works out four sums at once,
 * since reading the vectors costs more than the arithmetic.
 */
export function correlate(
  short: Float64Array,
  long: Float64Array,
  from: number,
  into: Float64Array,
  at: number,
  count: number,
): void {
  const reach = extent(long) - from;
  const length = extent(short);
  for (let k = 0; k < count && k < reach; k += 4) {
    const start = from + k;
    const terms = Math.min(length, reach - k);
    let s0 = 0;
    let s1 = 0;
    let s2 = 0;
    let s3 = 0;
    let x0 = long[start]!;
    let x1 = long[start + 1]!;
    let x2 = long[start + 2]!;
    for (let i = 0; i < terms; i++) {
      const a = short[i]!;
      const x3 = long[start + i + 3]!;
      s0 += a * x0;
      s1 += a * x1;
      s2 += a * x2;
      s3 += a * x3;
      x0 = x1;
      x1 = x2;
      x2 = x3;
    }
    into[at + k]! += s0;
    if (k + 1 < count) into[at + k + 1]! += s1;
    if (k + 2 < count) into[at + k + 2]! += s2;
    if (k + 3 < count) into[at + k + 3]! += s3;
  }
}

/** Cells of a cohort that share their rates, and so one survivorship. */
export interface Generation {
  /** Death rates q, lapse rates w and survivorship L, by policy month. L is 1 at `from`, and nil before it. */
  readonly q: Float64Array;
  readonly w: Float64Array;
  readonly L: Float64Array;
  readonly from: number;
  /** The cells, in runs whose durations lie close together. `end` is one past the last. */
  readonly runs: { readonly first: number; end: number }[];
}

/** Across a wider gap it is quicker to start again than to multiply zeros. */
const WIDEST_GAP = 6;

/** Amounts are divided by L, so L starts afresh for a cell that the rates give no chance of being in force. */
const LEAST_IN_FORCE = 1e-30;

/** Groups a cohort's cells by their rates. `durations` ascend, and cells past their term are left out. */
export function generationsOf(
  product: Pick<Product, "mortality" | "lapse">,
  cohort: CohortKey,
  durations: ArrayLike<number>,
): Generation[] {
  const N = cohort.termMonths;
  const [ratesAt, w] = [deathRatesByDuration(product.mortality, cohort), lapseRates(product, cohort)];
  const generations: Generation[] = [];
  for (let cell = 0; cell < durations.length && durations[cell]! < N; cell++) {
    const d = durations[cell]!;
    const q = ratesAt(d);
    const last = generations.at(-1);
    if (last?.q !== q || last.L[d]! < LEAST_IN_FORCE) {
      const L = new Float64Array(N + 1);
      L[d] = 1;
      for (let m = d; m < N; m++) L[m + 1] = L[m]! * (1 - q[m]!) * (1 - w[m]!);
      generations.push({ q, w, L, from: d, runs: [{ first: cell, end: cell + 1 }] });
    } else if (d - durations[cell - 1]! > WIDEST_GAP) last.runs.push({ first: cell, end: cell + 1 });
    else last.runs.at(-1)!.end++;
  }
  return generations;
}

/** Vectors by policy month, cut from one block since each allocation is slow. */
export function paddedVectors(count: number, { termMonths }: CohortKey): Float64Array[] {
  const length = termMonths + PADDING;
  const block = new Float64Array(count * length);
  return Array.from({ length: count }, (_, index) => block.subarray(index * length, (index + 1) * length));
}
