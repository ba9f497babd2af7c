import { monthsBetween } from "../../core/calendar.js";
import type { Close, Presence } from "../close.js";
import type { Figures } from "../figures.js";
import type { Version } from "../../core/provenance.js";
import type { Result } from "../result.js";

/** The latest version of a close, with its latest result. */
export interface ClosedPeriod extends Version {
  readonly id: number;
  readonly close: Close;
  readonly result: Result;
}

/** A segment, or a non-covered business, at one end of a period and in its own currency. */
export interface Balance {
  readonly currency: string;
  readonly figures: Figures;
}

export type End = "opening" | "closing";

/** What a close holds at one of its ends. Business that it buys is not in its opening, nor what it sells in its closing. */
export function balancesAt({ close, result }: ClosedPeriod, end: End): Map<string, Balance> {
  const absent: Presence = end === "opening" ? "acquired" : "divested";
  const covered = result.segments
    .filter((_, index) => close.segments[index]!.presence !== absent)
    .map(({ name, currency, lines }): [string, Balance] => [name, { currency, figures: lines[end] }]);
  const others = close.nonCovered.map(({ name, currency, stated }): [string, Balance] => [
    `${name} (non-covered)`,
    { currency, figures: { mcev: stated[end] } },
  ]);
  return new Map([...covered, ...others]);
}

export function sharesSegment(a: { close: Close }, b: { close: Close }): boolean {
  return a.close.segments.some(({ name }) => b.close.segments.some((other) => other.name === name));
}

export const monthsOf = ({ close: { period } }: ClosedPeriod): number =>
  monthsBetween(period.from, period.to);

export function isWithin(part: ClosedPeriod, whole: ClosedPeriod): boolean {
  const [inner, outer] = [part.close.period, whole.close.period];
  return inner.from >= outer.from && inner.to <= outer.to;
}
