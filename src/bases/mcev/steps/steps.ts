// The own steps of a modelled segment. The JSON, the database and the workbook all follow this list.
import type { CloseOptions } from "../../../movement/close.js";
import {
  type Business,
  type LedgerEntry,
  type LedgerItem,
  type PolicyItem,
  booked,
  hasItem,
} from "../../../valuation/run/ledger.js";
import { type Decimal, ZERO } from "../../../core/money.js";
import { ACCOUNT_STEPS, fundGain, paidIntoAccounts } from "./account-steps.js";
import { type ValuedBlock, recalibrationFor } from "./blocks.js";
import { crnhrChange } from "./capital.js";
import { ONE_SIDED_STEPS, type StepDefinition, withCommonSteps } from "./common-steps.js";
import {
  type ModelledPeriod,
  costOfCover,
  expectedIncome,
  maturitiesSaved,
} from "../segments/modelled-period.js";
import {
  type Adoption,
  type BridgePosition,
  addNetWorth,
  addTaxed,
  adopt,
  adopted,
  revalue,
  variance,
} from "./moves.js";
import { NEW_BUSINESS_CASH, SALE_STEPS, addNewBusiness, isFromSale } from "./new-business-steps.js";
import { addStates, plusCrnhr } from "../segments/state.js";

/** Some rows of the ledger. */
export interface Cash {
  readonly items: readonly LedgerItem[];
  readonly business?: Business;
}

export function concerns({ items, business }: Cash, entry: LedgerEntry): boolean {
  return items.includes(entry.item) && (!business || entry.business === business);
}

export interface OwnStep extends StepDefinition<BridgePosition, ModelledPeriod> {
  /** Where a segment does not always take it. */
  readonly arises?: (period: ModelledPeriod, options: CloseOptions) => boolean;
  /** The ledger rows that it takes in, or "segment" where they belong to no policy or product. */
  readonly cash?: Cash | "segment";
  readonly adopts?: Adoption;
}

const RATES: Adoption = { segment: ["curve", "liquidity_premium"] };

const MORTALITY_ITEMS: readonly PolicyItem[] = ["death_claims", "annuities"];
const PERSISTENCY_ITEMS: readonly PolicyItem[] = ["premiums", "commission", "surrenders", "maturities"];

/** τ on all investment income, less the tax on it that the ledger has. */
function investmentTaxSaved({ ledger, opening }: ModelledPeriod): Decimal {
  if (!hasItem(ledger, "investment_tax")) return ZERO;
  const atFullRate = booked(ledger, "investment_income").times(opening.assumptions.tax_rate);
  return atFullRate.minus(booked(ledger, "investment_tax"));
}

const USUAL_STEPS: readonly OwnStep[] = [
  {
    id: "mortality_experience",
    row: "experience",
    label: "Mortality experience",
    formula:
      "The opening policies are valued after actual deaths instead of expected ones. The cash is death claims and annuities against those expected, with the maturities that extra deaths saved. What markets did to the claims on accounts is left for fund performance.",
    cash: { items: MORTALITY_ITEMS, business: "existing" },
    apply: (at, period) =>
      revalue(at, period, {
        population: "after_deaths",
        cash: variance(period, MORTALITY_ITEMS).plus(maturitiesSaved(period)),
      }),
  },
  {
    id: "persistency_experience",
    row: "experience",
    label: "Persistency experience",
    formula:
      "The opening policies are valued after actual lapses instead of expected ones. The cash is premiums, commission, surrenders and maturities against those expected. On accounts, what markets did to them and what was paid in or withdrawn are left for later steps.",
    cash: { items: PERSISTENCY_ITEMS, business: "existing" },
    apply: (at, period) =>
      revalue(at, period, {
        population: "survivors",
        cash: variance(period, PERSISTENCY_ITEMS)
          .minus(maturitiesSaved(period))
          .minus(paidIntoAccounts(period)),
      }),
  },
  {
    id: "expense_experience",
    row: "experience",
    label: "Expense experience",
    formula: "Expenses on existing business, as expected less as booked.",
    cash: { items: ["expenses"], business: "existing" },
    apply: (at, period) => addTaxed(at, period, variance(period, ["expenses"])),
  },
  {
    id: "policy_changes",
    row: "experience",
    label: "Alterations and other changes in policy data",
    formula:
      "The closing policies that are not new, less the opening policies after their deaths and lapses. It holds alterations, and policies that came or went with no exit.",
    apply: (at, period) =>
      revalue(at, period, {
        population: "carried",
      }),
  },
  {
    id: "new_business_claims",
    row: "experience",
    label: "Claims on new business against their expected cost",
    formula: "The expected cost of covering new policies so far, less their death claims in the ledger.",
    cash: { items: ["death_claims"], business: "new" },
    apply: (at, period) =>
      addTaxed(at, period, booked(period.ledger, "death_claims", "new").negated().plus(costOfCover(period))),
  },
  {
    id: "mortality_basis",
    row: "assumption_changes",
    label: "Mortality assumptions",
    formula: "The policies are valued again with the closing mortality.",
    ...adopt({ product: ["mortality"] }),
  },
  {
    id: "lapse_basis",
    row: "assumption_changes",
    label: "Lapse assumptions",
    formula: "The policies are valued again with the closing lapse rates.",
    ...adopt({ product: ["lapse", "dynamic_lapse", "withdrawals"] }),
  },
  {
    id: "expense_basis",
    row: "assumption_changes",
    label: "Expense and commission assumptions",
    formula:
      "The policies are valued again with the closing expenses and commission. Maintenance was already expected to grow with inflation.",
    ...adopt({ product: ["expenses", "commission", "trail_commission"], segment: ["investment_expense"] }),
  },
  {
    id: "reserve_basis",
    row: "assumption_changes",
    label: "Reserving basis",
    formula:
      "The policies are valued again with the closing reserving basis. What the reserve takes from net worth comes back, later, as profit.",
    ...adopt({ product: ["reserve", "reserve_factors"] }),
  },
  {
    id: "surrender_basis",
    row: "other_operating",
    label: "Surrender values",
    formula: "The policies are valued again with the closing surrender values.",
    ...adopt({ product: ["surrender_value", "surrender_values", "surrender_charges"] }),
  },
  {
    id: "capital_basis",
    row: "other_operating",
    label: "Capital requirements and cost of capital",
    formula: "The policies are valued again with the closing capital factors and cost of capital.",
    ...adopt({ product: ["required_capital", "non_hedgeable_capital"], segment: ["cost_of_capital"] }),
  },
  {
    id: "investment_return",
    row: "economic",
    label: "Investment return against expected",
    formula:
      "Investment income on existing business, less the income that the expected steps and any fund performance imply.",
    cash: { items: ["investment_income"], business: "existing" },
    apply: (at, period) =>
      addTaxed(
        at,
        period,
        booked(period.ledger, "investment_income", "existing")
          .minus(expectedIncome(period))
          .minus(fundGain(period)),
      ),
  },
  {
    id: "interest_rates",
    row: "economic",
    label: "Interest rates and liquidity premium",
    formula:
      "The policies are valued again on the closing curve, instead of the forward rates of the opening one.",
    adopts: RATES,
    // The crediting step has left out what the move in yields did to each declared rate.
    apply: (at, period) =>
      revalue(at, period, {
        assumptions: adopted(at.assumptions, period.closing.assumptions, {
          ...RATES,
          product: ["crediting"],
        }),
      }),
  },
  {
    id: "inflation",
    row: "economic",
    label: "Expense inflation",
    formula: "The policies are valued again with the closing rate of expense inflation.",
    ...adopt({ segment: ["inflation"] }),
  },
  {
    id: "tax_rate",
    row: "other_non_operating",
    label: "Tax rate",
    formula: "The policies are valued again with the closing tax rate on future profits.",
    ...adopt({ segment: ["tax_rate"] }),
  },
  {
    id: "new_business",
    row: "new_business",
    label: "New business",
    formula:
      "The value of the new policies at the closing date, less their reserve. The cash is the ledger's new-business items, with the expected cost of cover in place of death claims.",
    cash: NEW_BUSINESS_CASH,
    arises: (period, options) => !isFromSale(period, options),
    apply: addNewBusiness,
  },
  ...SALE_STEPS,
  {
    id: "other_operating_items",
    row: "other_operating",
    label: "Other operating items in the ledger",
    formula: "The ledger's other operating items.",
    cash: { items: ["other_operating"] },
    apply: (at, period) => addTaxed(at, period, booked(period.ledger, "other_operating")),
  },
  {
    id: "other_non_operating_items",
    row: "other_non_operating",
    label: "Non-operating items in the ledger",
    formula: "The ledger's non-operating items.",
    cash: { items: ["other_non_operating"] },
    apply: (at, period) => addTaxed(at, period, booked(period.ledger, "other_non_operating")),
  },
  {
    id: "booked_reserve",
    row: "other_operating",
    label: "Booked against modelled change in reserve",
    formula: "The change in the modelled reserve, less the change that the ledger booked.",
    cash: "segment",
    arises: ({ ledger }) => hasItem(ledger, "reserve_change"),
    apply: (at: BridgePosition, period: ModelledPeriod): BridgePosition => {
      const modelled = at.state.reserve.minus(period.openingProjection.reserve[0]!);
      return addTaxed(at, period, modelled.minus(booked(period.ledger, "reserve_change")));
    },
  },
  {
    id: "investment_tax",
    row: "economic",
    label: "Tax on investment income against the tax rate",
    formula: "The tax rate on all investment income, less the tax that the ledger has on it.",
    cash: "segment",
    arises: ({ ledger }) => hasItem(ledger, "investment_tax"),
    apply: (at, period) => addNetWorth(at, investmentTaxSaved(period)),
  },
  {
    id: "tax_paid",
    row: "experience",
    label: "Tax charged against the tax rate",
    formula:
      "The tax that the steps so far imply, less the ledger's whole charge and what the step on investment tax has explained.",
    cash: "segment",
    apply: (at: BridgePosition, period: ModelledPeriod): BridgePosition => {
      const rate = period.opening.assumptions.tax_rate;
      const saved = investmentTaxSaved(period);
      const profitAfterTax = at.state.netWorth.minus(saved).minus(period.adjustedNetWorth);
      const implied = profitAfterTax.times(rate).div(1 - rate);
      return addNetWorth(at, implied.minus(booked(period.ledger, "tax")).minus(saved));
    },
  },
];

function withFollowers(step: OwnStep): OwnStep[] {
  return [step, ...ACCOUNT_STEPS.filter(({ follows }) => follows === step.id).flatMap(withFollowers)];
}

/** The steps that `classify` may move to another line. */
export const OWN_STEPS: readonly OwnStep[] = USUAL_STEPS.flatMap(withFollowers);

/** The steps whose closing values a projected segment's run may adopt. */
export const BASIS_STEPS: readonly { readonly id: string; readonly adopts: Adoption }[] = USUAL_STEPS.flatMap(
  ({ id, adopts }) => (adopts ? [{ id, adopts }] : []),
);

/** The policies that stay have other capital factors once a block has gone or come. */
function blockStep({ id, label, event, effect }: ValuedBlock): OwnStep {
  return {
    id,
    label,
    row: ONE_SIDED_STEPS[event].row,
    apply: (at, period) => {
      const { book, from, to } = recalibrationFor(id, at.assumptions, period);
      const state = plusCrnhr(addStates(at.state, effect), crnhrChange(book, from, to));
      return { ...at, state, assumptions: event === "acquired" ? to : at.assumptions };
    },
  };
}

/** The steps that one segment takes, in order. */
export function stepsFor(period: ModelledPeriod, options: CloseOptions): OwnStep[] {
  const own = OWN_STEPS.filter(({ arises }) => arises?.(period, options) ?? true);
  if (options.new_business !== "closing") {
    const place = (id: string): number => own.findIndex((step) => step.id === id);
    const early = isFromSale(period, options)
      ? own.splice(place(SALE_STEPS[0]!.id), SALE_STEPS.length)
      : own.splice(place("new_business"), 1);
    own.splice(place("new_business_claims") + 1, 0, ...early);
  }
  const blockSteps = (event: ValuedBlock["event"]): OwnStep[] =>
    period.blocks.filter((block) => block.event === event).map(blockStep);
  return withCommonSteps({ first: blockSteps("divested"), own, last: blockSteps("acquired") }, options);
}
