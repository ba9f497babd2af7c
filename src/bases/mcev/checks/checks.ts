import type { Outcome, Status } from "../../../core/checks.js";
import { formatAmount, sum } from "../../../core/money.js";
import type { CloseOptions } from "../../../movement/close.js";
import { COLUMN_WORDING, TEMPLATE_COLUMNS, addFigures } from "../../../movement/figures.js";
import {
  type SegmentBridge,
  type ValuedBridge,
  isContinuing,
  isModelled,
  isReported,
  stepOf,
} from "../segments/bridge.js";
import type { ModelledPeriod } from "../segments/modelled-period.js";
import type { ProjectedPeriod } from "../segments/projected.js";
import { reportedChecks } from "../segments/reported.js";
import { unwoundContribution } from "./control.js";
import { likelyCause } from "./diagnosis.js";
import { netWorthCause, valuationCause } from "./projected-diagnosis.js";
import { reviewChecks } from "./review.js";

type Bridge = ValuedBridge<ModelledPeriod | ProjectedPeriod>;

function unexplainedCheck(bridge: Bridge, currency: string): Outcome {
  const { figures } = stepOf(bridge, "unexplained");
  const { tolerance } = bridge.segment;
  const limit = `tolerance ${formatAmount(tolerance)}`;
  const over = TEMPLATE_COLUMNS.filter((column) => figures[column].abs().gt(tolerance));
  const outcome = (message: string): Outcome => ({ id: "unexplained", passed: over.length === 0, message });

  if (over.length === 0)
    return outcome(`unexplained is ${formatAmount(figures.mcev)} ${currency} (${limit})`);
  const { segment } = bridge;
  const gap = figures.fs.plus(figures.rc);
  const size = `${formatAmount(gap.abs())} ${currency}`;
  const miss = (verbs: string): string =>
    gap.gt(0)
      ? `fall${verbs} ${size} short of the closing net worth`
      : `overshoot${verbs} the closing net worth by ${size}`;
  const isNetWorthOnly =
    !over.includes("rc") && !over.includes("vif") && (segment.kind === "modelled" || gap.abs().gt(tolerance));
  if (isNetWorthOnly && isModelled(bridge))
    return outcome(`the ledger ${miss("s")}, which is unexplained (${limit}). ${likelyCause(bridge, gap)}`);
  if (isNetWorthOnly && segment.kind === "projected")
    return outcome(
      `the bridge runs ${miss("")}, which is unexplained (${limit}). ${netWorthCause(segment, gap)}`,
    );

  const amounts = over.map((column) => `${COLUMN_WORDING[column]} ${formatAmount(figures[column])}`);
  const cause =
    segment.kind === "projected"
      ? valuationCause(segment) + (gap.abs().gt(tolerance) ? `. The runs also ${miss("")}` : "")
      : "The steps do not reach the closing valuation, which no ledger can cause: this is a fault in mcev";
  return outcome(`unexplained is ${amounts.join(", ")} ${currency} (${limit}). ${cause}`);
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
  const before = bridge.steps.slice(0, bridge.steps.indexOf(stepOf(bridge, "expected_reference")));
  const start = addFigures([bridge.lines.opening, ...before.map(({ figures }) => figures)]);
  const control = unwoundContribution(months, start, openingProjection, opening.assumptions);
  const { mcev } = stepOf(bridge, "expected_reference").figures;
  // The two ways differ only by rounding: half a cent on each of ten amounts, and float64 on a vast book.
  const scale = sum(
    [start.fs, start.rc, start.pvfp, start.tvfog, start.fcrc, start.crnhr, mcev].map((part) => part.abs()),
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

/** The checks on one segment's bridge, passed or not. One that joins or leaves has nothing to check. */
export function bridgeChecks(bridge: SegmentBridge, options: CloseOptions): Outcome[] {
  if (isReported(bridge)) return reportedChecks(bridge);
  if (!isContinuing(bridge)) return [];
  const { currency } = bridge.segment;
  return [
    unexplainedCheck(bridge, currency),
    transfersCheck(bridge, currency),
    controlCheck(bridge, currency),
    ...reviewChecks(bridge, options),
  ];
}

export function statusOf(checks: readonly Outcome[]): Status {
  const failed = checks.filter((check) => !check.passed);
  if (failed.some((check) => check.id !== "review")) return "failed";
  return failed.length ? "needs_review" : "reconciled";
}
