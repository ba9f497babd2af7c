// A projection in which assets earn their expected return, and not only the reference rate.
import type { Projection } from "../model/projection.js";
import type { Holding } from "../movement/holding.js";
import { timeValue } from "../valuation/accounts/time-value.js";
import type { Basis } from "../valuation/basis.js";
import type { Book } from "../valuation/book.js";
import { type ModelledProjection, project } from "../valuation/project.js";
import { stepRates } from "../valuation/rates.js";
import type { View } from "../valuation/scenarios/economy.js";

export const realWorldView = ({ premiums: { equity_premium } }: Basis): View => ({ equity_premium });

/** The scenarios also have the term premium. */
export function realWorldTimeValue(book: Book, basis: Basis, discountRate?: number): number {
  const excess = basis.expected_excess_return * basis.shareholder_share;
  return timeValue(book, basis, { view: basis.premiums, excess, discountRate }).total;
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
  basis: Basis,
  t: number,
): number {
  const invested =
    reserve[t - 1]! + cash.premiums[t]! - cash.commission[t]! - cash.expenses[t]! - accountFlows.inFunds[t]!;
  return (invested * basis.expected_excess_return * basis.shareholder_share) / 12;
}

export function inRealWorld(projection: Projection | ModelledProjection, basis: Basis): RealWorldFlows {
  const { years, netReturn } = stepRates(projection.months, basis);
  const x = (k: number): number => basis.expected_excess_return * years[k]! * (1 - basis.tax_rate);
  const excess = (k: number): number =>
    "cash" in projection
      ? excessIncome(projection, basis, k) * (1 - basis.tax_rate)
      : projection.reserve[k - 1]! * x(k) * basis.shareholder_share;
  return {
    projection,
    profit: projection.profit.map((profit, k) => k && profit + excess(k)),
    onCapital: netReturn.map((i, k) => i + x(k)),
  };
}

export type Business = Pick<Holding, "book" | "basis" | "projection">;

export const realWorldOf = ({ book, basis, projection }: Business): RealWorldFlows =>
  inRealWorld(projection ?? project(book, basis, 0, realWorldView(basis)), basis);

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
