// A fund of equity and cash, held for the policyholder, with guarantees on maturity, death and lifetime withdrawal.
import { orElse } from "../../accounts/account.js";
import { fundValue } from "../../accounts/fund-value.js";
import { type Growth, LEVEL } from "../../accounts/rules.js";
import type { Guarantee, LifetimeWithdrawal } from "../../run/product.js";
import { ACCOUNT_KEYS, type ProductDefinition } from "../definition.js";

function growthOf(
  guarantee: Guarantee | undefined,
  k: number,
  issueAge: number,
  rollsUpBefore: number = Infinity,
): Growth {
  if (!guarantee) return LEVEL;
  const { roll_up, roll_up_years = Infinity, ratchet, ratchet_to_age = Infinity, charge } = guarantee;
  return {
    rollUp: k < Math.min(roll_up_years, rollsUpBefore) ? (1 + roll_up) ** (1 / 12) : 1,
    ratchets: ratchet && issueAge + k + 1 <= ratchet_to_age,
    charge: charge / 12,
  };
}

/** The withdrawal rate is fixed by the age at the first withdrawal. Below the youngest age given, that age's rate serves. */
function withdrawalRate({ rates, from_year }: LifetimeWithdrawal, issueAge: number): number {
  return (rates.findLast(({ age }) => age <= issueAge + from_year - 1) ?? rates[0]!).rate;
}

export const variableAnnuity: ProductDefinition = {
  keys: [...ACCOUNT_KEYS, "equity_share", "guarantees", "dynamic_lapse.in_the_money"],
  isAnnuity: true,
  needsPremium: false,
  account: {
    earns: "fund",
    quickValue: fundValue,
    rules(common, { guarantees: { maturity, death, withdrawal } = {}, dynamic_lapse }, { issueAge }) {
      const firstYear = withdrawal ? withdrawal.from_year - 1 : Infinity;
      return {
        ...common,
        isSeparate: true,
        benefitIs: maturity ? "maturity_guarantee" : "unused",
        lapseSlope: dynamic_lapse?.in_the_money ?? 0,
        years: common.years.map((year, k) => ({
          ...year,
          maturity: growthOf(maturity, k, issueAge),
          death: growthOf(death, k, issueAge),
          lifetime: growthOf(withdrawal, k, issueAge, firstYear),
          lifetimeWithdrawal: withdrawal && k >= firstYear ? withdrawalRate(withdrawal, issueAge) / 12 : 0,
        })),
      };
    },

    balances: ({ benefit, death_base, withdrawal_base }, { guarantees }) => ({
      death_base: guarantees?.death ? orElse(death_base, benefit) : 0,
      withdrawal_base: guarantees?.withdrawal ? orElse(withdrawal_base, benefit) : 0,
    }),

    fillPath({ economy: { cash, equity, months }, growth }, { equity_share = 0 }) {
      for (let t = 1; t <= months; t++) growth[t] = cash[t]! + equity_share * (equity[t]! - cash[t]!);
    },
  },
};
