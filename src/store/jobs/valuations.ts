// Tasks on their way to the workers, and the answers, which are kept so that an interrupted close can resume.
import { sql } from "kysely";
import type { Db } from "../tables.js";
import { runSql } from "../transactions.js";

const KEPT_FOR = sql`interval '30 days'`;

export async function putTask(db: Db, key: string, task: string): Promise<void> {
  await runSql(db)`
    insert into mcev.valuation (key, task) values (${key}, ${task})
    on conflict (key) do update set task = excluded.task, queued_at = now() where valuation.answer is null`;
}

/** A task that is waiting for its answer, or nothing once it has been answered. */
export async function openTask(db: Db, key: string): Promise<string | undefined> {
  const rows = await runSql<{ task: string }>(
    db,
  )`select task from mcev.valuation where key = ${key} and answer is null`;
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
  await runSql(db)`
    update mcev.valuation set task = null, answer = ${answer}, worker = ${worker}, method_version = ${method_version},
      node_version = ${node_version}, seal = ${seal}
    where key = ${key} and answer is null`;
}

export function answersTo(db: Db, keys: readonly string[]): Promise<StoredAnswer[]> {
  return runSql<StoredAnswer>(db)`
    select key, answer, worker, method_version, node_version, seal from mcev.valuation
    where key = any(${keys}::text[]) and answer is not null`;
}

export async function dropValuations(db: Db, keys: readonly string[]): Promise<void> {
  await runSql(db)`delete from mcev.valuation where key = any(${keys}::text[])`;
}

export async function dropOldValuations(db: Db): Promise<void> {
  await runSql(db)`delete from mcev.valuation where queued_at < now() - ${KEPT_FOR}`;
}
