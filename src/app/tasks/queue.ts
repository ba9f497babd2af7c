import { CompiledQuery } from "kysely";
import PgBoss from "pg-boss";
import { InputError, errorMessage } from "../../core/errors.js";
import { serverUrl } from "../../store/connection/database.js";
import { queryOnce } from "../../store/connection/driver.js";
import { whileMigrating } from "../../store/connection/migrate.js";
import { prepareSchema, requireUsage } from "../../store/connection/rights.js";
import { serverDriver } from "../../store/connection/server/server.js";
import type { Db } from "../../store/tables.js";
import { QUEUE_SCHEMA } from "../../store/transactions.js";
import type { Session } from "../session.js";
import { withRetry } from "./retry.js";

export const VALUATIONS = "valuations";
export const WEBHOOKS = "webhooks";
export const SCHEDULES = "schedules";

/** A dead worker's job is found by its lock, within seconds. Expiry is only for a job that hangs. */
export const JOB_OPTIONS = { retryLimit: 3, retryDelay: 1, expireInSeconds: 23 * 3600 } as const;

export interface Queue {
  readonly boss: PgBoss;
  readonly db: Db;
  readonly url: string;
}

export function needServer(session: Session, command: string): string {
  const url = serverUrl(session.location);
  if (url) return url;
  const message =
    `${command} needs a PostgreSQL server, since only one process at a time can use the embedded database. Give a server's ` +
    "URL with --database or DATABASE_URL. Without one, run mcev reconcile from the system's own cron";
  throw new InputError([{ message }]);
}

/** Only a worker, which gives the signal that stops it, also tidies the queue. */
export async function withQueue<Value>(
  session: Session,
  command: string,
  work: (queue: Queue) => Promise<Value>,
  stopping?: AbortSignal,
): Promise<Value> {
  const url = needServer(session, command);
  const [db, driver, ended] = [await session.database(), serverDriver(url), new AbortController()];
  const signal = stopping ?? ended.signal;
  const boss = new PgBoss({
    db: { executeSql: (text, values) => withRetry(() => queryOnce(driver, text, values), undefined, signal) },
    schema: QUEUE_SCHEMA,
    supervise: Boolean(stopping),
    // pg-boss's own cron loses a time that passes with no worker, so due-jobs.ts keeps the schedules.
    schedule: false,
    maintenanceIntervalSeconds: 60,
  });
  boss.on("error", (error) => signal.aborted || session.log.warn(`the queue: ${errorMessage(error)}`));
  try {
    await setUpQueues(db, [VALUATIONS, WEBHOOKS, SCHEDULES]);
    await boss.start();
    return await work({ boss, db, url });
  } finally {
    ended.abort();
    await boss.stop({ graceful: false }).catch(() => {});
    await driver.end();
  }
}

/** PostgreSQL refuses this statement to a role without CREATE on the database, even if the schema is there. */
const CREATE_SCHEMA = /CREATE SCHEMA IF NOT EXISTS \w+\s*;/;

/** pg-boss's own transaction would end the one that holds the lock. */
const BEGIN_AND_COMMIT = /^\s*BEGIN;|COMMIT;\s*$/g;

/** Makes any of pg-boss's tables and queues that are missing, in one transaction and one process at a time. */
function setUpQueues(db: Db, names: readonly string[]): Promise<void> {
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
