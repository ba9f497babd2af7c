// The scenario task: how much less each policy is worth in the scenarios than on the central path.
import type { Product } from "../../model/product.js";
import { entry } from "../../model/records.js";
import type { CohortKey } from "../book.js";
import { Economy, type View } from "../scenarios/economy.js";
import { type Market, type Sampling, batchBounds } from "../scenarios/market.js";
import { centralPath, pathsOf } from "../scenarios/paths.js";
import { creditingOf } from "./crediting.js";
import { fundValue } from "./fund-value.js";
import { costsOf, navigator, prepare } from "./products.js";
import { rollForward } from "./roll-forward.js";

/** A valuation on a best estimate of returns, and not a risk-neutral one. */
export interface RealWorld {
  readonly view: View;
  /** What the shareholders earn a year on their own assets, above cash. */
  readonly excess: number;
  /** Without one, profits are discounted at what those assets earn. */
  readonly discountRate?: number | undefined;
}

/** It has no counts and no tax rate, so runs that differ only in those share it. */
export interface ScenarioTask {
  readonly kind: "scenarios";
  readonly product: Product;
  readonly cohorts: readonly (CohortKey & { readonly duration: Int32Array; readonly fields: Float64Array })[];
  readonly months: number;
  /** ln D, by month. */
  readonly curve: Float64Array;
  readonly inflation: number;
  readonly investmentExpense: number;
  readonly market: Market;
  readonly sampling: Sampling;
  readonly batches: readonly number[];
  readonly realWorld?: RealWorld | undefined;
}

/** These set the size of a task or a bundle, and move no figure. Work is in policy-scenario-months. */
export const MOST_POLICIES = 1000;
export const AIMED_WORK = 3e7;

export const policyCount = ({ cohorts }: ScenarioTask): number =>
  cohorts.reduce((count, { duration }) => count + duration.length, 0);

export const simulationLength = (task: ScenarioTask): number => task.batches.length * policyCount(task);

/** Policy-months in one scenario. Making the scenario costs about as much as a few policies. */
export function monthsOfWork({ cohorts, months }: Pick<ScenarioTask, "cohorts" | "months">): number {
  return cohorts.reduce(
    (sum, { termMonths, duration }) =>
      duration.reduce((total, d) => total + Math.max(0, termMonths - d), sum),
    4 * months,
  );
}

export function simulationWork(task: ScenarioTask): number {
  return (
    (monthsOfWork(task) * task.sampling.count * task.batches.length) / (batchBounds(task.sampling).length - 1)
  );
}

/** Returns a way to value a task's policies on whatever path an economy is following. Each answer overwrites the last. */
function valuer(task: ScenarioTask, economy: Economy): () => Float64Array {
  const { product, months, market, realWorld } = task;
  const policies = task.cohorts.flatMap((cohort) => prepare(product, cohort, cohort.fields));
  const steer = navigator(product, market, economy);
  const excess = (realWorld?.excess ?? 0) / 12;
  const discount = realWorld && new Float64Array(months + 1).fill(1);
  const fixed = realWorld?.discountRate === undefined ? 0 : (1 + realWorld.discountRate) ** (1 / 12);
  const costs = { ...costsOf(product, task.inflation, task.investmentExpense, months), excess, discount };
  const valueOf = product.type === "variable_annuity" ? fundValue : rollForward;
  const values = new Float64Array(policies.length);
  return () => {
    const course = steer();
    for (let t = 1; discount && t <= months; t++)
      discount[t] = discount[t - 1]! / (fixed || economy.cash[t]! + excess - costs.expense);
    for (let place = 0; place < policies.length; place++) {
      const { rules, policy, d, q } = policies[place]!;
      if (d < q.length) values[place] = valueOf(rules, policy, d, q, course, costs);
    }
    return values;
  };
}

/**
 * For each task and each of its batches, each policy's mean shortfall before tax. The tasks have one market, sampling,
 * length and list of batches, so each path is made once for them all.
 */
export function simulate(tasks: readonly ScenarioTask[]): Float64Array[] {
  const { months, market, sampling, batches } = tasks[0]!;
  const economies = new Map<string, Economy>();
  const economyOf = ({ product, curve, realWorld }: ScenarioTask): Economy => {
    const { term } = creditingOf(product);
    const key = JSON.stringify([term, realWorld?.view, curve.join()]);
    if (!economies.has(key))
      economies.set(
        key,
        new Economy((t) => curve[t]!, months, term, realWorld?.view).follow(centralPath(months)),
      );
    return entry(economies, key);
  };
  const runs = tasks.map((task) => {
    const values = valuer(task, economyOf(task));
    return { values, central: values().slice(), means: new Float64Array(simulationLength(task)) };
  });

  const bounds = batchBounds(sampling);
  batches.forEach((batch, index) => {
    const size = bounds[batch + 1]! - bounds[batch]!;
    for (const path of pathsOf(market, sampling, batch, months)) {
      for (const economy of economies.values()) economy.follow(path);
      for (const { values, central, means } of runs) {
        const found = values();
        for (let place = 0; place < found.length; place++)
          means[index * found.length + place]! += (central[place]! - found[place]!) / size;
      }
    }
  });
  return runs.map(({ means }) => means);
}
