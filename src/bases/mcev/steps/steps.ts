// The own steps of a segment valued from policies. A step is one entry of OWN_STEPS, which all else follows.
import { Decimal, ZERO, sum } from "../../../core/money.js";
import type { Block, CloseOptions } from "../../../movement/close.js";
import type { Assumptions } from "../../../valuation/assumptions.js";
import type { Book } from "../../../valuation/policies/book.js";
import { accountTotal } from "../../../valuation/products/payouts.js";
import { hasAccount } from "../../../valuation/products/registry.js";
import { POLICY_ITEMS, type PolicyItem, booked, direction, hasItem } from "../../../valuation/run/ledger.js";
import type { Product } from "../../../valuation/run/product.js";
import { beforeRatesMoved } from "../markets/effects.js";
import {
  type ModelledPeriod,
  type PeriodPolicies,
  costOfCover,
  expectedIncome,
  maturitiesSaved,
} from "../segments/modelled-period.js";
import { ownFunds } from "../segments/position.js";
import { addStates, plusCrnhr } from "../segments/state.js";
import { crnhrChange, hasShocks } from "./capital.js";
import { BOTH_RUNS, ONE_SIDED_STEPS, withCommonSteps } from "./common-steps.js";
import {
  type Adoption,
  type BridgePosition,
  type Cash,
  type OwnStep,
  addNetWorth,
  addTaxed,
  adopt,
  adopted,
  revalue,
  saleStage,
  variance,
} from "./moves.js";

const withProduct =
  (test: (product: Product) => unknown) =>
  ({ opening, closing }: PeriodPolicies): boolean =>
    [...opening.assumptions.products.values(), ...closing.assumptions.products.values()].some(test);

const hasAccountProduct = withProduct(hasAccount);

/** The change in policyholders' own funds from one book to another. */
export function fundChange({ opening }: ModelledPeriod, from: Book, to: Book): number {
  return ownFunds(to, opening.assumptions) - ownFunds(from, opening.assumptions);
}

/** What policyholders' own funds earned beyond what was expected. The gain is within the ledger's investment income. */
function fundGain(period: ModelledPeriod): Decimal {
  if (!hasAccountProduct(period)) return new Decimal(0);
  const { bookOf, marketEffects } = period;
  const kept = fundChange(period, bookOf("carried", "expected"), bookOf("carried", "actual"));
  return new Decimal(kept + marketEffects.fundOutflow);
}

/** What markets added to premiums, less what they added to claims, commission and expenses. */
const marketCash = ({ marketEffects: { cash } }: ModelledPeriod): number =>
  POLICY_ITEMS.reduce((total, item) => total + direction(item) * cash[item], 0);

/** What premiums and withdrawals that differed from those expected added to the accounts. */
function paidIntoAccounts({ markets, bookOf }: ModelledPeriod): number {
  return (
    markets.paidShare && accountTotal(bookOf("carried", "paid")) - accountTotal(bookOf("carried", "actual"))
  );
}

const CREDITING: Adoption = { product: ["crediting", "index"] };

const RATES: Adoption = { segment: ["curve", "liquidity_premium"] };

const MORTALITY_ITEMS: readonly PolicyItem[] = ["death_claims", "annuities"];
const PERSISTENCY_ITEMS: readonly PolicyItem[] = ["premiums", "commission", "surrenders", "maturities"];

/** τ on all investment income, less the tax on it that the ledger has. */
function investmentTaxSaved({ ledger, opening }: ModelledPeriod): Decimal {
  if (!hasItem(ledger, "investment_tax")) return ZERO;
  const atFullRate = booked(ledger, "investment_income").times(opening.assumptions.tax_rate);
  return atFullRate.minus(booked(ledger, "investment_tax"));
}

const NEW_BUSINESS_CASH: Cash = {
  items: [...POLICY_ITEMS, "investment_income" as const].filter((item) => item !== "death_claims"),
  business: "new",
};

const ADD_NEW_BUSINESS = revalue({
  population: "closing",
  cash: (period) =>
    sum(
      NEW_BUSINESS_CASH.items.map((item) => booked(period.ledger, item, "new").times(direction(item))),
    ).minus(costOfCover(period)),
});

/** The steps from the point of sale replace `new_business`, and come to what that step would on the opening assumptions. */
const FROM_SALE: Pick<OwnStep, "arises" | "traditionalItem"> = {
  arises: (_, { new_business }) => new_business === "point_of_sale",
  traditionalItem: "new_business",
};

/** What markets and payments did to the accounts is inferred from every input. */
const ON_ACCOUNTS: Pick<OwnStep, "arises" | "drawsOn"> = {
  arises: hasAccountProduct,
  drawsOn: [...BOTH_RUNS, "ledger", "exits"],
};

/** The steps are taken in this order. `classify` may move any to another line, but for those on the transfers line. */
export const OWN_STEPS: readonly OwnStep[] = [
  {
    id: "mortality_experience",
    row: "experience",
    label: "Mortality experience",
    formula:
      "The opening policies are valued after actual deaths instead of expected ones. The cash is death claims and annuities against those expected, with the maturities that extra deaths saved. What markets did to the claims on accounts is left for fund performance.",
    cash: { items: MORTALITY_ITEMS, business: "existing" },
    drawsOn: ["opening run", "exits"],
    ...revalue({
      population: "after_deaths",
      cash: (period) => variance(period, MORTALITY_ITEMS).plus(maturitiesSaved(period)),
    }),
  },
  {
    id: "persistency_experience",
    row: "experience",
    label: "Persistency experience",
    formula:
      "The opening policies are valued after actual lapses instead of expected ones. The cash is premiums, commission, surrenders and maturities against those expected. On accounts, what markets did to them and what was paid in or withdrawn are left for later steps.",
    cash: { items: PERSISTENCY_ITEMS, business: "existing" },
    drawsOn: ["opening run", "exits"],
    ...revalue({
      population: "survivors",
      cash: (period) =>
        variance(period, PERSISTENCY_ITEMS).minus(maturitiesSaved(period)).minus(paidIntoAccounts(period)),
    }),
  },
  {
    id: "expense_experience",
    row: "experience",
    label: "Expense experience",
    formula: "Expenses on existing business, as expected less as booked.",
    cash: { items: ["expenses"], business: "existing" },
    drawsOn: ["opening run"],
    apply: (at, period) => addTaxed(at, period, variance(period, ["expenses"])),
  },
  {
    id: "policy_changes",
    row: "experience",
    label: "Alterations and other changes in policy data",
    formula:
      "The closing policies that are not new, less the opening policies after their deaths and lapses. It holds alterations, and policies that came or went with no exit.",
    drawsOn: [...BOTH_RUNS, "exits"],
    isData: true,
    ...revalue({ population: "carried" }),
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
    id: "crediting",
    row: "other_operating",
    label: "Crediting",
    formula:
      "The policies are valued again with the closing crediting strategy and declared rate, instead of those expected. What the move in yields did to the declared rate is left for the step on interest rates.",
    arises: withProduct(({ crediting, index }) => crediting ?? index),
    adopts: CREDITING,
    ...revalue({
      assumptions: (reached, { opening, closing, months }) =>
        adopted(reached, beforeRatesMoved(opening.assumptions, closing.assumptions, months), CREDITING),
    }),
  },
  {
    id: "product_terms",
    row: "other_operating",
    label: "Charges, guarantees, premium terms and reinsurance",
    formula:
      "The policies are valued again with the closing charges, guarantees, fund mix, premium terms and reinsurance.",
    arises: withProduct((product) => hasAccount(product) || (product.premiums ?? product.reinsurance)),
    ...adopt({
      product: [
        "charges",
        "cost_of_insurance",
        "shadow_account",
        "guarantees",
        "minimum_value",
        "equity_share",
        "premiums",
        "reinsurance",
      ],
    }),
  },
  {
    id: "fund_performance",
    row: "economic",
    label: "Fund performance and interest credited",
    formula:
      "Accounts and their guarantees are valued as actual returns left them, instead of expected ones, with the lapses that those returns caused or prevented. The cash is what policyholders' own funds earned beyond the expected return, less what those returns added to claims, commission and expenses.",
    ...ON_ACCOUNTS,
    traditionalItem: "investment",
    movesOwnFunds: true,
    ...revalue({ funds: "actual", cash: (period) => fundGain(period).plus(marketCash(period)) }),
  },
  {
    id: "premiums_and_withdrawals",
    row: "experience",
    label: "Premiums and withdrawals on accounts",
    formula:
      "Accounts are valued with the premiums and withdrawals that the ledger shows, instead of those expected. The cash is what those payments added to the accounts, which persistency experience leaves out.",
    ...ON_ACCOUNTS,
    ...revalue({ funds: "paid", cash: (period) => new Decimal(paidIntoAccounts(period)) }),
  },
  {
    id: "account_changes",
    row: "experience",
    label: "Other changes in account values",
    formula:
      "Accounts are valued as the closing run has them, instead of as the period's returns and the ledger's payments would leave them.",
    ...ON_ACCOUNTS,
    isData: true,
    ...revalue({ funds: "closing" }),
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
    ...revalue({
      assumptions: (reached, { closing }) =>
        adopted(reached, closing.assumptions, { ...RATES, product: ["crediting"] }),
    }),
  },
  {
    id: "volatility",
    row: "economic",
    label: "Volatilities and correlations",
    formula:
      "The guarantees are valued again on the closing volatilities and correlations, with the same random numbers.",
    arises: hasAccountProduct,
    ...adopt({ segment: ["market"] }),
  },
  {
    id: "simulation",
    row: "other_operating",
    label: "Other random numbers",
    formula:
      "The guarantees are valued again with the closing seed and number of scenarios. This is noise, and nothing else.",
    arises: (period: PeriodPolicies): boolean => {
      const [before, after] = [period.opening.assumptions.sampling, period.closing.assumptions.sampling];
      return hasAccountProduct(period) && (before.count !== after.count || before.seed !== after.seed);
    },
    ...adopt({ segment: ["sampling"] }),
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
    isTax: true,
    ...adopt({ segment: ["tax_rate"] }),
  },
  {
    id: "new_business",
    row: "new_business",
    label: "New business",
    formula:
      "The value of the new policies at the closing date, less their reserve. The cash is the ledger's new-business items, with the expected cost of cover in place of death claims.",
    cash: NEW_BUSINESS_CASH,
    arises: (_, { new_business }) => new_business !== "point_of_sale",
    ...ADD_NEW_BUSINESS,
  },
  {
    id: "new_business_at_sale",
    row: "new_business",
    label: "New business, at the point of sale",
    formula:
      "The value of the new policies on the day that each was sold, with the first month's strain taken from free surplus.",
    ...FROM_SALE,
    ...saleStage("new_business_at_sale"),
  },
  {
    id: "new_business_unwind",
    row: "expected_reference",
    label: "Unwind on new business since its sale",
    formula: "The new policies' value is rolled at the reference rate from each sale to the closing date.",
    ...FROM_SALE,
    ...saleStage("new_business_unwind"),
  },
  {
    id: "new_business_transfers",
    row: "transfers",
    label: "Expected profits of new business since its sale",
    formula:
      "The profits and capital that the new policies were expected to release after their first month move to free surplus.",
    ...FROM_SALE,
    ...saleStage("new_business_transfers"),
  },
  {
    id: "new_business_variance",
    row: "experience",
    label: "New business against what was expected at its sale",
    formula:
      "The new policies as the closing run has them, with the ledger's new-business cash, less what was expected of them.",
    cash: NEW_BUSINESS_CASH,
    ...FROM_SALE,
    requires: ADD_NEW_BUSINESS.requires,
    apply: (at, period) => ADD_NEW_BUSINESS.apply({ ...at, state: at.sale!.before }, period),
  },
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
    isData: true,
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
    isTax: true,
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
    isTax: true,
    apply: (at: BridgePosition, period: ModelledPeriod): BridgePosition => {
      const rate = period.opening.assumptions.tax_rate;
      const saved = investmentTaxSaved(period);
      const profitAfterTax = at.state.netWorth.minus(saved).minus(period.adjustedNetWorth);
      const implied = profitAfterTax.times(rate).div(1 - rate);
      return addNetWorth(at, implied.minus(booked(period.ledger, "tax")).minus(saved));
    },
  },
];

export const ownStep = (id: string): OwnStep | undefined => OWN_STEPS.find((step) => step.id === id);

/** The steps whose closing assumptions a run of the user's model may adopt. Steps for only some products are not among them. */
export const ADOPTABLE_STEPS: readonly { readonly id: string; readonly adopts: Adoption }[] =
  OWN_STEPS.flatMap(({ id, adopts, arises }) => (adopts && !arises ? [{ id, adopts }] : []));

/**
 * The change of capital factors that a block's step makes to the policies in no block. The last sale and the first
 * purchase take it all, since the blocks themselves are valued on their own run's factors.
 */
export function recalibrationFor(
  id: string,
  reached: Assumptions,
  { blocks, opening, closing, wholeOpeningAssumptions }: ModelledPeriod,
): { book: Book; from: Assumptions; to: Assumptions } {
  if (id === blocks.findLast(({ event }) => event === "divested")?.id)
    return { book: opening.book, from: wholeOpeningAssumptions, to: opening.assumptions };
  const changes = id === blocks.find(({ event }) => event === "acquired")?.id && hasShocks(reached);
  const to = changes
    ? adopted(reached, closing.assumptions, { product: ["non_hedgeable_capital"] })
    : reached;
  return { book: closing.book, from: reached, to };
}

/** Policies bought or sold as a block are an adjustment. The steps between run on the other policies alone. */
export function blockStep({ id, label, event }: Block, index: number): OwnStep {
  const whole = ONE_SIDED_STEPS[event];
  return {
    ...whole,
    id,
    label,
    formula: `${whole.formula} Net worth moves by those assets less its reserve.`,
    apply: (at, period) => {
      const { book, from, to } = recalibrationFor(id, at.assumptions, period);
      const state = plusCrnhr(addStates(at.state, period.blockEffects[index]!), crnhrChange(book, from, to));
      return { ...at, state, assumptions: event === "acquired" ? to : at.assumptions };
    },
  };
}

/** The steps that one segment takes, in order. */
export function stepsFor(period: PeriodPolicies, options: CloseOptions): OwnStep[] {
  const taken = OWN_STEPS.filter(({ arises }) => arises?.(period, options) ?? true);
  // New business that is not valued on the closing assumptions comes before they are adopted.
  const isEarly = ({ id, arises }: OwnStep): boolean =>
    options.new_business !== "closing" && (id === "new_business" || arises === FROM_SALE.arises);
  const own = taken.filter((step) => !isEarly(step));
  own.splice(own.findIndex(({ id }) => id === "new_business_claims") + 1, 0, ...taken.filter(isEarly));
  const blockSteps = (event: Block["event"]): OwnStep[] =>
    period.blocks.flatMap((block, index) => (block.event === event ? [blockStep(block, index)] : []));
  return withCommonSteps({ first: blockSteps("divested"), own, last: blockSteps("acquired") }, options);
}
