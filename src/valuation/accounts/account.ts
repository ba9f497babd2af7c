// One account policy at one date. Amounts are for each of its count.
import { recordOf } from "../../core/records.js";
import { BALANCES } from "../policies/columns.js";

export const FIELDS = ["account_value", "benefit", "annual_premium", "single_premium", ...BALANCES] as const;

/** A balance that the policy file does not give is NaN, until its product supplies it. */
export type Account = Record<(typeof FIELDS)[number], number>;

/** A cohort's policies, in the order of its cells. Each has its fields side by side. */
export interface Accounts {
  readonly ids: readonly string[];
  readonly fields: Float64Array;
}

/** Every account is a copy of this one, because the scenario loop is several times faster on objects of one shape. */
const BLANK_ACCOUNT: Account = recordOf(FIELDS, () => NaN);

export function accountAt(fields: Float64Array, cell: number): Account {
  const account = { ...BLANK_ACCOUNT };
  for (let at = 0; at < FIELDS.length; at++) account[FIELDS[at]!] = fields[cell * FIELDS.length + at]!;
  return account;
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
