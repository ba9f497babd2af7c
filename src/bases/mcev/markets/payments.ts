// How much of a difference in the closing accounts the ledger's premiums and withdrawals account for.
import type { Evidence } from "./evidence.js";

/** The least and the most by which a payment of 1 moves a closing account, after charges and the return since. */
const PREMIUM_EFFECT = [0.8, 1.1];
const WITHDRAWAL_EFFECT = [-1.15, -0.97];
/** The share by which the cash of unexpected lapses may be misjudged. */
const LAPSE_ERROR = 0.1;

const lapseError = ({ extraSurrenders }: Evidence): number => LAPSE_ERROR * Math.abs(extraSurrenders);

/** Premiums less withdrawals, beyond those that the path and the actual exits give. */
export function paidIn(evidence: Evidence): number {
  const { premiums, surrenders, annuities } = evidence.cash;
  const amount = premiums - surrenders - annuities;
  return Math.abs(amount) > lapseError(evidence) ? amount : 0;
}

/** The part of those payments that went to the accounts that follow equity. */
export const paidIntoLinked = (evidence: Evidence): number =>
  evidence.isLedgerOwn ? paidIn(evidence) - evidence.credited.gap : 0;

/** The amount nearest to a gap in the accounts that those payments could have made. */
function nearestPaid(gap: number, evidence: Evidence): number {
  const { linked, credited, cash } = evidence;
  const effects = PREMIUM_EFFECT.flatMap((onPremiums) =>
    WITHDRAWAL_EFFECT.map(
      (onWithdrawals) => onPremiums * cash.premiums + onWithdrawals * (cash.surrenders + cash.annuities),
    ),
  );
  const slack = linked.rounding + credited.rounding + lapseError(evidence);
  return Math.min(Math.max(...effects) + slack, Math.max(Math.min(...effects) - slack, gap));
}

/** Whether some accounts are as the path has them, or differ only by what the ledger says was paid in and out. */
export function isExplained(evidence: Evidence, kind: "linked" | "credited"): boolean {
  const { gap, rounding } = evidence[kind];
  const gaps = [gap, evidence.linked.gap + evidence.credited.gap];
  return Math.abs(gap) <= rounding || gaps.some((one) => nearestPaid(one, evidence) === one);
}

/** The share of a gap in the accounts that the payments account for. */
export function paidShare(gap: number, evidence: Evidence): number {
  const rounding = evidence.linked.rounding + evidence.credited.rounding;
  const paid = nearestPaid(gap, evidence);
  return Math.min(Math.abs(gap), Math.abs(paid)) <= 2 * rounding ? 0 : Math.min(1, Math.max(0, paid / gap));
}

/** As shares of the closing accounts that follow equity. */
export interface LinkedPayments {
  /** Premiums less withdrawals, beyond the expected ones. */
  readonly paidIn: number;
  readonly withdrawn: number;
}

export function linkedPayments(evidence: Evidence): LinkedPayments {
  const [{ total }, { surrenders }, net] = [evidence.linked, evidence.cash, paidIntoLinked(evidence)];
  // Withdrawals count only as far as they show in these accounts' net payments.
  const withdrawn = Math.min(Math.max(0, surrenders), Math.max(Math.min(0, surrenders), -net));
  return { paidIn: total && net / total, withdrawn: total && withdrawn / total };
}
