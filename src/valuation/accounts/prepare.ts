import { recordOf } from "../../core/records.js";
import { inflated } from "../curves/curve.js";
import type { CohortKey } from "../policies/book.js";
import { BALANCES } from "../policies/columns.js";
import { deathRatesByDuration } from "../products/decrements.js";
import { definitionOf } from "../products/registry.js";
import type { Product } from "../run/product.js";
import type { Economy } from "../scenarios/paths.js";
import type { Market } from "../scenarios/market.js";
import { type Account, accountAt } from "./account.js";
import { type Costs, type ProductPath, type Rules, commonRules } from "./rules.js";

export interface PreparedPolicy {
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
): PreparedPolicy[] {
  const account = definitionOf(product).account!;
  const common = commonRules(product, cohort);
  const rules = account.rules?.(common, product, cohort) ?? common;
  const ratesAt = deathRatesByDuration(product.mortality, cohort);
  return Array.from(cohort.duration, (d, cell) => {
    const policy = accountAt(fields, cell);
    return {
      rules,
      policy: Object.assign(policy, NO_BALANCES, account.balances?.({ ...policy }, product, d)),
      d,
      q: ratesAt(d),
    };
  });
}

/** Returns a function that fills in a product's path for the economy's current scenario. Each path overwrites the last. */
export function productPathBuilder(product: Product, market: Market, economy: Economy): () => ProductPath {
  const vector = (value: number): Float64Array => new Float64Array(economy.months + 1).fill(value);
  const path: ProductPath = {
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
  const account = definitionOf(product).account!;
  return () => {
    account.fillPath(path, product, market);
    return path;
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
