import { Decimal, sum, toCents } from "../../../core/money.js";
import { entry, recordOf } from "../../../core/records.js";
import type { ModelledSettings } from "../../../movement/close.js";
import type { CashExperience } from "../../../movement/result.js";
import type { RollForward } from "../../../movement/roll-forward.js";
import { timeValue } from "../../../valuation/accounts/time-value.js";
import type { Assumptions } from "../../../valuation/assumptions.js";
import {
  type Book,
  type CohortKey,
  cellsWhere,
  hasAccounts,
  less,
  scaled,
} from "../../../valuation/policies/book.js";
import { mortalitySinceIssue } from "../../../valuation/products/decrements.js";
import { payout } from "../../../valuation/products/payouts.js";
import { type ModelledProjection, project, projectInFull, valueBook } from "../../../valuation/project.js";
import { POLICY_ITEMS, type PolicyItem, booked, direction } from "../../../valuation/run/ledger.js";
import type { Product } from "../../../valuation/run/product.js";
import type { Recalibrated } from "../checks/control.js";
import { type MarketEffects, marketEffects } from "../markets/effects.js";
import { periodMarkets } from "../markets/fit.js";
import { expectedView } from "../markets/path.js";
import { type ValuedBlock, valueBlock } from "../steps/blocks.js";
import { crnhrChange } from "../steps/capital.js";
import { type ValuedPeriod, capitalFlows } from "../steps/common-steps.js";
import { type Expected, expectedAfter } from "./expected.js";
import { type Populations, populationsOf } from "./populations.js";
import { type SegmentPosition, stateOfPosition } from "./position.js";
import { type ExpectedBases, type SegmentWide, segmentWide } from "./segment-wide.js";

/** A modelled segment's policies, or one member's, summed. */
export interface Books {
  /** As each run has them. */
  readonly wholeOpening: Book;
  readonly wholeClosing: Book;
  /** Without the blocks that were bought or sold, which follow in the order of the segment's. */
  readonly opening: Book;
  readonly closing: Book;
  readonly blocks: readonly Book[];
  /** The opening policies that died, and those that lapsed. */
  readonly deaths: Book;
  readonly lapses: Book;
}

export const BOOK_NAMES = ["wholeOpening", "wholeClosing", "opening", "closing", "deaths", "lapses"] as const;

export function mapBooks(books: Books, change: (book: Book) => Book): Books {
  return { ...recordOf(BOOK_NAMES, (name) => change(books[name])), blocks: books.blocks.map(change) };
}

export function emptyBooks(blocks: number): Books {
  return { ...recordOf(BOOK_NAMES, () => []), blocks: Array.from({ length: blocks }, () => []) };
}

/** All that is stored about a modelled segment that is in both runs. */
export interface ModelledInputs extends ModelledSettings {
  readonly presence: "continuing";
  readonly opening: SegmentPosition;
  readonly closing: SegmentPosition;
  readonly books: Books;
  readonly rollForward: RollForward;
  readonly equityReturn?: number | undefined;
}

type ExpectedProjection = ModelledProjection & Recalibrated;

/** Its two holdings are without the blocks. */
export interface ModelledPeriod extends ModelledInputs, Populations, SegmentWide, ValuedPeriod {
  readonly blocks: readonly ValuedBlock[];
  readonly deaths: Book;
  readonly lapses: Book;
  readonly openingProjection: ExpectedProjection;
  /** W: the opening net worth with the opening adjustments. */
  readonly adjustedNetWorth: Decimal;
  readonly expectedCash: Readonly<Record<PolicyItem, Decimal>>;
  /** With the capital factors of all the opening policies, including any that were sold as a block. */
  readonly wholeOpeningBasis: Assumptions;
  readonly marketEffects: MarketEffects;
  /** The closing policies that were issued within the period. */
  readonly newPolicies: Book;
}

const productOf = ({ assumptions }: SegmentPosition, cohort: CohortKey): Product =>
  entry(assumptions.products, cohort.product);

/** TVFOG and capital from shocks are worked out afresh at the closing date, so that a period which goes to plan has no variance. */
function expectedAtClose(
  projection: ModelledProjection,
  { atReferenceRate, bookOf }: Populations,
  { rolled, ...bases }: ExpectedBases,
  fromProjection: Expected,
  n: number,
): { openingProjection: ExpectedProjection; expected: Expected } {
  const { total, batches } = timeValue(atReferenceRate, rolled);
  const recalibration = crnhrChange(atReferenceRate, rolled, bases.atReferenceRate);
  const valuation = {
    ...fromProjection.valuation,
    tvfog: total,
    batches: batches.length ? batches : undefined,
    crnhr: fromProjection.valuation.crnhr + recalibration,
  };
  const richValuation = hasAccounts(atReferenceRate)
    ? valueBook(bookOf("expected", "expected"), bases.withExcessReturn)
    : valuation;
  return {
    openingProjection: { ...projection, tvfog: projection.tvfog.with(n, total), recalibration },
    expected: { ...fromProjection, valuation, richValuation },
  };
}

/** Part of a segment has no net worth of its own, and is `backedBy` its required capital. */
export function modelledPeriod(
  segment: ModelledInputs,
  months: number,
  backedBy: "net worth" | "required capital" = "net worth",
  shared?: SegmentWide,
): ModelledPeriod {
  const { books } = segment;
  const markets = shared?.markets ?? periodMarkets(segment, months);
  const effects = marketEffects(segment, markets, months);
  const populations = populationsOf(segment, effects, months);
  const wide = shared ?? segmentWide(segment, months, markets, populations);
  const [opening, closing] = [
    { ...segment.opening, book: books.opening, assumptions: wide.openingBasis },
    { ...segment.closing, book: books.closing },
  ];
  const projection = projectInFull(opening.book, opening.assumptions, months);
  const onExpected = hasAccounts(opening.book)
    ? project(opening.book, opening.assumptions, months, expectedView(opening.assumptions))
    : projection;
  const blocks = segment.blocks.map((block, index) => valueBlock(block, books.blocks[index]!, segment));
  const sold = blocks.filter(({ event }) => event === "divested");
  const adjustments = sum([capitalFlows(segment, "opening"), ...sold.map(({ effect }) => effect.netWorth)]);
  const adjustedNetWorth =
    backedBy === "net worth"
      ? opening.netWorth.plus(adjustments)
      : new Decimal(projection.requiredCapital[0]!);
  const whole = {
    ...segment.opening,
    netWorth: adjustedNetWorth.minus(adjustments),
    book: books.wholeOpening,
  };
  const expected = expectedAfter(months, adjustedNetWorth, projection, opening.assumptions, onExpected);
  return {
    ...segment,
    ...populations,
    ...wide,
    ...expectedAtClose(projection, populations, wide.expectedBases, expected, months),
    opening,
    closing,
    wholeOpeningBasis: segment.opening.assumptions,
    blocks,
    deaths: books.deaths,
    lapses: books.lapses,
    months,
    openingState: stateOfPosition(whole, sold.length ? undefined : projection),
    closingState: stateOfPosition({ ...closing, book: books.wholeClosing }),
    adjustedNetWorth,
    expectedCash: recordOf(
      POLICY_ITEMS,
      (item) => new Decimal(onExpected.cash[item].subarray(1, months + 1).reduce((a, b) => a + b, 0)),
    ),
    marketEffects: effects,
    newPolicies: cellsWhere(closing.book, (duration) => duration <= months),
  };
}

/** What some of the opening policies would be paid at a maturity within the period. */
function maturityMoney({ opening, months }: ModelledPeriod, policies: Book): number {
  const maturing = cellsWhere(policies, (d, { termMonths }) => d < termMonths && termMonths <= d + months);
  return payout(maturing, opening.assumptions, "atMaturity");
}

/** M: the maturity money that deaths beyond those expected have saved. */
export function maturitiesSaved(period: ModelledPeriod): number {
  return maturityMoney(period, period.restatedDeaths) - maturityMoney(period, period.expectedDeaths);
}

/** C: the expected cost of cover on new business so far, so that one early claim does not swing its value. */
export function costOfCover({ closing, newPolicies }: ModelledPeriod): number {
  const claims = scaled(newPolicies, (cohort) => mortalitySinceIssue(productOf(closing, cohort), cohort));
  return payout(claims, closing.assumptions, "onDeath");
}

/** The investment income, before tax, that the expected steps imply. */
export function expectedIncome(period: ModelledPeriod): Decimal {
  const { expected, expectedCash, adjustedNetWorth, opening, openingProjection } = period;
  const profitBeforeTax = expected.rich.minus(adjustedNetWorth).div(1 - opening.assumptions.tax_rate);
  const netCash = sum(POLICY_ITEMS.map((item) => expectedCash[item].times(direction(item))));
  return profitBeforeTax
    .minus(netCash)
    .plus(expected.richValuation.reserve)
    .minus(openingProjection.reserve[0]!);
}

/** The claims on existing business that follow from the exits and the opening policies. An account's is not known. */
export function claimsByExits(
  period: ModelledPeriod,
): [item: "death_claims" | "maturities", implied: Decimal][] {
  const { opening, deaths, lapses } = period;
  if (hasAccounts(opening.book)) return [];
  return [
    ["death_claims", new Decimal(payout(deaths, opening.assumptions, "onDeath"))],
    ["maturities", new Decimal(maturityMoney(period, less(less(opening.book, deaths), lapses)))],
  ];
}

export function cashExperience(period: ModelledPeriod): CashExperience[] {
  const expected = { ...period.expectedCash, investment_income: expectedIncome(period) };
  return [...POLICY_ITEMS, "investment_income" as const].map((item) => ({
    item,
    expected: toCents(expected[item]),
    actual: toCents(booked(period.ledger, item, "existing")),
  }));
}
