// Tasks on their way to the workers, and the answers, which are kept so that an interrupted close can resume.
import { sql } from "kysely";
import type { Db } from "../tables.js";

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

/** An answer that an earlier release stored has no versions and no seal. */
export interface StoredAnswer {
  readonly key: string;
  readonly answer: string;
  readonly worker: string | null;
  readonly method_version: number | null;
  readonly node_version: string | null;
  readonly seal: string | null;
}

export async function putAnswer(db: Db, stored: StoredAnswer): Promise<void> {
  const { key, answer, worker, method_version, node_version, seal } = stored;
  await sql`
    update mcev.valuation set task = null, answer = ${answer}, worker = ${worker}, method_version = ${method_version},
      node_version = ${node_version}, seal = ${seal}
    where key = ${key} and answer is null`.execute(db);
}

export async function answersTo(db: Db, keys: readonly string[]): Promise<StoredAnswer[]> {
  const { rows } = await sql<StoredAnswer>`
    select key, answer, worker, method_version, node_version, seal from mcev.valuation
    where key = any(${keys}::text[]) and answer is not null`.execute(db);
  return rows;
}

export async function dropValuations(db: Db, keys: readonly string[]): Promise<void> {
  await sql`delete from mcev.valuation where key = any(${keys}::text[])`.execute(db);
}

export async function dropOldValuations(db: Db): Promise<void> {
  await sql`delete from mcev.valuation where queued_at < now() - ${KEPT_FOR}`.execute(db);
}
