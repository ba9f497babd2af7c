// TVFOG: the certainty-equivalent PVFP less the mean of the scenarios'. Traditional products have none.
import { entry, groupBy } from "../../core/records.js";
import { sumOf } from "../../core/statistics.js";
import type { Assumptions } from "../assumptions.js";
import { type Book, type Cohort, cellsAt, monthsLeft } from "../policies/book.js";
import type { Product } from "../run/product.js";
import { batchBounds, hasNoVolatility } from "../scenarios/market.js";
import { creditingOf } from "./rules.js";
import { AIMED_WORK, MOST_POLICIES, type RealWorld, type ScenarioTask, monthsOfWork } from "./simulate.js";

export interface TimeValue {
  /** The time value after tax. The amounts below are after tax too. */
  readonly total: number;
  /** The total as each batch of scenarios alone would give it. Empty where nothing is simulated. */
  readonly batches: Float64Array;
  readonly byPolicy: ReadonlyMap<string, number>;
}

function inChunks(cohorts: Book): Cohort[][] {
  const chunks: Cohort[][] = [[]];
  let room = MOST_POLICIES;
  for (const cohort of cohorts) {
    const live = [...cohort.duration.keys()].filter((cell) => cohort.duration[cell]! < cohort.termMonths);
    while (live.length) {
      if (room === 0) room = chunks.push([]) && MOST_POLICIES;
      const cells = live.splice(0, room);
      chunks.at(-1)!.push(cellsAt(cohort, cells));
      room -= cells.length;
    }
  }
  return chunks.filter((chunk) => chunk.length);
}

const NO_CAPITAL = { reserve: 0, sum_at_risk: 0, premium: 0 };

function tasksFor(
  product: Product,
  chunk: Book,
  assumptions: Assumptions,
  realWorld: RealWorld | undefined,
): ScenarioTask[] {
  const { market, sampling } = assumptions;
  const months = monthsLeft(chunk);
  const whole = {
    kind: "scenarios" as const,
    product: {
      ...product,
      required_capital: NO_CAPITAL,
      non_hedgeable_capital: NO_CAPITAL,
      capital_shocks: undefined,
    },
    cohorts: chunk.map(
      ({ product, sex, issueAge, termMonths, paysPremium, columns, duration, accounts }) => ({
        product,
        sex,
        issueAge,
        termMonths,
        paysPremium,
        columns,
        duration,
        fields: accounts!.fields,
      }),
    ),
    months,
    curve: new Float64Array(months + 12 * creditingOf(product).term + 1).map((_, t) => assumptions.curve(t)),
    inflation: assumptions.inflation,
    investmentExpense: assumptions.investment_expense,
    market,
    sampling,
    realWorld,
  };
  const batches = [...batchBounds(sampling).keys()].slice(0, -1);
  const perTask = Math.max(
    1,
    Math.floor((AIMED_WORK * batches.length) / (monthsOfWork(whole) * sampling.count)),
  );
  return [...groupBy(batches, (batch) => Math.floor(batch / perTask)).values()].map((some) => ({
    ...whole,
    batches: some,
  }));
}

const simulatedIn = (book: Book, { market }: Assumptions): Book =>
  hasNoVolatility(market) ? [] : book.filter(({ accounts }) => accounts);

export function* scenarioTasks(
  book: Book,
  assumptions: Assumptions,
  realWorld?: RealWorld,
): Generator<{ chunk: Book; tasks: ScenarioTask[] }> {
  for (const [name, cohorts] of groupBy(simulatedIn(book, assumptions), ({ product }) => product))
    for (const chunk of inChunks(cohorts))
      yield { chunk, tasks: tasksFor(entry(assumptions.products, name), chunk, assumptions, realWorld) };
}

export function timeValue(book: Book, assumptions: Assumptions, realWorld?: RealWorld): TimeValue {
  const bounds = batchBounds(assumptions.sampling);
  const batches = new Float64Array(simulatedIn(book, assumptions).length && bounds.length - 1);
  const byPolicy = new Map<string, number>();
  for (const { chunk, tasks } of scenarioTasks(book, assumptions, realWorld)) {
    const ids = chunk.flatMap(({ accounts }) => accounts!.ids);
    const counts = chunk.flatMap(({ count }) => [...count]);
    for (const task of tasks) {
      assumptions.engine(task).forEach((shortfall, at) => {
        const [batch, place] = [task.batches[Math.floor(at / ids.length)]!, at % ids.length];
        const amount = shortfall * counts[place]! * (1 - assumptions.tax_rate);
        batches[batch]! += amount;
        byPolicy.set(
          ids[place]!,
          (byPolicy.get(ids[place]!) ?? 0) +
            (amount * (bounds[batch + 1]! - bounds[batch]!)) / assumptions.sampling.count,
        );
      });
    }
  }
  return { total: sumOf(byPolicy.values()), batches, byPolicy };
}
