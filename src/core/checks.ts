// Checks and warnings are data, so that a command reports all of them and not only the first.

export interface Warning {
  readonly id: string;
  readonly segment?: string;
  readonly message: string;
}

/** Puts the run's name before each warning, because both runs may have a file of the same name. */
export function aboutRun(run: string, warnings: readonly Warning[]): Warning[] {
  return warnings.map(({ id, segment, message }) => ({
    id,
    ...(segment !== undefined && { segment }),
    message: `in ${run}, ${message}`,
  }));
}

export interface Check extends Warning {
  readonly passed: boolean;
}

/** A check's result, before the name of its segment is added. */
export type Outcome = Omit<Check, "segment">;

export type Status = "reconciled" | "needs_review" | "failed";

export function aboutSegment<Note extends Warning>(segment: string, notes: Iterable<Note>): Note[] {
  return [...notes].map(
    ({ id, message, ...rest }) => ({ id, segment, ...rest, message: `${segment}: ${message}` }) as Note,
  );
}

/** `data` checks can fail on the user's inputs. `arithmetic` ones test only mcev's own sums, and say nothing of those. */
export type CheckKind = "data" | "arithmetic";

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

export function statusOf(checks: readonly Outcome[]): Status {
  const failed = checks.filter((check) => !check.passed);
  if (failed.some((check) => check.id !== "review")) return "failed";
  return failed.length ? "needs_review" : "reconciled";
}
