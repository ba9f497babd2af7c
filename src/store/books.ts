import { type RawBuilder, sql } from "kysely";
import { BALANCES } from "../model/product.js";
import { groupBy } from "../model/records.js";
import { FIELDS } from "../valuation/accounts/account.js";
import type { Book, Cohort, CohortKey } from "../valuation/book.js";
import { type PolicyRows, termMonths } from "./policies.js";
import type { Db } from "./tables.js";

const COHORT_KEY: RawBuilder<unknown> = sql`p.product, p.sex, p.issue_age as "issueAge",
  ${termMonths("p")} as "termMonths", p.annual_premium > 0 as "paysPremium"`;

/** The same on every server, whatever its collation, since floats are later summed in this order. */
const COHORT_ORDER = sql`product collate "C", sex, "issueAge", "termMonths", "paysPremium"`;

const floats = (list: string): Float64Array => Float64Array.from(list.split(","), Number);

type CohortRow = CohortKey &
  Record<"member" | "duration" | "count" | "benefit" | "premium" | "single", string> & {
    ids?: string[];
    fields?: string;
  };

function cohortOf({
  product,
  sex,
  issueAge,
  termMonths,
  paysPremium,
  ids,
  fields,
  ...cells
}: CohortRow): Cohort {
  return {
    ...{ product, sex, issueAge, termMonths, paysPremium },
    duration: Int32Array.from(floats(cells.duration)),
    count: floats(cells.count),
    benefit: floats(cells.benefit),
    premium: floats(cells.premium),
    single: floats(cells.single),
    accounts: ids && { ids, fields: floats(fields!) },
  };
}

const ACCOUNT_FIELDS = sql`concat_ws(',', ${sql.join(
  FIELDS.map((field) =>
    BALANCES.some((one) => one === field)
      ? sql`coalesce(p.balances ->> ${sql.lit(field)}, 'NaN')`
      : sql.id("p", field),
  ),
)})`;

/** One row for each cohort, however many policies there are. */
async function readCohortRows(
  db: Db,
  policies: PolicyRows,
  member: RawBuilder<unknown>,
  hasAccounts: boolean,
): Promise<CohortRow[]> {
  const order = hasAccounts ? sql`duration, policy_id` : sql`duration`;
  const lists = ["duration", "count", "benefit", "premium", "single", ...(hasAccounts ? ["fields"] : [])].map(
    (column) => sql`string_agg(${sql.id(column)}::text, ',' order by ${order}) as ${sql.id(column)}`,
  );
  const { rows } = await sql<CohortRow>`
    select member, product, sex, "issueAge", "termMonths", "paysPremium", ${sql.join(lists)}
      ${hasAccounts ? sql`, json_agg(policy_id order by ${order}) as ids` : sql``}
    from (
      select ${member} as member, ${COHORT_KEY}, p.duration_months as duration,
        ${hasAccounts ? sql`p.policy_id, ${ACCOUNT_FIELDS} as fields,` : sql``}
        sum(p.count) as count, sum(p.count * p.benefit) as benefit, sum(p.count * p.annual_premium) as premium,
        sum(p.count * p.single_premium) as single
      from ${policies} p
      group by 1, 2, 3, 4, 5, 6, 7 ${hasAccounts ? sql`, 8, 9` : sql``}
    ) cells
    group by 1, 2, 3, 4, 5, 6
    order by member collate "C", ${COHORT_ORDER}`.execute(db);
  return rows;
}

/**
 * Sums like policies in exact decimal arithmetic, so that neither the order of the rows nor the splitting of
 * a model point can change a cent. The policies of `accountProducts` stay apart, in order of id.
 * There is a book for each member of the dimension or, with none, one under an empty name.
 */
export async function readBooksBy(
  db: Db,
  policies: PolicyRows,
  accountProducts: readonly string[],
  dimension?: string,
): Promise<Map<string, Book>> {
  const member = dimension === undefined ? sql`''::text` : sql`p.tags ->> ${dimension}::text`;
  const rows: CohortRow[][] = [];
  for (const hasAccounts of accountProducts.length ? [false, true] : [false]) {
    const own = sql`(select * from ${policies} p where (product = any(${accountProducts}::text[])) = ${hasAccounts})`;
    rows.push(await readCohortRows(db, accountProducts.length ? own : policies, member, hasAccounts));
  }
  return new Map(
    [...groupBy(rows.flat(), (row) => row.member)].map(([name, own]) => [name, own.map(cohortOf)]),
  );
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
