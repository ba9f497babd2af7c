// What a type of product must say about itself. Each type has one file in types/, and one line in registry.ts.
import type { Account } from "../accounts/account.js";
import type { fundValue } from "../accounts/fund-value.js";
import type { ProductPath, Rules } from "../accounts/rules.js";
import type { CohortKey } from "../policies/book.js";
import type { PolicyColumnName } from "../policies/columns.js";
import type { Product } from "../run/product.js";
import type { Market } from "../scenarios/market.js";

/** What one unit of a policy's `benefit` pays. An account product pays from its account instead. */
export interface Benefits {
  readonly onDeath: number;
  /** Paid at the end of each month, to those who are alive. */
  readonly monthly: number;
  readonly atMaturity: number;
}

/** A key of a product in run.yaml, or a key within its `dynamic_lapse`. */
export type ProductKey = keyof Product | `dynamic_lapse.${keyof NonNullable<Product["dynamic_lapse"]>}`;

export const TRADITIONAL_KEYS: readonly ProductKey[] = [
  "surrender_value",
  "surrender_values",
  "reinsurance",
  "reserve",
];
export const ACCOUNT_KEYS: readonly ProductKey[] = [
  "charges",
  "surrender_charges",
  "withdrawals",
  "dynamic_lapse",
  "trail_commission",
  "reserve_factors",
];
export const CREDITED_ACCOUNT_KEYS: readonly ProductKey[] = [
  ...ACCOUNT_KEYS,
  "crediting",
  "dynamic_lapse.rate_gap",
];

/** How the account of one type of product is rolled forward. */
export interface AccountDefinition {
  /** What the account earns: the return of the policyholder's own funds, a credit on an equity index, or interest. */
  readonly earns: "fund" | "index" | "interest";
  /** The policy columns that must be filled, besides `account_value`. */
  requiredColumns?(product: Product): PolicyColumnName[];
  /** Changes the rules that all account products share. */
  rules?(common: Rules, product: Product, cohort: CohortKey): Rules;
  /** The balances that the product uses, with a value for each that the file leaves blank. Any other balance is nil. */
  balances?(given: Account, product: Product, duration: number): Partial<Account>;
  /** Fills in the account's growth and the credited rates for one scenario. */
  fillPath(path: ProductPath, product: Product, market: Market): void;
  /** A quicker way to the value that `rollForward` gives, for the scenario loop. */
  readonly quickValue?: typeof fundValue;
}

export interface ProductDefinition {
  /** The keys that the type allows in run.yaml. A key that no type lists is allowed for all. */
  readonly keys: readonly ProductKey[];
  /** Whether the sensitivity to annuity mortality applies, and not that to assurance mortality. */
  readonly isAnnuity: boolean;
  /** Whether a policy with no premium at all is suspect. */
  readonly needsPremium: boolean;
  /** A traditional product has benefits, and an account product has an account. */
  readonly benefits?: Benefits;
  readonly account?: AccountDefinition;
}
