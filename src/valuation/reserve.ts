import type { Product } from "../model/run.js";
import { BENEFITS } from "./benefits.js";
import type { CohortKey } from "./book.js";
import { deathRates } from "./decrements.js";

/**
 * The net premium reserve per unit of benefit after m months, for m from 0 to N:
 * V(m) = max(0, B(m) − π·a(m)), where B values the benefits, a an annuity due, and π = B(0)/a(0).
 */
export function netPremiumReserve({ type, reserve }: Product, cohort: CohortKey): Float64Array {
  const N = cohort.termMonths;
  const B = new Float64Array(N + 1);
  if (!reserve) return B;

  const { onDeath, monthly, atMaturity } = BENEFITS[type];
  const q = deathRates(reserve, cohort);
  const v = (1 + reserve.interest) ** (-1 / 12);
  const a = new Float64Array(N + 1);
  B[N] = atMaturity;
  for (let m = N - 1; m >= 0; m--) {
    const survival = 1 - q[m]!;
    B[m] = v * (q[m]! * onDeath + survival * (monthly + B[m + 1]!));
    a[m] = 1 + v * survival * a[m + 1]!;
  }
  const netPremium = cohort.paysPremium ? B[0]! / a[0]! : 0;
  for (let m = 0; m <= N; m++) B[m] = Math.max(0, B[m]! - netPremium * a[m]!);
  return B;
}
