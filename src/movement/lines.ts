import { type Figures, addFigures, nilLike } from "./figures.js";
import type { Decimal } from "../core/money.js";
import { recordOf } from "../core/records.js";
import type { Lines, SegmentMovement, StepMovement } from "./result.js";
import { LINES, type LineId, SUBTOTALS, isSubtotal } from "./template.js";

/** The template, cast from the opening value and the steps. */
export function linesOf<Shape extends Figures>(
  opening: Shape,
  steps: readonly Pick<StepMovement<Shape>, "row" | "figures">[],
): Lines<Shape> {
  const cast = (line: LineId): Shape => {
    if (line === "opening") return opening;
    if (isSubtotal(line)) return addFigures(SUBTOTALS[line].map(cast));
    return addFigures([
      nilLike(opening),
      ...steps.filter((step) => step.row === line).map((step) => step.figures),
    ]);
  };
  return recordOf(LINES, cast);
}

/** A segment's lines in the close's currency. */
export function contribution({ lines, converted }: SegmentMovement): Lines {
  return converted?.lines ?? lines;
}

export function totalLines(segments: readonly SegmentMovement[]): Lines {
  return recordOf(LINES, (line) => addFigures(segments.map((segment) => contribution(segment)[line])));
}

/** Earnings as a share of opening MCEV, not annualised. It means nothing unless that value is positive. */
export function returnOnOpening(
  lines: Lines,
  earnings: "operating_earnings" | "total_earnings",
): Decimal | null {
  return lines.opening.mcev.gt(0) ? lines[earnings].mcev.div(lines.opening.mcev) : null;
}

export function unexplainedOf({ steps }: Pick<SegmentMovement, "steps">): Figures {
  return steps.find((step) => step.id === "unexplained")!.figures;
}

/** In the close's currency, as is the next. */
export function totalUnexplained(segments: readonly SegmentMovement[]): Figures {
  return addFigures(segments.map((segment) => segment.converted?.unexplained ?? unexplainedOf(segment)));
}

export function totalExchangeVariance(segments: readonly SegmentMovement[]): Figures {
  return addFigures(
    segments.map(({ lines, converted }) => converted?.exchange_variance ?? nilLike(lines.opening)),
  );
}
