// Each step of a segment valued from policies, as a sum over its policies and an amount of cash.
import { type Decimal, ZERO } from "../../../core/money.js";
import { entry } from "../../../core/records.js";
import type { Assumptions } from "../../../valuation/assumptions.js";
import { type Book, aged } from "../../../valuation/policies/book.js";
import type { History, PolicyEntry } from "../../../valuation/policies/policy-entry.js";
import { expectedExits } from "../../../valuation/products/decrements.js";
import { hasAccount } from "../../../valuation/products/registry.js";
import { expectedView } from "../markets/path.js";
import type { OneSidedBridge, SegmentBridge, ValuedBridge } from "../segments/bridge.js";
import type { ModelledBridge } from "../segments/modelled.js";
import { SALE_STAGES } from "../steps/point-of-sale.js";
import { fundChange, ownStep, recalibrationFor } from "../steps/steps.js";
import type { AccountTerm } from "./accounts.js";
import {
  type ExpectedExits,
  type PolicyRecord,
  type Population,
  bookOf,
  countIn,
  isFromClosingRun,
  recordOfEntry,
} from "./history.js";
import { type Measure, crnhrMeasure, expectedMeasures, valueMeasure, withOwnFunds } from "./measures.js";
import { type SaleParts, saleTracer } from "./sale.js";

/** Some policies on some basis: one side of a step. */
export interface Standing {
  readonly population: Population;
  readonly assumptions: Assumptions;
  readonly book: Book;
  /** Only this block's policies or, with none, only those in no block. */
  readonly block?: string | undefined;
}

export interface Term extends Standing {
  readonly sign: 1 | -1;
  readonly measure: Measure;
}

export interface StepPlan {
  readonly id: string;
  /** For traditional policies, and for those with accounts. */
  readonly terms: readonly Term[];
  readonly accountTerms: readonly AccountTerm[];
  /** For new policies that are followed from their sale. */
  readonly sale?: SaleParts | undefined;
  /** What it does to net worth apart from any policy's reserve or profit. */
  readonly cash: Decimal;
  /** Absent where the policies are not yet, or no longer, the segment's. */
  readonly before?: Standing | undefined;
  readonly after?: Standing | undefined;
}

export const hasPolicies = ({ terms, sale }: StepPlan): boolean => terms.length > 0 || sale !== undefined;

export const ranksBy = ({ id, terms }: StepPlan): Measure["ranksBy"] =>
  ownStep(id)?.row === "transfers" ? "profit" : (terms[0]?.measure.ranksBy ?? "mcev");

export interface Plan {
  readonly bridge: ValuedBridge;
  readonly months: number;
  readonly steps: readonly StepPlan[];
  readonly openingBook: Book;
  /** Every cell that is valued at the closing date. */
  readonly closingCells: Book;
  /** Absent for a segment that joins or leaves, in which nothing is expected. */
  readonly openingBasis?: Assumptions | undefined;
}

const inFull = ({ sign, book, measure }: Term): AccountTerm => ({ sign, book, measure, withTimeValue: true });

/** The terms for a change of capital factors alone, which moves only CRNHR. */
function recalibrationTerms(standing: Standing, to: Assumptions): Term[] {
  if (standing.assumptions === to) return [];
  const term = (sign: 1 | -1, assumptions: Assumptions): Term => ({
    ...standing,
    assumptions,
    sign,
    measure: crnhrMeasure(assumptions),
  });
  return [term(-1, standing.assumptions), term(1, to)];
}

function withTerms(plan: StepPlan, more: readonly Term[]): StepPlan {
  const accountTerms = more.map(({ sign, book, measure }) => ({ sign, book, measure }));
  return { ...plan, terms: [...plan.terms, ...more], accountTerms: [...plan.accountTerms, ...accountTerms] };
}

/** For accounts, the expected steps also move TVFOG, and then the funds themselves. */
function expectedAccountTerms(
  id: string,
  measures: ReadonlyMap<string, Measure>,
  opening: Standing,
  [plain, rich]: readonly [Standing, Standing],
): AccountTerm[] {
  const onOpening = (sign: 1 | -1, name: string): AccountTerm => ({
    sign,
    book: opening.book,
    measure: entry(measures, name),
  });
  const timeValue = (sign: 1 | -1, { book, assumptions }: Standing): AccountTerm => ({
    sign,
    book,
    measure: { ...entry(measures, id), assumptions, parts: {} },
    withTimeValue: true,
  });
  if (id === "transfers") return [onOpening(1, id)];
  if (id === "expected_reference") return [onOpening(1, id), timeValue(-1, opening), timeValue(1, plain)];
  return [
    { ...onOpening(1, "rich"), view: expectedView(opening.assumptions) },
    onOpening(-1, "plain"),
    inFull({ ...plain, sign: -1, measure: valueMeasure(plain.assumptions, 0) }),
    inFull({ ...rich, sign: 1, measure: valueMeasure(rich.assumptions, 0) }),
  ];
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
    measure: valueMeasure(standing.assumptions, ofReserve),
  };
  return {
    id,
    terms: [term],
    accountTerms: [inFull(term)],
    cash,
    [event === "acquired" ? "after" : "before"]: standing,
  };
}

function continuingSteps({ segment: period, steps, positions }: ModelledBridge): StepPlan[] {
  const [{ opening, closing, months, blocks }, { expectedBases }] = [period, period.shared];
  const afterTax = 1 - opening.assumptions.tax_rate;
  const expected = expectedMeasures(opening.assumptions, months);
  const atOpening: Standing = { population: "opening", assumptions: opening.assumptions, book: opening.book };
  const rollsAt = steps.findIndex(({ id }) => id === "expected_reference");
  const growsAt = steps.findIndex(({ id }) => id === "expected_excess");
  const standing = (index: number): Standing => {
    const { population, assumptions, book } = positions[index]!;
    if (index > growsAt) return { population, assumptions, book };
    return index > rollsAt
      ? { population, assumptions: expectedBases.atReferenceRate, book: period.atReferenceRate }
      : atOpening;
  };
  const measures = new Map<Assumptions, Measure>();
  const term = (sign: 1 | -1, at: Standing): Term => {
    if (!measures.has(at.assumptions)) measures.set(at.assumptions, valueMeasure(at.assumptions, afterTax));
    return { ...at, sign, measure: entry(measures, at.assumptions) };
  };

  const soldAt = positions.find(({ sale }) => sale);
  const sale = soldAt && saleTracer(period.newPolicies, soldAt.assumptions, months);

  return steps.map(({ id, figures }, index): StepPlan => {
    const block = blocks.find((one) => one.id === id);
    if (block) {
      const [population, assumptions] =
        block.event === "acquired"
          ? (["closing", closing.assumptions] as const)
          : (["opening", period.wholeOpeningBasis] as const);
      const own = { population, assumptions, block: id, book: period.books.blocks[blocks.indexOf(block)]! };
      const { book, from, to } = recalibrationFor(id, positions[index]!.assumptions, period);
      const others = recalibrationTerms({ population, assumptions: from, book }, to);
      return withTerms(dealPlan(id, block.event, own, 1, block.assets), others);
    }
    const [before, after, measure] = [standing(index), standing(index + 1), expected.get(id)];
    if (measure) {
      const plan: StepPlan = {
        id,
        before: atOpening,
        after,
        terms: [{ ...atOpening, sign: 1, measure }],
        accountTerms: expectedAccountTerms(id, expected, atOpening, [
          standing(growsAt),
          standing(growsAt + 1),
        ]),
        cash: period.adjustedNetWorth.times(measure.onNetWorth),
      };
      if (id !== "expected_reference") return plan;
      return withTerms(
        plan,
        recalibrationTerms({ ...after, assumptions: expectedBases.rolled }, after.assumptions),
      );
    }

    const stage = SALE_STAGES.find((one) => one === id);
    if (stage) {
      const plan = { id, before, after, terms: [], accountTerms: [], sale: sale!(1, [stage]), cash: ZERO };
      return withTerms(plan, recalibrationTerms(before, after.assumptions));
    }

    const isNil = Object.values(figures).every((amount) => amount.isZero());
    const revalues =
      before.population !== after.population ||
      ((before.assumptions !== after.assumptions || before.book !== after.book) && !isNil);
    if (!revalues)
      return { id, before, after, terms: [], accountTerms: [], cash: figures.fs.plus(figures.rc) };
    const [from, to] = [
      positions[index]!.sale?.before ?? positions[index]!.state,
      positions[index + 1]!.state,
    ];
    const cash = to.netWorth.minus(from.netWorth).plus(to.reserve.minus(from.reserve).times(afterTax));
    const terms = [term(-1, before), term(1, after)];
    // Each policy's fund gain is its own, and would otherwise swamp its part with a reserve that the cash makes good.
    if (ownStep(id)?.movesOwnFunds)
      return {
        id,
        before,
        after,
        terms,
        accountTerms: terms.map((one) => inFull({ ...one, measure: withOwnFunds(one.measure) })),
        cash: cash.minus(fundChange(period, before.book, after.book) * afterTax),
      };
    return {
      id,
      before,
      after,
      terms,
      accountTerms: terms.map(inFull),
      sale: positions[index]!.sale && sale!(-1, SALE_STAGES),
      cash,
    };
  });
}

function oneSidedPlan(bridge: OneSidedBridge, months: number): Plan {
  const [{ presence, position }, { opening, closing }] = [bridge.segment, bridge];
  const standing = { ...position, population: closing ? "closing" : "opening" } as const;
  const deal = dealPlan(
    presence,
    presence,
    standing,
    0,
    closing ? position.netWorth : position.netWorth.negated(),
  );
  const steps = [deal, { id: "unexplained", terms: [], accountTerms: [], cash: ZERO }];
  return { bridge, months, steps, openingBook: opening?.book ?? [], closingCells: closing?.book ?? [] };
}

/** A segment that has no policies has no plan. */
export function planOf(bridge: SegmentBridge, months: number): Plan | undefined {
  switch (bridge.kind) {
    case "modelled": {
      const { books, opening } = bridge.segment;
      const closingCells = [...aged(books.opening, months), ...books.wholeClosing];
      const steps = continuingSteps(bridge);
      return {
        bridge,
        months,
        steps,
        openingBook: books.wholeOpening,
        closingCells,
        openingBasis: opening.assumptions,
      };
    }
    case "one_sided":
      return bridge.segment.position.projection ? undefined : oneSidedPlan(bridge, months);
    case "projected":
    case "reported":
      return undefined;
  }
}

function expectedOf({ openingBasis, months }: Plan, policy: PolicyEntry | undefined): ExpectedExits {
  if (!openingBasis || !policy) return { deaths: 0, lapses: 0 };
  const record = recordOfEntry(policy);
  const { deaths, lapses } = expectedExits(
    entry(openingBasis.products, record.product),
    bookOf(record)[0]!,
    months,
  );
  return { deaths: deaths[0]!, lapses: lapses[0]! };
}

/** A traditional policy as one side of a step values it, if it does. */
export function recordIn(
  plan: Plan,
  { population, block, assumptions }: Standing,
  history: History,
): PolicyRecord | undefined {
  const policy = isFromClosingRun(population) ? history.closing : history.opening;
  const record = policy && recordOfEntry(policy);
  const product = record && assumptions.products.get(record.product);
  if (!product || hasAccount(product) || block !== history.block) return undefined;
  const count = countIn(population, history, expectedOf(plan, history.opening), plan.months);
  const duration =
    record.duration + (isFromClosingRun(population) || population === "opening" ? 0 : plan.months);
  return count === 0 || duration >= record.termMonths ? undefined : { ...record, count, duration };
}
