// Closes laid end to end, and added up for the year to date.
import { type IsoDate, monthEnd, yearOf } from "../../core/calendar.js";
import { ZERO } from "../../core/money.js";
import { groupBy } from "../../core/records.js";
import { SIDES, segmentsOf } from "../close.js";
import {
  type RowFigures,
  type TableFigures,
  addFigures,
  balanceOf,
  castRows,
  figuresLike,
  subtractFigures,
} from "../figures.js";
import { type Template, balanceRow } from "../template.js";
import { type ClosedPeriod, monthsOf, sharesSegment } from "./closed-period.js";

/** The closes of one business in one currency. */
export interface Series {
  readonly currency: string;
  readonly template: Template;
  /** The closes that run end to end, in order. */
  readonly periods: readonly ClosedPeriod[];
  /** The closes that overlap those periods, such as a full year beside its quarters. */
  readonly others: readonly ClosedPeriod[];
}

function relatedGroups(all: readonly ClosedPeriod[]): ClosedPeriod[][] {
  let found: ClosedPeriod[][] = [];
  for (const period of all) {
    const isRelated = (one: ClosedPeriod): boolean =>
      one.close.currency === period.close.currency && sharesSegment(one, period);
    const joined = found.filter((group) => group.some(isRelated));
    found = [...found.filter((group) => !joined.includes(group)), [...joined.flat(), period]];
  }
  return found.map((group) => all.filter((period) => group.includes(period)));
}

/** The closes that cover the most months, then the widest business, then in the finest detail. */
function endToEnd(group: readonly ClosedPeriod[]): ClosedPeriod[] {
  const score = (chosen: readonly ClosedPeriod[]): number[] =>
    [monthsOf, (one: ClosedPeriod) => monthsOf(one) * segmentsOf(one.close).length, () => 1].map((weight) =>
      chosen.reduce((total, one) => total + weight(one), 0),
    );
  const better = (a: ClosedPeriod[], b: ClosedPeriod[]): ClosedPeriod[] => {
    const [first, second] = [score(a), score(b)];
    return (first.map((value, index) => second[index]! - value).find(Boolean) ?? 0) > 0 ? b : a;
  };
  const best: ClosedPeriod[][] = [[]];
  group.forEach((period, index) => {
    const before = group.findLastIndex(({ close }) => close.period.to <= period.close.period.from);
    best.push(better(best[index]!, [...best[before + 1]!, period]));
  });
  return best.at(-1)!;
}

/** The closes come in order of their closing dates. */
export function seriesOf(all: readonly ClosedPeriod[]): Series[] {
  return relatedGroups(all).map((group) => {
    const periods = endToEnd(group);
    return {
      currency: periods[0]!.close.currency,
      template: periods.at(-1)!.result.template,
      periods,
      others: group.filter((one) => !periods.includes(one)),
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
  readonly lines: TableFigures;
  /** The sum of each opening less the closing before it. No row includes this, and it is nil where the chain holds. */
  readonly between: RowFigures;
}

export function yearToDate(template: Template, periods: readonly TableFigures[]): YearToDate {
  const [openings, closings] = SIDES.map((end) => periods.map((lines) => balanceOf(template, lines, end)));
  const total = (all: readonly RowFigures[]): RowFigures =>
    addFigures([figuresLike(openings!, () => ZERO), ...all]);
  const lines = castRows(template, ({ id, role }) =>
    total(role === "opening" ? openings!.slice(0, 1) : periods.map((one) => one[id]!)),
  );
  return {
    lines: { ...lines, [balanceRow(template, "closing").id]: total(closings!.slice(-1)) },
    between: total(openings!.slice(1).map((opening, index) => subtractFigures(opening, closings![index]!))),
  };
}
