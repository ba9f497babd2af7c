// A credited account that pays for a level sum insured. The policy lapses when neither it nor a shadow account can pay.
import { orElse } from "../../accounts/account.js";
import { creditInterest } from "../../accounts/rules.js";
import type { MortalityBasis } from "../../run/product.js";
import { deathRates } from "../decrements.js";
import { CREDITED_ACCOUNT_KEYS, type ProductDefinition } from "../definition.js";

export const universalLife: ProductDefinition = {
  keys: [...CREDITED_ACCOUNT_KEYS, "cost_of_insurance", "shadow_account"],
  isAnnuity: false,
  needsPremium: false,
  account: {
    earns: "interest",
    requiredColumns: ({ shadow_account }) => (shadow_account ? ["shadow_account"] : []),
    rules(common, { cost_of_insurance, shadow_account: shadow }, cohort) {
      const ratesOn = (basis: MortalityBasis | undefined): Float64Array | undefined =>
        basis && deathRates(basis, cohort);
      const [own, shadows] = [ratesOn(cost_of_insurance), ratesOn(shadow?.cost_of_insurance)];
      return {
        ...common,
        benefitIs: "sum_insured",
        shadow: shadow && {
          premiumCharge: shadow.premium,
          policyCharge: shadow.policy / 12,
          growth: (1 + shadow.interest) ** (1 / 12),
        },
        years: common.years.map((year, k) => ({
          ...year,
          costOfInsurance: own?.[12 * k] ?? 0,
          shadowCost: shadows?.[12 * k] ?? 0,
        })),
      };
    },

    balances: ({ shadow_account }, product) => ({
      shadow_account: product.shadow_account ? orElse(shadow_account, 0) : 0,
    }),

    fillPath: creditInterest,
  },
};
