import { type Figures, addFigures } from "../model/figures.js";
import type { Decimal } from "../model/money.js";
import { recordOf } from "../model/records.js";
import type { Lines, Step } from "../model/result.js";
import { LINES, type LineId, SUBTOTALS, isSubtotal } from "../model/template.js";

/** The template, cast from the opening value and the steps. */
export function linesOf(opening: Figures, steps: readonly Step[]): Lines {
  const cast = (line: LineId): Figures => {
    if (line === "opening") return opening;
    if (isSubtotal(line)) return addFigures(SUBTOTALS[line].map(cast));
    return addFigures(steps.filter((step) => step.line === line).map((step) => step.figures));
  };
  return recordOf(LINES, cast);
}

export function totalLines(segments: readonly Lines[]): Lines {
  return recordOf(LINES, (line) => addFigures(segments.map((lines) => lines[line])));
}

/** Earnings as a share of opening MCEV, not annualised. It means nothing unless that value is positive. */
export function returnOnOpening(
  lines: Lines,
  earnings: "operating_earnings" | "total_earnings",
): Decimal | null {
  return lines.opening.mcev.gt(0) ? lines[earnings].mcev.div(lines.opening.mcev) : null;
}

/** The unexplained step, summed over segments. */
export function unexplainedOf(segments: readonly { readonly steps: readonly Step[] }[]): Figures {
  const steps = segments.flatMap((segment) => segment.steps.filter((step) => step.id === "unexplained"));
  return addFigures(steps.map((step) => step.figures));
}
