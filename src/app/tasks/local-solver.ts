import { formatPercent } from "../../core/money.js";
import { entry } from "../../core/records.js";
import { bundlesOf } from "../../valuation/accounts/bundles.js";
import { policyCount, simulate, simulationLength, simulationWork } from "../../valuation/accounts/simulate.js";
import type { Session, StageName } from "../session.js";
import { threadCount, threadPool } from "./threads.js";
import type { Solver } from "./task-runner.js";

/** In policy-scenario-months. Less than this is done sooner than threads can start. */
const WORTH_THREADS = 2e7;

/** Runs scenarios on every core. */
export function localSolver(session: Session, stage: StageName): Solver {
  return {
    takes: ({ kind }) => kind === "scenarios",
    async solveAll(wanted) {
      const tasks = [...wanted].flatMap(([key, task]) =>
        task.kind === "scenarios" ? [[key, task] as const] : [],
      );
      const total = tasks.reduce((sum, [, task]) => sum + simulationWork(task), 0);
      const threads = total < WORTH_THREADS ? 1 : threadCount();
      const queue = bundlesOf(tasks, threads).sort((a, b) => a.work - b.work);
      const pool = threads > 1 ? await threadPool("valuation/accounts/simulate.js", threads) : undefined;
      const answers = new Map(tasks.map(([key, task]) => [key, new Float64Array(simulationLength(task))]));
      let done = 0;
      const lane = async (): Promise<void> => {
        for (let next = queue.pop(); next; next = queue.pop()) {
          const { keys, tasks: own, batchesBefore, work } = next;
          const parts = pool
            ? ((await pool.run(own, { name: "simulate" })) as Float64Array[])
            : simulate(own);
          keys.forEach((key, at) =>
            entry(answers, key).set(parts[at]!, batchesBefore * policyCount(own[at]!)),
          );
          done += work;
          session.progress(stage, `scenarios: ${formatPercent(Math.round((100 * done) / total) / 100)}`);
        }
      };
      await Promise.all(Array.from({ length: threads }, lane)).finally(() => pool?.destroy());
      return answers;
    },
  };
}
