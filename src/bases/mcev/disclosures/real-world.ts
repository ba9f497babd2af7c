// A projection in which assets earn their expected return, and not only the reference rate.
import { timeValue } from "../../../valuation/accounts/time-value.js";
import type { Assumptions } from "../../../valuation/assumptions.js";
import { stepRates } from "../../../valuation/curves/curve.js";
import type { Book } from "../../../valuation/policies/book.js";
import { type ModelledProjection, project } from "../../../valuation/project.js";
import type { Requirement } from "../../../valuation/requirements.js";
import type { Projection } from "../../../valuation/run/projection.js";
import type { View } from "../../../valuation/scenarios/paths.js";
import type { SegmentPosition } from "../segments/position.js";

export const realWorldView = ({ premiums: { equity_premium } }: Assumptions): View => ({ equity_premium });

/** What `realWorldTimeValue` requires. Unlike the central projection, the scenarios have the term premium too. */
export function realWorldRequirement(
  book: Book,
  assumptions: Assumptions,
  discountRate?: number,
): Requirement {
  const excess = assumptions.expected_excess_return * assumptions.shareholder_share;
  return {
    kind: "time value",
    book,
    assumptions,
    realWorld: { view: assumptions.premiums, excess, discountRate },
  };
}

export function realWorldTimeValue(book: Book, assumptions: Assumptions, discountRate?: number): number {
  return timeValue(book, assumptions, realWorldRequirement(book, assumptions, discountRate).realWorld).total;
}

export interface RealWorldFlows {
  readonly projection: Projection;
  /** With the excess return on the assets behind reserves. */
  readonly profit: Float64Array;
  /** i + x: what capital earns in each step, after tax. */
  readonly onCapital: Float64Array;
}

/** The excess return on the insurer's own assets in month t, before tax. */
export function excessIncome(
  { reserve, cash, accountFlows }: ModelledProjection,
  assumptions: Assumptions,
  t: number,
): number {
  const invested =
    reserve[t - 1]! + cash.premiums[t]! - cash.commission[t]! - cash.expenses[t]! - accountFlows.inFunds[t]!;
  return (invested * assumptions.expected_excess_return * assumptions.shareholder_share) / 12;
}

export function inRealWorld(
  projection: Projection | ModelledProjection,
  assumptions: Assumptions,
): RealWorldFlows {
  const { years, netReturn } = stepRates(projection.months, assumptions);
  const x = (k: number): number =>
    assumptions.expected_excess_return * years[k]! * (1 - assumptions.tax_rate);
  const excess = (k: number): number =>
    "cash" in projection
      ? excessIncome(projection, assumptions, k) * (1 - assumptions.tax_rate)
      : projection.reserve[k - 1]! * x(k) * assumptions.shareholder_share;
  return {
    projection,
    profit: projection.profit.map((profit, k) => k && profit + excess(k)),
    onCapital: netReturn.map((i, k) => i + x(k)),
  };
}

export type ValuedBusiness = Pick<SegmentPosition, "book" | "assumptions" | "projection">;

export const realWorldOf = ({ book, assumptions, projection }: ValuedBusiness): RealWorldFlows =>
  inRealWorld(projection ?? project(book, assumptions, 0, realWorldView(assumptions)), assumptions);

/** Profits with the release of capital and its return. The capital held at the start is paid in at month 0. */
export function distributable({
  projection: { requiredCapital },
  profit,
  onCapital,
}: RealWorldFlows): Float64Array {
  return profit.map(
    (amount, k) => amount + (requiredCapital[k - 1] ?? 0) * (1 + onCapital[k]!) - requiredCapital[k]!,
  );
}
