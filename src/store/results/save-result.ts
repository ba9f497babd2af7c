import type { Warning } from "../../core/checks.js";
import { contentHash } from "../../core/content-hash.js";
import type { Calculator } from "../../core/provenance.js";
import { groupBy } from "../../core/records.js";
import { METHOD_VERSION, NODE_VERSION, VERSION } from "../../core/version.js";
import type { Result } from "../../movement/result.js";
import { logStored } from "../audit/audit-log.js";
import { insertAll } from "../bulk.js";
import type { StoredClose } from "../closes/read-close.js";
import { fillFormat1Tables } from "./format1-tables.js";
import { numbered } from "../rows.js";
import type { Db } from "../tables.js";
import { entriesHash, insertStatements } from "./entries.js";
import { latestResult } from "./read-result.js";

const RESULT_FORMAT = 2;

/** Node's version is left out, so that the same figures have the same hash on any machine. Method 1 was not recorded. */
export function resultHash(
  close: string,
  { productVersion, methodVersion }: Omit<Calculator, "nodeVersion">,
  content: unknown,
): string {
  return contentHash({
    close,
    productVersion,
    methodVersion: methodVersion === 1 ? undefined : methodVersion,
    result: content,
  });
}

/** Stores a result and returns its id, unless the close's latest result is already the same one. */
export async function saveResult(
  tx: Db,
  close: StoredClose,
  result: Result,
  reason: string | undefined,
  workersNodeVersions: Iterable<string> = [],
): Promise<number> {
  const hash = resultHash(
    close.origin.hash,
    { productVersion: VERSION, methodVersion: METHOD_VERSION },
    entriesHash(result),
  );
  const latest = await latestResult(tx, close.id);
  if (latest?.hash === hash) return latest.id;

  const { id: result_id } = await tx
    .insertInto("result")
    .values({
      close_id: close.id,
      format: RESULT_FORMAT,
      status: result.status,
      reason: reason ?? null,
      content_hash: hash,
      product_version: VERSION,
      method_version: METHOD_VERSION,
      // Every release of Node that took part is named, so that `verify` allows for rounding wherever another one did.
      node_version: [...new Set([NODE_VERSION, ...[...workersNodeVersions].sort()])].join(" and "),
    })
    .returning("id")
    .executeTakeFirstOrThrow();
  await insertStatements(tx, result_id, result.statements);
  await fillFormat1Tables(tx, result_id, result);
  const exceptions = [...groupBy(result.exceptions, ({ segment }) => segment).values()].flatMap((own) =>
    numbered(own, ({ segment, policyId, kind, detail }) => ({
      result_id,
      segment,
      policy_id: policyId,
      kind,
      detail,
    })),
  );
  await insertAll(tx, "policy_exception", exceptions);
  const note = ({ id, segment, message }: Warning) => ({ result_id, id, segment: segment ?? null, message });
  await insertAll(
    tx,
    "check_outcome",
    numbered(result.checks, (check) => ({ ...note(check), passed: check.passed })),
  );
  await insertAll(tx, "warning", numbered(result.warnings, note));
  await logStored(tx, "result", result_id);
  return result_id;
}
