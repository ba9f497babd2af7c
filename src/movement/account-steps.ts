// The steps that only some products bring. Each names the step that it follows.
import { Decimal } from "../model/money.js";
import { type Product, hasAccount } from "../model/product.js";
import { accountTotal } from "../valuation/payouts.js";
import type { ModelledPeriod } from "./modelled-period.js";
import { adopt, revalue } from "./moves.js";
import type { OwnStep } from "./steps.js";

const withProduct =
  (test: (product: Product) => unknown) =>
  ({ opening, closing }: ModelledPeriod): boolean =>
    [...opening.basis.products.values(), ...closing.basis.products.values()].some(test);

const withAccounts = withProduct(hasAccount);

/** What policyholders' own funds earned beyond what was expected. It is within the ledger's investment income. */
export function fundGain(period: ModelledPeriod): Decimal {
  if (!withAccounts(period)) return new Decimal(0);
  const isSeparate = (product: string): boolean =>
    period.opening.basis.products.get(product)?.type === "variable_annuity";
  const [expected, actual] = (["expected", "actual"] as const).map((funds) =>
    accountTotal(period.bookOf("carried", funds).filter(({ product }) => isSeparate(product))),
  );
  return new Decimal(actual! - expected!);
}

export const ACCOUNT_STEPS: readonly (OwnStep & { readonly follows: string })[] = [
  {
    follows: "capital_basis",
    id: "crediting",
    line: "other_operating",
    label: "Crediting",
    formula:
      "The policies are valued again with the closing crediting strategy and declared rate, instead of those expected.",
    arises: withProduct(({ crediting, index }) => crediting ?? index),
    ...adopt({ product: ["crediting", "index"] }),
  },
  {
    follows: "crediting",
    id: "product_terms",
    line: "other_operating",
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
    line: "economic",
    label: "Fund performance and interest credited",
    formula:
      "Accounts and their guarantees are valued as actual returns left them, instead of expected ones. The cash is what policyholders' own funds earned beyond the expected return.",
    arises: withAccounts,
    apply: (at, period) => revalue(at, period, { funds: "actual", cash: fundGain(period) }),
  },
  {
    follows: "fund_performance",
    id: "account_changes",
    line: "experience",
    label: "Other changes in account values",
    formula:
      "Accounts are valued as the closing run has them, instead of as the period's equity return would leave them.",
    arises: (period) => withAccounts(period) && period.equityReturn !== undefined,
    apply: (at, period) => revalue(at, period, { funds: "closing" }),
  },
  {
    follows: "interest_rates",
    id: "volatility",
    line: "economic",
    label: "Volatilities and correlations",
    formula:
      "The guarantees are valued again on the closing volatilities and correlations, with the same random numbers.",
    arises: withAccounts,
    ...adopt({ segment: ["market"] }),
  },
  {
    follows: "volatility",
    id: "simulation",
    line: "other_operating",
    label: "Other random numbers",
    formula:
      "The guarantees are valued again with the closing seed and number of scenarios. This is noise, and nothing else.",
    arises: (period: ModelledPeriod): boolean => {
      const [before, after] = [period.opening.basis.sampling, period.closing.basis.sampling];
      return withAccounts(period) && (before.count !== after.count || before.seed !== after.seed);
    },
    ...adopt({ segment: ["sampling"] }),
  },
];
