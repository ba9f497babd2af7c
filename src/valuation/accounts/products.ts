import { type AccountType, BALANCES, type Product } from "../run/product.js";
import { recordOf } from "../../core/records.js";
import type { CohortKey } from "../policies/book.js";
import { deathRatesByDuration } from "../products/decrements.js";
import { inflated } from "../curves/rates.js";
import type { Economy } from "../scenarios/economy.js";
import type { Market } from "../scenarios/market.js";
import { type Account, accountAt } from "./account.js";
import { deferredAnnuity } from "./deferred-annuity.js";
import { indexedAnnuity } from "./indexed-annuity.js";
import type { Costs } from "./roll-forward.js";
import { type AccountProduct, type Course, type Rules, commonRules } from "./rules.js";
import { universalLife } from "./universal-life.js";
import { variableAnnuity } from "./variable-annuity.js";

const PRODUCTS: Readonly<Record<AccountType, AccountProduct>> = {
  variable_annuity: variableAnnuity,
  universal_life: universalLife,
  deferred_annuity: deferredAnnuity,
  indexed_annuity: indexedAnnuity,
};

const kindOf = ({ type }: Product): AccountProduct => PRODUCTS[type as AccountType];

/** One policy, ready to be rolled forward. */
export interface Prepared {
  readonly rules: Rules;
  readonly policy: Account;
  readonly d: number;
  readonly q: Float64Array;
}

const NO_BALANCES = recordOf(BALANCES, () => 0);

export function prepare(
  product: Product,
  cohort: CohortKey & { readonly duration: Int32Array },
  fields: Float64Array,
): Prepared[] {
  const rules = kindOf(product).rules(commonRules(product, cohort), product, cohort);
  const ratesAt = deathRatesByDuration(product.mortality, cohort);
  return Array.from(cohort.duration, (d, cell) => {
    const policy = accountAt(fields, cell);
    return {
      rules,
      policy: Object.assign(policy, NO_BALANCES, kindOf(product).balances({ ...policy }, product, d)),
      d,
      q: ratesAt(d),
    };
  });
}

/** Returns a way to set the product's course on whatever path an economy is following. Each course overwrites the last. */
export function navigator(product: Product, market: Market, economy: Economy): () => Course {
  const vector = (value: number): Float64Array => new Float64Array(economy.months + 1).fill(value);
  const course: Course = {
    economy,
    growth: vector(1),
    index: vector(1),
    extraLapse: vector(0),
    gapPower: vector(0),
    credited: vector(0),
    caps: vector(NaN),
    capAt: () => 0,
    hedge: undefined,
  };
  const kind = kindOf(product);
  return () => {
    kind.steer(course, product, market);
    return course;
  };
}

export function costsOf(
  { expenses }: Product,
  inflation: number,
  investmentExpense: number,
  months: number,
): Costs {
  const maintenance = Float64Array.from({ length: months + 1 }, (_, t) =>
    inflated(expenses.maintenance / 12, inflation, t - 1),
  );
  return { maintenance, expense: investmentExpense / 12, excess: 0 };
}
