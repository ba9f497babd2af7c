import type { Outcome } from "../../../core/checks.js";
import { formatAmount, sum } from "../../../core/money.js";
import type { CloseOptions } from "../../../movement/close.js";
import { addFigures } from "../../../movement/figures.js";
import { stepRates } from "../../../valuation/curves/curve.js";
import { gridPoint } from "../../../valuation/run/projection.js";
import type { SegmentBridge } from "../segments/bridge.js";
import type { ModelledBridge } from "../segments/modelled.js";
import type { ProjectedBridge } from "../segments/projected.js";
import { reportedChecks } from "../segments/reported.js";
import { type ValuedPeriod, stepOf } from "../steps/common-steps.js";
import { COLUMN_WORDING, type FullFigures, TEMPLATE_COLUMNS } from "../template.js";
import { likelyCause, netWorthCause, valuationCause } from "./diagnosis.js";
import { reviewChecks } from "./review.js";

type Bridge = ModelledBridge | ProjectedBridge;

function unexplainedCheck(bridge: Bridge, currency: string): Outcome {
  const { figures } = stepOf(bridge, "unexplained");
  const { tolerance } = bridge.segment;
  const limit = `tolerance ${formatAmount(tolerance)}`;
  const over = TEMPLATE_COLUMNS.filter((column) => figures[column].abs().gt(tolerance));
  const outcome = (message: string): Outcome => ({ id: "unexplained", passed: over.length === 0, message });

  if (over.length === 0)
    return outcome(`unexplained is ${formatAmount(figures.mcev)} ${currency} (${limit})`);
  const gap = figures.fs.plus(figures.rc);
  const size = `${formatAmount(gap.abs())} ${currency}`;
  const miss = (verbs: string): string =>
    gap.gt(0)
      ? `fall${verbs} ${size} short of the closing net worth`
      : `overshoot${verbs} the closing net worth by ${size}`;
  const isNetWorthOnly = !over.includes("rc") && !over.includes("vif");
  const amounts = over.map((column) => `${COLUMN_WORDING[column]} ${formatAmount(figures[column])}`);
  const inValuation = (cause: string): Outcome =>
    outcome(`unexplained is ${amounts.join(", ")} ${currency} (${limit}). ${cause}`);
  switch (bridge.kind) {
    case "modelled":
      return isNetWorthOnly
        ? outcome(`the ledger ${miss("s")}, which is unexplained (${limit}). ${likelyCause(bridge, gap)}`)
        : inValuation(
            "The steps do not reach the closing valuation, which no ledger can cause: this is a fault in mcev",
          );
    case "projected":
      if (gap.abs().lte(tolerance)) return inValuation(valuationCause(bridge));
      return isNetWorthOnly
        ? outcome(
            `the bridge runs ${miss("")}, which is unexplained (${limit}). ${netWorthCause(bridge.segment, gap)}`,
          )
        : inValuation(`${valuationCause(bridge)}. The runs also ${miss("")}`);
  }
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

/**
 * The expected contribution at the reference rate, worked out a second way. The bridge values what is left of
 * the projection at the closing date. This check starts from the adjusted opening MCEV and adds, step by step,
 * FS·i + (RC + VIF)·f + the charge for non-hedgeable capital + the release of TVFOG, less any recalibration of that capital.
 */
function unwoundContribution(period: ValuedPeriod, adjustedOpening: FullFigures): number {
  const [{ months: n, openingProjection: projection }, { assumptions }] = [period, period.opening];
  const { years, referenceReturn, netReturn } = stepRates(projection.months, assumptions);
  const { profit, requiredCapital, nonHedgeableCapital, tvfog } = projection;
  let freeSurplus = adjustedOpening.fs.toNumber();
  let contribution = 0;
  for (let k = 1; k <= gridPoint(projection, n); k++) {
    const [f, i] = [referenceReturn[k]!, netReturn[k]!];
    const capitalAndVif = adjustedOpening.mcev.toNumber() + contribution - freeSurplus;
    const charge = nonHedgeableCapital[k - 1]! * assumptions.cost_of_capital * years[k]!;
    const release = tvfog[k - 1]! * (1 + f) - tvfog[k]!;
    contribution += freeSurplus * i + capitalAndVif * f + charge + release;
    freeSurplus = (freeSurplus + requiredCapital[k - 1]!) * (1 + i) + profit[k]! - requiredCapital[k]!;
  }
  return contribution - period.recalibration;
}

function controlCheck(bridge: Bridge, currency: string): Outcome {
  // The start is not the adjusted opening line, to which `classify` may have moved other steps.
  const before = bridge.steps.slice(0, bridge.steps.indexOf(stepOf(bridge, "expected_reference")));
  const start = addFigures([bridge.lines.opening, ...before.map(({ figures }) => figures)]);
  const control = unwoundContribution(bridge.segment, start);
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

/** The checks on one segment's bridge, passed or not. A segment that joins or leaves has nothing to check. */
export function bridgeChecks(bridge: SegmentBridge, options: CloseOptions): Outcome[] {
  switch (bridge.kind) {
    case "modelled":
    case "projected": {
      const checks = [unexplainedCheck, transfersCheck, controlCheck];
      return [
        ...checks.map((check) => check(bridge, bridge.segment.currency)),
        ...reviewChecks(bridge, options),
      ];
    }
    case "one_sided":
      return [];
    case "reported":
      return reportedChecks(bridge);
  }
}
