import { recordOf } from "../model/records.js";
import type { Product } from "../model/product.js";
import { benefitsOf } from "./benefits.js";
import { type Book, type Cohort, monthsLeft } from "./book.js";
import { byPolicyMonth, deathRatesByDuration, inPolicyYear, lapseRates } from "./decrements.js";
import { instalments, premiumShare } from "./premiums.js";
import { netPremiumReserve } from "./reserve.js";
import { surrenderBase } from "./surrender.js";
import type { Engine } from "./tasks.js";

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

/** The kernel: nearly all of a valuation's time is spent in its inner loop. */
function addCohort(runOff: RunOff, product: RunOffTerms, cohort: Cohort): void {
  const { policies, annualPremium, reserve, sumAtRisk } = runOff;
  const { twelfths, commission, deathClaims, annuities, surrenderBase: surrendered, maturities } = runOff;
  const { onDeath, monthly, atMaturity } = benefitsOf(product);
  const N = cohort.termMonths;
  const ratesAt = deathRatesByDuration(product.mortality, cohort);
  const w = lapseRates(product, cohort);
  const V = netPremiumReserve(product, cohort);
  const S = surrenderBase(product, cohort, V);
  const due = instalments(product, cohort);
  const share = byPolicyMonth(cohort, (k) => premiumShare(product, k));
  const commissionRate = byPolicyMonth(cohort, (k) => inPolicyYear(product.commission, k) / 12);

  for (let cell = 0; cell < cohort.duration.length; cell++) {
    const d = cohort.duration[cell]!;
    if (d >= N) continue;
    const q = ratesAt(d);
    let count = cohort.count[cell]!;
    let benefit = cohort.benefit[cell]!;
    let premium = cohort.premium[cell]!;

    for (let m = d, t = 0; m < N; m++, t++) {
      policies[t]! += count;
      annualPremium[t]! += premium * share[m]!;
      reserve[t]! += benefit * V[m]!;
      if (V[m]! < 1) sumAtRisk[t]! += benefit * onDeath * (1 - V[m]!);

      const alive = 1 - q[m]!;
      const paid = premium * due[m]!;
      twelfths[t + 1]! += paid;
      commission[t + 1]! += paid * commissionRate[m]!;
      deathClaims[t + 1]! += benefit * q[m]! * onDeath;
      annuities[t + 1]! += benefit * alive * monthly;
      surrendered[t + 1]! += benefit * alive * w[m]! * S[m + 1]!;

      const staying = alive * (1 - w[m]!);
      count *= staying;
      benefit *= staying;
      premium *= staying;
    }
    maturities[N - d]! += benefit * atMaturity;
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

/** Runs off cohorts of one product, from month 0 until the last of them ends. */
export function runOff(
  { type, mortality, lapse, commission, reserve, premiums, surrender_values }: Product,
  cohorts: Book,
  engine: Engine,
): RunOff {
  return vectorsIn(
    engine({
      kind: "run_off",
      terms: { type, mortality, lapse, commission, reserve, premiums, surrender_values },
      cohorts,
    }),
  );
}
