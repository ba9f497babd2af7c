// The scenario task: how much less each policy is worth in the scenarios than on the central path.
import { entry, groupBy } from "../../core/records.js";
import type { CohortKey } from "../policies/book.js";
import { definitionOf } from "../products/registry.js";
import type { Product } from "../run/product.js";
import { type Market, type Sampling, batchBounds } from "../scenarios/market.js";
import { Economy, type View, centralPath, pathsOf } from "../scenarios/paths.js";
import { PAYMENT_WIDTH, valueOfPayments } from "./payments.js";
import { costsOf, prepare, productPathBuilder } from "./prepare.js";
import { rollForward, stocksOf } from "./roll-forward.js";
import { creditingOf } from "./rules.js";

/** A valuation on a best estimate of returns, and not a risk-neutral one. */
export interface RealWorld {
  readonly view: View;
  /** What the shareholders earn a year on their own assets, above cash. */
  readonly excess: number;
  /** Without a discount rate, profits are discounted at what those assets earn. */
  readonly discountRate?: number;
}

/** A scenario task has no counts and no tax rate, so runs that differ only in those can share it. */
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
  readonly realWorld?: RealWorld;
}

/** These limits set the size of a task or a bundle, and move no figure. Work is in policy-scenario-months. */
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

/** A key that is the same for tasks whose accounts roll alike, because they differ only in their death and lapse rates. */
export function accountsKey(task: ScenarioTask): string {
  const { product, cohorts, curve, inflation, investmentExpense, realWorld } = task;
  const { dynamic_lapse: dynamic } = product;
  const dynamic_lapse = dynamic && { ...dynamic, rate_gap: dynamic.rate_gap > 0 };
  const terms = { ...product, mortality: null, lapse: null, dynamic_lapse };
  return JSON.stringify(
    [terms, cohorts, curve, inflation, investmentExpense, realWorld],
    (_, value: unknown) => {
      if (typeof value === "object" && value !== null && "hash" in value) return value.hash;
      return value instanceof Float64Array || value instanceof Int32Array ? value.join() : value;
    },
  );
}

/**
 * Returns a way to value some tasks' policies on whatever path an economy is following. The tasks have one
 * `accountsKey`. Each answer overwrites the last.
 */
function valuer(tasks: readonly ScenarioTask[], economy: Economy): () => Float64Array[] {
  const { product, months, market, realWorld, inflation, investmentExpense } = tasks[0]!;
  const policies = tasks.map((task) =>
    task.cohorts.flatMap((cohort) => prepare(task.product, cohort, cohort.fields)),
  );
  const first = policies[0]!;
  const reserves = first.map(({ rules, policy, d }) =>
    d < rules.instalments.length ? stocksOf(rules, policy, d).reserve : 0,
  );
  const rateGaps = tasks.map((task) => task.product.dynamic_lapse?.rate_gap ?? 0);
  const buildPath = productPathBuilder(product, market, economy);
  const excess = (realWorld?.excess ?? 0) / 12;
  const discount = realWorld && new Float64Array(months + 1).fill(1);
  const fixed = realWorld?.discountRate === undefined ? 0 : (1 + realWorld.discountRate) ** (1 / 12);
  const costs = { ...costsOf(product, inflation, investmentExpense, months), excess, discount };
  const payments = tasks.length > 1 ? new Float64Array(PAYMENT_WIDTH * (months + 1)) : undefined;
  const quickValue = payments ? undefined : definitionOf(product).account!.quickValue;
  const values = tasks.map(() => new Float64Array(first.length));
  return () => {
    const path = buildPath();
    for (let t = 1; discount && t <= months; t++)
      discount[t] = discount[t - 1]! / (fixed || economy.cash[t]! + excess - costs.expense);
    for (let place = 0; place < first.length; place++) {
      const { rules, policy, d, q } = first[place]!;
      if (d >= q.length) continue;
      values[0]![place] = quickValue
        ? quickValue(rules, policy, d, q, path, costs)
        : rollForward(rules, policy, d, q, path, costs, undefined, payments);
      for (let other = 1; other < tasks.length; other++) {
        const own = policies[other]![place]!;
        const [reserve, gap] = [reserves[place]!, rateGaps[other]!];
        values[other]![place] = valueOfPayments(payments!, reserve, own.rules, gap, d, own.q, path, costs);
      }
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
  const answers = tasks.map((task) => new Float64Array(simulationLength(task)));
  // A real-world task has its own discounting, and may hold a hedge whose size depends on deaths and lapses.
  const alike = groupBy(tasks.keys(), (index) =>
    tasks[index]!.realWorld ? index : accountsKey(tasks[index]!),
  );
  const runs = [...alike.values()].map((indexes) => {
    const own = indexes.map((index) => tasks[index]!);
    const economy = economyOf(own[0]!);
    return {
      values: valuer(own, economy),
      // The central path may hold a hedge too, so each task is valued there alone.
      central: own.map((task) => valuer([task], economy)()[0]!),
      means: indexes.map((index) => answers[index]!),
    };
  });

  const bounds = batchBounds(sampling);
  batches.forEach((batch, index) => {
    const size = bounds[batch + 1]! - bounds[batch]!;
    for (const scenario of pathsOf(market, sampling, batch, months)) {
      for (const economy of economies.values()) economy.follow(scenario);
      for (const { values, central, means } of runs)
        values().forEach((found, task) => {
          for (let place = 0; place < found.length; place++)
            means[task]![index * found.length + place]! += (central[task]![place]! - found[place]!) / size;
        });
    }
  });
  return answers;
}
