import { sql } from "kysely";
import { STANDARD_COLUMNS, type StoredRecord } from "../../valuation/policies/columns.js";
import type { StoredExit } from "../../valuation/policies/policy-entry.js";
import { storedExits } from "./exits.js";
import type { Db } from "../tables.js";
import { runSql } from "../transactions.js";
import { storedPolicies } from "../runs/policies.js";

export async function readRecord(
  db: Db,
  runId: number,
  segment: string,
  policyId: string,
): Promise<StoredRecord | null> {
  const rows = await runSql<StoredRecord>(db)`
    select ${sql.raw(STANDARD_COLUMNS.filter((name) => name !== "policy_id").join(", "))},
      balances, tags, s.policy_files[source_file] as file, source_row as row
    from ${storedPolicies(runId, segment)} p join mcev.segment s using (run_id, segment)
    where policy_id = ${policyId}`;
  return rows[0] ?? null;
}

export function readExits(db: Db, closeId: number, segment: string, policyId: string): Promise<StoredExit[]> {
  return runSql<StoredExit>(db)`
    select date, cause, count, source_row as row from ${storedExits(closeId)} e
    where segment = ${segment} and policy_id = ${policyId} order by date, source_row`;
}
