// The few ways in which a step can move a segment.
import { type PolicyItem, booked, direction } from "../../../valuation/run/ledger.js";
import { type Decimal, ZERO, sum } from "../../../core/money.js";
import type { Product } from "../../../valuation/run/product.js";
import type { Assumptions } from "../../../valuation/assumptions.js";
import type { Book } from "../../../valuation/policies/book.js";
import { valueBook } from "../../../valuation/project.js";
import type { ModelledPeriod } from "../segments/modelled-period.js";
import type { Amounts, SaleStage } from "./point-of-sale.js";
import type { Funds } from "../segments/populations.js";
import { type State, plusNetWorth, stateOf } from "../segments/state.js";
import type { Population } from "../trace/history.js";

/** A state, with the policies and the basis that the next step starts from. */
export interface BridgePosition {
  readonly state: State;
  readonly book: Book;
  /** What the book is, so that one policy can be followed through it. */
  readonly population: Exclude<Population, "opening">;
  readonly funds: Funds;
  /** While new business is on its way from its point of sale. */
  readonly sale?: { readonly before: State; readonly effects: Record<SaleStage, Amounts> } | undefined;
  readonly assumptions: Assumptions;
}

export function startingPosition({ openingState, expectedBases, bookOf }: ModelledPeriod): BridgePosition {
  return {
    state: openingState,
    book: bookOf("expected", "expected"),
    population: "expected",
    funds: "expected",
    assumptions: expectedBases.withExcessReturn,
  };
}

export function addNetWorth(position: BridgePosition, amount: Decimal): BridgePosition {
  return { ...position, state: plusNetWorth(position.state, amount) };
}

/** Adds an amount net of tax. Within the period that is always at the opening rate. */
export function addTaxed(position: BridgePosition, { opening }: ModelledPeriod, amount: Decimal): BridgePosition {
  return addNetWorth(position, amount.minus(amount.times(opening.assumptions.tax_rate)));
}

/** A bridge run: values other policies or another basis, and moves net worth by (cash − Δ reserve)·(1 − τ). */
export function revalue(
  position: BridgePosition,
  period: ModelledPeriod,
  change: Partial<Pick<BridgePosition, "population" | "funds" | "assumptions">> & { cash?: Decimal },
): BridgePosition {
  const { population, funds, cash = ZERO } = { ...position, ...change };
  const book = period.bookOf(population, funds);
  const assumptions = period.withCapital(change.assumptions ?? position.assumptions, population, funds);
  const state = stateOf(position.state.netWorth, valueBook(book, assumptions));
  return addTaxed(
    { state, book, population, funds, assumptions },
    period,
    cash.minus(state.reserve.minus(position.state.reserve)),
  );
}

function pick<Source, Key extends keyof Source>(source: Source, keys: readonly Key[]): Pick<Source, Key> {
  return Object.fromEntries(keys.map((key) => [key, source[key]])) as Pick<Source, Key>;
}

/** The assumptions of one basis step. */
export interface Adoption {
  readonly segment?: readonly (keyof Assumptions)[];
  readonly product?: readonly (keyof Product)[];
}

/** A basis with the closing values of some assumptions. A product that has left keeps its opening ones. */
export function adopted(assumptions: Assumptions, closing: Assumptions, keys: Adoption): Assumptions {
  // Shocks are another way to give the same capital.
  const own = (keys.product ?? []).flatMap((key): (keyof Product)[] =>
    key === "non_hedgeable_capital" ? [key, "capital_shocks"] : [key],
  );
  const products = new Map(
    [...assumptions.products].map(([name, product]) => [
      name,
      { ...product, ...pick(closing.products.get(name) ?? product, own) },
    ]),
  );
  return { ...assumptions, ...pick(closing, keys.segment ?? []), products };
}

/** A step that values the same policies with the closing values of some assumptions. */
export function adopt(adopts: Adoption): {
  adopts: Adoption;
  apply: (at: BridgePosition, period: ModelledPeriod) => BridgePosition;
} {
  return {
    adopts,
    apply: (at, period) => revalue(at, period, { assumptions: adopted(at.assumptions, period.closing.assumptions, adopts) }),
  };
}

/** The ledger's amounts for existing business less the opening projection's, and less what markets added. A gain is positive. */
export function variance(
  { ledger, expectedCash, marketEffects }: ModelledPeriod,
  items: readonly PolicyItem[],
): Decimal {
  return sum(
    items.map((item) =>
      booked(ledger, item, "existing")
        .minus(expectedCash[item])
        .minus(marketEffects.cash[item])
        .times(direction(item)),
    ),
  );
}
