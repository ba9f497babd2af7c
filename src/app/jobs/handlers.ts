// What a worker does with each kind of job. A job may be delivered twice, so each is safe to repeat.
import path from "node:path";
import type { JobWithMetadata } from "pg-boss";
import type { Piscina } from "piscina";
import { errorCode, errorMessage } from "../../core/errors.js";
import { VERSION } from "../../core/version.js";
import { folderName } from "../../disk/names.js";
import { type JobOutcome, readOutcomes, saveOutcome, saveWebhookCall } from "../../store/jobs/outcomes.js";
import { type Webhook, readSchedules } from "../../store/jobs/schedules.js";
import { openTask, putAnswer } from "../../store/jobs/valuations.js";
import type { Logger } from "../session.js";
import { keyOf, sealed } from "../tasks/answers.js";
import type { ValuationJob } from "../tasks/distribute.js";
import type { ScheduledJob } from "./due-jobs.js";
import { JOB_OPTIONS, type Queue, WEBHOOKS } from "../tasks/queue.js";
import type { Verdict } from "./thread.js";

export interface WorkerContext extends Queue {
  readonly worker: string;
  readonly threads: Piscina;
  readonly log: Logger;
}

export type Handler<Data> = (context: WorkerContext, job: JobWithMetadata<Data>) => Promise<void>;

export const valuation: Handler<ValuationJob> = async (
  { db, threads, worker },
  { data: { key, version } },
) => {
  if (version !== VERSION)
    throw new Error(`the worker ${worker} is mcev ${VERSION}, and the close is run by ${version}`);
  const task = await openTask(db, key);
  if (task === undefined) return;
  if (keyOf(task) !== key)
    throw new Error("its task in mcev.valuation does not have the hash that the close gave it");
  await putAnswer(db, sealed(key, (await threads.run(task, { name: "answer" })) as string, worker));
};

async function verdictOf(
  { threads, url }: WorkerContext,
  { id, data: job, createdOn, retryCount, retryLimit }: JobWithMetadata<ScheduledJob>,
): Promise<Verdict> {
  if (job.fault) return { outcome: "error", summary: job.fault, reports: null };
  // The last try is kept for recording the failure, or a job that kills its worker would vanish without an outcome.
  if (retryCount >= retryLimit)
    return {
      outcome: "error",
      summary: `it was started ${retryCount} times, and each time its worker stopped or failed`,
      reports: null,
    };
  const when = createdOn.toISOString().replace(/[-:]|\.\d+/g, "");
  const out = path.resolve(
    job.out ?? path.join("reports", "scheduled"),
    folderName(job.schedule),
    `${when}-${id.slice(0, 8)}`,
  );
  return (await threads.run({ job, url, out }, { name: "scheduled" })) as Verdict;
}

export const scheduled: Handler<ScheduledJob> = async (context, delivery) => {
  const { boss, db, worker, log } = context;
  const { id, data, startedOn } = delivery;
  const { scheduleId, schedule, job, target, webhook } = data;
  if (!(await readOutcomes(db, { id })).length) {
    const isRemoved = !(await readSchedules(db)).some((one) =>
      scheduleId === undefined ? one.name === schedule : one.id === scheduleId,
    );
    if (isRemoved)
      return log.info({ schedule }, `${schedule} has been removed, so its queued job is not run`);
    const verdict = await verdictOf(context, delivery);
    await saveOutcome(db, {
      job_id: id,
      schedule,
      job,
      target,
      worker,
      started_at: startedOn.toISOString(),
      ...verdict,
    });
  }
  const { outcome, summary, late, due_at } = (await readOutcomes(db, { id }))[0]!;
  log.info(
    { schedule, outcome, late },
    `${schedule} ${outcome}${late ? `, late for ${due_at}` : ""}: ${summary}`,
  );
  // The call is queued under the job's own id, which the queue takes only once.
  if (webhook && outcome !== "passed")
    await boss.send(WEBHOOKS, webhook, {
      ...JOB_OPTIONS,
      id,
      retryLimit: webhook.retries,
      retryBackoff: true,
    });
};

export const webhook: Handler<Webhook> = async ({ db }, { id, data, retryCount }) => {
  const [outcome] = await readOutcomes(db, { id });
  if (!outcome || outcome.webhook_calls.some(({ delivered }) => delivered)) return;
  const call = await callWebhook(data, outcome);
  await saveWebhookCall(db, id, { attempt: retryCount + 1, ...call });
  if (!call.delivered) throw new Error(`the webhook of ${outcome.schedule} failed: ${call.answer}`);
};

/** Posts an outcome once. The answer never holds the address, which may be a secret. */
async function callWebhook(
  { url, timeout }: Webhook,
  outcome: JobOutcome,
): Promise<{ delivered: boolean; answer: string }> {
  // Chat services show `text`.
  const text = `mcev: ${outcome.schedule} ${outcome.outcome === "error" ? "could not be done" : "failed"}. ${outcome.summary}`;
  try {
    const response = await fetch(url, {
      method: "POST",
      headers: { "content-type": "application/json", "idempotency-key": outcome.job_id },
      body: JSON.stringify({ text, ...outcome, webhook_calls: undefined }),
      redirect: "manual",
      signal: AbortSignal.timeout(1000 * timeout),
    });
    await response.body?.cancel();
    return { delivered: response.ok, answer: `HTTP ${response.status}` };
  } catch (error) {
    if (error instanceof Error && error.name === "TimeoutError")
      return { delivered: false, answer: `no answer within ${timeout} s` };
    const cause = (error instanceof Error && error.cause) || error;
    return {
      delivered: false,
      answer: errorCode(cause) ?? errorMessage(cause).replaceAll(url, "the webhook"),
    };
  }
}
