import { monthsBetween } from "../../core/calendar.js";
import type { Decimal } from "../../core/money.js";
import type { Version } from "../../core/provenance.js";
import { type Close, type Presence, segmentsOf } from "../close.js";
import { type RowFigures, balanceOf, mainFigure } from "../figures.js";
import type { ResultTables } from "../result.js";
import { mainColumn } from "../template.js";

/** The latest version of a close, with its latest result. */
export interface ClosedPeriod extends Version {
  readonly id: number;
  readonly close: Close;
  readonly result: ResultTables;
}

/** A segment, or a non-covered business, at one end of a period and in its own currency. */
export interface Balance {
  readonly currency: string;
  readonly figures: RowFigures;
  /** The figure in the main column. */
  readonly value: Decimal;
}

export type End = "opening" | "closing";

/** What a close holds at one of its ends. Business that it buys is not in its opening, nor what it sells in its closing. */
export function balancesAt({ close, result }: ClosedPeriod, end: End): Map<string, Balance> {
  const absent: Presence = end === "opening" ? "acquired" : "divested";
  const [{ template }, settings] = [result, segmentsOf(close)];
  const balance = (currency: string, figures: RowFigures): Balance => ({
    currency,
    figures,
    value: mainFigure(template, figures),
  });
  const covered = result.segments
    .filter((_, index) => settings[index]!.presence !== absent)
    .map(({ name, currency, lines }) => [name, balance(currency, balanceOf(template, lines, end))] as const);
  const others = close.nonCovered.map(
    ({ name, currency, stated }) =>
      [`${name} (non-covered)`, balance(currency, { [mainColumn(template).id]: stated[end] })] as const,
  );
  return new Map([...covered, ...others]);
}

export function sharesSegment(a: { close: Close }, b: { close: Close }): boolean {
  return segmentsOf(a.close).some(({ name }) => segmentsOf(b.close).some((other) => other.name === name));
}

export const monthsOf = ({ close: { period } }: ClosedPeriod): number =>
  monthsBetween(period.from, period.to);

export function isWithin(part: ClosedPeriod, whole: ClosedPeriod): boolean {
  const [inner, outer] = [part.close.period, whole.close.period];
  return inner.from >= outer.from && inner.to <= outer.to;
}
