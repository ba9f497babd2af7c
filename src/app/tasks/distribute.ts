// A close's side of the queue: it sends the valuations to the workers, and waits for their answers.
import { EnvironmentError } from "../../core/errors.js";
import { entry } from "../../core/records.js";
import { VERSION } from "../../core/version.js";
import { counted } from "../../report/status.js";
import {
  type StoredAnswer,
  answersTo,
  dropOldValuations,
  dropValuations,
  putTask,
} from "../../store/jobs/valuations.js";
import { firstFailure, workerCount } from "../../store/jobs/worker-heartbeat.js";
import { type Task, solve } from "../../valuation/tasks.js";
import type { Session } from "../session.js";
import type { Solver } from "./task-runner.js";
import { type Answer, agrees, encode, keyOf, sampleOf, unsealed } from "./answers.js";
import { JOB_OPTIONS, type Queue, VALUATIONS, withQueue } from "./queue.js";
import { pause, withRetry } from "./retry.js";

export interface ValuationJob {
  readonly key: string;
  readonly version: string;
}

const POLL_MS = 200;

/** Returns a check to repeat, which warns when the last worker goes and throws if none comes. */
function workerWatch({ log }: Session, { db }: Queue, seconds: number): () => Promise<void> {
  let aloneSince: number | undefined;
  return async () => {
    if ((await workerCount(db)) > 0) return void (aloneSince = undefined);
    if (aloneSince === undefined)
      log.warn(`no worker is running. Start one with mcev worker. Waiting up to ${seconds} s`);
    if (Date.now() - (aloneSince ??= Date.now()) < 1000 * seconds) return;
    throw new EnvironmentError(
      "no worker is running. Start one with mcev worker, and close again: finished jobs are kept",
    );
  };
}

/** Has the workers answer every task that has no sound answer stored. The tasks are by their keys in the database. */
async function collectAnswers(
  session: Session,
  queue: Queue,
  tasks: ReadonlyMap<string, Task>,
  wait: number,
): Promise<Map<string, Answer>> {
  const { boss, db } = queue;
  const answers = new Map<string, Answer>();
  const open = (): string[] => [...tasks.keys()].filter((key) => !answers.has(key));
  /** Keeps the answers that match their seals. The other answers are deleted and returned. */
  const collect = async (): Promise<StoredAnswer[]> => {
    const broken: StoredAnswer[] = [];
    for (const stored of await answersTo(db, open())) {
      const answer = unsealed(stored);
      if (answer) answers.set(stored.key, answer);
      else broken.push(stored);
    }
    if (broken.length)
      await dropValuations(
        db,
        broken.map(({ key }) => key),
      );
    return broken;
  };
  await dropOldValuations(db);
  const discarded = (await collect()).length;
  if (discarded)
    session.log.warn(
      `${counted(discarded, "stored answer")} did not match the seal, and will be worked out again`,
    );
  session.log.info(
    { jobs: tasks.size, kept: answers.size },
    `${tasks.size} valuations, of which ${answers.size} were already done`,
  );

  const jobs: string[] = [];
  for (const key of open()) {
    await putTask(db, key, encode(tasks.get(key)));
    jobs.push((await boss.send(VALUATIONS, { key, version: VERSION } satisfies ValuationJob, JOB_OPTIONS))!);
  }
  const giveUp = async (why: string): Promise<never> => {
    await boss.cancel(VALUATIONS, jobs);
    throw new EnvironmentError(why);
  };
  const checkWorkers = workerWatch(session, queue, wait);
  while (answers.size < tasks.size) {
    session.progress("bridge", `${answers.size} of ${tasks.size} valuations`);
    const failure = await firstFailure(db, jobs);
    if (failure)
      await giveUp(`a valuation failed ${failure.tries} times, so nothing was recorded: ${failure.cause}`);
    await checkWorkers();
    await pause(POLL_MS);
    const [broken] = await collect();
    if (broken)
      await giveUp(
        `an answer from the worker ${broken.worker} does not match its seal, so nothing was recorded. Find what changes rows of mcev.valuation, and close again`,
      );
  }
  return answers;
}

/** A seal shows that an answer is as its worker left it, and not that it is right. */
async function recomputeSample(
  session: Session,
  { db }: Queue,
  tasks: ReadonlyMap<string, Task>,
  answers: ReadonlyMap<string, Answer>,
): Promise<void> {
  const sample = sampleOf(
    [...answers.keys()],
    (key) => `${entry(tasks, key).kind} ${entry(answers, key).worker}`,
  );
  for (const [done, key] of sample.entries()) {
    session.progress("bridge", `${done} of ${sample.length} answers recomputed`);
    const [task, { values, worker }] = [entry(tasks, key), entry(answers, key)];
    if (agrees(task, values, solve(task))) continue;
    await dropValuations(db, [...answers.keys()]);
    throw new EnvironmentError(
      `an answer from the worker ${worker} is not what this machine works out, so nothing was recorded and the workers' answers were deleted. Stop that worker and close again, or close without --distributed`,
    );
  }
  session.log.info(
    { recomputed: sample.length, jobs: tasks.size },
    `recomputed ${sample.length} of the workers' ${tasks.size} answers, and found the same`,
  );
}

function workerSolver(session: Session, queue: Queue, wait: number): Solver {
  const nodeVersions = new Set<string>();
  return {
    nodeVersions,
    takes: () => true,
    async solveAll(wanted) {
      const keys = new Map([...wanted].map(([name, task]) => [name, keyOf(encode(task))]));
      const tasks = new Map([...wanted].map(([name, task]) => [entry(keys, name), task]));
      const answers = await collectAnswers(session, queue, tasks, wait);
      await recomputeSample(session, queue, tasks, answers);
      for (const { nodeVersion } of answers.values()) nodeVersions.add(nodeVersion);
      return new Map([...keys].map(([name, key]) => [name, entry(answers, key).values]));
    },
  };
}

/** After an outage the close starts again, and finds the finished jobs. `wait` is how many seconds to go without a worker. */
export function distributed<Value>(
  session: Session,
  wait: number,
  close: (solver: Solver) => Promise<Value>,
): Promise<Value> {
  return withQueue(session, "--distributed", (queue) =>
    withRetry(() => close(workerSolver(session, queue, wait)), session.log),
  );
}
