// A credited account with flexible premiums, paid out on death, surrender or at the end of the term.
import { creditInterest } from "./crediting.js";
import type { AccountProduct } from "./rules.js";

export const deferredAnnuity: AccountProduct = {
  rules: (common) => common,
  balances: () => ({}),
  steer: creditInterest,
};
