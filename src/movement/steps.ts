// The bridge of a modelled segment. The JSON, the database and the workbook all follow this list.
import type { CloseOptions } from "../model/close.js";
import { type LedgerItem, POLICY_ITEMS, booked, direction, hasItem } from "../model/ledger.js";
import { type Decimal, ZERO, sum, toCents } from "../model/money.js";
import type { MovementLine } from "../model/template.js";
import { aged, cellsWhere, less } from "../valuation/book.js";
import { valueBook } from "../valuation/project.js";
import { type Move, type Position, addNetWorth, addTaxed, adopt, revalue, variance } from "./moves.js";
import {
  type SegmentPeriod,
  capitalFlows,
  costOfCover,
  expectedIncome,
  maturitiesSaved,
} from "./segment-period.js";
import { stateOf } from "./state.js";

export interface StepHeading {
  readonly id: string;
  readonly line: MovementLine;
  readonly label: string;
}

export interface StepDefinition extends StepHeading {
  /** The ledger item without which the step does not arise. */
  readonly needs?: LedgerItem;
  readonly apply: Move;
}

/** τ on all investment income, less the tax on it that the ledger has. */
function investmentTaxSaved({ ledger, opening }: SegmentPeriod): Decimal {
  if (!hasItem(ledger, "investment_tax")) return ZERO;
  const atFullRate = booked(ledger, "investment_income").times(opening.basis.tax_rate);
  return atFullRate.minus(booked(ledger, "investment_tax"));
}

const FIRST_STEPS: readonly StepDefinition[] = [
  {
    id: "opening_capital_flows",
    line: "opening_adjustments",
    label: "Capital flows at the start",
    apply: (at, period) => addNetWorth(at, capitalFlows(period, "opening")),
  },
  {
    id: "expected_reference",
    line: "expected_reference",
    label: "Unwind at the reference rate and release from risk",
    apply: (at, { expected }) => {
      // The profits stay in VIF until the next step. In whole cents, they then move without a rounding error.
      const profits = toCents(expected.profits);
      const state = stateOf(toCents(expected.plain).minus(profits), expected.valuation);
      const { rc, reserve } = at.state;
      return { ...at, state: { ...state, pvfp: toCents(state.pvfp).plus(profits), rc, reserve } };
    },
  },
  {
    id: "transfers",
    line: "transfers",
    label: "Expected profits and release of capital",
    apply: (at, { expected }) => ({ ...at, state: stateOf(expected.plain, expected.valuation) }),
  },
  {
    id: "expected_excess",
    line: "expected_excess",
    label: "Expected return above the reference rate",
    apply: (at, { expected }) => ({ ...at, state: { ...at.state, netWorth: expected.rich } }),
  },
];

/** The steps that `classify` may move to another line. */
export const OWN_STEPS: readonly StepDefinition[] = [
  {
    id: "mortality_experience",
    line: "experience",
    label: "Mortality experience",
    apply: (at, period) =>
      revalue(at, period, {
        book: aged(less(less(period.opening.book, period.deaths), period.expectedLapses), period.months),
        cash: variance(period, ["death_claims", "annuities"]).plus(maturitiesSaved(period)),
      }),
  },
  {
    id: "persistency_experience",
    line: "experience",
    label: "Persistency experience",
    apply: (at, period) =>
      revalue(at, period, {
        book: aged(less(less(period.opening.book, period.deaths), period.lapses), period.months),
        cash: variance(period, ["premiums", "commission", "surrenders", "maturities"]).minus(
          maturitiesSaved(period),
        ),
      }),
  },
  {
    id: "expense_experience",
    line: "experience",
    label: "Expense experience",
    apply: (at, period) => addTaxed(at, period, variance(period, ["expenses"])),
  },
  {
    id: "policy_changes",
    line: "experience",
    label: "Alterations and other changes in policy data",
    apply: (at, period) =>
      revalue(at, period, { book: cellsWhere(period.closing.book, (duration) => duration > period.months) }),
  },
  {
    id: "new_business_claims",
    line: "experience",
    label: "Claims on new business against their expected cost",
    apply: (at, period) =>
      addTaxed(at, period, booked(period.ledger, "death_claims", "new").negated().plus(costOfCover(period))),
  },
  {
    id: "mortality_basis",
    line: "assumption_changes",
    label: "Mortality assumptions",
    apply: adopt({ product: ["mortality"] }),
  },
  {
    id: "lapse_basis",
    line: "assumption_changes",
    label: "Lapse assumptions",
    apply: adopt({ product: ["lapse"] }),
  },
  {
    id: "expense_basis",
    line: "assumption_changes",
    label: "Expense and commission assumptions",
    apply: adopt({ product: ["expenses", "commission"], segment: ["investment_expense"] }),
  },
  {
    id: "reserve_basis",
    line: "assumption_changes",
    label: "Reserving basis",
    apply: adopt({ product: ["reserve"] }),
  },
  {
    id: "surrender_basis",
    line: "other_operating",
    label: "Surrender values",
    apply: adopt({ product: ["surrender_value"] }),
  },
  {
    id: "capital_basis",
    line: "other_operating",
    label: "Capital requirements and cost of capital",
    apply: adopt({ product: ["required_capital", "non_hedgeable_capital"], segment: ["cost_of_capital"] }),
  },
  {
    id: "investment_return",
    line: "economic",
    label: "Investment return against expected",
    apply: (at, period) =>
      addTaxed(
        at,
        period,
        booked(period.ledger, "investment_income", "existing").minus(expectedIncome(period)),
      ),
  },
  {
    id: "interest_rates",
    line: "economic",
    label: "Interest rates and liquidity premium",
    apply: adopt({ segment: ["curve", "liquidity_premium"] }),
  },
  {
    id: "inflation",
    line: "economic",
    label: "Expense inflation",
    apply: adopt({ segment: ["inflation"] }),
  },
  {
    id: "tax_rate",
    line: "other_non_operating",
    label: "Tax rate",
    apply: adopt({ segment: ["tax_rate"] }),
  },
  {
    id: "new_business",
    line: "new_business",
    label: "New business",
    apply: (at: Position, period: SegmentPeriod): Position => {
      const items = [...POLICY_ITEMS, "investment_income" as const].filter((item) => item !== "death_claims");
      const cash = sum(items.map((item) => booked(period.ledger, item, "new").times(direction(item))));
      return revalue(at, period, { book: period.closing.book, cash: cash.minus(costOfCover(period)) });
    },
  },
  {
    id: "other_operating_items",
    line: "other_operating",
    label: "Other operating items in the ledger",
    apply: (at, period) => addTaxed(at, period, booked(period.ledger, "other_operating")),
  },
  {
    id: "other_non_operating_items",
    line: "other_non_operating",
    label: "Non-operating items in the ledger",
    apply: (at, period) => addTaxed(at, period, booked(period.ledger, "other_non_operating")),
  },
  {
    id: "booked_reserve",
    line: "other_operating",
    label: "Booked against modelled change in reserve",
    needs: "reserve_change",
    apply: (at: Position, period: SegmentPeriod): Position => {
      const modelled = at.state.reserve.minus(period.openingState.reserve);
      return addTaxed(at, period, modelled.minus(booked(period.ledger, "reserve_change")));
    },
  },
  {
    id: "investment_tax",
    line: "economic",
    label: "Tax on investment income against the tax rate",
    needs: "investment_tax",
    apply: (at, period) => addNetWorth(at, investmentTaxSaved(period)),
  },
  {
    id: "tax_paid",
    line: "experience",
    label: "Tax charged against the tax rate",
    apply: (at: Position, period: SegmentPeriod): Position => {
      const rate = period.opening.basis.tax_rate;
      const saved = investmentTaxSaved(period);
      const profitAfterTax = at.state.netWorth.minus(saved).minus(period.adjustedNetWorth);
      const implied = profitAfterTax.times(rate).div(1 - rate);
      return addNetWorth(at, implied.minus(booked(period.ledger, "tax")).minus(saved));
    },
  },
];

export const UNEXPLAINED: StepDefinition = {
  id: "unexplained",
  line: "other_operating",
  label: "Unexplained",
  // The closing run is valued afresh, so that a change which no step adopted would show here.
  apply: (_, { closing: { netWorth, book, basis } }) => ({
    state: stateOf(netWorth, valueBook(book, basis)),
    book,
    basis,
  }),
};

const LAST_STEPS: readonly StepDefinition[] = [
  {
    id: "closing_capital_flows",
    line: "closing_adjustments",
    label: "Capital flows at the end",
    apply: (at, period) => addNetWorth(at, capitalFlows(period, "closing")),
  },
  UNEXPLAINED,
];

export const STEPS: readonly StepDefinition[] = [...FIRST_STEPS, ...OWN_STEPS, ...LAST_STEPS];

/** The one step of a segment that is in only one run. */
export const ONE_SIDED_STEPS: Readonly<Record<"acquired" | "divested", StepHeading>> = {
  acquired: { id: "acquired", line: "closing_adjustments", label: "Acquired business" },
  divested: { id: "divested", line: "opening_adjustments", label: "Divested business" },
};

/** The steps that one segment takes, in order, each on the line where this close reports it. */
export function stepsFor({ ledger }: SegmentPeriod, options: CloseOptions): StepDefinition[] {
  const steps = STEPS.filter(({ needs }) => !needs || hasItem(ledger, needs)).map((step) => ({
    ...step,
    line: options.classify[step.id] ?? step.line,
  }));
  if (options.new_business === "opening") {
    const place = (id: string): number => steps.findIndex((step) => step.id === id);
    const newBusiness = steps.splice(place("new_business"), 1);
    steps.splice(place("new_business_claims") + 1, 0, ...newBusiness);
  }
  return steps;
}
