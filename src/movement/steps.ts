// The own steps of a modelled segment. The JSON, the database and the workbook all follow this list.
import type { CloseOptions } from "../model/close.js";
import {
  type Business,
  type LedgerEntry,
  type LedgerItem,
  POLICY_ITEMS,
  type PolicyItem,
  booked,
  direction,
  hasItem,
} from "../model/ledger.js";
import { type Decimal, ZERO, sum } from "../model/money.js";
import { aged, cellsWhere, less } from "../valuation/book.js";
import type { ValuedBlock } from "./blocks.js";
import { ONE_SIDED_STEPS, type StepDefinition, withCommonSteps } from "./common-steps.js";
import { type ModelledPeriod, costOfCover, expectedIncome, maturitiesSaved } from "./modelled-period.js";
import { type Adoption, type Position, addNetWorth, addTaxed, adopted, revalue, variance } from "./moves.js";
import { addStates } from "./state.js";

/** Some rows of the ledger. */
export interface Cash {
  readonly items: readonly LedgerItem[];
  readonly business?: Business;
}

export function concerns({ items, business }: Cash, entry: LedgerEntry): boolean {
  return items.includes(entry.item) && (!business || entry.business === business);
}

export interface OwnStep extends StepDefinition<Position, ModelledPeriod> {
  /** The ledger item without which the step does not arise. */
  readonly needs?: LedgerItem;
  /** The ledger rows that it takes in, or "segment" where they belong to no policy or product. */
  readonly cash?: Cash | "segment";
  readonly adopts?: Adoption;
}

function adopt(adopts: Adoption): Pick<OwnStep, "adopts" | "apply"> {
  return {
    adopts,
    apply: (at, period) => revalue(at, period, { basis: adopted(at.basis, period.closing.basis, adopts) }),
  };
}

const MORTALITY_ITEMS: readonly PolicyItem[] = ["death_claims", "annuities"];
const PERSISTENCY_ITEMS: readonly PolicyItem[] = ["premiums", "commission", "surrenders", "maturities"];
const NEW_BUSINESS_ITEMS = [...POLICY_ITEMS, "investment_income" as const].filter(
  (item) => item !== "death_claims",
);

/** τ on all investment income, less the tax on it that the ledger has. */
function investmentTaxSaved({ ledger, opening }: ModelledPeriod): Decimal {
  if (!hasItem(ledger, "investment_tax")) return ZERO;
  const atFullRate = booked(ledger, "investment_income").times(opening.basis.tax_rate);
  return atFullRate.minus(booked(ledger, "investment_tax"));
}

/** The steps that `classify` may move to another line. */
export const OWN_STEPS: readonly OwnStep[] = [
  {
    id: "mortality_experience",
    line: "experience",
    label: "Mortality experience",
    cash: { items: MORTALITY_ITEMS, business: "existing" },
    apply: (at, period) =>
      revalue(at, period, {
        book: aged(less(less(period.opening.book, period.deaths), period.expectedLapses), period.months),
        cash: variance(period, MORTALITY_ITEMS).plus(maturitiesSaved(period)),
      }),
  },
  {
    id: "persistency_experience",
    line: "experience",
    label: "Persistency experience",
    cash: { items: PERSISTENCY_ITEMS, business: "existing" },
    apply: (at, period) =>
      revalue(at, period, {
        book: aged(less(less(period.opening.book, period.deaths), period.lapses), period.months),
        cash: variance(period, PERSISTENCY_ITEMS).minus(maturitiesSaved(period)),
      }),
  },
  {
    id: "expense_experience",
    line: "experience",
    label: "Expense experience",
    cash: { items: ["expenses"], business: "existing" },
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
    cash: { items: ["death_claims"], business: "new" },
    apply: (at, period) =>
      addTaxed(at, period, booked(period.ledger, "death_claims", "new").negated().plus(costOfCover(period))),
  },
  {
    id: "mortality_basis",
    line: "assumption_changes",
    label: "Mortality assumptions",
    ...adopt({ product: ["mortality"] }),
  },
  {
    id: "lapse_basis",
    line: "assumption_changes",
    label: "Lapse assumptions",
    ...adopt({ product: ["lapse"] }),
  },
  {
    id: "expense_basis",
    line: "assumption_changes",
    label: "Expense and commission assumptions",
    ...adopt({ product: ["expenses", "commission"], segment: ["investment_expense"] }),
  },
  {
    id: "reserve_basis",
    line: "assumption_changes",
    label: "Reserving basis",
    ...adopt({ product: ["reserve"] }),
  },
  {
    id: "surrender_basis",
    line: "other_operating",
    label: "Surrender values",
    ...adopt({ product: ["surrender_value"] }),
  },
  {
    id: "capital_basis",
    line: "other_operating",
    label: "Capital requirements and cost of capital",
    ...adopt({ product: ["required_capital", "non_hedgeable_capital"], segment: ["cost_of_capital"] }),
  },
  {
    id: "investment_return",
    line: "economic",
    label: "Investment return against expected",
    cash: { items: ["investment_income"], business: "existing" },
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
    ...adopt({ segment: ["curve", "liquidity_premium"] }),
  },
  {
    id: "inflation",
    line: "economic",
    label: "Expense inflation",
    ...adopt({ segment: ["inflation"] }),
  },
  {
    id: "tax_rate",
    line: "other_non_operating",
    label: "Tax rate",
    ...adopt({ segment: ["tax_rate"] }),
  },
  {
    id: "new_business",
    line: "new_business",
    label: "New business",
    cash: { items: NEW_BUSINESS_ITEMS, business: "new" },
    apply: (at: Position, period: ModelledPeriod): Position => {
      const cash = sum(
        NEW_BUSINESS_ITEMS.map((item) => booked(period.ledger, item, "new").times(direction(item))),
      );
      return revalue(at, period, { book: period.closing.book, cash: cash.minus(costOfCover(period)) });
    },
  },
  {
    id: "other_operating_items",
    line: "other_operating",
    label: "Other operating items in the ledger",
    cash: { items: ["other_operating"] },
    apply: (at, period) => addTaxed(at, period, booked(period.ledger, "other_operating")),
  },
  {
    id: "other_non_operating_items",
    line: "other_non_operating",
    label: "Non-operating items in the ledger",
    cash: { items: ["other_non_operating"] },
    apply: (at, period) => addTaxed(at, period, booked(period.ledger, "other_non_operating")),
  },
  {
    id: "booked_reserve",
    line: "other_operating",
    label: "Booked against modelled change in reserve",
    cash: "segment",
    needs: "reserve_change",
    apply: (at: Position, period: ModelledPeriod): Position => {
      const modelled = at.state.reserve.minus(period.openingProjection.reserve[0]!);
      return addTaxed(at, period, modelled.minus(booked(period.ledger, "reserve_change")));
    },
  },
  {
    id: "investment_tax",
    line: "economic",
    label: "Tax on investment income against the tax rate",
    cash: "segment",
    needs: "investment_tax",
    apply: (at, period) => addNetWorth(at, investmentTaxSaved(period)),
  },
  {
    id: "tax_paid",
    line: "experience",
    label: "Tax charged against the tax rate",
    cash: "segment",
    apply: (at: Position, period: ModelledPeriod): Position => {
      const rate = period.opening.basis.tax_rate;
      const saved = investmentTaxSaved(period);
      const profitAfterTax = at.state.netWorth.minus(saved).minus(period.adjustedNetWorth);
      const implied = profitAfterTax.times(rate).div(1 - rate);
      return addNetWorth(at, implied.minus(booked(period.ledger, "tax")).minus(saved));
    },
  },
];

/** The steps whose closing values a projected segment's run may adopt. */
export const BASIS_STEPS: readonly { readonly id: string; readonly adopts: Adoption }[] = OWN_STEPS.flatMap(
  ({ id, adopts }) => (adopts ? [{ id, adopts }] : []),
);

function blockStep({ id, label, event, effect }: ValuedBlock): OwnStep {
  return {
    id,
    label,
    line: ONE_SIDED_STEPS[event].line,
    apply: (at) => ({ ...at, state: addStates(at.state, effect) }),
  };
}

/** The steps that one segment takes, in order. */
export function stepsFor({ ledger, blocks }: ModelledPeriod, options: CloseOptions): OwnStep[] {
  const own = OWN_STEPS.filter(({ needs }) => !needs || hasItem(ledger, needs));
  if (options.new_business === "opening") {
    const place = (id: string): number => own.findIndex((step) => step.id === id);
    const newBusiness = own.splice(place("new_business"), 1);
    own.splice(place("new_business_claims") + 1, 0, ...newBusiness);
  }
  const blockSteps = (event: ValuedBlock["event"]): OwnStep[] =>
    blocks.filter((block) => block.event === event).map(blockStep);
  return withCommonSteps({ first: blockSteps("divested"), own, last: blockSteps("acquired") }, options);
}
