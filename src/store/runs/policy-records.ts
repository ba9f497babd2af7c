// One policy's rows as they are stored, for showing.
import { sql } from "kysely";
import type { ExitCause } from "../../valuation/policies/exits.js";
import type { Balances } from "../../valuation/run/product.js";
import type { Sex, Tags } from "../../valuation/run/run.js";
import { storedExits } from "../closes/exits.js";
import type { Db } from "../tables.js";
import { storedPolicies } from "./policies.js";

/** A policy's stored row, with the file and the row that it came from. */
export interface StoredRecord {
  readonly product: string;
  readonly sex: Sex;
  readonly issue_date: string | null;
  readonly duration_months: number;
  readonly issue_age: number;
  readonly term_years: number | null;
  readonly count: string;
  readonly benefit: string;
  readonly annual_premium: string;
  readonly single_premium: string;
  readonly account_value: string;
  readonly balances: Balances | null;
  readonly tags: Tags | null;
  readonly file: string;
  readonly row: number;
}

export async function readRecord(
  db: Db,
  runId: number,
  segment: string,
  policyId: string,
): Promise<StoredRecord | null> {
  const { rows } = await sql<StoredRecord>`
    select product, sex, issue_date, duration_months, issue_age, term_years, count, benefit, annual_premium, single_premium,
      account_value, balances, tags, s.policy_files[source_file] as file, source_row as row
    from ${storedPolicies(runId, segment)} p join mcev.segment s using (run_id, segment)
    where policy_id = ${policyId}`.execute(db);
  return rows[0] ?? null;
}

export interface StoredExit {
  readonly date: string;
  readonly cause: ExitCause;
  /** Null is the whole record. */
  readonly count: string | null;
  readonly row: number;
}

export async function readExits(
  db: Db,
  closeId: number,
  segment: string,
  policyId: string,
): Promise<StoredExit[]> {
  const { rows } = await sql<StoredExit>`
    select date, cause, count, source_row as row from ${storedExits(closeId)} e
    where segment = ${segment} and policy_id = ${policyId} order by date, source_row`.execute(db);
  return rows;
}
