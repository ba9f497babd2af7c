import type { CloseOptions } from "../model/close.js";
import { COLUMN_WORDING, TEMPLATE_COLUMNS, addFigures } from "../model/figures.js";
import { Decimal, formatAmount, formatPercent, sum } from "../model/money.js";
import type { Check, Status, Step } from "../model/result.js";
import { VARIANCE_LINES } from "../model/template.js";
import { type SegmentBridge, stepOf } from "./bridge.js";
import { unwoundContribution } from "./control.js";
import { likelyCause } from "./diagnosis.js";
import type { SegmentPeriod } from "./segment-period.js";

type Bridge = SegmentBridge<SegmentPeriod>;
type Outcome = Omit<Check, "segment">;

function unexplainedCheck(bridge: Bridge, currency: string): Outcome {
  const { figures } = stepOf(bridge, "unexplained");
  const { tolerance } = bridge.segment;
  const limit = `tolerance ${formatAmount(tolerance)}`;
  const over = TEMPLATE_COLUMNS.filter((column) => figures[column].abs().gt(tolerance));
  const outcome = (message: string): Outcome => ({ id: "unexplained", passed: over.length === 0, message });

  if (over.length === 0)
    return outcome(`unexplained is ${formatAmount(figures.mcev)} ${currency} (${limit})`);
  if (over.includes("rc") || over.includes("vif")) {
    const amounts = over.map((column) => `${COLUMN_WORDING[column]} ${formatAmount(figures[column])}`);
    return outcome(
      `unexplained is ${amounts.join(", ")} ${currency} (${limit}). The steps do not reach the closing ` +
        "valuation, which no ledger can cause: this is a fault in mcev",
    );
  }
  const gap = figures.fs.plus(figures.rc);
  const size = `${formatAmount(gap.abs())} ${currency}`;
  const miss = gap.gt(0)
    ? `falls ${size} short of the closing net worth`
    : `overshoots the closing net worth by ${size}`;
  return outcome(`the ledger ${miss}, which is unexplained (${limit}). ${likelyCause(bridge, gap)}`);
}

function transfersCheck({ lines }: Bridge, currency: string): Outcome {
  const { fs, rc, vif } = lines.transfers;
  const net = sum([fs, rc, vif]);
  const parts = `free surplus ${formatAmount(fs)}, required capital ${formatAmount(rc)}, VIF ${formatAmount(vif)}`;
  const message = `transfers sum to ${formatAmount(net)} ${currency} (${parts})`;
  return {
    id: "transfers",
    passed: net.isZero(),
    message: net.isZero() ? message : `${message}, and must be nil`,
  };
}

function controlCheck(bridge: Bridge, currency: string): Outcome {
  const { months, openingProjection, opening } = bridge.segment;
  // Not the adjusted opening line, to which `classify` may have moved other steps.
  const start = addFigures([bridge.lines.opening, stepOf(bridge, "opening_capital_flows").figures]);
  const control = unwoundContribution(months, start, openingProjection, opening.basis);
  const { mcev } = stepOf(bridge, "expected_reference").figures;
  // The two ways differ only by rounding: half a cent on each of ten amounts, and float64 on a vast book.
  const scale = sum(
    [start.fs, start.rc, start.pvfp, start.fcrc, start.crnhr, mcev].map((part) => part.abs()),
  );
  const allowed = scale.times(1e-12).plus(0.1);
  const difference = mcev.minus(control);
  return {
    id: "expected_contribution",
    passed: difference.abs().lte(allowed),
    message:
      `expected_reference is ${formatAmount(mcev)} ${currency}, and interest on the opening value with the ` +
      `release from risk comes to ${formatAmount(control)} (${formatAmount(allowed)} allowed for rounding)`,
  };
}

function reviewLimit({ id, line }: Step): "data" | "variance" | undefined {
  if (id === "policy_changes" || id === "booked_reserve") return "data";
  return id !== "unexplained" && VARIANCE_LINES.includes(line) ? "variance" : undefined;
}

/** A wrong closing extract or basis still casts, and shows only as a large step. Someone must explain it. */
function reviewChecks({ steps, lines }: Bridge, currency: string, { review }: CloseOptions): Outcome[] {
  const limitOf = (kind: "data" | "variance"): Decimal => lines.opening.mcev.abs().times(review[kind]);
  const wording = (kind: "data" | "variance"): string =>
    `${formatAmount(limitOf(kind))} (${formatPercent(review[kind])} of opening MCEV)`;

  const large = steps.flatMap((step): Outcome[] => {
    const kind = reviewLimit(step);
    if (!kind || step.figures.mcev.abs().lte(limitOf(kind))) return [];
    const size = `${step.id} is ${formatAmount(step.figures.mcev)} ${currency}, beyond the review limit of ${wording(kind)}`;
    const advice =
      kind === "data"
        ? "Check that the closing extract and reserves are complete, or"
        : "Check its inputs, or";
    const message = step.commentary
      ? `${size}, and has commentary`
      : `${size}. ${advice} explain it under commentary`;
    return [{ id: "review", passed: Boolean(step.commentary), message }];
  });
  if (large.length) return large;
  const message = `no step is beyond its review limit: ${wording("data")} for data, ${wording("variance")} for variances`;
  return [{ id: "review", passed: true, message }];
}

/** Every check on one segment, passed or not. */
export function segmentChecks(bridge: Bridge, currency: string, options: CloseOptions): Check[] {
  const segment = bridge.segment.name;
  return [
    unexplainedCheck(bridge, currency),
    transfersCheck(bridge, currency),
    controlCheck(bridge, currency),
    ...reviewChecks(bridge, currency, options),
  ].map(({ id, passed, message }) => ({ id, segment, passed, message: `${segment}: ${message}` }));
}

export function statusOf(checks: readonly Check[]): Status {
  const failed = checks.filter((check) => !check.passed);
  if (failed.some((check) => check.id !== "review")) return "failed";
  return failed.length ? "needs_review" : "reconciled";
}
