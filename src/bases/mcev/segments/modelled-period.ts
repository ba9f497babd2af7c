// The period of a segment valued from policies: its policies first, and then the valuations that its steps share.
import { Decimal, sum, toCents } from "../../../core/money.js";
import { entry, recordOf } from "../../../core/records.js";
import type { Block } from "../../../movement/close.js";
import { timeValue } from "../../../valuation/accounts/time-value.js";
import type { Assumptions } from "../../../valuation/assumptions.js";
import {
  type Book,
  cellsWhere,
  hasAccounts,
  less,
  scaled,
  totalOf,
} from "../../../valuation/policies/book.js";
import { mortalitySinceIssue } from "../../../valuation/products/decrements.js";
import { payout } from "../../../valuation/products/payouts.js";
import {
  type ModelledProjection,
  project,
  projectInFull,
  rolledForward,
  valueBook,
} from "../../../valuation/project.js";
import type { Requirement } from "../../../valuation/requirements.js";
import { POLICY_ITEMS, type PolicyItem, booked, direction } from "../../../valuation/run/ledger.js";
import { type MarketEffects, marketEffects } from "../markets/effects.js";
import { type PeriodMarkets, periodMarkets } from "../markets/fit.js";
import { expectedView } from "../markets/path.js";
import type { CashExperience, ExitExperience } from "../result.js";
import { crnhrChange, hasShocks, recalibrator } from "../steps/capital.js";
import { type ValuedPeriod, capitalFlows } from "../steps/common-steps.js";
import { type Expected, expectedAfter, totalOver } from "./expected.js";
import type { ModelledInputs } from "./modelled-inputs.js";
import { type Populations, populationsOf } from "./populations.js";
import { type SegmentPosition, stateOfPosition, valueRequirement } from "./position.js";
import { type State, VALUED, stateOf } from "./state.js";

/** What is known of a period before anything is valued. The two positions hold only the policies in no block. */
export interface PeriodPolicies extends ModelledInputs, Populations {
  readonly months: number;
  readonly markets: PeriodMarkets;
  readonly marketEffects: MarketEffects;
  /** The closing policies that were issued within the period. */
  readonly newPolicies: Book;
  /** The opening assumptions, with the capital factors of all the opening policies, even those sold as a block. */
  readonly wholeOpeningAssumptions: Assumptions;
}

/** The assumptions of a whole segment, which the members of a breakdown share so that they add up to it. */
interface SharedAssumptions {
  /** The opening assumptions, with the capital factors of the opening policies that were not sold as a block. */
  readonly openingAssumptions: Assumptions;
  /**
   * The assumptions that the opening run expects at the closing date. `rolled` keeps the opening capital factors,
   * and the other two have the factors of the policies that are then expected.
   */
  readonly expectedAssumptions: Readonly<
    Record<"rolled" | "atReferenceRate" | "withExcessReturn", Assumptions>
  >;
  /** Some assumptions, with the capital factors for one of the segment's populations. */
  readonly withCapital: (
    assumptions: Assumptions,
    ...policies: Parameters<Populations["bookOf"]>
  ) => Assumptions;
}

export interface ModelledPeriod extends PeriodPolicies, ValuedPeriod {
  readonly shared: SharedAssumptions;
  /** What each block adds to the segment's state. */
  readonly blockEffects: readonly State[];
  readonly openingProjection: ModelledProjection;
  /** W: the opening net worth with the opening adjustments. */
  readonly adjustedNetWorth: Decimal;
  readonly expectedCash: Readonly<Record<PolicyItem, Decimal>>;
}

/** A member of a breakdown is given its segment's `markets`, since it may have no ledger of its own to fit them to. */
export function periodPolicies(
  segment: ModelledInputs,
  months: number,
  markets: PeriodMarkets = periodMarkets(segment, months),
): PeriodPolicies {
  const { opening, closing, books } = segment;
  const effects = marketEffects(segment, markets, months);
  return {
    ...segment,
    ...populationsOf(segment, effects, months),
    months,
    markets,
    marketEffects: effects,
    opening: { ...opening, book: books.opening },
    closing: { ...closing, book: books.closing },
    newPolicies: cellsWhere(books.closing, (duration) => duration <= months),
    wholeOpeningAssumptions: opening.assumptions,
  };
}

/** What some opening assumptions expect at the closing date. A new product has its closing definition throughout. */
export function rolledAssumptions({ closing, months }: PeriodPolicies, opening: Assumptions): Assumptions {
  const later = rolledForward(opening, months);
  return { ...later, products: new Map([...closing.assumptions.products, ...later.products]) };
}

const sellsBlock = ({ blocks }: PeriodPolicies): boolean => blocks.some(({ event }) => event === "divested");

function sharedAssumptions(policies: PeriodPolicies): SharedAssumptions {
  const [{ opening, atReferenceRate, bookOf }, recalibrate] = [policies, recalibrator()];
  const openingAssumptions = sellsBlock(policies)
    ? recalibrate(opening.assumptions, opening.book)
    : opening.assumptions;
  const rolled = rolledAssumptions(policies, openingAssumptions);
  return {
    openingAssumptions,
    expectedAssumptions: {
      rolled,
      atReferenceRate: recalibrate(rolled, atReferenceRate),
      withExcessReturn: recalibrate(rolled, bookOf("expected", "expected")),
    },
    withCapital: (assumptions, ...population) => recalibrate(assumptions, bookOf(...population)),
  };
}

/** A block that is sold is valued as in the opening run, and one that is bought as in the closing run. */
const blockPositions = ({ blocks, books, opening, closing }: PeriodPolicies): SegmentPosition[] =>
  blocks.map(({ event }, index) => ({
    ...(event === "acquired" ? closing : opening),
    book: books.blocks[index]!,
  }));

/** Net worth moves by a block's assets less its reserve, and is not taxed. */
function blockEffect({ event, assets }: Block, { book, assumptions }: SegmentPosition): State {
  const [sign, value] = [event === "acquired" ? 1 : -1, valueBook(book, assumptions)];
  const valuation = {
    ...recordOf(VALUED, (part) => sign * value[part]),
    batches: value.batches?.map((one) => sign * one),
  };
  return stateOf(assets.minus(valuation.reserve), valuation);
}

/** TVFOG and capital from shocks are worked out afresh at the closing date, so that a period which goes to plan has no variance. */
function expectedAtClose(
  { atReferenceRate: book, bookOf }: PeriodPolicies,
  { rolled, ...bases }: SharedAssumptions["expectedAssumptions"],
  { atReferenceRate, withExcessReturn, profits }: Expected,
): { expected: Expected; recalibration: number } {
  const { total, batches } = timeValue(book, rolled);
  const recalibration = crnhrChange(book, rolled, bases.atReferenceRate);
  const valuation = {
    ...atReferenceRate.valuation,
    tvfog: total,
    batches: batches.length ? batches : undefined,
    crnhr: atReferenceRate.valuation.crnhr + recalibration,
  };
  const grown = hasAccounts(book)
    ? valueBook(bookOf("expected", "expected"), bases.withExcessReturn)
    : valuation;
  const expected = {
    atReferenceRate: { ...atReferenceRate, valuation },
    withExcessReturn: { ...withExcessReturn, valuation: grown },
    profits,
  };
  return { expected, recalibration };
}

/** What `modelledPeriod` requires. */
export function periodRequirements(policies: PeriodPolicies, rolled: Assumptions): Requirement[] {
  const { opening, closing, books, atReferenceRate } = policies;
  const expected = { book: policies.bookOf("expected", "expected"), assumptions: rolled };
  const positions = [opening, { ...closing, book: books.wholeClosing }, ...blockPositions(policies)];
  if (sellsBlock(policies)) positions.push({ ...opening, book: books.wholeOpening });
  return [
    ...positions.map(valueRequirement),
    { kind: "capital shocks", book: opening.book, assumptions: opening.assumptions },
    { kind: "capital shocks", book: atReferenceRate, assumptions: rolled },
    { kind: "capital shocks", ...expected },
    { kind: hasShocks(rolled) ? "value" : "time value", book: atReferenceRate, assumptions: rolled },
    ...(hasAccounts(atReferenceRate) ? [valueRequirement(expected)] : []),
  ];
}

/** A member of a breakdown is given its `whole` segment. The member has no net worth of its own, and is backed by its required capital. */
export function modelledPeriod(policies: PeriodPolicies, whole?: ModelledPeriod): ModelledPeriod {
  const { books, blocks, months, closing } = policies;
  const shared = whole?.shared ?? sharedAssumptions(policies);
  const opening = { ...policies.opening, assumptions: shared.openingAssumptions };
  const { book, assumptions } = opening;
  const projection = projectInFull(book, assumptions, months);
  const onExpected = hasAccounts(book)
    ? project(book, assumptions, months, expectedView(assumptions))
    : projection;
  const blockEffects = blockPositions(policies).map((position, index) =>
    blockEffect(blocks[index]!, position),
  );
  const sold = blockEffects.filter((_, index) => blocks[index]!.event === "divested");
  const adjustments = sum([capitalFlows(policies, "opening"), ...sold.map(({ netWorth }) => netWorth)]);
  const adjustedNetWorth = whole
    ? new Decimal(projection.requiredCapital[0]!)
    : opening.netWorth.plus(adjustments);
  const unadjusted = {
    ...policies.opening,
    netWorth: adjustedNetWorth.minus(adjustments),
    book: books.wholeOpening,
  };
  const fromProjection = expectedAfter(months, adjustedNetWorth, projection, assumptions, onExpected);
  const { expected, recalibration } = expectedAtClose(policies, shared.expectedAssumptions, fromProjection);
  return {
    ...policies,
    shared,
    opening,
    blockEffects,
    expected,
    recalibration,
    openingProjection: {
      ...projection,
      tvfog: projection.tvfog.with(months, expected.atReferenceRate.valuation.tvfog),
    },
    openingState: stateOfPosition(unadjusted, sold.length ? undefined : projection),
    closingState: stateOfPosition({ ...closing, book: books.wholeClosing }),
    adjustedNetWorth,
    expectedCash: recordOf(POLICY_ITEMS, (item) => new Decimal(totalOver(months, onExpected.cash[item]))),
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
  const claims = scaled(newPolicies, (cohort) =>
    mortalitySinceIssue(entry(closing.assumptions.products, cohort.product), cohort),
  );
  return payout(claims, closing.assumptions, "onDeath");
}

/** The investment income, before tax, that the expected steps imply. */
export function expectedIncome(period: ModelledPeriod): Decimal {
  const { expected, expectedCash, adjustedNetWorth, opening, openingProjection } = period;
  const profitBeforeTax = expected.withExcessReturn.netWorth
    .minus(adjustedNetWorth)
    .div(1 - opening.assumptions.tax_rate);
  const netCash = sum(POLICY_ITEMS.map((item) => expectedCash[item].times(direction(item))));
  return profitBeforeTax
    .minus(netCash)
    .plus(expected.withExcessReturn.valuation.reserve)
    .minus(openingProjection.reserve[0]!);
}

/** The claims on existing business that follow from the exits and the opening policies. The claims on accounts do not follow from them. */
export function claimsByExits(
  period: ModelledPeriod,
): [item: "death_claims" | "maturities", implied: Decimal][] {
  const [{ opening }, { deaths, lapses }] = [period, period.books];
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

export function exitExperience({ books, expectedDeaths, expectedLapses }: ModelledPeriod): ExitExperience[] {
  const counted = (book: Book): Decimal => new Decimal(totalOf(book, "count")).toDecimalPlaces(4);
  return [
    { cause: "deaths", expected: counted(expectedDeaths), actual: counted(books.deaths) },
    { cause: "lapses", expected: counted(expectedLapses), actual: counted(books.lapses) },
  ];
}
