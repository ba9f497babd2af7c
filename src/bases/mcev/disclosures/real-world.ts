// A projection in which assets earn their expected return, and not only the reference rate.
import { formatPercent } from "../../../core/money.js";
import { timeValue } from "../../../valuation/accounts/time-value.js";
import type { Assumptions } from "../../../valuation/assumptions.js";
import { stepRates } from "../../../valuation/curves/curve.js";
import type { Book } from "../../../valuation/policies/book.js";
import { type ModelledProjection, project } from "../../../valuation/project.js";
import type { Requirement } from "../../../valuation/requirements.js";
import type { Projection } from "../../../valuation/run/projection.js";
import type { View } from "../../../valuation/scenarios/paths.js";
import { bisect } from "../../../valuation/solvers.js";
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

/** The present value of amounts that fall at the end of each month. */
export const atMonthEnds = (discount: Float64Array, amountIn: (t: number) => number): number =>
  discount.reduce((total, factor, t) => total + (t && factor * amountIn(t)), 0);

/** The present value of amounts that fall at the start of each month. */
export const atMonthStarts = (discount: Float64Array, amounts: Float64Array): number =>
  amounts.reduce((total, amount, t) => total + (t && amount * discount[t - 1]!), 0);

/** The assets that earn interest in month t: R(t−1) + premiums − commission − expenses. */
export const investedIn = ({ reserve, cash }: ModelledProjection, t: number): number =>
  reserve[t - 1]! + cash.premiums[t]! - cash.commission[t]! - cash.expenses[t]!;

export interface RealWorldFlows {
  readonly projection: Projection;
  /** The profits, with the excess return on the assets behind reserves. */
  readonly profit: Float64Array;
  /** i + x: what capital earns in each step, after tax. */
  readonly onCapital: Float64Array;
}

/** The excess return on the insurer's own assets in month t, before tax. */
export function excessIncome(projection: ModelledProjection, assumptions: Assumptions, t: number): number {
  const invested = investedIn(projection, t) - projection.accountFlows.inFunds[t]!;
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

const [LOWEST, HIGHEST, STEPS] = [-0.5, 10, 600];

/** Every yearly rate from −50% to 1,000% at which a value passes through nil. */
export function ratesAtNil(valueAt: (rate: number) => number): number[] {
  const rateAt = (step: number): number =>
    (1 + LOWEST) * ((1 + HIGHEST) / (1 + LOWEST)) ** (step / STEPS) - 1;
  const signs = Array.from({ length: STEPS + 1 }, (_, step) => valueAt(rateAt(step)) > 0);
  return signs.flatMap((isAbove, step) =>
    step && isAbove !== signs[step - 1]
      ? [bisect(rateAt(step - 1), rateAt(step), (rate) => valueAt(rate) > 0 === isAbove, 1e-13)]
      : [],
  );
}

/** The rate where there is just one, and otherwise what to say instead. */
export function soleRate(rates: readonly number[]): { rate?: number; fault?: string } {
  if (rates.length === 1) return { rate: rates[0]! };
  return {
    fault: rates.length ? `there is more than one (${rates.map(formatPercent).join(", ")})` : "there is none",
  };
}

/** Σ amount·(1 + rate)^(−month/12) */
export function discounted(months: Int32Array, amounts: Float64Array, rate: number): number {
  const monthly = (1 + rate) ** (-1 / 12);
  let value = 0;
  for (let k = months.length - 1; k > 0; k--) {
    const step = months[k]! - months[k - 1]!;
    value = (value + amounts[k]!) * (step === 1 ? monthly : monthly ** step);
  }
  return value + amounts[0]!;
}
