import { existsSync } from "node:fs";
import path from "node:path";
import type PgBoss from "pg-boss";
import { InputError, errorCode, errorMessage } from "../errors.js";
import { Fault, parseName } from "../input/values.js";
import { notOneOf, quote } from "../input/wording.js";
import { contentHash } from "../model/content-hash.js";
import type { Session } from "../pipeline/session.js";
import { type JobOutcome, SCHEDULED_JOBS, readOutcomes } from "../store/outcomes.js";
import { workerCount } from "../store/presence.js";
import { JOB_OPTIONS, type Queue, needServer, withQueue } from "./queue.js";
import type { Webhook } from "./webhook.js";

export interface ScheduleSettings {
  readonly job: string;
  /** For `run`, a close.yaml. For `verify`, a close: by default the latest version of every one. */
  readonly target?: string | undefined;
  /** Five fields: minute, hour, day of month, month and day of week. */
  readonly cron: string;
  /** An IANA time zone. By default UTC. */
  readonly tz?: string | undefined;
  /** By default reports/scheduled, in the worker's own folder. */
  readonly out?: string | undefined;
  /** A URL to which each failure is posted. */
  readonly webhook?: string | undefined;
  /** Seconds for each call, and how many more calls to make if one fails. */
  readonly timeout?: number | undefined;
  readonly retries?: number | undefined;
  /** For `reconcile`. */
  readonly yearEnd?: number | undefined;
}

/** What a worker is given when a schedule fires. */
export interface ScheduledJob extends Pick<JobOutcome, "schedule" | "job" | "target"> {
  readonly out: string | null;
  readonly yearEnd?: number | undefined;
  readonly webhook?: Webhook | undefined;
}

export interface Schedule extends Pick<ScheduledJob, "job" | "target" | "out"> {
  name: string;
  cron: string;
  tz: string;
  /** Only its host, since the rest of a webhook's address is often its secret. */
  webhook: string | null;
  last: JobOutcome | null;
}

export interface Schedules {
  schedules: Schedule[];
  workers: number;
}

const refuse = (key: string, message: string): InputError => new InputError([{ key, message }]);

/** pg-boss keeps one schedule for each queue, whose name may not hold every character. */
const queueOf = (name: string): string => `schedule-${contentHash(name.normalize("NFC")).slice(0, 16)}`;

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

function zoneOf(tz: string): string {
  try {
    new Intl.DateTimeFormat("en", { timeZone: tz });
    return tz;
  } catch {
    throw refuse("--tz", `${quote(tz)} is not a time zone. Expected one such as Europe/Berlin`);
  }
}

function jobOf(name: string, settings: ScheduleSettings): ScheduledJob {
  const { target, out, yearEnd } = settings;
  const [schedule, job] = [parseName(name), SCHEDULED_JOBS.find((one) => one === settings.job)];
  if (schedule instanceof Fault) throw refuse("name", schedule.message);
  if (!job) throw refuse("job", notOneOf(settings.job, "a job", SCHEDULED_JOBS));
  if (job === "run" && !target) throw refuse("run", "needs the close.yaml to run");
  if (job === "reconcile" && target)
    throw refuse("reconcile", "goes through every close, so it takes no name");
  if (yearEnd !== undefined && !(yearEnd >= 1 && yearEnd <= 12))
    throw refuse("--year-end", "expected a month from 1 to 12");
  const isFile = job === "run" || /\.zip$/i.test(target ?? "");
  return {
    schedule,
    job,
    target: (target && isFile ? path.resolve(target) : target) ?? null,
    out: out ? path.resolve(out) : null,
    yearEnd,
    webhook: webhookOf(settings),
  };
}

async function listed({ boss, db }: Queue): Promise<Schedules> {
  const schedules: Schedule[] = [];
  for (const { cron, data, options } of await boss.getSchedules()) {
    const { schedule: name, job, target, out, webhook } = data as ScheduledJob;
    const [last = null] = await readOutcomes(db, { schedule: name });
    schedules.push({
      name,
      job,
      target,
      cron,
      tz: options?.tz ?? "UTC",
      out,
      webhook: webhook ? new URL(webhook.url).host : null,
      last,
    });
  }
  return { schedules: schedules.sort((a, b) => (a.name < b.name ? -1 : 1)), workers: await workerCount(db) };
}

async function named(boss: PgBoss, name: string): Promise<PgBoss.Schedule> {
  const all = await boss.getSchedules();
  const found = all.find((one) => one.name === queueOf(name));
  if (found) return found;
  throw new InputError([
    {
      message: notOneOf(
        name,
        "a schedule",
        all.map(({ data }) => (data as ScheduledJob).schedule),
      ),
    },
  ]);
}

export const listSchedules = (session: Session): Promise<Schedules> =>
  withQueue(session, "mcev schedule", listed);

export function addSchedule(session: Session, name: string, settings: ScheduleSettings): Promise<Schedules> {
  needServer(session, "mcev schedule");
  const [job, tz, cron] = [jobOf(name, settings), zoneOf(settings.tz ?? "UTC"), settings.cron.trim()];
  if (cron.split(/\s+/).length !== 5)
    throw refuse("--cron", `${quote(cron)} does not have five fields. Expected one such as "0 6 * * *"`);
  if (job.job === "run" && !existsSync(job.target!))
    session.log.warn(`${job.target} is not on this machine. It must be on every worker's`);

  return withQueue(session, "mcev schedule", async (queue) => {
    const { boss } = queue;
    if ((await boss.getSchedules()).some((one) => one.name === queueOf(name)))
      throw new InputError([{ message: `${quote(name)} is already a schedule. Remove it first` }]);
    await boss.createQueue(queueOf(name));
    await boss.schedule(queueOf(name), cron, job, { ...JOB_OPTIONS, tz }).catch((error: unknown) => {
      throw errorCode(error)
        ? error
        : refuse("--cron", `${quote(cron)} is not valid: ${errorMessage(error)}`);
    });
    return listed(queue);
  });
}

/** Its outcomes stay. */
export function removeSchedule(session: Session, name: string): Promise<Schedules> {
  return withQueue(session, "mcev schedule", async (queue) => {
    const found = await named(queue.boss, name);
    await queue.boss.unschedule(found.name);
    await queue.boss.purgeQueue(found.name);
    return listed(queue);
  });
}

/** Queues a schedule's job now, without waiting for it. */
export function fireSchedule(session: Session, name: string): Promise<{ job_id: string; workers: number }> {
  return withQueue(session, "mcev schedule", async ({ boss, db }) => {
    const found = await named(boss, name);
    return {
      job_id: (await boss.send(found.name, found.data!, JOB_OPTIONS))!,
      workers: await workerCount(db),
    };
  });
}

export async function scheduleHistory(
  session: Session,
  name: string | undefined,
  limit: number = 50,
): Promise<{ outcomes: JobOutcome[] }> {
  needServer(session, "mcev schedule");
  return {
    outcomes: await readOutcomes(await session.database(), { schedule: name?.normalize("NFC"), limit }),
  };
}
