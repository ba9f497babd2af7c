// An account product's terms as the roll-forward takes them. Each product's file changes only what is its own.
import type { CohortKey } from "../policies/book.js";
import { inPolicyYear, monthlyRate } from "../products/decrements.js";
import { instalments, premiumShare } from "../products/premiums.js";
import type { Crediting, Product } from "../run/product.js";
import type { Economy } from "../scenarios/paths.js";
import type { HedgeValue } from "./index-hedge.js";

/** How a guaranteed amount moves in one policy year. */
export interface Growth {
  /** The factor by which the amount grows in a month. */
  readonly rollUp: number;
  readonly ratchets: boolean;
  /** A month's charge, as a share of the amount. */
  readonly charge: number;
}

export const LEVEL: Growth = { rollUp: 1, ratchets: false, charge: 0 };

/** One policy year. Rates and amounts are for a month. */
export interface Year {
  readonly lapse: number;
  readonly commission: number;
  readonly premiumShare: number;
  readonly premiumCharge: number;
  readonly policyCharge: number;
  readonly benefitCharge: number;
  readonly costOfInsurance: number;
  readonly shadowCost: number;
  readonly withdrawal: number;
  readonly lifetimeWithdrawal: number;
  readonly surrenderCharge: Readonly<Record<"account" | "premium" | "benefit", number>>;
  readonly maturity: Growth;
  readonly death: Growth;
  readonly lifetime: Growth;
}

export interface Rules {
  readonly years: readonly Year[];
  /** The premium due in each policy month, in twelfths of the annual premium. */
  readonly instalments: Float64Array;
  /** What `benefit` is: a sum insured, a guarantee at maturity, or neither. */
  readonly benefitIs: "sum_insured" | "maturity_guarantee" | "unused";
  /** Whether the account is a separate account, backed by its own assets. */
  readonly isSeparate: boolean;
  readonly policyChargeBelow: number;
  readonly accountCharge: number;
  /** The fund manager's fee less its rebate, and the trail commission, on the account. */
  readonly fundCost: number;
  readonly trail: number;
  readonly premiumExpense: number;
  readonly shadow: Readonly<Record<"premiumCharge" | "policyCharge" | "growth", number>> | undefined;
  readonly minimum: Readonly<Record<"share" | "growth", number>>;
  /** The share of an index's rise that is credited, which is nil unless the account follows an index. */
  readonly participation: number;
  readonly lapseSlope: number;
  readonly reserve: NonNullable<Product["reserve_factors"]>;
}

/** What one scenario does to every policy of a product, by month. */
export interface ProductPath {
  readonly economy: Economy;
  /** The monthly growth factors of the account, and of an index. */
  readonly growth: Float64Array;
  readonly index: Float64Array;
  readonly extraLapse: Float64Array;
  /** The gap of the competitor rate over the credited one, to the power that dynamic lapses take. */
  readonly gapPower: Float64Array;
  /** The credited rate in force after each month. */
  readonly credited: Float64Array;
  /** The cap set in each month, which is NaN until it is needed. */
  readonly caps: Float64Array;
  capAt: (month: number) => number;
  /** The hedge's value, where a hedge is projected. */
  hedge: HedgeValue | undefined;
}

export function commonRules(product: Product, cohort: CohortKey): Rules {
  const { charges, surrender_charges: surrender } = product;
  const years = Array.from({ length: cohort.termMonths / 12 }, (_, k): Year => {
    const inYear = (list: readonly number[] = []): number => inPolicyYear(list, k);
    return {
      lapse: monthlyRate(inYear(product.lapse)),
      commission: inYear(product.commission),
      premiumShare: premiumShare(product, k),
      premiumCharge: inYear(charges?.premium),
      policyCharge: inYear(charges?.policy) / 12,
      benefitCharge: inYear(charges?.benefit) / 12,
      costOfInsurance: 0,
      shadowCost: 0,
      withdrawal: monthlyRate(inYear(product.withdrawals)),
      lifetimeWithdrawal: 0,
      surrenderCharge: {
        account: inYear(surrender?.account),
        premium: inYear(surrender?.premium),
        benefit: inYear(surrender?.benefit),
      },
      maturity: LEVEL,
      death: LEVEL,
      lifetime: LEVEL,
    };
  });
  const { account = 0, fund = 0, fund_rebate = 0, policy_below = Infinity } = charges ?? {};

  return {
    years,
    instalments: instalments(product, cohort),
    benefitIs: "unused",
    isSeparate: false,
    policyChargeBelow: policy_below,
    accountCharge: (account + fund) / 12,
    fundCost: (fund * (1 - fund_rebate)) / 12,
    trail: (product.trail_commission ?? 0) / 12,
    premiumExpense: product.expenses.premium,
    shadow: undefined,
    minimum: { share: 0, growth: 1 },
    participation: 0,
    lapseSlope: 0,
    reserve: { account: 0, benefit: 0, sum_at_risk: 0, cash_value: false, ...product.reserve_factors },
  };
}

/** The insurer's side, which no policy or scenario changes. */
export interface Costs {
  /** The maintenance expense of one policy, by month. */
  readonly maintenance: Float64Array;
  /** A month's investment expense on the insurer's own assets, and their excess return, as rates. */
  readonly expense: number;
  readonly excess: number;
  /** Discount factors by month, where profits are not discounted at the scenario's own rates. */
  readonly discount?: Float64Array;
}

const UNSTATED: Crediting = { guaranteed: 0, term: 10, spread: 0, adjustment: 1 };

export const creditingOf = ({ crediting }: Pick<Product, "crediting">): Crediting => crediting ?? UNSTATED;

/** The credited rate follows the competitor rate with a lag and a floor, and policyholders leave while it is behind. */
export function followCompetitor(
  { economy, credited, extraLapse, gapPower }: ProductPath,
  product: Product,
): void {
  const { guaranteed, spread, rate, adjustment } = creditingOf(product);
  const { rate_gap = 0, power = 1 } = product.dynamic_lapse ?? {};
  const speed = monthlyRate(adjustment);
  for (let t = 0; t <= economy.months; t++) {
    const competitor = economy.yieldAt(t) - spread;
    const last = t ? credited[t - 1]! : (rate ?? competitor);
    credited[t] = Math.max(guaranteed, t ? last + speed * (competitor - last) : last);
    // The gap is in percentage points.
    const gap = 100 * (competitor - credited[t]!);
    if (t === economy.months) break;
    gapPower[t + 1] = rate_gap && gap > 0 ? (power === 1 ? gap : gap ** power) : 0;
    extraLapse[t + 1] = (rate_gap / 12) * gapPower[t + 1]!;
  }
}

export function creditInterest(path: ProductPath, product: Product): void {
  followCompetitor(path, product);
  for (let t = 1; t <= path.economy.months; t++)
    path.growth[t] = Math.exp(Math.log1p(path.credited[t - 1]!) / 12);
}
