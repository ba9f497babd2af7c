// One policy through the period, and how much of it each stage of the bridge values.
import type { Book, CohortKey } from "../../../valuation/policies/book.js";
import type { History, PolicyEntry } from "../../../valuation/policies/policy-entry.js";

/** A policy in one run. Its benefit and premium are for each of its count. */
export interface PolicyRecord extends CohortKey {
  readonly duration: number;
  readonly count: number;
  readonly benefit: number;
  readonly premium: number;
  readonly single: number;
}

export function recordOfEntry({
  cohort,
  duration,
  count,
  benefit,
  premium,
  single,
}: PolicyEntry): PolicyRecord {
  return { ...cohort.key, duration, count, benefit, premium, single };
}

/** The policies that a bridge run values. All but the first are at the closing date. */
export const POPULATION_WORDING = {
  opening: "the opening policies, at the opening date",
  expected: "the opening policies less expected deaths and lapses",
  after_deaths: "the opening policies less actual deaths and expected lapses",
  survivors: "the opening policies less actual deaths and lapses",
  carried: "the closing policies that are not new",
  closing: "all the closing policies",
} as const;
export type Population = keyof typeof POPULATION_WORDING;

/** The shares of an opening policy that were expected to die and to lapse within the period. */
export interface ExpectedExits {
  readonly deaths: number;
  readonly lapses: number;
}

export const isFromClosingRun = (population: Population): boolean =>
  population === "carried" || population === "closing";

/** How many of a policy are in a population, n months after the opening date. */
export function countIn(
  population: Population,
  { opening, closing, deaths, lapses }: History,
  expected: ExpectedExits,
  n: number,
): number {
  if (population === "closing") return closing?.count ?? 0;
  if (population === "carried") return closing && closing.duration > n ? closing.count : 0;
  if (!opening) return 0;
  const { count } = opening;
  if (population === "opening") return count;
  if (population === "expected") return count * (1 - expected.deaths - expected.lapses);
  return count - deaths - (population === "survivors" ? lapses : count * expected.lapses);
}

export function bookOf({ duration, count, benefit, premium, single, ...key }: PolicyRecord): Book {
  return [
    {
      ...key,
      duration: Int32Array.of(duration),
      count: Float64Array.of(count),
      benefit: Float64Array.of(count * benefit),
      premium: Float64Array.of(count * premium),
      single: Float64Array.of(count * single),
    },
  ];
}
