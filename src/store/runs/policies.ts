// Staging, checking, hashing and storing a segment's policies, and small queries on them.
import { createHash } from "node:crypto";
import { type RawBuilder, sql } from "kysely";
import { errorCode } from "../../core/errors.js";
import { keysOf } from "../../core/records.js";
import type { CohortKey } from "../../valuation/policies/book.js";
import {
  POLICY_COLUMNS,
  type Policy,
  type PolicyColumn,
  STANDARD_COLUMNS,
} from "../../valuation/policies/columns.js";
import { LIMITING_AGE } from "../../valuation/run/product.js";
import { COPY_NULL, type Findings, copyText, firstFindings, stage } from "../bulk.js";
import { HASHED_POLICY_FIELDS } from "../format1/run.js";
import type { Db } from "../tables.js";
import { runSql } from "../transactions.js";
import { pagesOf } from "./pages.js";

/** One segment's policies as a relation, whether they are only staged or already stored. */
export type PolicyRows = RawBuilder<unknown>;

const SQL_TYPES: Readonly<Record<PolicyColumn["type"], string>> = {
  name: "text",
  sex: "text",
  date: "date",
  "whole number": "integer",
  number: "numeric",
  amount: "numeric",
  rate: "numeric",
};

const OTHER_COLUMNS = { balances: "jsonb", tags: "jsonb", source_file: "smallint", source_row: "integer" };
const COLUMNS = sql.raw([...STANDARD_COLUMNS, ...keysOf(OTHER_COLUMNS)].join(", "));

const STAGED_COLUMNS = [
  ...POLICY_COLUMNS.filter(({ kind }) => kind === "standard").map(
    ({ name, type }) => `${name} ${SQL_TYPES[type]}${name === "policy_id" ? ' collate "C"' : ""}`,
  ),
  ...Object.entries(OTHER_COLUMNS).map(([name, type]) => `${name} ${type}`),
].join(", ");

const json = (value: object | null): string => (value ? copyText(JSON.stringify(value)) : COPY_NULL);

export function stagePolicies(tx: Db, batches: AsyncIterable<readonly Policy[]>): Promise<PolicyRows> {
  const isText = STANDARD_COLUMNS.map((name) =>
    POLICY_COLUMNS.some((one) => one.name === name && one.type === "name"),
  );
  return stage(tx, STAGED_COLUMNS, batches, (policy) => {
    const fields = STANDARD_COLUMNS.map((name, at) =>
      isText[at] ? copyText(policy[name] as string) : (policy[name] ?? COPY_NULL),
    );
    fields.push(json(policy.balances), json(policy.tags), policy.source_file, policy.source_row);
    return fields.join("\t");
  });
}

export function storedPolicies(runId: number, segment: string): PolicyRows {
  return sql`(select * from mcev.policy where run_id = ${runId} and segment = ${segment})`;
}

const UNIQUE_VIOLATION = "23505";

export interface RepeatedId {
  readonly policy_id: string;
  readonly source_file: number;
  readonly source_row: number;
  readonly first_file: number;
  readonly first_row: number;
}

/** Puts staged policies in order of id, which also shows whether any id is repeated. */
export async function indexIds(tx: Db, staged: PolicyRows): Promise<boolean> {
  await runSql(tx)`savepoint indexing`;
  try {
    await runSql(tx)`create unique index on ${staged} (policy_id)`;
  } catch (error) {
    if (errorCode(error) !== UNIQUE_VIOLATION) throw error;
    await runSql(tx)`rollback to indexing`;
    return false;
  }
  await runSql(tx)`release indexing`;
  return true;
}

export function repeatedIds(db: Db, policies: PolicyRows, most: number): Promise<Findings<RepeatedId>> {
  const query = sql<RepeatedId>`
    select * from (
      select policy_id, source_file, source_row, row_number() over copies as copy,
        first_value(source_file) over copies as first_file, first_value(source_row) over copies as first_row
      from ${policies} p
      where policy_id in (select policy_id from ${policies} p group by policy_id having count(*) > 1)
      window copies as (partition by policy_id order by source_file, source_row)
    ) repeated where copy > 1`;
  return firstFindings(db, query, most);
}

export async function memberCount(db: Db, policies: PolicyRows, dimension: string): Promise<number> {
  const rows = await runSql<{ members: number }>(db)`
    select count(*)::integer as members from (select distinct tags ->> ${dimension}::text from ${policies} p) members`;
  return rows[0]!.members;
}

/** SHA-256 of a line for each policy, in order of id. */
export async function hashPolicies(db: Db, policies: PolicyRows): Promise<{ hash: string; records: number }> {
  const hash = createHash("sha256");
  let records = 0;
  for await (const { text, rows } of pagesOf(db, policies, "policy_id", sql.raw(HASHED_POLICY_FIELDS))) {
    hash.update(text);
    records += rows;
  }
  return { hash: hash.digest("hex"), records };
}

export async function insertPolicies(
  tx: Db,
  runId: number,
  segment: string,
  staged: PolicyRows,
): Promise<void> {
  await runSql(tx)`
    insert into mcev.policy (run_id, segment, ${COLUMNS})
    select ${runId}, ${segment}, ${COLUMNS} from ${staged} p order by policy_id`;
}

const TERM_MONTHS = sql`12 * coalesce(term_years, ${sql.lit(LIMITING_AGE)} - issue_age)`;

export interface CohortSummary extends CohortKey {
  readonly isNew: boolean;
  readonly leastDuration: number;
}

/** The cohorts among some policies, with those issued in the last `months` apart. */
export function readCohorts(db: Db, policies: PolicyRows, months: number): Promise<CohortSummary[]> {
  return runSql<CohortSummary>(db)`
    with cohorts as materialized (
      select product, sex, issue_age as "issueAge", ${TERM_MONTHS} as "termMonths", annual_premium > 0 as "paysPremium",
        duration_months <= ${months} as "isNew", min(duration_months) as "leastDuration"
      from ${policies} p
      group by 1, 2, 3, 4, 5, 6)
    select * from cohorts order by product collate "C", sex, "issueAge", "termMonths", "paysPremium", "isNew"`;
}

/** The id of a cohort's youngest policy, for a message. */
export async function exampleIn(db: Db, policies: PolicyRows, cohort: CohortSummary): Promise<string> {
  const { product, sex, issueAge, termMonths, paysPremium, leastDuration } = cohort;
  const rows = await runSql<{ id: string }>(db)`
    select min(policy_id) as id from ${policies} p
    where product = ${product} and sex = ${sex} and issue_age = ${issueAge} and ${TERM_MONTHS} = ${termMonths}
      and (annual_premium > 0) = ${paysPremium} and duration_months = ${leastDuration}`;
  return rows[0]!.id;
}
