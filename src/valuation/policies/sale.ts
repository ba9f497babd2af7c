// Policies as they stood at the point of sale, on the assumptions as they are given.
import { entry, groupBy, recordOf } from "../../core/records.js";
import { type Assumptions, atMonth, withProducts } from "../assumptions.js";
import { premiumShare } from "../products/premiums.js";
import { type ModelledProjection, addProfit, project } from "../project.js";
import type { View } from "../scenarios/paths.js";
import { type Book, totalOf, withAccounts } from "./book.js";
import { BALANCES } from "./columns.js";

export function atSale(book: Book): Book {
  const unsold = book.map((cohort) => ({ ...cohort, duration: cohort.duration.map(() => 0) }));
  return withAccounts(unsold, (account) => ({
    ...account,
    ...recordOf(BALANCES, () => NaN),
    account_value: 0,
  }));
}

/** Mortality that improves takes the sale to be in the valuation's own year. */
export const saleBasis = (assumptions: Assumptions): Assumptions =>
  withProducts(assumptions, (product) => atMonth(product, (month) => month - 1));

/** Projects from the sale. Single premiums and acquisition expenses fall at its start, when there is no reserve. */
export function projectSale(
  sold: Book,
  assumptions: Assumptions,
  minimumMonths: number = 1,
  view?: View,
): ModelledProjection {
  const projection = project(sold, assumptions, minimumMonths, view);
  const { cash } = projection;
  for (const [name, cohorts] of groupBy(sold, ({ product }) => product)) {
    const product = entry(assumptions.products, name);
    const { expenses, commission, reinsurance: { ceded = 0, allowance = 0 } = {} } = product;
    const single = totalOf(cohorts, "single");
    const firstYear = single + totalOf(cohorts, "premium") * premiumShare(product, 0);
    cash.expenses[1]! +=
      expenses.acquisition * totalOf(cohorts, "count") +
      (expenses.acquisition_premium ?? 0) * firstYear +
      (expenses.acquisition_benefit ?? 0) * totalOf(cohorts, "benefit");
    // An account takes in its own single premium.
    if (cohorts[0]!.accounts) continue;
    cash.premiums[1]! += single * (1 - ceded);
    cash.commission[1]! += single * ((commission[0] ?? 0) - allowance * ceded);
    cash.expenses[1]! += single * expenses.premium;
  }
  projection.reserve[0] = 0;
  addProfit(projection, assumptions);
  return projection;
}
