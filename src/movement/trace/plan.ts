// Each step of a modelled segment, as a sum over its policies and an amount of cash.
import { type Decimal, ZERO } from "../../model/money.js";
import { entry } from "../../model/records.js";
import type { Basis } from "../../valuation/basis.js";
import { type Book, aged } from "../../valuation/book.js";
import { expectedExits } from "../../valuation/decrements.js";
import { type ValuedBridge, isModelled } from "../bridge.js";
import type { ModelledPeriod } from "../modelled-period.js";
import type { Position } from "../moves.js";
import {
  type ExpectedExits,
  type History,
  type PolicyRecord,
  type Population,
  bookOf,
  countIn,
  isFromClosingRun,
} from "./history.js";
import { type Measure, expectedMeasures, valueMeasure } from "./measures.js";

/** Some policies on some basis: one side of a step. */
export interface Standing {
  readonly population: Population;
  readonly basis: Basis;
  /** Only this block's policies or, with none, only those in no block. */
  readonly block?: string | undefined;
}

export interface Term extends Standing {
  readonly sign: 1 | -1;
  readonly measure: Measure;
}

export interface StepPlan {
  readonly id: string;
  readonly terms: readonly Term[];
  /** What it does to net worth apart from any policy's reserve or profit. */
  readonly cash: Decimal;
  /** Absent where the policies are not yet, or no longer, the segment's. */
  readonly before?: Standing | undefined;
  readonly after?: Standing | undefined;
}

export interface Plan {
  readonly months: number;
  readonly steps: readonly StepPlan[];
  readonly openingBook: Book;
  /** Every cell that is valued at the closing date. */
  readonly closingCells: Book;
  /** Absent for a segment that joins or leaves, in which nothing is expected. */
  readonly openingBasis?: Basis | undefined;
}

/** Policies that come or go whole, with some assets. */
function dealPlan(
  id: string,
  event: "acquired" | "divested",
  standing: Standing,
  ofReserve: number,
  cash: Decimal,
): StepPlan {
  const term: Term = {
    ...standing,
    sign: event === "acquired" ? 1 : -1,
    measure: valueMeasure(standing.basis, ofReserve),
  };
  return { id, terms: [term], cash, [event === "acquired" ? "after" : "before"]: standing };
}

function continuingSteps(
  { segment: period, steps }: ValuedBridge<ModelledPeriod>,
  trail: readonly Position[],
): StepPlan[] {
  const { opening, closing, months, blocks } = period;
  const afterTax = 1 - opening.basis.tax_rate;
  const expected = expectedMeasures(opening.basis, months);
  const atOpening: Standing = { population: "opening", basis: opening.basis };
  const rollsAt = steps.findIndex(({ id }) => id === "expected_reference");
  const standing = (index: number): Standing =>
    index > rollsAt ? { population: trail[index]!.population, basis: trail[index]!.basis } : atOpening;
  const measures = new Map<Basis, Measure>();
  const term = (sign: 1 | -1, at: Standing): Term => {
    if (!measures.has(at.basis)) measures.set(at.basis, valueMeasure(at.basis, afterTax));
    return { ...at, sign, measure: entry(measures, at.basis) };
  };

  return steps.map(({ id, figures }, index): StepPlan => {
    const block = blocks.find((one) => one.id === id);
    if (block) {
      const own: Standing =
        block.event === "acquired" ? { population: "closing", basis: closing.basis } : atOpening;
      return dealPlan(id, block.event, { ...own, block: id }, 1, block.assets);
    }
    const [before, after, measure] = [standing(index), standing(index + 1), expected.get(id)];
    if (measure)
      return {
        id,
        before: atOpening,
        after,
        terms: [{ ...atOpening, sign: 1, measure }],
        cash: period.adjustedNetWorth.times(measure.onNetWorth),
      };

    const isNil = Object.values(figures).every((amount) => amount.isZero());
    const revalues = before.population !== after.population || (before.basis !== after.basis && !isNil);
    if (!revalues) return { id, before, after, terms: [], cash: figures.fs.plus(figures.rc) };
    const [from, to] = [trail[index]!.state, trail[index + 1]!.state];
    const cash = to.netWorth.minus(from.netWorth).plus(to.reserve.minus(from.reserve).times(afterTax));
    return { id, before, after, terms: [term(-1, before), term(1, after)], cash };
  });
}

/** Nothing, for a segment that has no policies. */
export function planOf(bridge: ValuedBridge, months: number): Plan | undefined {
  if (isModelled(bridge)) {
    const { books, opening } = bridge.segment;
    const closingCells = [...aged(books.opening, months), ...books.wholeClosing];
    return {
      months,
      steps: continuingSteps(bridge, bridge.trail!),
      openingBook: books.wholeOpening,
      closingCells,
      openingBasis: opening.basis,
    };
  }
  const { segment } = bridge;
  if (segment.kind !== "modelled" || segment.presence === "continuing") return undefined;
  const {
    presence,
    holding: { book, basis, netWorth },
  } = segment;
  const isBought = presence === "acquired";
  const deal = dealPlan(
    presence,
    presence,
    { population: isBought ? "closing" : "opening", basis },
    0,
    isBought ? netWorth : netWorth.negated(),
  );
  return {
    months,
    steps: [deal, { id: "unexplained", terms: [], cash: ZERO }],
    openingBook: isBought ? [] : book,
    closingCells: isBought ? book : [],
  };
}

function expectedOf({ openingBasis, months }: Plan, record: PolicyRecord | undefined): ExpectedExits {
  if (!openingBasis || !record) return { deaths: 0, lapses: 0 };
  const { deaths, lapses } = expectedExits(
    entry(openingBasis.products, record.product),
    bookOf(record)[0]!,
    months,
  );
  return { deaths: deaths[0]!, lapses: lapses[0]! };
}

/** A policy as one side of a step values it, if it does. */
export function recordIn(
  plan: Plan,
  { population, block }: Standing,
  history: History,
): PolicyRecord | undefined {
  const record = isFromClosingRun(population) ? history.closing : history.opening;
  if (!record || block !== history.block) return undefined;
  const count = countIn(population, history, expectedOf(plan, history.opening), plan.months);
  const duration =
    record.duration + (isFromClosingRun(population) || population === "opening" ? 0 : plan.months);
  return count === 0 || duration >= record.termMonths ? undefined : { ...record, count, duration };
}
