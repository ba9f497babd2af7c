import type { Check } from "../core/checks.js";

/** `data` checks can fail on the user's inputs. `arithmetic` ones test only mcev's own sums, and say nothing of those. */
export const CHECK_KINDS = ["data", "arithmetic"] as const;
export type CheckKind = (typeof CHECK_KINDS)[number];

export const CHECK_KIND_WORDING: Readonly<Record<CheckKind, string>> = {
  data: "Checks on your data",
  arithmetic: "Checks on mcev's own arithmetic",
};

export const ARITHMETIC_CAVEAT =
  "These pass on wrong inputs too, so they are no evidence that your data are right.";

/** Each works one figure out in two ways from the same inputs, so wrong inputs pass it too. */
const ARITHMETIC = [
  "transfers",
  "expected_contribution",
  "breakdown",
  "traced",
  "exchange_variance",
  "balance_sheet",
];

export const kindOf = ({ id }: Pick<Check, "id">): CheckKind =>
  ARITHMETIC.includes(id) ? "arithmetic" : "data";

/** One kind's checks, those that did not pass first. */
export function checksOfKind(checks: readonly Check[], kind: CheckKind): Check[] {
  return checks.filter((check) => kindOf(check) === kind).sort((a, b) => Number(a.passed) - Number(b.passed));
}
