// Charts as rows of bars. Each has its figures as text too, for a screen reader and for paper.
import { Decimal, ZERO } from "../../core/money.js";
import { groupBy } from "../../core/records.js";
import type { TableFigures } from "../../movement/figures.js";
import { type Template, mainColumn, shortLabel } from "../../movement/template.js";
import { axisFloor, waterfall } from "../../movement/waterfall.js";
import { UNITS, shownAmount, unitFor } from "../units.js";
import { type Html, markup } from "./html.js";

const place = (value: number): string => `${value.toFixed(2)}%`;

interface Bar {
  readonly label: string;
  readonly from: Decimal;
  readonly to: Decimal;
  readonly look: "balance" | "gain" | "loss" | "expected";
  readonly figure: string;
}

/** Horizontal bars beside their labels, which stay readable at any width. */
function bars(all: readonly Bar[], floor?: Decimal): Html {
  const ends = all.flatMap(({ from, to }) => [from, to]);
  const low = floor ?? Decimal.min(0, ...ends);
  const span = Decimal.max(0, ...ends).minus(low);
  const at = (value: Decimal): number =>
    span.isZero() ? 0 : Decimal.max(value, low).minus(low).div(span).toNumber() * 100;
  return markup`<div class="bars">${all.map(({ label, from, to, look, figure }) => {
    const [left, right] = [at(Decimal.min(from, to)), at(Decimal.max(from, to))];
    const zero =
      low.lt(0) && markup`<line x1="${place(at(ZERO))}" x2="${place(at(ZERO))}" y1="0" y2="100%"/>`;
    const bar =
      !from.eq(to) &&
      markup`<rect class="${look}" x="${place(Math.min(left, 99.7))}" y="12%" width="${place(Math.max(0.3, right - left))}" height="76%"/>`;
    return markup`<span>${label}</span><svg aria-hidden="true">${zero}${bar}</svg><span class="figure">${figure}</span>`;
  })}</div>`;
}

export function waterfallChart(template: Template, lines: TableFigures, currency: string): Html {
  const steps = waterfall(template, lines);
  const [floor, unit] = [
    axisFloor(steps),
    unitFor(Decimal.max(steps[0]!.amount.abs(), steps.at(-1)!.amount.abs()).toNumber()),
  ];
  const drawn = steps.map(({ row, start, end, amount, isBalance }): Bar => ({
    label: shortLabel(row),
    from: start,
    to: end,
    look: isBalance ? "balance" : amount.gt(0) ? "gain" : "loss",
    figure: shownAmount(amount, unit),
  }));
  const cut = floor && ` (the bars start at ${shownAmount(floor, unit)})`;
  return markup`<figure><figcaption>From opening to closing ${mainColumn(template).label}, ${currency}${UNITS[unit].suffix}${cut}</figcaption>${bars(drawn, floor)}</figure>`;
}

export function experienceChart(
  title: string,
  expected: Decimal,
  actual: Decimal,
  shown: (value: Decimal) => string,
): Html {
  const ratio = expected.gt(0) && `: ${actual.div(expected).times(100).toFixed(0)}% of expected`;
  const pair: Bar[] = [
    { label: "Expected", from: ZERO, to: expected, look: "expected", figure: shown(expected) },
    { label: "Actual", from: ZERO, to: actual, look: "balance", figure: shown(actual) },
  ];
  return markup`<figure><figcaption>${title}${ratio}</figcaption>${bars(pair)}</figure>`;
}

const [MOST_SINGLE_YEARS, YEARS_A_BAND, LAST_BAND] = [10, 5, 8];

/** Bars of one length of time, so that they can be compared. The last takes all that is left. */
function bandsOf(years: readonly Decimal[]): { label: string; total: Decimal }[] {
  if (years.length <= MOST_SINGLE_YEARS)
    return years.map((total, index) => ({ label: `Year ${index + 1}`, total }));
  const bands = groupBy(years.keys(), (index) => Math.min(LAST_BAND, Math.floor(index / YEARS_A_BAND)));
  return [...bands.values()].map((band) => ({
    label: `Years ${band[0]! + 1} to ${band.at(-1)! + 1}`,
    total: Decimal.sum(...band.map((index) => years[index]!)),
  }));
}

export function runOffChart(years: readonly Decimal[], currency: string): Html {
  const bands = bandsOf(years);
  const unit = unitFor(Decimal.max(...bands.map(({ total }) => total.abs())).toNumber());
  const drawn = bands.map(({ label, total }): Bar => ({
    label,
    from: ZERO,
    to: total,
    look: total.gt(0) ? "gain" : "loss",
    figure: shownAmount(total, unit),
  }));
  return markup`<figure><figcaption>Run-off of distributable earnings from the closing date, undiscounted, ${currency}${UNITS[unit].suffix}</figcaption>${bars(drawn)}</figure>`;
}
