// A variance that keeps its sign suggests that the assumption behind it is stale.
import { type Decimal, formatAmount, sum } from "../../core/money.js";
import { segmentsOf } from "../close.js";
import type { SegmentTable } from "../result.js";
import { mainColumn } from "../template.js";
import type { ClosedPeriod } from "./closed-period.js";

/** Two variances have the same sign half the time by chance, so it takes three to be marked. */
export const SHORTEST_RUN = 3;

export interface Variance {
  readonly segment: string;
  readonly currency: string;
  readonly line: string;
  /** The step is absent for the row as a whole. */
  readonly step?: string | undefined;
  readonly label: string;
  /** The main column's figure in each period, where the period has it. */
  readonly amounts: readonly (Decimal | undefined)[];
  /** The latest periods, if they all have one sign and are beyond the segment's tolerance. */
  readonly run?: { readonly periods: number; readonly total: Decimal } | undefined;
}

function latestRun(amounts: Variance["amounts"], tolerance: Decimal): Variance["run"] {
  const sign = amounts.at(-1)?.s ?? 0;
  const run = amounts.slice(amounts.findLastIndex((amount) => !amount?.times(sign).gt(tolerance)) + 1);
  return run.length >= SHORTEST_RUN ? { periods: run.length, total: sum(run as Decimal[]) } : undefined;
}

/** Each variance row of each segment in the latest period, followed by its steps. Any that is always nil is left out. */
export function variancesOf(periods: readonly ClosedPeriod[]): Variance[] {
  const {
    close,
    result: { template },
  } = periods.at(-1)!;
  const main = mainColumn(template).id;
  return segmentsOf(close).flatMap(({ name: segment, currency, tolerance }) => {
    const history = periods.map(({ result }) =>
      result.segments.find((one) => one.name === segment && one.currency === currency),
    );
    const variance = (
      line: string,
      label: string,
      amountIn: (one: SegmentTable) => Decimal | undefined,
    ): Variance => {
      const amounts = history.map((one) => one && amountIn(one));
      return { segment, currency, line, label, amounts, run: latestRun(amounts, tolerance) };
    };
    return template.rows
      .filter(({ role }) => role === "variance")
      .flatMap(({ id: line, label }) => {
        const steps = history.at(-1)!.steps.filter((step) => step.row === line);
        return [
          variance(line, label, ({ lines }) => lines[line]?.[main]),
          ...(steps.length > 1 ? steps : []).map(({ id, label }) => ({
            ...variance(line, label, (one) => one.steps.find((step) => step.id === id)?.figures[main]),
            step: id,
          })),
        ];
      })
      .filter(({ amounts }) => amounts.some((amount) => amount?.isZero() === false));
  });
}

export function runWording({ run, currency }: Variance): string {
  if (!run) return "";
  return `a ${run.total.gt(0) ? "gain" : "loss"} in each of the last ${run.periods} periods, ${formatAmount(run.total)} ${currency} in all`;
}
