// Why a projected segment's bridge runs do not end on its closing run.
import { type Decimal, ZERO, formatAmount } from "../../../core/money.js";
import { keysOf } from "../../../core/records.js";
import { type Projection, VECTORS } from "../../../valuation/run/projection.js";
import { valueProjection } from "../../../valuation/vif.js";
import { projectionOfPosition } from "../segments/position.js";
import type { ProjectedBridge, ProjectedPeriod } from "../segments/projected.js";
import { figuresOf, stateOf } from "../segments/state.js";
import { adopted } from "../steps/moves.js";
import { BASIS_STEPS } from "../steps/steps.js";
import { oneAmountCause } from "./diagnosis.js";

function firstDifference(reached: Projection, closing: Projection): string | undefined {
  if (reached.months.join() !== closing.months.join())
    return "are on another grid of months than the closing projection";
  for (const [k, month] of reached.months.entries()) {
    for (const column of keysOf(VECTORS)) {
      const [a, b] = [reached[VECTORS[column]][k]!, closing[VECTORS[column]][k]!];
      if (Math.abs(a - b) > 0.005)
        return `have ${column} of ${formatAmount(a)} at month ${month}, and the closing projection ${formatAmount(b)}`;
    }
  }
  return undefined;
}

/** For a difference in required capital or VIF: a basis that no run adopts, or other vectors. */
export function valuationCause({ segment: period, positions }: ProjectedBridge): string {
  const end = positions.at(-1)!;
  const closing = projectionOfPosition(period.closing);
  const vifOn = (assumptions: typeof end.assumptions): Decimal =>
    figuresOf(stateOf(ZERO, valueProjection(closing, assumptions))).vif;
  const missed = BASIS_STEPS.filter(
    ({ adopts }) =>
      !vifOn(adopted(end.assumptions, period.closing.assumptions, adopts)).eq(vifOn(end.assumptions)),
  );
  const difference = firstDifference(end.projection, closing);
  const last = period.bridge.findLast(({ projection }) => projection);
  const causes = [
    ...(missed.length
      ? [`No bridge run adopts ${missed.map(({ id }) => id).join(" or ")}, which the closing run changes`]
      : []),
    ...(difference
      ? [
          `The ${last ? `vectors of ${last.id}` : "expected vectors, which no bridge run replaces,"} ${difference}`,
        ]
      : []),
  ];
  return (
    causes.join(". ") || "The last run's vectors differ from the closing projection by less than a cent each"
  );
}

/** For a difference in net worth, which `gap` would close. */
export function netWorthCause(period: ProjectedPeriod, gap: Decimal): string {
  const changes = period.bridge.map(({ id, netWorthChange }) => ({
    effect: netWorthChange,
    wording: `the net_worth_change of ${id} (${formatAmount(netWorthChange)})`,
  }));
  return (
    oneAmountCause(period, changes, gap) ??
    "Each net_worth_change is net of tax, and on top of the expected profits and interest. Look too for a missing capital flow"
  );
}
