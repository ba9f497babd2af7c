import { recordOf } from "../../core/records.js";
import { inPolicyYear } from "../products/decrements.js";
import { instalments, premiumShare } from "../products/premiums.js";
import { benefitsOf } from "../products/registry.js";
import { netPremiumReserve, surrenderBase } from "../products/reserves.js";
import type { Product } from "../run/product.js";
import { type Book, type Cohort, monthsLeft } from "./book.js";
import { type Generation, correlate, generationsOf, paddedVectors } from "./correlate.js";

const STOCKS = ["policies", "annualPremium", "reserve", "sumAtRisk"] as const;
const FLOWS = ["twelfths", "commission", "deathClaims", "annuities", "surrenderBase", "maturities"] as const;
const VECTORS = [...STOCKS, ...FLOWS];

/** One product's policies run to their end. Entry t is a stock at the end of month t, or a flow within it. Premiums are in twelfths. */
export type RunOff = Record<(typeof VECTORS)[number], Float64Array>;

/** All of a product that its run-off depends on, so that a change to anything else can share one. */
export type RunOffTerms = Pick<
  Product,
  "type" | "mortality" | "lapse" | "commission" | "reserve" | "premiums" | "surrender_values"
>;

export interface RunOffTask {
  readonly kind: "run_off";
  readonly terms: RunOffTerms;
  readonly cohorts: Book;
}

/** Each vector but the maturities, with the amount of a cell that it is in proportion to. */
const PROPORTIONS = [
  ["policies", "count"],
  ["annualPremium", "premium"],
  ["reserve", "benefit"],
  ["sumAtRisk", "benefit"],
  ["twelfths", "premium"],
  ["commission", "premium"],
  ["deathClaims", "benefit"],
  ["annuities", "benefit"],
  ["surrenderBase", "benefit"],
] as const;

/** The vectors of `PROPORTIONS`, by policy month, for one unit that was in force when its generation starts. */
function unitRunOff(product: RunOffTerms, cohort: Cohort): (generation: Generation) => Float64Array[] {
  const { onDeath, monthly } = benefitsOf(product);
  const V = netPremiumReserve(product, cohort);
  const S = surrenderBase(product, cohort, V);
  const due = instalments(product, cohort);
  return ({ q, w, L, from }) => {
    const vectors = paddedVectors(PROPORTIONS.length, cohort);
    const [policies, annualPremium, reserve, sumAtRisk, twelfths, commission, claims, annuities, surrenders] =
      vectors;
    for (let m = from; m < cohort.termMonths; m++) {
      const k = Math.floor(m / 12);
      const l = L[m]!;
      const alive = l * (1 - q[m]!);
      policies![m] = l;
      annualPremium![m] = l * premiumShare(product, k);
      reserve![m] = l * V[m]!;
      sumAtRisk![m] = l * onDeath * Math.max(0, 1 - V[m]!);
      twelfths![m] = l * due[m]!;
      commission![m] = (l * due[m]! * inPolicyYear(product.commission, k)) / 12;
      claims![m] = l * q[m]! * onDeath;
      annuities![m] = alive * monthly;
      surrenders![m] = alive * w[m]! * S[m + 1]!;
    }
    return vectors;
  };
}

function addCohort(runOff: RunOff, product: RunOffTerms, cohort: Cohort): void {
  const { duration, termMonths: N } = cohort;
  const { atMaturity } = benefitsOf(product);
  const unitsOf = unitRunOff(product, cohort);
  for (const generation of generationsOf(product, cohort, duration)) {
    const { L, runs } = generation;
    const units = unitsOf(generation);
    for (const { first, end } of runs) {
      const least = duration[first]!;
      const span = duration[end - 1]! - least + 1;
      // What each cell would have been when its generation starts.
      const block = new Float64Array(3 * span);
      for (let cell = first; cell < end; cell++) {
        const d = duration[cell]!;
        block[d - least]! += cohort.count[cell]! / L[d]!;
        block[span + d - least]! += cohort.benefit[cell]! / L[d]!;
        block[2 * span + d - least]! += cohort.premium[cell]! / L[d]!;
        runOff.maturities[N - d]! += (cohort.benefit[cell]! / L[d]!) * L[N]! * atMaturity;
      }
      const amounts = {
        count: block.subarray(0, span),
        benefit: block.subarray(span, 2 * span),
        premium: block.subarray(2 * span),
      };
      PROPORTIONS.forEach(([vector, amount], index) => {
        const firstMonth = index < STOCKS.length ? 0 : 1;
        correlate(amounts[amount], units[index]!, least, runOff[vector], firstMonth, N - least);
      });
    }
  }
}

export const runOffLength = ({ cohorts }: RunOffTask): number => VECTORS.length * (monthsLeft(cohorts) + 1);

/** An answer holds the vectors end to end. */
function vectorsIn(answer: Float64Array): RunOff {
  const length = answer.length / VECTORS.length;
  return recordOf(VECTORS, (name) => answer.subarray(VECTORS.indexOf(name) * length).subarray(0, length));
}

export function solveRunOff(task: RunOffTask): Float64Array {
  const answer = new Float64Array(runOffLength(task));
  const vectors = vectorsIn(answer);
  for (const cohort of task.cohorts) addCohort(vectors, task.terms, cohort);
  return answer;
}

export function runOffTask(product: Product, cohorts: Book): RunOffTask {
  const { type, mortality, lapse, commission, reserve, premiums, surrender_values } = product;
  const terms = { type, mortality, lapse, commission, reserve, premiums, surrender_values };
  return { kind: "run_off", terms, cohorts };
}

export function runOff(product: Product, cohorts: Book, engine: (task: RunOffTask) => Float64Array): RunOff {
  return vectorsIn(engine(runOffTask(product, cohorts)));
}
