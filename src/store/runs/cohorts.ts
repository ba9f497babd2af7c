import { sql } from "kysely";
import type { CohortKey } from "../../valuation/policies/book.js";
import { LIMITING_AGE } from "../../valuation/run/mortality-table.js";
import type { Db } from "../tables.js";
import type { PolicyRows } from "./policies.js";

const TERM_MONTHS = sql`12 * coalesce(term_years, ${sql.lit(LIMITING_AGE)} - issue_age)`;

export interface CohortSummary extends CohortKey {
  readonly isNew: boolean;
  readonly leastDuration: number;
}

/** The cohorts among some policies, with those issued in the last `months` apart. */
export async function readCohorts(db: Db, policies: PolicyRows, months: number): Promise<CohortSummary[]> {
  const { rows } = await sql<CohortSummary>`
    with cohorts as materialized (
      select product, sex, issue_age as "issueAge", ${TERM_MONTHS} as "termMonths", annual_premium > 0 as "paysPremium",
        duration_months <= ${months} as "isNew", min(duration_months) as "leastDuration"
      from ${policies} p
      group by 1, 2, 3, 4, 5, 6)
    select * from cohorts order by product collate "C", sex, "issueAge", "termMonths", "paysPremium", "isNew"`.execute(
    db,
  );
  return rows;
}

/** The id of a cohort's youngest policy, for a message. */
export async function exampleIn(db: Db, policies: PolicyRows, cohort: CohortSummary): Promise<string> {
  const { product, sex, issueAge, termMonths, paysPremium, leastDuration } = cohort;
  const { rows } = await sql<{ id: string }>`
    select min(policy_id) as id from ${policies} p
    where product = ${product} and sex = ${sex} and issue_age = ${issueAge} and ${TERM_MONTHS} = ${termMonths}
      and (annual_premium > 0) = ${paysPremium} and duration_months = ${leastDuration}`.execute(db);
  return rows[0]!.id;
}
