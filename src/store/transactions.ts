// Running SQL: single statements, transactions, and the locks that keep commands apart.
import { sql } from "kysely";
import type { Db } from "./tables.js";

/** Advisory lock keys. `product` is "mcev" in ASCII, which keeps them apart from other programs' locks. */
export const LOCKS = { product: 0x6d636576, migrate: 1, load: 2, record: 3, log: 4, worker: 5 } as const;

/** Runs a job whole or not at all, and one such job at a time, so that two never take one version number. */
export function exclusively<Value>(
  db: Db,
  job: "migrate" | "load" | "record",
  work: (tx: Db) => Promise<Value>,
): Promise<Value> {
  // Under a stricter default, a job that had waited would not see what the one before it stored.
  return db
    .transaction()
    .setIsolationLevel("read committed")
    .execute(async (tx) => {
      await sql`select pg_advisory_xact_lock(${LOCKS.product}, ${LOCKS[job]})`.execute(tx);
      return work(tx);
    });
}

/** Reads everything as it stood at one moment. */
export function inSnapshot<Value>(db: Db, work: (tx: Db) => Promise<Value>): Promise<Value> {
  return db.transaction().setIsolationLevel("repeatable read").setAccessMode("read only").execute(work);
}

export const QUEUE_SCHEMA = "mcev_queue";

/** Runs one statement and returns its rows, as in: await runSql<Row>(db)`select …`. */
export function runSql<Row>(db: Db): (text: TemplateStringsArray, ...values: unknown[]) => Promise<Row[]> {
  return async (text, ...values) => (await sql<Row>(text, ...values).execute(db)).rows;
}
