import { recordOf } from "../model/records.js";
import type { Product } from "../model/run.js";
import { BENEFITS } from "./benefits.js";
import type { Book, Cohort } from "./book.js";
import { byPolicyMonth, deathRates, inPolicyYear, lapseRates } from "./decrements.js";
import { netPremiumReserve } from "./reserve.js";

const STOCKS = ["policies", "annualPremium", "reserve", "sumAtRisk"] as const;
const FLOWS = ["commission", "deathClaims", "annuities", "lapsedReserve", "maturities"] as const;

/** One product's policies run to their end. Entry t is a stock at the end of month t, or a flow within it. */
export type RunOff = Record<(typeof STOCKS)[number] | (typeof FLOWS)[number], Float64Array>;

/** The kernel: nearly all of a valuation's time is spent in its inner loop. */
function addCohort(runOff: RunOff, product: Product, cohort: Cohort): void {
  const { policies, annualPremium, reserve, sumAtRisk } = runOff;
  const { commission, deathClaims, annuities, lapsedReserve, maturities } = runOff;
  const { onDeath, monthly, atMaturity } = BENEFITS[product.type];
  const N = cohort.termMonths;
  const q = deathRates(product.mortality, cohort);
  const w = lapseRates(product, cohort);
  const V = netPremiumReserve(product, cohort);
  const commissionRate = byPolicyMonth(cohort, (k) => inPolicyYear(product.commission, k) / 12);

  for (let cell = 0; cell < cohort.duration.length; cell++) {
    const d = cohort.duration[cell]!;
    if (d >= N) continue;
    let count = cohort.count[cell]!;
    let benefit = cohort.benefit[cell]!;
    let premium = cohort.premium[cell]!;

    for (let m = d, t = 0; m < N; m++, t++) {
      policies[t]! += count;
      annualPremium[t]! += premium;
      reserve[t]! += benefit * V[m]!;
      if (V[m]! < 1) sumAtRisk[t]! += benefit * onDeath * (1 - V[m]!);

      const alive = 1 - q[m]!;
      commission[t + 1]! += premium * commissionRate[m]!;
      deathClaims[t + 1]! += benefit * q[m]! * onDeath;
      annuities[t + 1]! += benefit * alive * monthly;
      lapsedReserve[t + 1]! += benefit * alive * w[m]! * V[m + 1]!;

      const staying = alive * (1 - w[m]!);
      count *= staying;
      benefit *= staying;
      premium *= staying;
    }
    maturities[N - d]! += benefit * atMaturity;
  }
}

/** Runs off cohorts of one product over months 0 to `horizon`, by which they must all have ended. */
export function runOff(product: Product, cohorts: Book, horizon: number): RunOff {
  const vectors = recordOf([...STOCKS, ...FLOWS], () => new Float64Array(horizon + 1));
  for (const cohort of cohorts) addCohort(vectors, product, cohort);
  return vectors;
}
