// A close's side of the queue: it sends the valuations to the workers, and waits for their answers.
import { EnvironmentError } from "../errors.js";
import type { Session } from "../pipeline/session.js";
import type { Solver } from "../pipeline/workshop.js";
import { firstFailure, workerCount } from "../store/presence.js";
import { answersTo, dropOldValuations, putTask } from "../store/valuations.js";
import type { Task } from "../valuation/tasks.js";
import { VERSION } from "../version.js";
import { decode, encode } from "./encoding.js";
import { patiently, pause } from "./patience.js";
import { JOB_OPTIONS, type Queue, VALUATIONS, withQueue } from "./queue.js";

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

async function solveAll(
  session: Session,
  queue: Queue,
  tasks: ReadonlyMap<string, Task>,
  wait: number,
): Promise<Map<string, Float64Array>> {
  const { boss, db } = queue;
  const answers = new Map<string, Float64Array>();
  const open = (): string[] => [...tasks.keys()].filter((key) => !answers.has(key));
  const collect = async (): Promise<void> => {
    for (const { key, answer } of await answersTo(db, open())) answers.set(key, decode(answer));
  };
  await dropOldValuations(db);
  await collect();
  session.log.info(
    { jobs: tasks.size, kept: answers.size },
    `${tasks.size} valuations, of which ${answers.size} were already done`,
  );

  const jobs: string[] = [];
  for (const key of open()) {
    await putTask(db, key, encode(tasks.get(key)));
    jobs.push((await boss.send(VALUATIONS, { key, version: VERSION } satisfies ValuationJob, JOB_OPTIONS))!);
  }
  const checkWorkers = workerWatch(session, queue, wait);
  while (answers.size < tasks.size) {
    session.progress("bridge", `${answers.size} of ${tasks.size} valuations`);
    const failure = await firstFailure(db, jobs);
    if (failure) {
      await boss.cancel(VALUATIONS, jobs);
      throw new EnvironmentError(
        `a valuation failed ${failure.tries} times, so nothing was recorded: ${failure.cause}`,
      );
    }
    await checkWorkers();
    await pause(POLL_MS);
    await collect();
  }
  return answers;
}

/** After an outage the close starts again, and finds the finished jobs. `wait` is how many seconds to go without a worker. */
export function distributed<Value>(
  session: Session,
  wait: number,
  close: (solver: Solver) => Promise<Value>,
): Promise<Value> {
  return withQueue(session, "--distributed", (queue) =>
    patiently(
      () => close({ takes: () => true, solveAll: (tasks) => solveAll(session, queue, tasks, wait) }),
      session.log,
    ),
  );
}
