import { type Check, type Status, type Warning, checksOfKind } from "../core/checks.js";
import { formatCount } from "../core/money.js";
import type { Signature } from "../core/provenance.js";

export const counted = (count: number, noun: string): string =>
  `${formatCount(count)} ${noun}${count === 1 ? "" : "s"}`;

/** The verdict on a close, in one line. */
export function statusLine(result: {
  status: Status;
  checks: readonly Check[];
  warnings: readonly Warning[];
}): string {
  const { status, checks, warnings } = result;
  const failed = checks.filter((check) => !check.passed).length;
  const [onData, own] = [checksOfKind(checks, "data").length, checksOfKind(checks, "arithmetic").length];
  const verdict = {
    reconciled: `RECONCILED: all ${checks.length} checks passed, ${own ? `${onData} on your data and ${own} on mcev's own arithmetic` : "each on your data"}`,
    needs_review: `NEEDS REVIEW: ${counted(failed, "large step")} without commentary`,
    failed: `FAILED: ${failed} of ${checks.length} checks did not pass. Do not rely on these figures`,
  }[status];
  return warnings.length ? `${verdict}. ${counted(warnings.length, "warning")}` : verdict;
}

/** A time of the log's, as "2027-01-15 09:30:00 UTC". */
export const readableTime = (at: string): string => at.replace("T", " ").replace("Z", " UTC");

export function signedBy(signatures: readonly Signature[]): string {
  return signatures
    .map(({ capacity, person, at }) => `${person} as ${capacity} (${readableTime(at)})`)
    .join(" and by ");
}

export function signatureLine(signatures: readonly Signature[]): string {
  if (!signatures.length) return "Not signed";
  return `Signed by ${signedBy(signatures)}${signatures.length === 1 ? ". Not yet reviewed" : ""}`;
}

export const capitalised = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);
