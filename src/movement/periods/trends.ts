// A variance that keeps its sign suggests that the assumption behind it is stale.
import { type Decimal, formatAmount, sum } from "../../core/money.js";
import type { SegmentMovement } from "../result.js";
import { LINE_WORDING, type MovementLine, VARIANCE_LINES } from "../template.js";
import type { ClosedPeriod } from "./closed-period.js";

/** Two of a sign happen half the time by chance. */
export const SHORTEST_RUN = 3;

const LINES = VARIANCE_LINES.filter((line) => line !== "new_business");

export interface Variance {
  readonly segment: string;
  readonly currency: string;
  readonly line: MovementLine;
  /** Absent for the line as a whole. */
  readonly step?: string | undefined;
  readonly label: string;
  /** Its MCEV in each period, where the period has it. */
  readonly amounts: readonly (Decimal | undefined)[];
  /** Where the latest periods all have one sign, beyond the segment's tolerance. */
  readonly run?: { readonly periods: number; readonly total: Decimal } | undefined;
}

function latestRun(amounts: Variance["amounts"], tolerance: Decimal): Variance["run"] {
  const sign = amounts.at(-1)?.s ?? 0;
  const run = amounts.slice(amounts.findLastIndex((amount) => !amount?.times(sign).gt(tolerance)) + 1);
  return run.length >= SHORTEST_RUN ? { periods: run.length, total: sum(run as Decimal[]) } : undefined;
}

/** Each variance line of each segment in the latest period, followed by its steps. Those always nil are left out. */
export function variancesOf(periods: readonly ClosedPeriod[]): Variance[] {
  return periods.at(-1)!.close.segments.flatMap(({ name: segment, currency, tolerance }) => {
    const history = periods.map(({ result }) =>
      result.segments.find((one) => one.name === segment && one.currency === currency),
    );
    const variance = (
      line: MovementLine,
      label: string,
      amountIn: (one: SegmentMovement) => Decimal | undefined,
    ): Variance => {
      const amounts = history.map((one) => one && amountIn(one));
      return { segment, currency, line, label, amounts, run: latestRun(amounts, tolerance) };
    };
    return LINES.flatMap((line) => {
      const steps = history.at(-1)!.steps.filter((step) => step.row === line);
      return [
        variance(line, LINE_WORDING[line], ({ lines }) => lines[line].mcev),
        ...(steps.length > 1 ? steps : []).map(({ id, label }) => ({
          ...variance(line, label, (one) => one.steps.find((step) => step.id === id)?.figures.mcev),
          step: id,
        })),
      ];
    }).filter(({ amounts }) => amounts.some((amount) => amount?.isZero() === false));
  });
}

export function runWording({ run, currency }: Variance): string {
  if (!run) return "";
  return `a ${run.total.gt(0) ? "gain" : "loss"} in each of the last ${run.periods} periods, ${formatAmount(run.total)} ${currency} in all`;
}
