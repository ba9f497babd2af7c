import type { CloseSegment } from "../model/close.js";
import { POLICY_ITEMS, type PolicyItem, booked, direction } from "../model/ledger.js";
import { Decimal, sum, toCents } from "../model/money.js";
import { entry, recordOf } from "../model/records.js";
import type { CashExperience } from "../model/result.js";
import type { RollForward } from "../model/roll-forward.js";
import type { Product } from "../model/run.js";
import { BENEFITS } from "../valuation/benefits.js";
import { type Book, type CohortKey, cellsWhere, less, scaled, totalOf } from "../valuation/book.js";
import { expectedExits, mortalitySinceIssue } from "../valuation/decrements.js";
import { type ModelledProjection, project } from "../valuation/project.js";
import { type ValuedBlock, valueBlock } from "./blocks.js";
import { type ValuedPeriod, capitalFlows } from "./common-steps.js";
import { expectedAfter } from "./expected.js";
import { type Holding, stateOfHolding } from "./holding.js";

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
export interface ModelledInputs extends CloseSegment {
  readonly kind: "modelled";
  readonly presence: "continuing";
  readonly opening: Holding;
  readonly closing: Holding;
  readonly books: Books;
  readonly rollForward: RollForward;
}

/** Its two holdings are without the blocks. */
export interface ModelledPeriod extends ModelledInputs, Omit<ValuedPeriod, "kind"> {
  readonly blocks: readonly ValuedBlock[];
  readonly deaths: Book;
  readonly lapses: Book;
  readonly openingProjection: ModelledProjection;
  /** W: the opening net worth with the opening adjustments. */
  readonly adjustedNetWorth: Decimal;
  readonly expectedCash: Readonly<Record<PolicyItem, Decimal>>;
  readonly expectedDeaths: Book;
  readonly expectedLapses: Book;
  /** The closing policies that were issued within the period. */
  readonly newPolicies: Book;
}

const productOf = ({ basis }: Holding, cohort: CohortKey): Product => entry(basis.products, cohort.product);

/** Part of a segment has no net worth of its own, and is `backedBy` its required capital. */
export function modelledPeriod(
  segment: ModelledInputs,
  months: number,
  backedBy: "net worth" | "required capital" = "net worth",
): ModelledPeriod {
  const { books } = segment;
  const [opening, closing] = [
    { ...segment.opening, book: books.opening },
    { ...segment.closing, book: books.closing },
  ];
  const projection = project(opening.book, opening.basis, months);
  const blocks = segment.blocks.map((block, index) => valueBlock(block, books.blocks[index]!, segment));
  const sold = blocks.filter(({ event }) => event === "divested");
  const adjustments = sum([capitalFlows(segment, "opening"), ...sold.map(({ effect }) => effect.netWorth)]);
  const adjustedNetWorth =
    backedBy === "net worth"
      ? opening.netWorth.plus(adjustments)
      : new Decimal(projection.requiredCapital[0]!);
  const whole = { ...opening, netWorth: adjustedNetWorth.minus(adjustments), book: books.wholeOpening };
  const expectedTo = (cause: "deaths" | "lapses"): Book =>
    scaled(opening.book, (cohort) => expectedExits(productOf(opening, cohort), cohort, months)[cause]);
  return {
    ...segment,
    opening,
    closing,
    blocks,
    deaths: books.deaths,
    lapses: books.lapses,
    months,
    openingProjection: projection,
    openingState: stateOfHolding(whole, sold.length ? undefined : projection),
    closingState: stateOfHolding({ ...closing, book: books.wholeClosing }),
    adjustedNetWorth,
    expected: expectedAfter(months, adjustedNetWorth, projection, opening.basis),
    expectedCash: recordOf(
      POLICY_ITEMS,
      (item) => new Decimal(projection.cash[item].subarray(1, months + 1).reduce((a, b) => a + b, 0)),
    ),
    expectedDeaths: expectedTo("deaths"),
    expectedLapses: expectedTo("lapses"),
    newPolicies: cellsWhere(closing.book, (duration) => duration <= months),
  };
}

/** What some of the opening policies would be paid at a maturity within the period. */
function maturityMoney({ opening, months }: ModelledPeriod, policies: Book): number {
  const maturing = cellsWhere(policies, (d, { termMonths }) => d < termMonths && termMonths <= d + months);
  return totalOf(maturing, "benefit", (cohort) => BENEFITS[productOf(opening, cohort).type].atMaturity);
}

function deathBenefit(holding: Holding, policies: Book): number {
  return totalOf(policies, "benefit", (cohort) => BENEFITS[productOf(holding, cohort).type].onDeath);
}

/** M: the maturity money that deaths beyond those expected have saved. */
export function maturitiesSaved(period: ModelledPeriod): number {
  return maturityMoney(period, period.deaths) - maturityMoney(period, period.expectedDeaths);
}

/** C: the expected cost of cover on new business so far, so that one early claim does not swing its value. */
export function costOfCover({ closing, newPolicies }: ModelledPeriod): number {
  const claims = scaled(newPolicies, (cohort) => mortalitySinceIssue(productOf(closing, cohort), cohort));
  return deathBenefit(closing, claims);
}

/** The investment income, before tax, that the expected steps imply. */
export function expectedIncome(period: ModelledPeriod): Decimal {
  const { expected, expectedCash, adjustedNetWorth, opening, openingProjection } = period;
  const profitBeforeTax = expected.rich.minus(adjustedNetWorth).div(1 - opening.basis.tax_rate);
  const netCash = sum(POLICY_ITEMS.map((item) => expectedCash[item].times(direction(item))));
  return profitBeforeTax.minus(netCash).plus(expected.valuation.reserve).minus(openingProjection.reserve[0]!);
}

/** The claims on existing business that follow from the exits and the opening policies. */
export function claimsByExits(period: ModelledPeriod): Record<"death_claims" | "maturities", Decimal> {
  const { opening, deaths, lapses } = period;
  return {
    death_claims: new Decimal(deathBenefit(opening, deaths)),
    maturities: new Decimal(maturityMoney(period, less(less(opening.book, deaths), lapses))),
  };
}

export function cashExperience(period: ModelledPeriod): CashExperience[] {
  const expected = { ...period.expectedCash, investment_income: expectedIncome(period) };
  return [...POLICY_ITEMS, "investment_income" as const].map((item) => ({
    item,
    expected: toCents(expected[item]),
    actual: toCents(booked(period.ledger, item, "existing")),
  }));
}
