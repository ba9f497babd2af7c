import { createHash } from "node:crypto";
import { type Engine, type Task, answerLength, solve } from "../../valuation/tasks.js";
import { VERSION } from "../../core/version.js";

/** Whoever works out tasks away from this thread. */
export interface Solver {
  /** The releases of Node that worked out its answers so far, where they may not be this one. */
  readonly nodeVersions?: ReadonlySet<string>;
  takes(task: Task): boolean;
  /** By key. */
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

/** Lets the pure, synchronous arithmetic share its tasks, and have them worked out elsewhere. */
export class TaskRunner {
  readonly #answers = new Map<string, Float64Array>();
  #wanted: Map<string, Task> | undefined;

  constructor(private readonly solver: Solver) {}

  readonly engine: Engine = (task) => {
    const key = taskKey(task);
    const known = this.#answers.get(key);
    if (known || !this.#wanted) return known ?? solve(task);
    if (this.solver.takes(task)) {
      this.#wanted.set(key, task);
      return new Float64Array(answerLength(task));
    }
    return this.#answers.set(key, solve(task)).get(key)!;
  };

  /** Tasks that go elsewhere are first answered with zeros. Only a pass that lacked no answer is returned. */
  async settle<Output>(work: () => Output): Promise<Output> {
    for (;;) {
      const wanted = (this.#wanted = new Map<string, Task>());
      let output: Output;
      try {
        output = work();
      } finally {
        this.#wanted = undefined;
      }
      if (wanted.size === 0) return output;
      const answers = await this.solver.solveAll(wanted);
      for (const [key, task] of wanted) {
        const answer = answers.get(key);
        if (answer?.length !== answerLength(task)) throw new Error("a valuation came back incomplete");
        this.#answers.set(key, answer);
      }
    }
  }
}
