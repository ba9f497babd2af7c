import type { Warning } from "../../core/checks.js";
import type { Calculator } from "../../core/provenance.js";
import { groupBy } from "../../core/records.js";
import type { Result } from "../../movement/result.js";
import type { Template } from "../../movement/template.js";
import { readFormat1Tables } from "./format1-tables.js";
import { partsOf } from "../rows.js";
import type { Db, Tables } from "../tables.js";
import { readStatements } from "./entries.js";

export interface StoredResult {
  readonly hash: string;
  readonly format: number;
  readonly calculator: Calculator;
  readonly reason: string | undefined;
  readonly result: Result;
}

/** A close has a second result only where another version of the product has closed it again. */
export function latestResult(db: Db, closeId: number): Promise<{ id: number; hash: string } | undefined> {
  return db
    .selectFrom("result")
    .select(["id", "content_hash as hash"])
    .where("close_id", "=", closeId)
    .orderBy("id", "desc")
    .limit(1)
    .executeTakeFirst();
}

const noteFrom = ({ id, segment, message }: Tables["warning"]): Warning => ({
  id,
  ...(segment !== null && { segment }),
  message,
});

export async function readStoredResult(
  db: Db,
  id: number,
  format1Templates: readonly Template[],
): Promise<StoredResult> {
  const row = await db.selectFrom("result").selectAll().where("id", "=", id).executeTakeFirstOrThrow();
  const rowsOf = partsOf(db, "result", id);
  const exceptions = groupBy(await rowsOf("policy_exception"), ({ segment }) => segment);
  const result = {
    status: row.status,
    statements: await (row.format ? readStatements(rowsOf) : readFormat1Tables(db, id, format1Templates)),
    checks: (await rowsOf("check_outcome")).map((check) => ({ ...noteFrom(check), passed: check.passed })),
    warnings: (await rowsOf("warning")).map(noteFrom),
    exceptions: (await rowsOf("result_segment")).flatMap(({ segment }) =>
      (exceptions.get(segment) ?? []).map(({ policy_id, kind, detail }) => ({
        segment,
        policyId: policy_id,
        kind,
        detail,
      })),
    ),
  };
  return {
    hash: row.content_hash,
    format: row.format ?? 1,
    calculator: {
      productVersion: row.product_version,
      methodVersion: row.method_version ?? 1,
      nodeVersion: row.node_version ?? undefined,
    },
    reason: row.reason ?? undefined,
    result,
  };
}
