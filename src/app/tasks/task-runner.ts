import { createHash } from "node:crypto";
import { VERSION } from "../../core/version.js";
import type { Planned } from "../../movement/step.js";
import { tasksOf } from "../../valuation/requirements.js";
import { type Engine, type Task, answerLength, solve } from "../../valuation/tasks.js";

/** Whoever works out tasks away from this thread. */
export interface Solver {
  /** The releases of Node that worked out the solver's answers so far, where they may not be this one. */
  readonly nodeVersions?: ReadonlySet<string>;
  takes(task: Pick<Task, "kind">): boolean;
  /** The tasks and their answers have the same keys. */
  solveAll(tasks: ReadonlyMap<string, Task>): Promise<Map<string, Float64Array>>;
}

const LONG = 10_000;
const digests = new WeakMap<object, string>();

/** Scenarios from a file are in every task, and are hashed once. */
function digestOf(vector: Float64Array | Int32Array): string {
  if (!digests.has(vector)) digests.set(vector, createHash("sha256").update(vector).digest("hex"));
  return digests.get(vector)!;
}

function taskKey(task: Task): string {
  const hash = createHash("sha256").update(VERSION);
  const outline = JSON.stringify(task, (_, value: unknown) => {
    // A mortality table already has the hash of its rates.
    if (typeof value === "object" && value !== null && "hash" in value) return value.hash;
    if (!(value instanceof Float64Array || value instanceof Int32Array)) return value;
    if (value.length > LONG) return digestOf(value);
    hash.update(value);
    return value.length;
  });
  return hash.update(outline).digest("hex");
}

/** Solves the valuations that some work requires, and hands the answers to the pure, synchronous arithmetic. */
export class TaskRunner {
  /** How many costly tasks were asked for without having been required. Each was solved alone, on this thread. */
  undeclared = 0;
  readonly #answers = new Map<string, Float64Array>();
  #isApplying = false;

  constructor(readonly solver: Solver) {}

  /** Outside `run`, single policies are projected. Their run-offs are many and cheap, so they are not kept. */
  readonly engine: Engine = (task) => {
    const key = taskKey(task);
    const known = this.#answers.get(key);
    if (known) return known;
    if (!this.#isApplying && task.kind === "run_off") return solve(task);
    if (this.solver.takes(task)) this.undeclared++;
    return this.#answers.set(key, solve(task)).get(key)!;
  };

  /** Gives the solver, in one round, each required task that it takes and has not yet answered. Then applies the work. */
  async run<Output>({ requires, apply }: Planned<Output>): Promise<Output> {
    const wanted = new Map<string, Task>();
    for (const requirement of requires) {
      for (const task of tasksOf(requirement)) {
        const key = this.solver.takes(task) && taskKey(task);
        if (key && !this.#answers.has(key)) wanted.set(key, task);
      }
    }
    const answers = wanted.size ? await this.solver.solveAll(wanted) : undefined;
    for (const [key, task] of wanted) {
      const answer = answers?.get(key);
      if (answer?.length !== answerLength(task)) throw new Error("a valuation came back incomplete");
      this.#answers.set(key, answer);
    }
    this.#isApplying = true;
    try {
      return apply();
    } finally {
      this.#isApplying = false;
    }
  }
}
