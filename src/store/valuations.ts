// Tasks on their way to the workers, and the answers, which are kept so that an interrupted close can resume.
import { sql } from "kysely";
import type { Db } from "./tables.js";

const KEPT_FOR = sql`interval '30 days'`;

export async function putTask(db: Db, key: string, task: string): Promise<void> {
  await sql`
    insert into mcev.valuation (key, task) values (${key}, ${task})
    on conflict (key) do update set task = excluded.task, queued_at = now() where valuation.answer is null`.execute(
    db,
  );
}

/** Nothing, once it has been answered. */
export async function openTask(db: Db, key: string): Promise<string | undefined> {
  const { rows } = await sql<{
    task: string;
  }>`select task from mcev.valuation where key = ${key} and answer is null`.execute(db);
  return rows[0]?.task;
}

export async function putAnswer(db: Db, key: string, answer: string, worker: string): Promise<void> {
  await sql`update mcev.valuation set answer = ${answer}, worker = ${worker}, task = null where key = ${key} and answer is null`.execute(
    db,
  );
}

export async function answersTo(db: Db, keys: readonly string[]): Promise<{ key: string; answer: string }[]> {
  const { rows } = await sql<{ key: string; answer: string }>`
    select key, answer from mcev.valuation where key = any(${keys}::text[]) and answer is not null`.execute(
    db,
  );
  return rows;
}

export async function dropOldValuations(db: Db): Promise<void> {
  await sql`delete from mcev.valuation where queued_at < now() - ${KEPT_FOR}`.execute(db);
}
