// One account policy at one date. Amounts are for each of its count.
import { BALANCES } from "../run/product.js";

/** What the contract fixes. */
const AGREED = ["annual_premium", "single_premium"] as const;

export const FIELDS = ["account_value", "benefit", ...AGREED, ...BALANCES] as const;

/** A balance that the policy file does not give is NaN, until its product supplies it. */
export type Account = Record<(typeof FIELDS)[number], number>;

/** A cohort's policies, in the order of its cells. Each has its fields side by side. */
export interface Accounts {
  readonly ids: readonly string[];
  readonly fields: Float64Array;
}

export function accountAt(fields: Float64Array, cell: number): Account {
  const at = cell * FIELDS.length;
  // Spelt out, since the scenario loop is several times faster on objects of one fixed shape.
  return {
    account_value: fields[at]!,
    benefit: fields[at + 1]!,
    annual_premium: fields[at + 2]!,
    single_premium: fields[at + 3]!,
    death_base: fields[at + 4]!,
    withdrawal_base: fields[at + 5]!,
    shadow_account: fields[at + 6]!,
    minimum_value: fields[at + 7]!,
    index_growth: fields[at + 8]!,
    cap: fields[at + 9]!,
  };
}

export function fieldsOf(accounts: readonly Account[]): Float64Array {
  return Float64Array.from(accounts.flatMap((account) => FIELDS.map((field) => account[field])));
}

/** A policy's own terms, with the balances that it would have in some other circumstances. */
export function withBalances(own: Account, other: Account, isBenefitABalance: boolean): Account {
  const { annual_premium, single_premium } = own;
  return {
    ...other,
    annual_premium,
    single_premium,
    benefit: isBenefitABalance ? other.benefit : own.benefit,
  };
}

export const orElse = (given: number, otherwise: number): number => (Number.isNaN(given) ? otherwise : given);
