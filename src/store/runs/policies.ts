import { createHash } from "node:crypto";
import { type RawBuilder, sql } from "kysely";
import { errorCode } from "../../core/errors.js";
import type { Policy } from "../../valuation/run/run.js";
import { COPY_NULL, type Findings, copyText, firstFindings, stage } from "../bulk.js";
import { HASHED_POLICY_FIELDS } from "../format1/run.js";
import type { Db } from "../tables.js";
import { pagesOf } from "./pages.js";

/** One segment's policies as a relation, whether they are only staged or already stored. */
export type PolicyRows = RawBuilder<unknown>;

const STAGED_COLUMNS = `policy_id text collate "C", product text, sex text, issue_date date,
  duration_months integer, issue_age integer, term_years integer, count numeric, benefit numeric,
  annual_premium numeric, single_premium numeric, account_value numeric, balances jsonb, tags jsonb, source_file smallint,
  source_row integer`;

const COLUMNS = sql`policy_id, product, sex, issue_date, duration_months, issue_age, term_years, count, benefit,
  annual_premium, single_premium, account_value, balances, tags, source_file, source_row`;

export function storedPolicies(runId: number, segment: string): PolicyRows {
  return sql`(select * from mcev.policy where run_id = ${runId} and segment = ${segment})`;
}

const json = (value: object | null): string => (value ? copyText(JSON.stringify(value)) : COPY_NULL);

export function stagePolicies(tx: Db, batches: AsyncIterable<readonly Policy[]>): Promise<PolicyRows> {
  return stage(tx, STAGED_COLUMNS, batches, (p) =>
    // prettier-ignore
    [
      copyText(p.id), copyText(p.product), p.sex, p.issueDate ?? COPY_NULL, p.durationMonths, p.issueAge,
      p.termYears ?? COPY_NULL, p.count, p.benefit, p.annualPremium, p.singlePremium, p.accountValue,
      json(p.balances), json(p.tags), p.file, p.row,
    ].join("\t"),
  );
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
  await sql`savepoint indexing`.execute(tx);
  try {
    await sql`create unique index on ${staged} (policy_id)`.execute(tx);
  } catch (error) {
    if (errorCode(error) !== UNIQUE_VIOLATION) throw error;
    await sql`rollback to indexing`.execute(tx);
    return false;
  }
  await sql`release indexing`.execute(tx);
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
  const { rows } = await sql<{ members: number }>`
    select count(*)::integer as members from (select distinct tags ->> ${dimension}::text from ${policies} p) members`.execute(
    db,
  );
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
  await sql`
    insert into mcev.policy (run_id, segment, ${COLUMNS})
    select ${runId}, ${segment}, ${COLUMNS} from ${staged} p order by policy_id`.execute(tx);
}
