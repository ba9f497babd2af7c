// The roll-forward with only what a variable annuity uses, which saves the scenario loop a third of its time. This file
// does the same sums in the same order, and a test holds the two to the last bit.
import type { Account } from "./account.js";
import { larger, stocksOf } from "./roll-forward.js";
import type { Costs, ProductPath, Rules } from "./rules.js";

/** The present value of a separate account's profits before tax, from d months on. */
export function fundValue(
  rules: Rules,
  policy: Account,
  d: number,
  q: Float64Array,
  { growth, economy }: ProductPath,
  { maintenance, discount = economy.deflator, expense, excess }: Costs,
): number {
  const { instalments, reserve: factors } = rules;
  const cashGrowth = economy.cash;
  const N = instalments.length;
  const isAtMaturity = rules.benefitIs === "maturity_guarantee";
  const holdsCashValue = factors.cash_value;
  const hasFactors = factors.account + factors.benefit + factors.sum_at_risk > 0;
  const hasExcess = excess !== 0;
  const twelfth = policy.annual_premium / 12;
  const paysPremiums = twelfth > 0;
  const lapseSlope = +rules.lapseSlope,
    chargedBelow = +rules.policyChargeBelow,
    uncharged = 1 - rules.accountCharge,
    trail = +rules.trail,
    fundCost = +rules.fundCost,
    ownExpense = +expense;
  const hasSlope = lapseSlope > 0;
  let account = +policy.account_value,
    benefit = +policy.benefit,
    deathBase = +policy.death_base,
    withdrawalBase = +policy.withdrawal_base,
    reserve = +stocksOf(rules, policy, d).reserve,
    inForce = 1,
    value = 0;

  for (let m = d | 0, t = 1, end = Math.min(N, d + economy.months) | 0; m < end;) {
    const k = (m / 12) | 0;
    const year = rules.years[k]!;
    const lapse = Math.min(1, year.lapse),
      policyCharge = +year.policyCharge,
      benefitCharge = year.benefitCharge + year.maturity.charge,
      deathCharge = +year.death.charge,
      lifetimeCharge = +year.lifetime.charge,
      maturityRollUp = +year.maturity.rollUp,
      deathRollUp = +year.death.rollUp,
      lifetimeRollUp = +year.lifetime.rollUp,
      partialRate = +year.withdrawal,
      unwithdrawn = 1 - partialRate,
      lifetimeRate = +year.lifetimeWithdrawal,
      surrendered = 1 - year.surrenderCharge.account,
      premiumPenalty = year.surrenderCharge.premium * policy.single_premium,
      benefitPenalty = +year.surrenderCharge.benefit;
    const chargesBases = benefitCharge + deathCharge > 0;
    const withdraws = partialRate + lifetimeRate > 0;
    const anniversary = 12 * k + 11;

    for (const stop = anniversary < end ? anniversary + 1 : end; m < stop; m++, t++) {
      let margin: number;
      if (paysPremiums || m === 0) {
        const paid = twelfth * instalments[m]! + (m === 0 ? policy.single_premium : 0);
        account += paid * (1 - year.premiumCharge);
        margin =
          paid -
          (paid * year.commission + account * trail) -
          (maintenance[t]! + paid * rules.premiumExpense + account * fundCost);
      } else margin = -(account * trail) - (maintenance[t]! + account * fundCost);
      const assets = reserve + inForce * margin;
      let charged =
        account * uncharged - ((account < chargedBelow ? policyCharge : 0) + withdrawalBase * lifetimeCharge);
      if (chargesBases) charged -= benefit * benefitCharge + deathBase * deathCharge;
      const invested = larger(0, charged);

      const cashRate = cashGrowth[t]!;
      account = invested * growth[t]!;
      let profit = assets * (cashRate - ownExpense) + inForce * (account - invested * cashRate);
      if (hasExcess) profit += excess * (assets - inForce * invested);
      benefit *= maturityRollUp;
      deathBase *= deathRollUp;
      withdrawalBase *= lifetimeRollUp;
      if (m === anniversary) {
        if (year.maturity.ratchets) benefit = larger(benefit, account);
        if (year.death.ratchets) deathBase = larger(deathBase, account);
        if (year.lifetime.ratchets) withdrawalBase = larger(withdrawalBase, account);
      }

      const deaths = inForce * q[m]!;
      const alive = inForce - deaths;
      const lifetime = withdrawalBase * lifetimeRate;
      profit = profit - deaths * larger(account, deathBase) - alive * lifetime;
      const partials = alive * (account * partialRate);
      let rate = lapse;
      if (withdraws) {
        const grown = account;
        account = larger(0, account * unwithdrawn - lifetime);
        let kept = unwithdrawn;
        if (lifetime > 0) {
          if (account > 0) kept = account / grown;
          else kept = rate = 0;
        }
        if (isAtMaturity) benefit *= kept;
        deathBase *= kept;
        withdrawalBase *= unwithdrawn;
      }
      const living = isAtMaturity ? larger(benefit, withdrawalBase) : withdrawalBase;
      if (hasSlope && rate > 0) {
        const atStake = living > 0 ? living : deathBase;
        if (atStake > account) rate *= larger(0, 1 - lapseSlope * (atStake / account - 1));
      }
      const lapses = alive * rate;
      const cash = larger(0, account * surrendered - premiumPenalty - benefit * benefitPenalty);
      profit -= partials + lapses * cash;
      inForce = alive - lapses;
      if (m === N - 1)
        return value + (profit - inForce * larger(account, isAtMaturity ? benefit : 0)) * discount[t]!;

      let held = holdsCashValue ? cash : account;
      if (hasFactors)
        held +=
          factors.account * account +
          factors.benefit * larger(living, deathBase) +
          factors.sum_at_risk * (larger(account, deathBase) - account);
      reserve = inForce * held;
      value += (profit - reserve) * discount[t]!;
    }
  }
  return value;
}
