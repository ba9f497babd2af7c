import { Decimal, ZERO } from "../core/money.js";
import type { Lines } from "./result.js";
import { type LineId, MOVEMENT_LINES } from "./template.js";

/**
 * One bar of a waterfall of MCEV. Stacked columns grow from zero, upwards and downwards apart, so a bar is a
 * gap from zero and then its parts on either side.
 */
export interface Bar {
  readonly line: LineId;
  readonly isBalance: boolean;
  readonly amount: Decimal;
  readonly start: Decimal;
  readonly end: Decimal;
  readonly gap: Decimal;
  readonly above: Decimal;
  readonly below: Decimal;
}

function bar(line: LineId, start: Decimal, amount: Decimal): Bar {
  const end = start.plus(amount);
  const [low, high] = [Decimal.min(start, end), Decimal.max(start, end)];
  return {
    line,
    isBalance: line === "opening" || line === "closing",
    amount,
    start,
    end,
    gap: Decimal.max(0, low).plus(Decimal.min(0, high)),
    above: Decimal.max(0, high).minus(Decimal.max(0, low)),
    below: Decimal.min(0, low).minus(Decimal.min(0, high)),
  };
}

export function waterfall(lines: Lines): Bar[] {
  const bars = [bar("opening", ZERO, lines.opening.mcev)];
  for (const line of MOVEMENT_LINES) {
    // Transfers move value between columns and leave MCEV as it was.
    if (line !== "transfers" || !lines[line].mcev.isZero())
      bars.push(bar(line, bars.at(-1)!.end, lines[line].mcev));
  }
  return [...bars, bar("closing", ZERO, lines.closing.mcev)];
}

/** A round figure below every bar's end, where the movements would be slivers on an axis from zero. */
export function axisFloor(bars: readonly Bar[]): Decimal | undefined {
  const ends = bars.map(({ end }) => end);
  const [least, most] = [Decimal.min(...ends), Decimal.max(...ends)];
  // At least a twentieth of the value, so that trifling movements are not blown up to fill the chart.
  const span = Decimal.max(most.minus(least), most.div(20));
  if (least.lte(span.times(3))) return undefined;
  const step = new Decimal(10).pow(span.log().floor());
  return least.minus(span.div(2)).div(step).floor().times(step);
}
