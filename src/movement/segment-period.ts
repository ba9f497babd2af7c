import type { CloseSegment } from "../model/close.js";
import { POLICY_ITEMS, type PolicyItem, direction } from "../model/ledger.js";
import { Decimal, sum } from "../model/money.js";
import { entry, recordOf } from "../model/records.js";
import type { RollForward } from "../model/roll-forward.js";
import type { Product } from "../model/run.js";
import type { Basis } from "../valuation/basis.js";
import { BENEFITS } from "../valuation/benefits.js";
import { type Book, type CohortKey, cellsWhere, less, scaled, totalOf } from "../valuation/book.js";
import { expectedExits, mortalitySinceIssue } from "../valuation/decrements.js";
import { type ModelledProjection, project } from "../valuation/project.js";
import { valueProjection } from "../valuation/vif.js";
import { type Expected, expectedAfter } from "./expected.js";
import { type State, stateOf } from "./state.js";

/** A segment in one run. */
export interface Holding {
  readonly netWorth: Decimal;
  readonly basis: Basis;
  readonly book: Book;
}

/** All that is stored about a segment that is in both runs. */
export interface ContinuingSegment extends CloseSegment {
  readonly presence: "continuing";
  readonly opening: Holding;
  readonly closing: Holding;
  /** The opening policies that died, and those that lapsed. */
  readonly deaths: Book;
  readonly lapses: Book;
  readonly rollForward: RollForward;
}

export interface OneSidedSegment extends CloseSegment {
  readonly presence: "acquired" | "divested";
  readonly holding: Holding;
}

export type SegmentInputs = ContinuingSegment | OneSidedSegment;

/** A segment's inputs, with what its steps and checks share. */
export interface SegmentPeriod extends ContinuingSegment {
  /** n */
  readonly months: number;
  readonly openingProjection: ModelledProjection;
  readonly openingState: State;
  /** W: the opening net worth with the opening capital flows. */
  readonly adjustedNetWorth: Decimal;
  readonly expected: Expected;
  readonly expectedCash: Readonly<Record<PolicyItem, Decimal>>;
  readonly expectedDeaths: Book;
  readonly expectedLapses: Book;
  /** The closing policies that were issued within the period. */
  readonly newPolicies: Book;
}

export function capitalFlows({ capitalFlows }: CloseSegment, timing: "opening" | "closing"): Decimal {
  return sum(capitalFlows.filter((flow) => flow.timing === timing).map((flow) => flow.amount));
}

const productOf = ({ basis }: Holding, cohort: CohortKey): Product => entry(basis.products, cohort.product);

export function segmentPeriod(segment: ContinuingSegment, months: number): SegmentPeriod {
  const { opening, closing } = segment;
  const projection = project(opening.book, opening.basis, months);
  const adjustedNetWorth = opening.netWorth.plus(capitalFlows(segment, "opening"));
  const expectedTo = (cause: "deaths" | "lapses"): Book =>
    scaled(opening.book, (cohort) => expectedExits(productOf(opening, cohort), cohort, months)[cause]);
  return {
    ...segment,
    months,
    openingProjection: projection,
    openingState: stateOf(opening.netWorth, valueProjection(projection, opening.basis)),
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
function maturityMoney({ opening, months }: SegmentPeriod, policies: Book): number {
  const maturing = cellsWhere(policies, (d, { termMonths }) => d < termMonths && termMonths <= d + months);
  return totalOf(maturing, "benefit", (cohort) => BENEFITS[productOf(opening, cohort).type].atMaturity);
}

function deathBenefit(holding: Holding, policies: Book): number {
  return totalOf(policies, "benefit", (cohort) => BENEFITS[productOf(holding, cohort).type].onDeath);
}

/** M: the maturity money that deaths beyond those expected have saved. */
export function maturitiesSaved(period: SegmentPeriod): number {
  return maturityMoney(period, period.deaths) - maturityMoney(period, period.expectedDeaths);
}

/** C: the expected cost of cover on new business so far, so that one early claim does not swing its value. */
export function costOfCover({ closing, newPolicies }: SegmentPeriod): number {
  const claims = scaled(newPolicies, (cohort) => mortalitySinceIssue(productOf(closing, cohort), cohort));
  return deathBenefit(closing, claims);
}

/** The investment income, before tax, that the expected steps imply. */
export function expectedIncome(period: SegmentPeriod): Decimal {
  const { expected, expectedCash, adjustedNetWorth, opening, openingState } = period;
  const profitBeforeTax = expected.rich.minus(adjustedNetWorth).div(1 - opening.basis.tax_rate);
  const netCash = sum(POLICY_ITEMS.map((item) => expectedCash[item].times(direction(item))));
  return profitBeforeTax.minus(netCash).plus(expected.valuation.reserve).minus(openingState.reserve);
}

/** The claims on existing business that follow from the exits and the opening policies. */
export function claimsByExits(period: SegmentPeriod): Record<"death_claims" | "maturities", Decimal> {
  const { opening, deaths, lapses } = period;
  return {
    death_claims: new Decimal(deathBenefit(opening, deaths)),
    maturities: new Decimal(maturityMoney(period, less(less(opening.book, deaths), lapses))),
  };
}
