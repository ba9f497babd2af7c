// A credited account with flexible premiums, paid out on death, surrender or at the end of the term.
import { creditInterest } from "../../accounts/rules.js";
import { CREDITED_ACCOUNT_KEYS, type ProductDefinition } from "../definition.js";

export const deferredAnnuity: ProductDefinition = {
  keys: CREDITED_ACCOUNT_KEYS,
  isAnnuity: true,
  needsPremium: false,
  account: {
    earns: "interest",
    fillPath: creditInterest,
  },
};
