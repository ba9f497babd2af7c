import type { Product, SurrenderValue } from "../run/product.js";
import type { CohortKey } from "../policies/book.js";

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
