import { hostname } from "node:os";
import { errorMessage, isOutage, withoutPasswords } from "../../core/errors.js";
import type { Session } from "../session.js";
import { threadCount, threadPool } from "../tasks/threads.js";
import { WorkerHeartbeat, abandonedJobs } from "../../store/jobs/worker-heartbeat.js";
import { readSchedules } from "../../store/jobs/schedules.js";
import { DueJobs } from "./due-jobs.js";
import { type WorkerContext, type Handler, scheduled, valuation, webhook } from "./handlers.js";
import { withRetry, pause } from "../tasks/retry.js";
import { SCHEDULES, VALUATIONS, WEBHOOKS, withQueue } from "../tasks/queue.js";

export interface WorkerSettings {
  /** Stops the worker, once the jobs in hand are done. */
  readonly signal: AbortSignal;
}

export interface Worked {
  worker: string;
  jobs: number;
}

const POLL_MS = 500;
const WATCH_MS = 2000;
/** A schedule has one due job at a time, so one that hangs leaves a place for the others. */
const SCHEDULED_AT_ONCE = 2;

class Worker {
  jobs = 0;
  #isCutOff = false;
  /** What last went wrong in queueing each schedule's job, so that it is logged once. */
  readonly #faults = new Map<number, string>();

  constructor(
    private readonly context: WorkerContext,
    private readonly heartbeat: WorkerHeartbeat,
    private readonly signal: AbortSignal,
  ) {}

  /** Repeats some work until `until`, resting whenever it finds nothing to do. No error ends the loop. */
  async repeat(work: () => Promise<boolean>, rest: number, until: AbortSignal = this.signal): Promise<void> {
    while (!until.aborted) {
      const wasBusy = await work().catch((error: unknown) => {
        if (!isOutage(error) || !this.#isCutOff) this.context.log.warn(withoutPasswords(errorMessage(error)));
        this.#isCutOff ||= isOutage(error);
        return false;
      });
      if (!wasBusy) await pause(rest, until);
    }
  }

  async take<Data>(queue: string, handle: Handler<Data>): Promise<boolean> {
    const { boss, log } = this.context;
    const [job] = await boss.fetch<Data>(queue, { includeMetadata: true });
    if (!job) return false;
    await this.heartbeat.holding(job.id, async () => {
      try {
        await withRetry(() => handle(this.context, job), log, this.signal);
        await boss.complete(queue, job.id);
        this.jobs++;
      } catch (error) {
        const message = withoutPasswords(errorMessage(error));
        log.warn(`a job failed, on try ${job.retryCount + 1} of ${job.retryLimit + 1}: ${message}`);
        await boss.fail(queue, job.id, { message });
      }
    });
    return true;
  }

  async queueDueJobs(due: DueJobs): Promise<boolean> {
    for (const schedule of await readSchedules(this.context.db)) {
      try {
        await due.advance(schedule);
        this.#faults.delete(schedule.id);
      } catch (error) {
        if (isOutage(error)) throw error;
        const message = `${schedule.name} cannot be queued: ${withoutPasswords(errorMessage(error))}`;
        if (this.#faults.get(schedule.id) !== message) this.context.log.warn(message);
        this.#faults.set(schedule.id, message);
      }
    }
    return false;
  }

  async watch(): Promise<boolean> {
    const { boss, db, log } = this.context;
    await this.heartbeat.keep();
    if (this.#isCutOff) log.info("the database is back");
    this.#isCutOff = false;
    for (const { id, name } of await abandonedJobs(db)) {
      log.warn("a job's worker has gone, so it is queued again");
      await boss.fail(name, id, { message: "its worker stopped while working on it" });
    }
    return false;
  }
}

/** Takes valuations on every core, and beside them scheduled jobs and webhooks. */
export function work(session: Session, { signal }: WorkerSettings): Promise<Worked> {
  const [name, lanes] = [`${hostname()}:${process.pid}`, threadCount()];
  return withQueue(
    session,
    "mcev worker",
    async (queue) => {
      const threads = await threadPool("app/jobs/thread.js", lanes + SCHEDULED_AT_ONCE);
      const [heartbeat, due] = [new WorkerHeartbeat(queue.url), new DueJobs(queue)];
      const worker = new Worker({ ...queue, worker: name, threads, log: session.log }, heartbeat, signal);
      const finished = new AbortController();
      try {
        await heartbeat.keep();
        session.log.info({ worker: name }, `the worker ${name} is ready`);
        const watching = worker.repeat(() => worker.watch(), WATCH_MS, finished.signal);
        await Promise.all([
          ...Array.from({ length: lanes }, () =>
            worker.repeat(() => worker.take(VALUATIONS, valuation), POLL_MS),
          ),
          worker.repeat(() => worker.queueDueJobs(due), POLL_MS),
          ...Array.from({ length: SCHEDULED_AT_ONCE }, () =>
            worker.repeat(() => worker.take(SCHEDULES, scheduled), POLL_MS),
          ),
          worker.repeat(() => worker.take(WEBHOOKS, webhook), POLL_MS),
        ]);
        finished.abort();
        await watching;
        return { worker: name, jobs: worker.jobs };
      } finally {
        await Promise.all([heartbeat.end(), threads.destroy()]);
      }
    },
    signal,
  );
}
