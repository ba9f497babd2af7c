import { type RawBuilder, sql } from "kysely";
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
 */
export async function readBook(db: Db, policies: PolicyRows): Promise<Book> {
  const { rows } = await sql<CohortKey & Record<"duration" | "count" | "benefit" | "premium", string>>`
    select product, sex, "issueAge", "termMonths", "paysPremium",
      string_agg(duration::text, ',' order by duration) as duration,
      string_agg(count::text, ',' order by duration) as count,
      string_agg(benefit::text, ',' order by duration) as benefit,
      string_agg(premium::text, ',' order by duration) as premium
    from (
      select ${COHORT_KEY}, p.duration_months as duration, sum(p.count) as count,
        sum(p.count * p.benefit) as benefit, sum(p.count * p.annual_premium) as premium
      from ${policies} p
      group by 1, 2, 3, 4, 5, 6
    ) cells
    group by 1, 2, 3, 4, 5
    order by ${COHORT_ORDER}`.execute(db);
  return rows.map(({ duration, count, benefit, premium, ...key }) => ({
    ...key,
    duration: Int32Array.from(floats(duration)),
    count: floats(count),
    benefit: floats(benefit),
    premium: floats(premium),
  }));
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
