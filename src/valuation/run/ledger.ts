import { type Decimal, sum } from "../../core/money.js";
import type { Tags } from "../policies/columns.js";

/** The cash flows of policies, which the ledger records and a projection expects. */
export const POLICY_ITEMS = [
  "premiums",
  "commission",
  "expenses",
  "death_claims",
  "surrenders",
  "maturities",
  "annuities",
] as const;
export type PolicyItem = (typeof POLICY_ITEMS)[number];

export const LEDGER_ITEMS = [
  ...POLICY_ITEMS,
  "investment_income",
  "other_operating",
  "other_non_operating",
  "tax",
  "investment_tax",
  "reserve_change",
] as const;
export type LedgerItem = (typeof LEDGER_ITEMS)[number];

export type Business = "existing" | "new";

export interface LedgerEntry {
  readonly row: number;
  readonly segment: string;
  readonly item: LedgerItem;
  readonly business: Business;
  readonly amount: Decimal;
  readonly tags: Tags;
}

const INCOME: readonly LedgerItem[] = [
  "premiums",
  "investment_income",
  "other_operating",
  "other_non_operating",
];

/** What a positive amount does to net worth. `investment_tax` is only a part of `tax`, so it does nothing. */
export function direction(item: LedgerItem): 1 | 0 | -1 {
  if (item === "investment_tax") return 0;
  return INCOME.includes(item) ? 1 : -1;
}

/** An item's total, for one kind of business or for both. */
export function booked(ledger: readonly LedgerEntry[], item: LedgerItem, business?: Business): Decimal {
  const entries = ledger.filter((entry) => entry.item === item && (!business || entry.business === business));
  return sum(entries.map((entry) => entry.amount));
}

export function hasItem(ledger: readonly LedgerEntry[], item: LedgerItem): boolean {
  return ledger.some((entry) => entry.item === item);
}

/** An item's name in prose, such as "death claims". */
export function itemWording(item: LedgerItem): string {
  return item.replaceAll("_", " ").replace("non ", "non-");
}
