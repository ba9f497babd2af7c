import { entry } from "../../core/records.js";
import { accountAt } from "../accounts/account.js";
import { preparedIn } from "../accounts/central.js";
import { deathBenefit } from "../accounts/roll-forward.js";
import type { Assumptions } from "../assumptions.js";
import { type Book, totalOf } from "../policies/book.js";
import { benefitsOf } from "./registry.js";

/** What a book would be paid on death or at maturity, net of reinsurance. */
export function payout(book: Book, assumptions: Assumptions, event: "onDeath" | "atMaturity"): number {
  const fromAccounts = book
    .filter(({ accounts }) => accounts)
    .flatMap((cohort) =>
      preparedIn(assumptions, cohort).map(({ rules, policy }, cell) => {
        const atMaturity = Math.max(
          policy.account_value,
          policy.minimum_value,
          rules.benefitIs === "maturity_guarantee" ? policy.benefit : 0,
        );
        return cohort.count[cell]! * (event === "onDeath" ? deathBenefit(rules, policy) : atMaturity);
      }),
    );
  const fixed = totalOf(book, "benefit", (cohort) => {
    const product = entry(assumptions.products, cohort.product);
    return benefitsOf(product)[event] * (1 - (product.reinsurance?.ceded ?? 0));
  });
  return fromAccounts.reduce((a, b) => a + b, fixed);
}

/** The total account value of the policies that have not ended. */
export function accountTotal(book: Book): number {
  let total = 0;
  for (const { accounts, count, duration, termMonths } of book)
    for (const cell of accounts?.ids.keys() ?? [])
      if (duration[cell]! < termMonths)
        total += count[cell]! * accountAt(accounts!.fields, cell).account_value;
  return total;
}
