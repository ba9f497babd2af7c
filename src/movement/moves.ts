// The few ways in which a step can move a segment.
import { type PolicyItem, booked, direction } from "../model/ledger.js";
import { type Decimal, ZERO, sum } from "../model/money.js";
import type { Product } from "../model/product.js";
import type { Basis } from "../valuation/basis.js";
import type { Book } from "../valuation/book.js";
import { valueBook } from "../valuation/project.js";
import type { ModelledPeriod } from "./modelled-period.js";
import type { Amounts, SaleStage } from "./point-of-sale.js";
import type { Funds } from "./populations.js";
import { type State, plusNetWorth, stateOf } from "./state.js";
import type { Population } from "./trace/history.js";

/** A state, with the policies and the basis that the next step starts from. */
export interface Position {
  readonly state: State;
  readonly book: Book;
  /** What the book is, so that one policy can be followed through it. */
  readonly population: Exclude<Population, "opening">;
  readonly funds: Funds;
  /** While new business is on its way from its point of sale. */
  readonly sale?: { readonly before: State; readonly effects: Record<SaleStage, Amounts> } | undefined;
  readonly basis: Basis;
}

export function startingPosition({ openingState, expectedBases, bookOf }: ModelledPeriod): Position {
  return {
    state: openingState,
    book: bookOf("expected", "expected"),
    population: "expected",
    funds: "expected",
    basis: expectedBases.withExcessReturn,
  };
}

export function addNetWorth(position: Position, amount: Decimal): Position {
  return { ...position, state: plusNetWorth(position.state, amount) };
}

/** Adds an amount net of tax. Within the period that is always at the opening rate. */
export function addTaxed(position: Position, { opening }: ModelledPeriod, amount: Decimal): Position {
  return addNetWorth(position, amount.minus(amount.times(opening.basis.tax_rate)));
}

/** A bridge run: values other policies or another basis, and moves net worth by (cash − Δ reserve)·(1 − τ). */
export function revalue(
  position: Position,
  period: ModelledPeriod,
  change: Partial<Pick<Position, "population" | "funds" | "basis">> & { cash?: Decimal },
): Position {
  const { population, funds, cash = ZERO } = { ...position, ...change };
  const book = period.bookOf(population, funds);
  const basis = period.withCapital(change.basis ?? position.basis, population, funds);
  const state = stateOf(position.state.netWorth, valueBook(book, basis));
  return addTaxed(
    { state, book, population, funds, basis },
    period,
    cash.minus(state.reserve.minus(position.state.reserve)),
  );
}

function pick<Source, Key extends keyof Source>(source: Source, keys: readonly Key[]): Pick<Source, Key> {
  return Object.fromEntries(keys.map((key) => [key, source[key]])) as Pick<Source, Key>;
}

/** The assumptions of one basis step. */
export interface Adoption {
  readonly segment?: readonly (keyof Basis)[];
  readonly product?: readonly (keyof Product)[];
}

/** A basis with the closing values of some assumptions. A product that has left keeps its opening ones. */
export function adopted(basis: Basis, closing: Basis, keys: Adoption): Basis {
  // Shocks are another way to give the same capital.
  const own = (keys.product ?? []).flatMap((key): (keyof Product)[] =>
    key === "non_hedgeable_capital" ? [key, "capital_shocks"] : [key],
  );
  const products = new Map(
    [...basis.products].map(([name, product]) => [
      name,
      { ...product, ...pick(closing.products.get(name) ?? product, own) },
    ]),
  );
  return { ...basis, ...pick(closing, keys.segment ?? []), products };
}

/** A step that values the same policies with the closing values of some assumptions. */
export function adopt(adopts: Adoption): {
  adopts: Adoption;
  apply: (at: Position, period: ModelledPeriod) => Position;
} {
  return {
    adopts,
    apply: (at, period) => revalue(at, period, { basis: adopted(at.basis, period.closing.basis, adopts) }),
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
