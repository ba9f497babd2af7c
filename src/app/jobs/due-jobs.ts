// Turns each due time of a schedule into one job. The time is recorded first, with its job's id, so that any number of
// workers can do this at once, and one that stops half way loses nothing.
import type { JobOutcome } from "../../store/jobs/outcomes.js";
import { type StoredSchedule, type Webhook, readWebhook, recordDueTime } from "../../store/jobs/schedules.js";
import type { Db } from "../../store/tables.js";
import { type DueTime, nextDueTime, timingFault } from "./cron.js";
import { JOB_OPTIONS, type Queue, SCHEDULES } from "../tasks/queue.js";

/** What a worker is given when a schedule falls due or is fired. */
export interface ScheduledJob extends Pick<JobOutcome, "schedule" | "job" | "target"> {
  /** A job that an earlier release queued has no schedule id. */
  readonly scheduleId?: number;
  readonly out: string | null;
  readonly yearEnd?: number | undefined;
  readonly webhook?: Webhook | undefined;
  /** Why the job cannot be done. The worker only records this, and calls the webhook. */
  readonly fault?: string | undefined;
}

export async function jobOf(db: Db, schedule: StoredSchedule): Promise<ScheduledJob> {
  const { id, name, job, target, out, yearEnd } = schedule;
  const webhook = await readWebhook(db, id);
  return { scheduleId: id, schedule: name, job, target, out, yearEnd: yearEnd ?? undefined, webhook };
}

/** The first of a schedule's times that has no job yet. That time may be in the past. */
export const firstUnqueued = (schedule: StoredSchedule): DueTime =>
  nextDueTime(schedule, schedule.latest ?? { at: schedule.addedAt });

/** A schedule that can never fall due gets one job, which says so. This is the local time recorded for that job. */
const NEVER = "never";

/** A schedule has one job at a time, so its times run in order, and those that it missed take turns with other jobs. */
export class DueJobs {
  /** The next due time of each schedule. Searching the calendar is too slow to repeat at every look. */
  readonly #next = new Map<number, { after: string | number; due: DueTime }>();

  constructor(private readonly queue: Queue) {}

  /** Queues the schedule's next time, if that has come. */
  async advance(schedule: StoredSchedule): Promise<void> {
    const { id, latest, now } = schedule;
    if (latest && !latest.isDone) return this.#keepQueued(schedule, latest.jobId);
    const due = this.#nextOf(schedule);
    if (due.at > now || (due.localTime === NEVER && latest?.localTime === NEVER)) return;
    const jobId = await recordDueTime(this.queue.db, id, due);
    if (jobId) await this.#send(schedule, jobId);
  }

  #nextOf(schedule: StoredSchedule): DueTime {
    const { id, latest, addedAt } = schedule;
    const after = latest?.jobId ?? addedAt;
    const known = this.#next.get(id);
    if (known && known.after === after) return known.due;
    const due = timingFault(schedule)
      ? { at: latest?.at ?? addedAt, localTime: NEVER, isSkipped: false }
      : firstUnqueued(schedule);
    this.#next.set(id, { after, due });
    return due;
  }

  /** A due time's job may never have reached the queue, or may have ended there with no outcome. */
  async #keepQueued(schedule: StoredSchedule, jobId: string): Promise<void> {
    const { boss } = this.queue;
    const state = (await boss.getJobById(SCHEDULES, jobId))?.state;
    if (state === "failed" || state === "cancelled") await boss.deleteJob(SCHEDULES, jobId);
    else if (state) return;
    await this.#send(schedule, jobId, state === "failed" ? "it failed on every try" : undefined);
  }

  async #send(schedule: StoredSchedule, id: string, failure?: string): Promise<void> {
    const never = timingFault(schedule);
    const fault = never ? `it can never run: ${never.message}` : failure;
    await this.queue.boss.send(
      SCHEDULES,
      { ...(await jobOf(this.queue.db, schedule)), fault },
      { ...JOB_OPTIONS, id },
    );
  }
}
