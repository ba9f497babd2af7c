import PgBoss from "pg-boss";
import { InputError, errorMessage } from "../../core/errors.js";
import type { Session } from "../session.js";
import { serverDriver } from "../../store/connection/server/server.js";
import { serverUrl } from "../../store/connection/database.js";
import { queryOnce } from "../../store/connection/driver.js";
import { QUEUE_SCHEMA } from "../../store/locks.js";
import type { Db } from "../../store/tables.js";
import { withRetry } from "./retry.js";
import { setUpQueues } from "./queue-tables.js";

export const VALUATIONS = "valuations";
export const WEBHOOKS = "webhooks";
export const SCHEDULES = "schedules";

/** A dead worker's job is found by its lock, within seconds. Expiry is only for one that hangs. */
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
