// Makes pg-boss's tables and queues, in one transaction and one process at a time.
import { CompiledQuery } from "kysely";
import PgBoss from "pg-boss";
import { QUEUE_SCHEMA } from "../../store/locks.js";
import { whileMigrating } from "../../store/connection/migrate.js";
import { prepareSchema, requireUsage } from "../../store/connection/rights.js";
import type { Db } from "../../store/tables.js";

/** PostgreSQL refuses this to a role without CREATE on the database, even if the schema is there. */
const CREATE_SCHEMA = /CREATE SCHEMA IF NOT EXISTS \w+\s*;/;

/** pg-boss's own transaction would end the one that holds the lock. */
const BEGIN_AND_COMMIT = /^\s*BEGIN;|COMMIT;\s*$/g;

/** Where they are all there it writes nothing. */
export function setUpQueues(db: Db, names: readonly string[]): Promise<void> {
  return whileMigrating(db, async (tx) => {
    await requireUsage(tx, QUEUE_SCHEMA);
    const executeSql = async (text: string, values: unknown[] = []): Promise<{ rows: unknown[] }> => {
      if (CREATE_SCHEMA.test(text)) await prepareSchema(tx, QUEUE_SCHEMA);
      return tx.executeQuery(
        CompiledQuery.raw(text.replace(CREATE_SCHEMA, "").replace(BEGIN_AND_COMMIT, ""), values),
      );
    };
    const boss = new PgBoss({ db: { executeSql }, schema: QUEUE_SCHEMA, supervise: false, schedule: false });
    try {
      await boss.start();
      for (const name of names) if (!(await boss.getQueue(name))) await boss.createQueue(name);
    } finally {
      await boss.stop({ graceful: false });
    }
  });
}
