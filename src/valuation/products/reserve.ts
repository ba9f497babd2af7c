import type { CohortKey } from "../policies/book.js";
import type { ReserveBasis } from "../run/mortality-table.js";
import type { Product } from "../run/product.js";
import { deathRates } from "./decrements.js";
import { instalments } from "./premiums.js";
import { benefitsOf } from "./registry.js";

/** After m months, for m from 0 to N: B(m), the value of one unit's benefits, and a(m), that of its premiums, in twelfths. */
export function reserveFactors(
  terms: Pick<Product, "type" | "premiums">,
  reserve: ReserveBasis,
  cohort: CohortKey,
): { B: Float64Array; a: Float64Array } {
  const N = cohort.termMonths;
  const { onDeath, monthly, atMaturity } = benefitsOf(terms);
  const [q, due] = [deathRates(reserve, cohort), instalments(terms, cohort)];
  const v = (1 + reserve.interest) ** (-1 / 12);
  const [B, a] = [new Float64Array(N + 1), new Float64Array(N + 1)];
  B[N] = atMaturity;
  for (let m = N - 1; m >= 0; m--) {
    const survival = 1 - q[m]!;
    B[m] = v * (q[m]! * onDeath + survival * (monthly + B[m + 1]!));
    a[m] = due[m]! + v * survival * a[m + 1]!;
  }
  return { B, a };
}

/** The net premium reserve per unit of benefit: V(m) = max(0, B(m) − π·a(m)), where π = B(0)/a(0). */
export function netPremiumReserve(
  terms: Pick<Product, "type" | "premiums" | "reserve">,
  cohort: CohortKey,
): Float64Array {
  const N = cohort.termMonths;
  const { reserve } = terms;
  if (!reserve) return new Float64Array(N + 1);
  const { B, a } = reserveFactors(terms, reserve, cohort);
  const netPremium = cohort.paysPremium && a[0] ? B[0]! / a[0] : 0;
  for (let m = 0; m <= N; m++) B[m] = Math.max(0, B[m]! - netPremium * a[m]!);
  return B;
}
