// The scenario task: how much less each policy is worth in the scenarios than on the central path.
import type { Product } from "../../model/product.js";
import type { CohortKey } from "../book.js";
import type { View } from "../scenarios/economy.js";
import { type Market, type Sampling, batchBounds } from "../scenarios/market.js";
import { centralPath, pathsOf } from "../scenarios/paths.js";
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

const policyCount = ({ cohorts }: ScenarioTask): number =>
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

/** For each batch, each policy's mean shortfall before tax. */
export function simulate(task: ScenarioTask): Float64Array {
  const { product, months, market, sampling, realWorld } = task;
  const policies = task.cohorts.flatMap((cohort) => prepare(product, cohort, cohort.fields));
  const courseOn = navigator(product, market, (t) => task.curve[t]!, months, realWorld?.view);
  const [excess, discount] = [
    (realWorld?.excess ?? 0) / 12,
    realWorld && new Float64Array(months + 1).fill(1),
  ];
  const costs = { ...costsOf(product, task.inflation, task.investmentExpense, months), excess, discount };

  const valuesOn = (
    path: Parameters<typeof courseOn>[0],
    use: (place: number, value: number) => void,
  ): void => {
    const course = courseOn(path);
    const fixed = realWorld?.discountRate === undefined ? 0 : (1 + realWorld.discountRate) ** (1 / 12);
    for (let t = 1; discount && t <= months; t++)
      discount[t] = discount[t - 1]! / (fixed || course.economy.cash[t]! + excess - costs.expense);
    for (let place = 0; place < policies.length; place++) {
      const { rules, policy, d, q } = policies[place]!;
      if (d < q.length) use(place, rollForward(rules, policy, d, q, course, costs));
    }
  };
  const [central, answer, bounds] = [
    new Float64Array(policies.length),
    new Float64Array(simulationLength(task)),
    batchBounds(sampling),
  ];
  valuesOn(centralPath(months), (place, value) => (central[place] = value));
  task.batches.forEach((batch, index) => {
    const [means, size] = [answer.subarray(index * policies.length), bounds[batch + 1]! - bounds[batch]!];
    for (const path of pathsOf(market, sampling, batch, months))
      valuesOn(path, (place, value) => (means[place]! += (central[place]! - value) / size));
  });
  return answer;
}
