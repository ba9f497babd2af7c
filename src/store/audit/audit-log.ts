import { badInput } from "../../core/errors.js";
import type { Signature } from "../../core/provenance.js";
import type { Db } from "../tables.js";
import { runSql } from "../transactions.js";
import type { Kind } from "./catalogue.js";
import { sealOf } from "./seal.js";

export interface LogEntry {
  readonly position: number;
  /** The time in ISO 8601, in UTC. */
  readonly at: string;
  readonly person: string;
  readonly action:
    "loaded" | "superseded" | "closed" | "signed" | "accepted" | "scheduled" | "unscheduled" | "fired";
  readonly kind: Kind | "schedule";
  readonly subject_id: number;
  /** The name of the subject or, for a result, of its close. */
  readonly name: string;
  readonly version: number;
  readonly content_hash: string;
  /** A status, a reason, the capacity in which a close was signed, or a schedule's settings. */
  readonly detail: string;
  /** The hashes of the subject's rows, as JSON. A signature has its close's hash here, and an acceptance has the break. */
  readonly seal: string;
  readonly previous_hash: string;
  readonly hash: string;
}

/** Logs that something was stored, as the last step of storing it. The database fills in who, when and what. */
export async function logStored(tx: Db, kind: Kind, id: number): Promise<void> {
  await runSql(tx)`select mcev.log_stored(${kind}, ${id}, ${JSON.stringify(await sealOf(tx, kind, id))})`;
}

export async function readLog(db: Db): Promise<LogEntry[]> {
  return await runSql<LogEntry>(db)`select * from mcev.audit_log order by position`;
}

export interface StoredSignature extends Signature {
  readonly close_hash: string;
  readonly result_hash: string;
}

export function readSignatures(db: Db, resultId: number): Promise<StoredSignature[]> {
  return runSql<StoredSignature>(db)`
    select capacity, person, at, close_hash, result_hash from mcev.sign_off where result_id = ${resultId} order by capacity`;
}

/** Signs as the preparer or, if there is one, as the reviewer. The database keeps the rules. */
export function sign(db: Db, resultId: number, claimed: string | undefined): Promise<LogEntry> {
  return db
    .transaction()
    .setIsolationLevel("read committed")
    .execute(async (tx) => {
      if (claimed !== undefined) {
        const rows = await runSql<{ embedded: boolean }>(
          tx,
        )`select mcev.is_embedded() as embedded, set_config('mcev.person', ${claimed}, true)`;
        if (!rows[0]?.embedded)
          throw badInput(
            "--as is for the embedded database. On a server you sign as the role that you log in with",
          );
      }
      return (await runSql<LogEntry>(tx)`select * from mcev.sign(${resultId})`)[0]!;
    });
}

export interface Subject extends Pick<LogEntry, "subject_id" | "name" | "version" | "content_hash"> {
  readonly kind: Kind;
  /** A close's own id, or the id of a result's close. */
  readonly close_id: number | null;
  /** A close's two runs. */
  readonly run_ids: readonly (number | null)[];
}

export function storedSubjects(db: Db): Promise<Subject[]> {
  return runSql<Subject>(db)`
    select 'run' as kind, id as subject_id, name, version, content_hash, null::integer as close_id, '[]'::json as run_ids from mcev.run
    union all select 'close', id, name, version, content_hash, id, json_build_array(opening_run_id, closing_run_id) from mcev.close
    union all select 'result', r.id, c.name, c.version, r.content_hash, c.id, '[]' from mcev.result r join mcev.close c on c.id = r.close_id
    order by 1, 2`;
}
