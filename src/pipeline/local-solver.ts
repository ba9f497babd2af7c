import type { Piscina } from "piscina";
import { formatPercent } from "../model/money.js";
import { simulationWork } from "../valuation/accounts/simulate.js";
import { type Task, solve } from "../valuation/tasks.js";
import type { Session, StageName } from "./session.js";
import { threadCount, threadPool } from "./threads.js";
import type { Solver } from "./workshop.js";

/** In policy-scenario-months. Less than this is done sooner than threads can start. */
const WORTH_THREADS = 2e7;

const workOf = (task: Task): number => (task.kind === "scenarios" ? simulationWork(task) : 0);

/** Runs scenarios on every core. */
export function localSolver(session: Session, stage: StageName): Solver {
  return {
    takes: ({ kind }) => kind === "scenarios",
    async solveAll(tasks) {
      const queue = [...tasks].sort(([, a], [, b]) => workOf(a) - workOf(b));
      const total = queue.reduce((sum, [, task]) => sum + workOf(task), 0);
      const threads = total < WORTH_THREADS ? 1 : threadCount();
      const pool: Piscina | undefined =
        threads > 1 ? await threadPool("valuation/tasks.js", threads) : undefined;
      const answers = new Map<string, Float64Array>();
      let done = 0;
      const lane = async (): Promise<void> => {
        for (let next = queue.pop(); next; next = queue.pop()) {
          const [key, task] = next;
          answers.set(key, pool ? ((await pool.run(task, { name: "solve" })) as Float64Array) : solve(task));
          session.progress(
            stage,
            `scenarios: ${formatPercent(Math.floor((100 * (done += workOf(task))) / total) / 100)}`,
          );
        }
      };
      await Promise.all(Array.from({ length: threads }, lane)).finally(() => pool?.destroy());
      return answers;
    },
  };
}
