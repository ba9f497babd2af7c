import { sql } from "kysely";
import { InputError } from "../../core/errors.js";
import type { Signature } from "../../core/provenance.js";
import type { Kind } from "./catalogue.js";
import { sealOf } from "./seal.js";
import type { Db } from "../tables.js";

export interface LogEntry {
  readonly position: number;
  /** ISO 8601, in UTC. */
  readonly at: string;
  readonly person: string;
  readonly action:
    "loaded" | "superseded" | "closed" | "signed" | "accepted" | "scheduled" | "unscheduled" | "fired";
  readonly kind: Kind | "schedule";
  readonly subject_id: number;
  /** For a result, its close's. */
  readonly name: string;
  readonly version: number;
  readonly content_hash: string;
  /** A status, a reason, the capacity in which it was signed, or a schedule's settings. */
  readonly detail: string;
  /** The hashes of its rows as JSON or, for a signature, its close's hash or, for an acceptance, the break. */
  readonly seal: string;
  readonly previous_hash: string;
  readonly hash: string;
}

/** The last act of storing something. The database itself fills in who, when and what. */
export async function logStored(tx: Db, kind: Kind, id: number): Promise<void> {
  await sql`select mcev.log_stored(${kind}, ${id}, ${JSON.stringify(await sealOf(tx, kind, id))})`.execute(
    tx,
  );
}

export async function readLog(db: Db): Promise<LogEntry[]> {
  return (await sql<LogEntry>`select * from mcev.audit_log order by position`.execute(db)).rows;
}

export interface StoredSignature extends Signature {
  readonly close_hash: string;
  readonly result_hash: string;
}

export async function readSignatures(db: Db, resultId: number): Promise<StoredSignature[]> {
  const { rows } = await sql<StoredSignature>`
    select capacity, person, at, close_hash, result_hash from mcev.sign_off where result_id = ${resultId} order by capacity`.execute(
    db,
  );
  return rows;
}

/** Signs as the preparer or, if there is one, as the reviewer. The database keeps the rules. */
export function sign(db: Db, resultId: number, claimed: string | undefined): Promise<LogEntry> {
  return db
    .transaction()
    .setIsolationLevel("read committed")
    .execute(async (tx) => {
      if (claimed !== undefined) {
        const { rows } = await sql<{
          embedded: boolean;
        }>`select mcev.is_embedded() as embedded, set_config('mcev.person', ${claimed}, true)`.execute(tx);
        if (!rows[0]?.embedded)
          throw new InputError([
            {
              message:
                "--as is for the embedded database. On a server you sign as the role that you log in with",
            },
          ]);
      }
      return (await sql<LogEntry>`select * from mcev.sign(${resultId})`.execute(tx)).rows[0]!;
    });
}

/** Something that is stored, under the names that the log has for it. */
export interface Subject extends Pick<LogEntry, "subject_id" | "name" | "version" | "content_hash"> {
  readonly kind: Kind;
  /** Its own id for a close, and its close's for a result. */
  readonly close_id: number | null;
  /** A close's two runs. */
  readonly run_ids: readonly (number | null)[];
}

export async function storedSubjects(db: Db): Promise<Subject[]> {
  const { rows } = await sql<Subject>`
    select 'run' as kind, id as subject_id, name, version, content_hash, null::integer as close_id, '[]'::json as run_ids from mcev.run
    union all select 'close', id, name, version, content_hash, id, json_build_array(opening_run_id, closing_run_id) from mcev.close
    union all select 'result', r.id, c.name, c.version, r.content_hash, c.id, '[]' from mcev.result r join mcev.close c on c.id = r.close_id
    order by 1, 2`.execute(db);
  return rows;
}
