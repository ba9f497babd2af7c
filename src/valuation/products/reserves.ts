// A cohort's net premium reserve and surrender values, by policy month.
import type { CohortKey } from "../policies/book.js";
import type { Product, ReserveBasis, SurrenderValue } from "../run/product.js";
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

/** The rows for a cohort, in order of year. Those that name its age or term come before those that name none. */
export function surrenderRows(
  table: readonly SurrenderValue[],
  { issueAge, termMonths }: CohortKey,
): SurrenderValue[] {
  const fitting = table.filter(
    (row) =>
      (row.issue_age ?? issueAge) === issueAge && 12 * (row.term_years ?? termMonths / 12) === termMonths,
  );
  const closeness = (row: SurrenderValue): number =>
    2 * Number(row.issue_age !== null) + Number(row.term_years !== null);
  const closest = fitting.reduce((most, row) => Math.max(most, closeness(row)), 0);
  return fitting.filter((row) => closeness(row) === closest);
}

/** What `surrenderShare` applies to after m months: the table, linear from nil at issue and level after its last year, or else the reserve. */
export function surrenderBase(
  { surrender_values: table }: Pick<Product, "surrender_values">,
  cohort: CohortKey,
  reserve: Float64Array,
): Float64Array {
  if (!table) return reserve;
  const points = [{ year: 0, value: 0 }, ...surrenderRows(table, cohort)];
  return reserve.map((_, m) => {
    const next = points.findIndex(({ year }) => 12 * year > m);
    if (next < 0) return points.at(-1)!.value;
    const [a, b] = [points[next - 1]!, points[next]!];
    return a.value + ((b.value - a.value) * (m / 12 - a.year)) / (b.year - a.year);
  });
}

export const surrenderShare = ({ surrender_values, surrender_value }: Product): number =>
  surrender_values ? 1 : surrender_value;
