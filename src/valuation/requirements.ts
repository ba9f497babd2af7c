// The valuations that some work will ask for, stated before it runs, and the tasks that answer them.
import { entry, groupBy } from "../core/records.js";
import type { RealWorld } from "./accounts/simulate.js";
import { scenarioTasks } from "./accounts/time-value.js";
import type { Assumptions } from "./assumptions.js";
import type { Book } from "./policies/book.js";
import { runOffTask } from "./policies/run-off.js";
import { hasAccount } from "./products/registry.js";
import { underShocks } from "./shocked-capital.js";
import type { Task } from "./tasks.js";

export interface Requirement {
  /** A value is a projection with its time value. Capital shocks are the values that give the capital factors. */
  readonly kind: "projection" | "time value" | "value" | "capital shocks";
  readonly book: Book;
  /** No task depends on the capital factors, so these need not have the factors that the work will use. */
  readonly assumptions: Assumptions;
  readonly realWorld?: RealWorld;
}

export function* tasksOf({ kind, book, assumptions, realWorld }: Requirement): Generator<Task> {
  for (const [name, cohorts] of groupBy(book, ({ product }) => product)) {
    const product = entry(assumptions.products, name);
    if (kind === "capital shocks") {
      const shocks = product.capital_shocks;
      for (const one of shocks ? [product, ...underShocks(product, shocks).flat()] : [])
        yield* tasksOf({
          kind: "value",
          book: cohorts,
          assumptions: { ...assumptions, products: new Map([[name, one]]) },
        });
    } else if (!hasAccount(product)) {
      if (kind !== "time value") yield runOffTask(product, cohorts);
    } else if (kind !== "projection") {
      for (const { tasks } of scenarioTasks(cohorts, assumptions, realWorld)) yield* tasks;
    }
  }
}
