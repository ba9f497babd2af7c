// What a step of a segment valued from policies can say of itself, and the few ways in which it can move the segment.
import { Decimal, ZERO, sum, toCents } from "../../../core/money.js";
import { recordOf } from "../../../core/records.js";
import type { CloseOptions } from "../../../movement/close.js";
import type { Assumptions } from "../../../valuation/assumptions.js";
import type { Book } from "../../../valuation/policies/book.js";
import { valueBook } from "../../../valuation/project.js";
import type { Requirement } from "../../../valuation/requirements.js";
import {
  type Business,
  type LedgerEntry,
  type LedgerItem,
  type PolicyItem,
  booked,
  direction,
} from "../../../valuation/run/ledger.js";
import type { Product } from "../../../valuation/run/product.js";
import type { ModelledPeriod, PeriodPolicies } from "../segments/modelled-period.js";
import type { Funds } from "../segments/populations.js";
import { valueRequirement } from "../segments/position.js";
import { STATE_PARTS, type State, addStates, plusCrnhr, plusNetWorth, stateOf } from "../segments/state.js";
import type { Population } from "../trace/history.js";
import { crnhrChange } from "./capital.js";
import type { BridgeStep } from "./common-steps.js";
import {
  type SaleEffects,
  type SaleStage,
  saleEffects,
  saleStageRequirements,
  saleTimeValue,
} from "./point-of-sale.js";

/** The policies and assumptions of one bridge run. */
interface BridgeRunInputs {
  /** Which policies these are, so that one policy can be followed from step to step. */
  readonly population: Exclude<Population, "opening">;
  readonly funds: Funds;
  readonly assumptions: Assumptions;
}

/** What is known of a bridge run before anything is valued, when capital from shocks is still to be worked out. */
export interface BridgeScope extends BridgeRunInputs {
  readonly period: PeriodPolicies;
}

/** A state, with the policies and the assumptions that the next step starts from. */
export interface BridgePosition extends BridgeRunInputs {
  readonly state: State;
  readonly book: Book;
  /** Present while new business is on its way from its point of sale. */
  readonly sale?: { readonly before: State; readonly effects: SaleEffects } | undefined;
}

/** Some rows of the ledger. */
export interface Cash {
  readonly items: readonly LedgerItem[];
  readonly business?: Business;
}

export function concerns({ items, business }: Cash, entry: LedgerEntry): boolean {
  return items.includes(entry.item) && (!business || entry.business === business);
}

export interface OwnStep extends BridgeStep<BridgePosition, ModelledPeriod, BridgeScope> {
  /** Whether a segment takes the step. By default every segment does. */
  readonly arises?: (period: PeriodPolicies, options: CloseOptions) => boolean;
  /** The ledger rows that the step takes in, or "segment" where they belong to no policy or product. */
  readonly cash?: Cash | "segment";
  readonly adopts?: Adoption;
  /** A large amount in the step points to faulty data, so the step has the review limit for data. */
  readonly isData?: true;
  /** The step is tax and nothing else, so it has no amount before tax. */
  readonly isTax?: true;
  /** The step's item in the movement of traditional value, where that does not follow from its row. */
  readonly traditionalItem?: "new_business" | "investment";
  /** The step moves policyholders' own funds, so each policy's part of the step includes its fund's gain. */
  readonly movesOwnFunds?: true;
}

type Move = Required<Pick<OwnStep, "requires" | "apply">>;

export function addNetWorth(position: BridgePosition, amount: Decimal): BridgePosition {
  return { ...position, state: plusNetWorth(position.state, amount) };
}

/** Adds an amount net of tax. Within the period, tax is always at the opening rate. */
export function addTaxed(
  position: BridgePosition,
  { opening }: ModelledPeriod,
  amount: Decimal,
): BridgePosition {
  return addNetWorth(position, amount.minus(amount.times(opening.assumptions.tax_rate)));
}

/** How a bridge run differs from the one before. */
interface Change extends Partial<Pick<BridgeRunInputs, "population" | "funds">> {
  readonly assumptions?: (reached: Assumptions, period: PeriodPolicies) => Assumptions;
  readonly cash?: (period: ModelledPeriod) => Decimal;
}

/** A bridge run: values other policies or other assumptions, and moves net worth by (cash − Δ reserve)·(1 − τ). */
export function revalue(change: Change): Move {
  const changed = (before: BridgeRunInputs, period: PeriodPolicies): BridgeRunInputs & { book: Book } => {
    const { population = before.population, funds = before.funds } = change;
    const assumptions = change.assumptions?.(before.assumptions, period) ?? before.assumptions;
    return { population, funds, assumptions, book: period.bookOf(population, funds) };
  };
  return {
    requires({ period, ...before }) {
      const run = changed(before, period);
      const value = valueRequirement(run);
      return { valuations: [value, { ...value, kind: "capital shocks" }], after: { ...run, period } };
    },
    apply(before, period) {
      const run = changed(before, period);
      const assumptions = period.shared.withCapital(run.assumptions, run.population, run.funds);
      const state = stateOf(before.state.netWorth, valueBook(run.book, assumptions));
      const cash = change.cash?.(period) ?? ZERO;
      return addTaxed(
        { ...run, assumptions, state },
        period,
        cash.minus(state.reserve.minus(before.state.reserve)),
      );
    },
  };
}

function pick<Source, Key extends keyof Source>(source: Source, keys: readonly Key[]): Pick<Source, Key> {
  return Object.fromEntries(keys.map((key) => [key, source[key]])) as Pick<Source, Key>;
}

/** The assumptions that one step takes from the closing run. */
export interface Adoption {
  readonly segment?: readonly (keyof Assumptions)[];
  readonly product?: readonly (keyof Product)[];
}

/** Assumptions with the closing values of some keys. A product that has left keeps its opening ones. */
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

/** A bridge run of the same policies, with the closing values of some assumptions. */
export function adopt(adopts: Adoption): Move & { adopts: Adoption } {
  return {
    adopts,
    ...revalue({ assumptions: (reached, { closing }) => adopted(reached, closing.assumptions, adopts) }),
  };
}

/** One stage of new business's way from its point of sale. The first stage values the sales for all three. */
export function saleStage(stage: SaleStage): Move {
  const isFirst = stage === "new_business_at_sale";
  return {
    requires(scope) {
      const { period, funds, assumptions } = scope;
      const shocks: Requirement = {
        kind: "capital shocks",
        book: period.bookOf("closing", funds),
        assumptions,
      };
      return {
        valuations: isFirst ? [shocks, ...saleStageRequirements(period.newPolicies, assumptions)] : [],
        after: scope,
      };
    },
    apply(at, { newPolicies, shared }) {
      // What the new policies do to the capital factors of the others is part of their value at the sale.
      const assumptions = isFirst ? shared.withCapital(at.assumptions, "closing", at.funds) : at.assumptions;
      const sale = at.sale ?? { before: at.state, effects: saleEffects(newPolicies, assumptions) };
      let change: State = recordOf(STATE_PARTS, (part) => new Decimal(sale.effects[stage][part]));
      // The transfers are in whole cents, so that they sum to nil.
      if (stage === "new_business_transfers")
        change = { ...change, netWorth: toCents(change.netWorth), pvfp: toCents(change.pvfp) };
      if (isFirst) {
        const { total, batches } = saleTimeValue(newPolicies, assumptions);
        change = { ...change, tvfog: new Decimal(total), batches: batches.length ? batches : undefined };
      }
      const state = plusCrnhr(addStates(at.state, change), crnhrChange(at.book, at.assumptions, assumptions));
      return { ...at, sale, assumptions, state };
    },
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
