// A worker holds a lock to say that it is there, and one for each job in hand. The server drops them when the worker
// dies, so its jobs can be retried at once, however long a job may rightly take.
import { sql } from "kysely";
import pg from "pg";
import { LOCKS, QUEUE_SCHEMA } from "./locks.js";
import type { Db } from "./tables.js";

const JOB_LOCKS = LOCKS.product + 1;
const jobKey = (id: string): string => `hashtext(${id}::text) & 2147483647`;

const HELD = sql`(
  select classid::bigint as class, objid::bigint as key from pg_locks
  where locktype = 'advisory' and granted and database = (select oid from pg_database where datname = current_database()))`;

export class Presence {
  #client: Promise<pg.Client> | undefined;
  readonly #jobs = new Set<string>();

  constructor(private readonly url: string) {}

  async #connect(): Promise<pg.Client> {
    const client = new pg.Client({
      connectionString: this.url,
      application_name: "mcev worker",
      connectionTimeoutMillis: 5000,
      query_timeout: 15_000,
    });
    client.on("error", () => {});
    await client.connect();
    // A machine that vanishes or freezes closes no connection, but it does fall silent.
    await client.query(
      `set idle_session_timeout = '30s'; select pg_advisory_lock_shared(${LOCKS.product}, ${LOCKS.worker})`,
    );
    await client.query(
      `select pg_advisory_lock_shared(${JOB_LOCKS}, ${jobKey("id")}) from unnest($1::text[]) id`,
      [[...this.#jobs]],
    );
    return client;
  }

  /** A connection that fails is dropped, and the next one takes all the locks again. */
  async #query(text: string, values: string[] = []): Promise<void> {
    const client = (this.#client ??= this.#connect());
    try {
      await (await client).query(text, values);
    } catch (error) {
      if (this.#client === client) void this.end();
      throw error;
    }
  }

  /** To be called every few seconds. */
  keep(): Promise<void> {
    return this.#query("select");
  }

  async holding(job: string, work: () => Promise<void>): Promise<void> {
    this.#jobs.add(job);
    await this.#query(`select pg_advisory_lock_shared(${JOB_LOCKS}, ${jobKey("$1")})`, [job]).catch(() => {});
    try {
      await work();
    } finally {
      this.#jobs.delete(job);
      // Twice over, since a new connection may have taken it too.
      await this.#query(
        `select pg_advisory_unlock_shared(${JOB_LOCKS}, ${jobKey("$1")}) from generate_series(1, 2)`,
        [job],
      ).catch(() => {});
    }
  }

  async end(): Promise<void> {
    const client = this.#client;
    this.#client = undefined;
    await client?.then((open) => open.end()).catch(() => {});
  }
}

export async function workerCount(db: Db): Promise<number> {
  const { rows } = await sql<{ workers: number }>`
    select count(*)::integer as workers from ${HELD} held where class = ${LOCKS.product} and key = ${LOCKS.worker}`.execute(
    db,
  );
  return rows[0]!.workers;
}

/** Active jobs that no worker holds. One has a few seconds to take its lock, and again after the server restarts. */
export async function abandonedJobs(db: Db): Promise<{ id: string; name: string }[]> {
  const { rows } = await sql<{ id: string; name: string }>`
    select id, name from ${sql.id(QUEUE_SCHEMA, "job")}
    where state = 'active' and name not like '\\_\\_pgboss%'
      and greatest(started_on, pg_postmaster_start_time()) < now() - interval '5 seconds'
      and not exists (select from ${HELD} held where class = ${JOB_LOCKS} and key = ${sql.raw(jobKey("id"))})`.execute(
    db,
  );
  return rows;
}

/** The first of some jobs to have used up its tries. */
export async function firstFailure(
  db: Db,
  ids: readonly string[],
): Promise<{ tries: number; cause: string } | undefined> {
  const { rows } = await sql<{ tries: number; cause: string }>`
    select retry_count + 1 as tries, coalesce(output ->> 'message', output::text, 'no cause was given') as cause
    from ${sql.id(QUEUE_SCHEMA, "job")} where id = any(${ids}::uuid[]) and state = 'failed' limit 1`.execute(
    db,
  );
  return rows[0];
}
