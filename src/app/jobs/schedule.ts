// The commands that add, list, remove and fire schedules.
import { existsSync } from "node:fs";
import path from "node:path";
import { InputError } from "../../core/errors.js";
import { notOneOf, quote } from "../../input/problems.js";
import { Fault, parseName } from "../../input/values/values.js";
import {
  type JobOutcome,
  LATE_AFTER_SECONDS,
  SCHEDULED_JOBS,
  readOutcomes,
} from "../../store/jobs/outcomes.js";
import {
  type NewSchedule,
  type StoredSchedule,
  type Webhook,
  deleteSchedule,
  insertSchedule,
  logFired,
  readSchedules,
} from "../../store/jobs/schedules.js";
import { workerCount } from "../../store/jobs/worker-heartbeat.js";
import type { Db } from "../../store/tables.js";
import type { Session } from "../session.js";
import { nextDueTimes, timingFault, zonedText } from "./cron.js";
import { firstUnqueued, jobOf } from "./due-jobs.js";
import { JOB_OPTIONS, SCHEDULES, needServer, withQueue } from "../tasks/queue.js";

export interface ScheduleSettings {
  readonly job: string;
  /** The close.yaml to run, or the close to verify. By default the latest version of every close is verified. */
  readonly target?: string | undefined;
  /** Five fields: minute, hour, day of month, month and day of week. */
  readonly cron: string;
  /** An IANA time zone. By default UTC. */
  readonly tz?: string | undefined;
  /** The folder for reports. By default reports/scheduled, in the worker's own folder. */
  readonly out?: string | undefined;
  /** A URL to which each failure is posted. */
  readonly webhook?: string | undefined;
  /** The seconds allowed for each call of the webhook, and how many more calls to make if one fails. */
  readonly timeout?: number | undefined;
  readonly retries?: number | undefined;
  /** The month in which the financial year ends, for `reconcile`. */
  readonly yearEnd?: number | undefined;
}

export interface Schedule extends Pick<NewSchedule, "job" | "target" | "out"> {
  name: string;
  cron: string;
  tz: string;
  /** The webhook's host alone, since the rest of its address is often its secret. */
  webhook: string | null;
  last: JobOutcome | null;
  /** The next three times, in ISO 8601 on the clock of the schedule's zone. */
  next: string[];
  /** The earliest time that is over a minute past and has no outcome yet. */
  overdue_since: string | null;
  /** Why the schedule can never run. Only an earlier release accepted such a schedule. */
  fault: string | null;
}

export interface Schedules {
  schedules: Schedule[];
  workers: number;
}

const COMMAND = "mcev schedule";
const TIMES_SHOWN = 3;

const refuse = (key: string, message: string): InputError => new InputError([{ key, message }]);

function webhookOf({ webhook: url, timeout = 10, retries = 5 }: ScheduleSettings): Webhook | undefined {
  if (url === undefined) return undefined;
  const parsed = URL.canParse(url) ? new URL(url) : undefined;
  if (!parsed || !/^https?:$/.test(parsed.protocol) || parsed.username || parsed.password)
    throw refuse("--webhook", "expected an http or https URL, with no user name or password before its host");
  if (!(timeout >= 1 && timeout <= 300)) throw refuse("--timeout", "expected 1 to 300 seconds");
  if (!(Number.isInteger(retries) && retries >= 0 && retries <= 15))
    throw refuse("--retries", "expected 0 to 15");
  return { url, timeout, retries };
}

function scheduleOf(given: string, settings: ScheduleSettings): Omit<NewSchedule, "webhookHost"> {
  const { target, out, yearEnd, tz = "UTC" } = settings;
  const [name, job] = [parseName(given), SCHEDULED_JOBS.find((one) => one === settings.job)];
  if (name instanceof Fault) throw refuse("name", name.message);
  if (!job) throw refuse("job", notOneOf(settings.job, "a job", SCHEDULED_JOBS));
  if (job === "run" && !target) throw refuse("run", "needs the close.yaml to run");
  if (job === "reconcile" && target)
    throw refuse("reconcile", "goes through every close, so it takes no name");
  if (yearEnd !== undefined && !(Number.isInteger(yearEnd) && yearEnd >= 1 && yearEnd <= 12))
    throw refuse("--year-end", "expected a month from 1 to 12");
  const cron = settings.cron.trim();
  const fault = timingFault({ cron, tz });
  if (fault) throw refuse(fault.key, fault.message);
  const isFile = job === "run" || /\.zip$/i.test(target ?? "");
  return {
    name,
    job,
    target: (target && isFile ? path.resolve(target) : target) ?? null,
    cron,
    tz,
    out: out ? path.resolve(out) : null,
    yearEnd: yearEnd ?? null,
  };
}

function timesOf(schedule: StoredSchedule): Pick<Schedule, "next" | "overdue_since" | "fault"> {
  const fault = timingFault(schedule);
  if (fault) return { next: [], overdue_since: null, fault: fault.message };
  const { tz, now, latest } = schedule;
  const waiting = latest && !latest.isDone ? latest : firstUnqueued(schedule);
  return {
    next: nextDueTimes(schedule, { at: now }, TIMES_SHOWN).map(({ at }) => zonedText(tz, at)),
    overdue_since: waiting.at + 1000 * LATE_AFTER_SECONDS < now ? zonedText(tz, waiting.at) : null,
    fault: null,
  };
}

async function listed(db: Db): Promise<Schedules> {
  const schedules: Schedule[] = [];
  for (const schedule of await readSchedules(db)) {
    const { name, job, target, cron, tz, out, webhookHost: webhook } = schedule;
    const [last = null] = await readOutcomes(db, { schedule: name });
    schedules.push({ name, job, target, cron, tz, out, webhook, last, ...timesOf(schedule) });
  }
  return { schedules, workers: await workerCount(db) };
}

async function named(db: Db, name: string): Promise<StoredSchedule> {
  const all = await readSchedules(db);
  const found = all.find((one) => one.name === name.normalize("NFC"));
  if (found) return found;
  const names = all.map((one) => one.name);
  throw new InputError([{ message: notOneOf(name, "a schedule", names) }]);
}

function serverOf(session: Session): Promise<Db> {
  needServer(session, COMMAND);
  return session.database();
}

/** Listing does not open the queue, which an auditor has no right to. */
export async function listSchedules(session: Session): Promise<Schedules> {
  return listed(await serverOf(session));
}

export async function addSchedule(
  session: Session,
  name: string,
  settings: ScheduleSettings,
): Promise<Schedules> {
  needServer(session, COMMAND);
  const [schedule, webhook] = [scheduleOf(name, settings), webhookOf(settings)];
  if (schedule.job === "run" && !existsSync(schedule.target!))
    session.log.warn(`${schedule.target} is not on this machine. It must be on every worker's`);

  // The owner makes the queue now, since a worker's role may not have the right to.
  return withQueue(session, COMMAND, async ({ db }) => {
    const webhookHost = webhook ? new URL(webhook.url).host : null;
    if (!(await insertSchedule(db, { ...schedule, webhookHost }, webhook)))
      throw new InputError([{ message: `${quote(name)} is already a schedule. Remove it first` }]);
    return listed(db);
  });
}

/** A removed schedule's outcomes stay, and a worker passes over any of its jobs that is still queued. */
export async function removeSchedule(session: Session, name: string): Promise<Schedules> {
  const db = await serverOf(session);
  await deleteSchedule(db, (await named(db, name)).id);
  return listed(db);
}

/** Queues a schedule's job now, without waiting for it. */
export function fireSchedule(session: Session, name: string): Promise<{ job_id: string; workers: number }> {
  return withQueue(session, COMMAND, async ({ boss, db }) => {
    const schedule = await named(db, name);
    await logFired(db, schedule.id);
    const id = await boss.send(SCHEDULES, await jobOf(db, schedule), JOB_OPTIONS);
    return { job_id: id!, workers: await workerCount(db) };
  });
}

export async function scheduleHistory(
  session: Session,
  name: string | undefined,
  limit: number = 50,
): Promise<{ outcomes: JobOutcome[] }> {
  return {
    outcomes: await readOutcomes(await serverOf(session), { schedule: name?.normalize("NFC"), limit }),
  };
}
