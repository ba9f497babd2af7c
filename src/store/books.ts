import { type RawBuilder, sql } from "kysely";
import { groupBy } from "../model/records.js";
import type { Book, CohortKey } from "../valuation/book.js";
import { type PolicyRows, termMonths } from "./policies.js";
import type { Db } from "./tables.js";

const COHORT_KEY: RawBuilder<unknown> = sql`p.product, p.sex, p.issue_age as "issueAge",
  ${termMonths("p")} as "termMonths", p.annual_premium > 0 as "paysPremium"`;

/** The same on every server, whatever its collation, since floats are later summed in this order. */
const COHORT_ORDER = sql`product collate "C", sex, "issueAge", "termMonths", "paysPremium"`;

const floats = (list: string): Float64Array => Float64Array.from(list.split(","), Number);

/**
 * Sums like policies in exact decimal arithmetic, so that neither the order of the rows nor the splitting of
 * a model point can change a cent. One row comes back for each cohort, however many policies there are.
 * There is a book for each member of the dimension or, with none, one under an empty name.
 */
export async function readBooksBy(
  db: Db,
  policies: PolicyRows,
  dimension?: string,
): Promise<Map<string, Book>> {
  const member = dimension === undefined ? sql`''::text` : sql`p.tags ->> ${dimension}::text`;
  const { rows } = await sql<
    CohortKey & Record<"member" | "duration" | "count" | "benefit" | "premium", string>
  >`
    select member, product, sex, "issueAge", "termMonths", "paysPremium",
      string_agg(duration::text, ',' order by duration) as duration,
      string_agg(count::text, ',' order by duration) as count,
      string_agg(benefit::text, ',' order by duration) as benefit,
      string_agg(premium::text, ',' order by duration) as premium
    from (
      select ${member} as member, ${COHORT_KEY}, p.duration_months as duration, sum(p.count) as count,
        sum(p.count * p.benefit) as benefit, sum(p.count * p.annual_premium) as premium
      from ${policies} p
      group by 1, 2, 3, 4, 5, 6, 7
    ) cells
    group by 1, 2, 3, 4, 5, 6
    order by member collate "C", ${COHORT_ORDER}`.execute(db);
  const cohortOf = ({
    product,
    sex,
    issueAge,
    termMonths,
    paysPremium,
    ...cells
  }: (typeof rows)[number]): Book[number] => ({
    product,
    sex,
    issueAge,
    termMonths,
    paysPremium,
    duration: Int32Array.from(floats(cells.duration)),
    count: floats(cells.count),
    benefit: floats(cells.benefit),
    premium: floats(cells.premium),
  });
  return new Map([...groupBy(rows, (row) => row.member)].map(([name, own]) => [name, own.map(cohortOf)]));
}

export interface CohortSummary extends CohortKey {
  readonly isNew: boolean;
  readonly leastDuration: number;
  readonly examplePolicy: string;
}

/** The cohorts among some policies, with those issued in the last `months` apart. */
export async function readCohorts(db: Db, policies: PolicyRows, months: number): Promise<CohortSummary[]> {
  const { rows } = await sql<CohortSummary>`
    select * from (
      select ${COHORT_KEY}, p.duration_months <= ${months} as "isNew", min(p.duration_months) as "leastDuration",
        substr(min(lpad(p.duration_months::text, 4, '0') || p.policy_id), 5) as "examplePolicy"
      from ${policies} p
      group by 1, 2, 3, 4, 5, 6
    ) cohorts
    order by ${COHORT_ORDER}, "isNew"`.execute(db);
  return rows;
}
