// The schedules, and the times at which each has fallen due. A trigger logs every change to a schedule.
import { sql } from "kysely";
import type { Db } from "../tables.js";
import { runSql } from "../transactions.js";
import type { JobOutcome } from "./outcomes.js";

/** The columns that every role may read. The webhook's whole address is left out. */
export const LISTED_COLUMNS = [
  "id",
  "name",
  "job",
  "target",
  "cron",
  "time_zone",
  "out",
  "year_end",
  "webhook_host",
  "added_at",
] as const;

export interface Webhook {
  readonly url: string;
  /** The timeout in seconds. */
  readonly timeout: number;
  readonly retries: number;
}

export interface NewSchedule extends Pick<JobOutcome, "job" | "target"> {
  readonly name: string;
  readonly cron: string;
  readonly tz: string;
  readonly out: string | null;
  readonly yearEnd: number | null;
  readonly webhookHost: string | null;
}

/** A stored schedule. Times are milliseconds since 1970, by the server's clock, which all workers share. */
export interface StoredSchedule extends NewSchedule {
  readonly id: number;
  readonly addedAt: number;
  readonly now: number;
  /** The last time that fell due, and whether its job has an outcome. */
  readonly latest: { jobId: string; at: number; localTime: string; isDone: boolean } | null;
}

const milliseconds = (moment: string): ReturnType<typeof sql> =>
  sql.raw(`floor(extract(epoch from ${moment}) * 1000)::float8`);

export function readSchedules(db: Db): Promise<StoredSchedule[]> {
  return runSql<StoredSchedule>(db)`
    select id, name, job, target, cron, time_zone as tz, out, year_end as "yearEnd", webhook_host as "webhookHost",
      ${milliseconds("added_at")} as "addedAt", ${milliseconds("now()")} as now,
      (select json_build_object('jobId', job_id, 'at', ${milliseconds("due_at")}, 'localTime', local_time,
          'isDone', exists (select from mcev.job_outcome o where o.job_id = d.job_id))
        from mcev.due_time d where schedule_id = s.id order by due_at desc, local_time desc limit 1) as latest
    from mcev.schedule s order by name collate "C"`;
}

export async function readWebhook(db: Db, id: number): Promise<Webhook | undefined> {
  const rows = await runSql<{ webhook: Webhook | null }>(
    db,
  )`select webhook from mcev.schedule where id = ${id}`;
  return rows[0]?.webhook ?? undefined;
}

/** Returns false, and stores nothing, if the name is taken. */
export async function insertSchedule(db: Db, schedule: NewSchedule, webhook?: Webhook): Promise<boolean> {
  const { name, job, target, cron, tz, out, yearEnd, webhookHost } = schedule;
  const values = [name, job, target, cron, tz, out, yearEnd, webhookHost];
  const rows = await runSql(db)`
    insert into mcev.schedule (name, job, target, cron, time_zone, out, year_end, webhook_host, webhook)
    values (${sql.join(values)}, ${webhook ? JSON.stringify(webhook) : null}) on conflict (name) do nothing returning id`;
  return rows.length > 0;
}

export async function deleteSchedule(db: Db, id: number): Promise<void> {
  await runSql(db)`delete from mcev.schedule where id = ${id}`;
}

export async function logFired(db: Db, id: number): Promise<void> {
  await runSql(db)`select mcev.log_fired(${id})`;
}

/** Returns the id for the time's job, or nothing if another worker has recorded the time first. */
export async function recordDueTime(
  db: Db,
  id: number,
  { at, localTime, isSkipped }: { at: number; localTime: string; isSkipped: boolean },
): Promise<string | undefined> {
  const rows = await runSql<{ job_id: string }>(db)`
    insert into mcev.due_time (schedule_id, due_at, local_time, is_skipped)
    values (${id}, ${new Date(at).toISOString()}, ${localTime}, ${isSkipped})
    on conflict do nothing returning job_id`;
  return rows[0]?.job_id;
}
