import { Decimal, ZERO } from "../core/money.js";
import { SIDES } from "./close.js";
import { type TableFigures, mainFigure } from "./figures.js";
import { type Template, type TemplateRow, balanceRow, takesSteps } from "./template.js";

/**
 * One bar of a waterfall of a template's main column. Stacked columns grow upwards and downwards from zero, so a bar
 * is a gap from zero and then its parts on either side.
 */
export interface Bar {
  readonly row: TemplateRow;
  readonly isBalance: boolean;
  readonly amount: Decimal;
  readonly start: Decimal;
  readonly end: Decimal;
  readonly gap: Decimal;
  readonly above: Decimal;
  readonly below: Decimal;
}

function bar(row: TemplateRow, start: Decimal, amount: Decimal): Bar {
  const end = start.plus(amount);
  const [low, high] = [Decimal.min(start, end), Decimal.max(start, end)];
  return {
    row,
    isBalance: !takesSteps(row),
    amount,
    start,
    end,
    gap: Decimal.max(0, low).plus(Decimal.min(0, high)),
    above: Decimal.max(0, high).minus(Decimal.max(0, low)),
    below: Decimal.min(0, low).minus(Decimal.min(0, high)),
  };
}

export function waterfall(template: Template, lines: TableFigures): Bar[] {
  const amountOf = ({ id }: TemplateRow): Decimal => mainFigure(template, lines[id]!);
  const [opening, closing] = SIDES.map((end) =>
    bar(balanceRow(template, end), ZERO, amountOf(balanceRow(template, end))),
  );
  const bars = [opening!];
  for (const row of template.rows.filter(takesSteps))
    if (row.role !== "transfer" || !amountOf(row).isZero())
      bars.push(bar(row, bars.at(-1)!.end, amountOf(row)));
  return [...bars, closing!];
}

/** A round figure below every bar's end, where the movements would be slivers on an axis from zero. */
export function axisFloor(bars: readonly Bar[]): Decimal | undefined {
  const ends = bars.map(({ end }) => end);
  const [least, most] = [Decimal.min(...ends), Decimal.max(...ends)];
  // The axis spans at least a twentieth of the value, so that trifling movements do not fill the chart.
  const span = Decimal.max(most.minus(least), most.div(20));
  if (least.lte(span.times(3))) return undefined;
  const step = new Decimal(10).pow(span.log().floor());
  return least.minus(span.div(2)).div(step).floor().times(step);
}
