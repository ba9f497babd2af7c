// The monthly roll-forward behind every account product. A change here may be needed in fund-value.ts and payments.ts too.
import type { PolicyItem } from "../run/ledger.js";
import type { Account } from "./account.js";
import { PAYMENT, PAYMENT_WIDTH } from "./payments.js";
import type { Costs, ProductPath, Rules } from "./rules.js";

export interface Stocks {
  readonly policies: number;
  readonly account: number;
  readonly reserve: number;
  readonly sumAtRisk: number;
  readonly annualPremium: number;
}

/** One month, for one policy in force at the start of the projection. */
export interface Month extends Stocks, Readonly<Record<PolicyItem, number>> {
  readonly deaths: number;
  readonly lapses: number;
  /** What is in the separate account through the month. */
  readonly inFunds: number;
  /** What the separate account, or the hedge of an index credit, earned above cash. */
  readonly fundGain: number;
  /** Premiums, charges, interest and the amount released take the account from one month to the next. */
  readonly charges: number;
  readonly interest: number;
  readonly released: number;
  /** The part of the charges that is the cost of insurance. */
  readonly insuranceCharge: number;
  /** The part of the amount released that deaths release. */
  readonly releasedOnDeath: number;
  /** What one lapse is paid. */
  readonly cashValue: number;
}

// Math.max treats NaN and −0 specially, which costs the scenario loop half its time.
export const larger = (a: number, b: number): number => (a > b ? a : b);
const smaller = (a: number, b: number): number => (a < b ? a : b);

/** What a death would cost now. */
export function deathBenefit(
  { benefitIs }: Rules,
  { account_value, benefit, death_base, minimum_value }: Account,
): number {
  return Math.max(account_value, benefitIs === "sum_insured" ? benefit : death_base, minimum_value);
}

/** The stocks of one policy that has run d months. A policy that is not yet sold has none. */
export function stocksOf(rules: Rules, policy: Account, d: number): Stocks {
  if (d === 0) return { policies: 1, account: 0, reserve: 0, sumAtRisk: 0, annualPremium: 0 };
  const { account_value: account, benefit, minimum_value: minimum } = policy;
  const onDeath = deathBenefit(rules, policy);
  const [{ reserve: factors }, charge] = [rules, rules.years[Math.floor((d - 1) / 12)]!.surrenderCharge];
  const cash = Math.max(
    0,
    minimum,
    account - charge.account * account - charge.premium * policy.single_premium - charge.benefit * benefit,
  );
  const guaranteed = Math.max(
    rules.benefitIs === "unused" ? 0 : benefit,
    policy.death_base,
    policy.withdrawal_base,
  );
  const held = factors.cash_value ? cash : Math.max(account, minimum);
  return {
    policies: 1,
    account,
    reserve:
      held +
      factors.account * account +
      factors.benefit * guaranteed +
      factors.sum_at_risk * (onDeath - account),
    sumAtRisk: onDeath - account,
    annualPremium: policy.annual_premium * rules.years[Math.floor(d / 12)]!.premiumShare,
  };
}

/**
 * Rolls a policy from d months on, until it ends or the path does, and returns the present value of its profits before
 * tax. `record` is told each month, with the policy as it then stands, and `payments` is filled in.
 */
export function rollForward(
  rules: Rules,
  policy: Account,
  d: number,
  q: Float64Array,
  path: ProductPath,
  costs: Costs,
  record?: (t: number, month: Month, policy: Account) => void,
  payments?: Float64Array,
): number {
  // Every figure is read once and with +, so that the compiler keeps it as a float in a register.
  const { instalments, isSeparate, shadow, reserve: factors } = rules;
  const { growth, index: indexGrowth, extraLapse, economy, hedge } = path;
  const { cash: cashGrowth, deflator } = economy;
  const { maintenance, discount = deflator } = costs;
  const N = instalments.length;
  const isInsured = rules.benefitIs === "sum_insured";
  const isAtMaturity = rules.benefitIs === "maturity_guarantee";
  const holdsCashValue = factors.cash_value;
  const participation = +rules.participation,
    lapseSlope = +rules.lapseSlope;
  const chargedBelow = +rules.policyChargeBelow,
    accountCharge = +rules.accountCharge;
  const trail = +rules.trail,
    fundCost = +rules.fundCost;
  const minimumShare = +rules.minimum.share,
    minimumGrowth = +rules.minimum.growth;
  const onAccount = +factors.account,
    onBenefit = +factors.benefit,
    onRisk = +factors.sum_at_risk;
  const hasFactors = onAccount + onBenefit + onRisk > 0;
  const expense = +costs.expense,
    excess = +costs.excess;
  const twelfth = policy.annual_premium / 12,
    single = +policy.single_premium;
  let account = +policy.account_value,
    benefit = +policy.benefit;
  let deathBase = +policy.death_base,
    withdrawalBase = +policy.withdrawal_base;
  let shadowAccount = +policy.shadow_account,
    minimum = +policy.minimum_value;
  let index = +policy.index_growth,
    cap = +(participation && Number.isNaN(policy.cap) ? path.capAt(0) : policy.cap);
  let reserve = +stocksOf(rules, policy, d).reserve,
    inForce = 1,
    value = 0;

  for (let m = d, t = 1, end = Math.min(N, d + economy.months); m < end;) {
    const k = (m / 12) | 0;
    const year = rules.years[k]!;
    const lapse = +year.lapse;
    const policyCharge = +year.policyCharge,
      insuranceRate = +year.costOfInsurance;
    const benefitCharge = year.benefitCharge + year.maturity.charge,
      deathCharge = +year.death.charge,
      lifetimeCharge = +year.lifetime.charge;
    const maturityRollUp = +year.maturity.rollUp,
      deathRollUp = +year.death.rollUp,
      lifetimeRollUp = +year.lifetime.rollUp;
    const partialRate = +year.withdrawal,
      lifetimeRate = +year.lifetimeWithdrawal;
    const surrendered = 1 - year.surrenderCharge.account,
      premiumPenalty = year.surrenderCharge.premium * single,
      benefitPenalty = +year.surrenderCharge.benefit;

    for (const anniversary = 12 * k + 11, last = smaller(anniversary, end - 1); m <= last; m++, t++) {
      // The start of the month: premiums, and charges as far as the account goes.
      let paid = 0,
        commission = 0,
        expenses = maintenance[t]!,
        funded = account;
      if (twelfth > 0 || m === 0) {
        paid = twelfth * instalments[m]! + (m === 0 ? single : 0);
        commission = paid * year.commission;
        expenses += paid * rules.premiumExpense;
        funded += paid;
        account += paid * (1 - year.premiumCharge);
      }
      let charged =
        account * (1 - accountCharge) -
        ((account < chargedBelow ? policyCharge : 0) + withdrawalBase * lifetimeCharge);
      let insurance = 0;
      if (isInsured) charged -= insurance = insuranceRate * larger(0, benefit - account);
      if (benefitCharge + deathCharge > 0) charged -= benefit * benefitCharge + deathBase * deathCharge;
      commission += account * trail;
      expenses += account * fundCost;
      if (shadow) {
        shadowAccount += paid * (1 - shadow.premiumCharge) - shadow.policyCharge;
        shadowAccount =
          (shadowAccount - year.shadowCost * (benefit - smaller(benefit, larger(0, shadowAccount)))) *
          shadow.growth;
      }
      const isForfeit = isInsured && charged < 0 && !(shadowAccount > 0);
      const invested = larger(0, charged);

      // The month itself: interest, and the guarantees' own growth.
      account = invested * growth[t]!;
      let fundGain = isSeparate ? account - invested * cashGrowth[t]! : 0;
      if (participation) {
        const indexBefore = index;
        index = (1 + index) * indexGrowth[t]! - 1;
        if (hedge) {
          // The hedge covers the part of the account that is expected to reach the anniversary.
          const toGo = anniversary - m;
          const staying = (1 - q[m]!) * (1 - partialRate) * (1 - smaller(1, lapse + extraLapse[t]!));
          const held = hedge(t - 1, toGo + 1, indexBefore, cap);
          fundGain = invested * staying ** toGo * (hedge(t, toGo, index, cap) - held * cashGrowth[t]!);
        }
        minimum = (minimum + paid * minimumShare) * minimumGrowth;
      }
      benefit *= maturityRollUp;
      deathBase *= deathRollUp;
      withdrawalBase *= lifetimeRollUp;
      if (m === anniversary) {
        if (year.maturity.ratchets) benefit = larger(benefit, account);
        if (year.death.ratchets) deathBase = larger(deathBase, account);
        if (year.lifetime.ratchets) withdrawalBase = larger(withdrawalBase, account);
        if (participation) {
          account *= 1 + larger(0, smaller(cap, participation * index));
          index = 0;
          cap = +path.capAt(t);
        }
      }

      // The end of the month: deaths, withdrawals, lapses and maturity.
      const grown = account;
      const deaths = inForce * q[m]!;
      const alive = inForce - deaths;
      const onDeath = larger(larger(account, minimum), isInsured ? benefit : deathBase);
      const deathClaims = deaths * onDeath;
      const partial = account * partialRate;
      const lifetime = withdrawalBase * lifetimeRate;
      if (partialRate + lifetimeRate > 0) {
        account = larger(0, account * (1 - partialRate) - lifetime);
        const kept = lifetime > 0 ? (account > 0 ? account / grown : 0) : 1 - partialRate;
        if (isAtMaturity) benefit *= kept;
        deathBase *= kept;
        withdrawalBase *= 1 - partialRate;
        minimum = larger(0, minimum - partial);
      }
      const living = isAtMaturity ? larger(benefit, withdrawalBase) : withdrawalBase;
      const atStake = living > 0 ? living : deathBase;
      let lapseFactor = 1;
      if (account === 0 && lifetime > 0) lapseFactor = 0;
      else if (lapseSlope > 0 && atStake > account)
        lapseFactor = larger(0, 1 - lapseSlope * (atStake / account - 1));
      const lapses = isForfeit ? alive : alive * (smaller(1, lapse + extraLapse[t]!) * lapseFactor);
      const worth = larger(account, minimum);
      const cash = larger(minimum, account * surrendered - premiumPenalty - benefit * benefitPenalty);
      const surrenders = alive * partial + lapses * cash;
      const atMaturity = m === N - 1 ? larger(worth, isAtMaturity ? benefit : 0) : 0;
      const maturities = (alive - lapses) * atMaturity;
      const left = m === N - 1 ? 0 : alive - lapses;

      let held = holdsCashValue ? cash : worth;
      if (hasFactors)
        held +=
          onAccount * account +
          onBenefit * larger(isInsured ? benefit : living, deathBase) +
          onRisk * (larger(worth, isInsured ? benefit : deathBase) - account);
      const closing = left * held;
      const assets = reserve + inForce * (paid - commission - expenses);
      let earned = assets * (cashGrowth[t]! - expense) + inForce * fundGain;
      if (excess !== 0) earned += excess * (isSeparate ? assets - inForce * invested : assets);
      value += (earned - deathClaims - alive * lifetime - surrenders - maturities - closing) * discount[t]!;

      if (payments) {
        const at = PAYMENT_WIDTH * t;
        payments[at + PAYMENT.margin] = paid - commission - expenses;
        payments[at + PAYMENT.fundGain] = fundGain;
        payments[at + PAYMENT.onDeath] = onDeath;
        payments[at + PAYMENT.lifetime] = lifetime;
        payments[at + PAYMENT.partial] = partial;
        payments[at + PAYMENT.onLapse] = cash;
        payments[at + PAYMENT.held] = m === N - 1 ? atMaturity : held;
        payments[at + PAYMENT.lapseFactor] = isForfeit ? -1 : lapseFactor;
      }
      record?.(
        t,
        {
          policies: left,
          account: left * account,
          reserve: closing,
          sumAtRisk: left * (larger(worth, isInsured ? benefit : deathBase) - account),
          annualPremium: left && left * policy.annual_premium * rules.years[((m + 1) / 12) | 0]!.premiumShare,
          deaths,
          lapses,
          premiums: inForce * paid,
          commission: inForce * commission,
          expenses: inForce * expenses,
          death_claims: deathClaims,
          annuities: alive * lifetime,
          surrenders,
          maturities,
          inFunds: isSeparate ? inForce * invested : 0,
          fundGain: inForce * fundGain,
          charges: inForce * (funded - invested),
          interest: inForce * (grown - invested),
          released: deaths * grown + alive * (grown - account) + (alive - left) * account,
          insuranceCharge: inForce * smaller(insurance, funded - invested),
          releasedOnDeath: deaths * grown,
          cashValue: cash,
        },
        {
          ...policy,
          account_value: account,
          benefit,
          death_base: deathBase,
          withdrawal_base: withdrawalBase,
          shadow_account: shadowAccount,
          minimum_value: minimum,
          index_growth: index,
          cap,
        },
      );
      reserve = closing;
      inForce = left;
    }
  }
  return value;
}
