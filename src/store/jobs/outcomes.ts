import { sql } from "kysely";
import type { Db } from "../tables.js";
import { runSql } from "../transactions.js";

export const SCHEDULED_JOBS = ["reconcile", "verify", "run"] as const;

/** A job that starts more than this long after its due time is late. */
export const LATE_AFTER_SECONDS = 60;

export interface JobOutcome {
  readonly job_id: string;
  readonly schedule: string;
  readonly job: (typeof SCHEDULED_JOBS)[number];
  readonly target: string | null;
  /** The outcome is `failed` where a check did not pass, and `error` where the job could not be done. */
  readonly outcome: "passed" | "failed" | "error";
  readonly summary: string;
  /** The reports' folder, on the worker's machine. */
  readonly reports: string | null;
  readonly worker: string;
  /** The three times are ISO 8601, in UTC. A job that was fired by hand was never due. */
  readonly due_at: string | null;
  readonly started_at: string;
  readonly finished_at: string;
  /** Whether the job started over a minute after it was due, or the clocks skipped its time. */
  readonly late: boolean;
  readonly webhook_calls: readonly {
    readonly attempt: number;
    readonly delivered: boolean;
    readonly answer: string;
  }[];
}

/** A job's second outcome is dropped. */
export async function saveOutcome(
  db: Db,
  outcome: Omit<JobOutcome, "due_at" | "finished_at" | "late" | "webhook_calls">,
): Promise<void> {
  const columns = Object.keys(outcome).map((column) => sql.id(column));
  await runSql(db)`
    insert into mcev.job_outcome (${sql.join(columns)}) values (${sql.join(Object.values(outcome))})
    on conflict do nothing`;
}

const utc = (column: string): ReturnType<typeof sql> =>
  sql`to_char(${sql.id(column)} at time zone 'UTC', 'YYYY-MM-DD"T"HH24:MI:SS"Z"') as ${sql.id(column)}`;

/** Jobs' outcomes, the newest first. */
export function readOutcomes(
  db: Db,
  { schedule, id, limit = 1 }: { schedule?: string; id?: string; limit?: number },
): Promise<JobOutcome[]> {
  return runSql<JobOutcome>(db)`
    select job_id, schedule, job, target, outcome, summary, reports, worker, ${utc("due_at")}, ${utc("started_at")},
      ${utc("finished_at")}, coalesce(is_skipped or started_at > due_at + make_interval(secs => ${LATE_AFTER_SECONDS}), false) as late,
      (select coalesce(json_agg(json_build_object('attempt', attempt, 'delivered', delivered, 'answer', answer) order by attempt), '[]')
        from mcev.webhook_call w where w.job_id = o.job_id) as webhook_calls
    from mcev.job_outcome o left join mcev.due_time using (job_id)
    where ${schedule === undefined ? sql`true` : sql`schedule = ${schedule}`} and ${id === undefined ? sql`true` : sql`job_id = ${id}`}
    order by o.finished_at desc limit ${limit}`;
}

export async function saveWebhookCall(
  db: Db,
  jobId: string,
  { attempt, delivered, answer }: JobOutcome["webhook_calls"][number],
): Promise<void> {
  await runSql(
    db,
  )`insert into mcev.webhook_call values (${jobId}, ${attempt}, ${delivered}, ${answer}) on conflict do nothing`;
}
