// A worker holds a lock to say that it is there, and one for each job in hand. The server drops them when the worker
// dies, so its jobs can be retried at once, however long a job may rightly take.
import { sql } from "kysely";
import { type Connection, type Driver, queryOnce } from "../connection/driver.js";
import { serverDriver } from "../connection/server/server.js";
import type { Db } from "../tables.js";
import { LOCKS, QUEUE_SCHEMA, runSql } from "../transactions.js";

const JOB_LOCKS = LOCKS.product + 1;
const jobKey = (id: string): string => `hashtext(${id}::text) & 2147483647`;

const HELD = sql`(
  select classid::bigint as class, objid::bigint as key from pg_locks
  where locktype = 'advisory' and granted and database = (select oid from pg_database where datname = current_database()))`;

/** A machine that vanishes or freezes closes no connection, but it does fall silent. */
const LONGEST_SILENCE = "'30s'";

/**
 * Behind a pooler, an open transaction keeps the locks' server process for this worker alone, and PgBouncer closes that
 * process if the worker leaves. Chaining renews the transaction without a gap, so it never grows old.
 */
const RENEW = `commit and chain; set local idle_in_transaction_session_timeout = ${LONGEST_SILENCE}`;

export class WorkerHeartbeat {
  #open: { readonly driver: Driver; readonly connection: Connection } | undefined;
  #queue: Promise<unknown> = Promise.resolve();
  readonly #jobs = new Set<string>();

  constructor(private readonly url: string) {}

  async #connect(): Promise<Connection> {
    const driver = serverDriver(this.url, { applicationName: "mcev worker", queryTimeoutMs: 20_000 });
    const connection = await driver.connect();
    this.#open = { driver, connection };
    if (connection.isPooled) {
      await connection.query(`begin; ${RENEW}`, []);
    } else {
      await connection.query(`set idle_session_timeout = ${LONGEST_SILENCE}`, []);
    }
    await connection.query(
      `select pg_advisory_lock_shared(${JOB_LOCKS}, ${jobKey("id")}) from unnest($1::text[]) id`,
      [[...this.#jobs]],
    );
    // A worker that kept the pool's only server connection could do no work, and would starve every other client.
    if (connection.isPooled) await queryOnce(driver, "select");
    await connection.query(`select pg_advisory_lock_shared(${LOCKS.product}, ${LOCKS.worker})`, []);
    return connection;
  }

  async #disconnect(): Promise<void> {
    const open = this.#open;
    this.#open = undefined;
    open?.connection.release(true);
    await open?.driver.end();
  }

  #enqueue(work: () => Promise<unknown>): Promise<void> {
    const done = this.#queue.then(async () => void (await work()));
    this.#queue = done.catch(() => {});
    return done;
  }

  /** A connection that fails is dropped, and the next one takes all the locks again. */
  #use(work: (connection: Connection) => Promise<unknown>): Promise<void> {
    return this.#enqueue(async () => {
      try {
        await work(this.#open?.connection ?? (await this.#connect()));
      } catch (error) {
        void this.#disconnect().catch(() => {});
        throw error;
      }
    });
  }

  #query(text: string, values: string[]): Promise<void> {
    return this.#use((connection) => connection.query(text, values));
  }

  /** Keeps the locks' connection alive, and must be called every few seconds. */
  keep(): Promise<void> {
    return this.#use((connection) => connection.query(connection.isPooled ? RENEW : "select", []));
  }

  async holding(job: string, work: () => Promise<void>): Promise<void> {
    this.#jobs.add(job);
    await this.#query(`select pg_advisory_lock_shared(${JOB_LOCKS}, ${jobKey("$1")})`, [job]).catch(() => {});
    try {
      await work();
    } finally {
      this.#jobs.delete(job);
      // The lock is released twice, since a new connection may have taken it too.
      await this.#query(
        `select pg_advisory_unlock_shared(${JOB_LOCKS}, ${jobKey("$1")}) from generate_series(1, 2)`,
        [job],
      ).catch(() => {});
    }
  }

  end(): Promise<void> {
    return this.#enqueue(async () => {
      // The locks go now, and not when a pooler comes to close its server connection.
      await this.#open?.connection.query("select pg_advisory_unlock_all()", []).catch(() => {});
      await this.#disconnect();
    });
  }
}

export async function workerCount(db: Db): Promise<number> {
  const rows = await runSql<{ workers: number }>(db)`
    select count(*)::integer as workers from ${HELD} held where class = ${LOCKS.product} and key = ${LOCKS.worker}`;
  return rows[0]!.workers;
}

/** Active jobs that no worker holds. A worker has a few seconds to take its lock, and again after the server restarts. */
export function abandonedJobs(db: Db): Promise<{ id: string; name: string }[]> {
  return runSql<{ id: string; name: string }>(db)`
    select id, name from ${sql.id(QUEUE_SCHEMA, "job")}
    where state = 'active' and name not like '\\_\\_pgboss%'
      and greatest(started_on, pg_postmaster_start_time()) < now() - interval '5 seconds'
      and not exists (select from ${HELD} held where class = ${JOB_LOCKS} and key = ${sql.raw(jobKey("id"))})`;
}

/** The first of some jobs to have used up its tries. */
export async function firstFailure(
  db: Db,
  ids: readonly string[],
): Promise<{ tries: number; cause: string } | undefined> {
  const rows = await runSql<{ tries: number; cause: string }>(db)`
    select retry_count + 1 as tries, coalesce(output ->> 'message', output::text, 'no cause was given') as cause
    from ${sql.id(QUEUE_SCHEMA, "job")} where id = any(${ids}::uuid[]) and state = 'failed' limit 1`;
  return rows[0];
}
