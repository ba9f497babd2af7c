// The steps that only some products bring. Each names the step that it follows.
import { Decimal } from "../../../core/money.js";
import type { Book } from "../../../valuation/policies/book.js";
import { accountTotal } from "../../../valuation/products/payouts.js";
import { hasAccount, hasSeparateAccount } from "../../../valuation/products/registry.js";
import { POLICY_ITEMS, direction } from "../../../valuation/run/ledger.js";
import type { Product } from "../../../valuation/run/product.js";
import { beforeRatesMoved } from "../markets/effects.js";
import type { ModelledPeriod } from "../segments/modelled-period.js";
import { type Adoption, type BridgePosition, adopt, adopted, revalue } from "./moves.js";
import type { OwnStep } from "./steps.js";

const withProduct =
  (test: (product: Product) => unknown) =>
  ({ opening, closing }: ModelledPeriod): boolean =>
    [...opening.assumptions.products.values(), ...closing.assumptions.products.values()].some(test);

const withAccounts = withProduct(hasAccount);

/** The change in policyholders' own funds from one book to another. */
export function fundChange({ opening }: ModelledPeriod, from: Book, to: Book): number {
  const inFunds = (book: Book): number =>
    accountTotal(book.filter(({ product }) => hasSeparateAccount(opening.assumptions.products.get(product))));
  return inFunds(to) - inFunds(from);
}

/** What policyholders' own funds earned beyond what was expected. It is within the ledger's investment income. */
export function fundGain(period: ModelledPeriod): Decimal {
  if (!withAccounts(period)) return new Decimal(0);
  const { bookOf, marketEffects } = period;
  const kept = fundChange(period, bookOf("carried", "expected"), bookOf("carried", "actual"));
  return new Decimal(kept + marketEffects.fundOutflow);
}

/** What markets added to premiums, less what they added to claims, commission and expenses. */
const marketCash = ({ marketEffects: { cash } }: ModelledPeriod): number =>
  POLICY_ITEMS.reduce((total, item) => total + direction(item) * cash[item], 0);

/** What premiums and withdrawals that differed from those expected added to the accounts. */
export function paidIntoAccounts({ markets, bookOf }: ModelledPeriod): number {
  return (
    markets.paidShare && accountTotal(bookOf("carried", "paid")) - accountTotal(bookOf("carried", "actual"))
  );
}

const CREDITING: Adoption = { product: ["crediting", "index"] };

export const ACCOUNT_STEPS: readonly (OwnStep & { readonly follows: string })[] = [
  {
    follows: "capital_basis",
    id: "crediting",
    row: "other_operating",
    label: "Crediting",
    formula:
      "The policies are valued again with the closing crediting strategy and declared rate, instead of those expected. What the move in yields did to the declared rate is left for the step on interest rates.",
    arises: withProduct(({ crediting, index }) => crediting ?? index),
    adopts: CREDITING,
    apply: (at: BridgePosition, period: ModelledPeriod): BridgePosition => {
      const closing = beforeRatesMoved(period.opening.assumptions, period.closing.assumptions, period.months);
      return revalue(at, period, { assumptions: adopted(at.assumptions, closing, CREDITING) });
    },
  },
  {
    follows: "crediting",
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
    follows: "product_terms",
    id: "fund_performance",
    row: "economic",
    label: "Fund performance and interest credited",
    formula:
      "Accounts and their guarantees are valued as actual returns left them, instead of expected ones, with the lapses that those returns caused or prevented. The cash is what policyholders' own funds earned beyond the expected return, less what those returns added to claims, commission and expenses.",
    arises: withAccounts,
    apply: (at, period) =>
      revalue(at, period, { funds: "actual", cash: fundGain(period).plus(marketCash(period)) }),
  },
  {
    follows: "fund_performance",
    id: "premiums_and_withdrawals",
    row: "experience",
    label: "Premiums and withdrawals on accounts",
    formula:
      "Accounts are valued with the premiums and withdrawals that the ledger shows, instead of those expected. The cash is what those payments added to the accounts, which persistency experience leaves out.",
    arises: withAccounts,
    apply: (at, period) =>
      revalue(at, period, { funds: "paid", cash: new Decimal(paidIntoAccounts(period)) }),
  },
  {
    follows: "premiums_and_withdrawals",
    id: "account_changes",
    row: "experience",
    label: "Other changes in account values",
    formula:
      "Accounts are valued as the closing run has them, instead of as the period's returns and the ledger's payments would leave them.",
    arises: withAccounts,
    apply: (at, period) => revalue(at, period, { funds: "closing" }),
  },
  {
    follows: "interest_rates",
    id: "volatility",
    row: "economic",
    label: "Volatilities and correlations",
    formula:
      "The guarantees are valued again on the closing volatilities and correlations, with the same random numbers.",
    arises: withAccounts,
    ...adopt({ segment: ["market"] }),
  },
  {
    follows: "volatility",
    id: "simulation",
    row: "other_operating",
    label: "Other random numbers",
    formula:
      "The guarantees are valued again with the closing seed and number of scenarios. This is noise, and nothing else.",
    arises: (period: ModelledPeriod): boolean => {
      const [before, after] = [period.opening.assumptions.sampling, period.closing.assumptions.sampling];
      return withAccounts(period) && (before.count !== after.count || before.seed !== after.seed);
    },
    ...adopt({ segment: ["sampling"] }),
  },
];
