// Closes laid end to end, and added up for the year to date.
import { type IsoDate, monthEnd, yearOf } from "../../core/calendar.js";
import { type Figures, addFigures, figuresLike, subtractFigures } from "../figures.js";
import { ZERO } from "../../core/money.js";
import { groupBy, recordOf } from "../../core/records.js";
import type { Lines } from "../result.js";
import { LINES } from "../template.js";
import { type ClosedPeriod, monthsOf, sharesSegment } from "./closed-period.js";

/** The closes of one business in one currency. */
export interface Series {
  readonly currency: string;
  /** In order, and with no overlap. */
  readonly periods: readonly ClosedPeriod[];
  /** Those that overlap them, such as a full year beside its quarters. */
  readonly others: readonly ClosedPeriod[];
}

function families(all: readonly ClosedPeriod[]): ClosedPeriod[][] {
  let found: ClosedPeriod[][] = [];
  for (const period of all) {
    const isKin = (one: ClosedPeriod): boolean =>
      one.close.currency === period.close.currency && sharesSegment(one, period);
    const joined = found.filter((family) => family.some(isKin));
    found = [...found.filter((family) => !joined.includes(family)), [...joined.flat(), period]];
  }
  return found.map((family) => all.filter((period) => family.includes(period)));
}

/** The closes that cover the most months, then the widest business, then in the finest detail. */
function endToEnd(family: readonly ClosedPeriod[]): ClosedPeriod[] {
  const merit = (chosen: readonly ClosedPeriod[]): number[] =>
    [monthsOf, (one: ClosedPeriod) => monthsOf(one) * one.close.segments.length, () => 1].map((weight) =>
      chosen.reduce((total, one) => total + weight(one), 0),
    );
  const better = (a: ClosedPeriod[], b: ClosedPeriod[]): ClosedPeriod[] => {
    const [first, second] = [merit(a), merit(b)];
    return (first.map((value, index) => second[index]! - value).find(Boolean) ?? 0) > 0 ? b : a;
  };
  const best: ClosedPeriod[][] = [[]];
  family.forEach((period, index) => {
    const before = family.findLastIndex(({ close }) => close.period.to <= period.close.period.from);
    best.push(better(best[index]!, [...best[before + 1]!, period]));
  });
  return best.at(-1)!;
}

/** The closes come in order of their closing dates. */
export function seriesOf(all: readonly ClosedPeriod[]): Series[] {
  return families(all).map((family) => {
    const periods = endToEnd(family);
    return {
      currency: periods[0]!.close.currency,
      periods,
      others: family.filter((one) => !periods.includes(one)),
    };
  });
}

/** Periods by the financial year in which they end, under that year's last day. */
export function byFinancialYear(
  periods: readonly ClosedPeriod[],
  lastMonth: number,
): Map<IsoDate, ClosedPeriod[]> {
  return groupBy(periods, ({ close: { period } }) => {
    const end = monthEnd(`${yearOf(period.to)}-01-01`, lastMonth - 1);
    return end >= period.to ? end : monthEnd(end, 12);
  });
}

export interface YearToDate {
  readonly lines: Lines;
  /** Each opening less the closing before it. It is no part of any line, and is nil where the chain holds. */
  readonly between: Figures;
}

export function yearToDate(periods: readonly Lines[]): YearToDate {
  const nil = figuresLike(
    periods.map(({ opening }) => opening),
    () => ZERO,
  );
  const total = (all: readonly Figures[]): Figures => addFigures([nil, ...all]);
  const added = recordOf(LINES, (line) => total(periods.map((lines) => lines[line])));
  const opening = total([periods[0]!.opening]);
  return {
    lines: {
      ...added,
      opening,
      adjusted_opening: total([opening, added.opening_adjustments]),
      closing: total([periods.at(-1)!.closing]),
    },
    between: total(
      periods.slice(1).map((lines, index) => subtractFigures(lines.opening, periods[index]!.closing)),
    ),
  };
}
