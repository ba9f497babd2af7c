import type { Decimal } from "../../../core/money.js";

/** The policy-count roll-forward. Each item is signed, and those above `closing` add up to it. */
export const COUNT_WORDING = {
  opening: "In the opening run",
  divested: "Sold as a block",
  new_business: "New business",
  deaths: "Deaths",
  lapses: "Lapses",
  expiries: "Maturities and expiries",
  past_term: "Past their term but still in the closing run",
  vanished: "Gone with no death or lapse",
  appeared: "Appeared with an old issue date",
  recounted: "Other differences in count",
  acquired: "Bought as a block",
  closing: "In the closing run",
} as const;
export type CountItem = keyof typeof COUNT_WORDING;

export const EXCEPTION_WORDING = {
  vanished: "Gone with no exit",
  early_maturity: "Matured before its term",
  appeared: "Appeared with an old issue date",
  altered: "Altered",
  recounted: "Count disagrees with the exits",
  unknown_exit: "Exit of a policy in neither run",
} as const;
export type ExceptionKind = keyof typeof EXCEPTION_WORDING;

export interface PolicyException {
  readonly policyId: string;
  readonly kind: ExceptionKind;
  readonly detail: string;
}

export interface RollForward {
  readonly counts: Readonly<Record<CountItem, Decimal>>;
  /** How many policy records there are of each kind, listed or not. */
  readonly exceptionCounts: Readonly<Record<ExceptionKind, number>>;
  /** The exceptions with the largest benefit come first, and a very long list is cut off. */
  readonly exceptions: readonly PolicyException[];
}

export function exceptionTotal({ exceptionCounts }: RollForward): number {
  return Object.values(exceptionCounts).reduce((total, count) => total + count, 0);
}
