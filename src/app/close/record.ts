import type { Result } from "../../movement/result.js";
import { exclusively } from "../../store/transactions.js";
import type { StoredClose } from "../../store/closes/read-close.js";
import { saveResult } from "../../store/results/save-result.js";
import type { Db } from "../../store/tables.js";
import type { Session } from "../session.js";

/** The record stage: stores a result whole, whatever its status, and returns its id. */
export function record(
  session: Session,
  db: Db,
  close: StoredClose,
  result: Result,
  reason: string | undefined,
  workersNodeVersions: Iterable<string> = [],
): Promise<number> {
  return session.stage("record", () =>
    exclusively(db, "record", (tx) => saveResult(tx, close, result, reason, workersNodeVersions)),
  );
}
