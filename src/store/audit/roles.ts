// The three least-privilege roles. Roles belong to a whole server, so they are set up on request and not migrated.
import { sql } from "kysely";
import { badInput } from "../../core/errors.js";
import { LISTED_COLUMNS } from "../jobs/schedules.js";
import type { Db } from "../tables.js";
import { QUEUE_SCHEMA, runSql } from "../transactions.js";
import { storedTables } from "./catalogue.js";

export const ROLES = {
  mcev_auditor: "reads everything, and changes nothing",
  mcev_preparer: "also loads, closes, works the queue and signs as preparer",
  mcev_reviewer: "also signs as reviewer, and accepts restatements",
} as const;

async function statements(db: Db): Promise<string[]> {
  const all = Object.keys(ROLES).join(", ");
  // The log and the signatures are written only by the database's own functions.
  const stored = (await storedTables(db))
    .filter(({ name, owner }) => owner && name !== "sign_off")
    .map(({ name }) => `mcev."${name.replaceAll('"', '""')}"`);
  return [
    ...Object.keys(ROLES).map(
      (role) =>
        `do $$ begin if to_regrole('${role}') is null then create role ${role} nologin; end if; end $$`,
    ),
    `grant usage on schema mcev to ${all}`,
    `grant select on all tables in schema mcev to ${all}`,
    // A webhook's address is often its secret, and only a worker needs it.
    "revoke select on mcev.schedule from mcev_auditor, mcev_reviewer",
    `grant select (${LISTED_COLUMNS.join(", ")}) on mcev.schedule to mcev_auditor, mcev_reviewer`,
    "grant delete on mcev.schedule to mcev_preparer",
    "grant insert (schedule_id, due_at, local_time, is_skipped) on mcev.due_time to mcev_preparer",
    `grant insert on ${stored.join(", ")} to mcev_preparer`,
    `do $$ begin execute format('grant temporary on database %I to mcev_preparer', current_database()); end $$`,
    "grant execute on function mcev.log_stored, mcev.log_fired, mcev.refresh_statistics to mcev_preparer",
    "grant execute on function mcev.sign to mcev_preparer, mcev_reviewer",
    "grant execute on function mcev.accept_break to mcev_reviewer",
    "grant insert on mcev.job_outcome, mcev.webhook_call to mcev_preparer",
    "grant insert, update, delete on mcev.valuation to mcev_preparer",
    `grant usage on schema ${QUEUE_SCHEMA} to mcev_preparer`,
    `grant select, insert, update, delete on all tables in schema ${QUEUE_SCHEMA} to mcev_preparer`,
  ];
}

/** Returns the SQL, and runs it unless only that is wanted. Running it again does no harm. */
export async function setUpRoles(db: Db, apply: boolean): Promise<string[]> {
  const rows = await runSql<{ embedded: boolean }>(db)`select mcev.is_embedded() as embedded`;
  if (rows[0]?.embedded)
    throw badInput("the embedded database has no roles. Give a server's URL with --database or DATABASE_URL");
  const all = await statements(db);
  if (apply) {
    await db.transaction().execute(async (tx) => {
      for (const statement of all) await sql.raw(statement).execute(tx);
    });
  }
  return all;
}
