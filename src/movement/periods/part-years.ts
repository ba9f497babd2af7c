// Compares a close with the longer one that contains it.
import { type IsoDate, type Period, isInPeriod } from "../../core/calendar.js";
import { type Decimal, ZERO, sum } from "../../core/money.js";
import { versionedName } from "../../core/provenance.js";
import {
  type BasisSegment,
  type CloseSegment,
  type ModelledSettings,
  type ProjectedSettings,
  segmentsOf,
} from "../close.js";
import { mainFigure } from "../figures.js";
import { mainColumn } from "../template.js";
import { type Break, type Side, balanceBreaks, dateOf, inCurrency, rateBreaks } from "./breaks.js";
import { type ClosedPeriod, isWithin, monthsOf } from "./closed-period.js";

const segmentOf = ({ close }: ClosedPeriod, name: string): CloseSegment | BasisSegment | undefined =>
  segmentsOf(close).find((segment) => segment.name === name);

const listsFlows = (segment: CloseSegment | BasisSegment): segment is ModelledSettings | ProjectedSettings =>
  segment.kind === "modelled" || segment.kind === "projected";

function endBreaks(part: ClosedPeriod, whole: ClosedPeriod): Break[] {
  return (["opening", "closing"] as const).flatMap((end) => {
    const sides: [Side, Side] = [
      { period: part, end },
      { period: whole, end },
    ];
    return dateOf(sides[0]) === dateOf(sides[1])
      ? [...balanceBreaks("part_year", ...sides), ...rateBreaks(...sides)]
      : [];
  });
}

/** The most closes that run end to end from one date to another, if any do. */
function endToEndCover(parts: readonly ClosedPeriod[], { from, to }: Period): ClosedPeriod[] | undefined {
  const reached = new Map<IsoDate, ClosedPeriod[]>([[from, []]]);
  for (const part of parts) {
    const before = reached.get(part.close.period.from);
    const best = reached.get(part.close.period.to);
    if (before && before.length >= (best?.length ?? 0)) reached.set(part.close.period.to, [...before, part]);
  }
  return reached.get(to);
}

/** Where a segment has no list of flows, its rows of adjustments stand for them. */
function capitalFlows(period: ClosedPeriod, name: string, within: Period = period.close.period): Decimal {
  const segment = segmentOf(period, name)!;
  if (listsFlows(segment))
    return sum(
      segment.capitalFlows.filter(({ date }) => isInPeriod(date, within)).map(({ amount }) => amount),
    );
  const { lines } = period.result.segments.find((one) => one.name === name)!;
  const { template } = period.result;
  return sum(
    template.rows.flatMap(({ id, role }) => (role === "adjustment" ? mainFigure(template, lines[id]!) : [])),
  );
}

function flowBreak(
  whole: ClosedPeriod,
  segment: CloseSegment | BasisSegment,
  parts: readonly ClosedPeriod[],
): Break[] {
  const { name, currency, tolerance } = segment;
  const covered = { from: parts[0]!.close.period.from, to: parts.at(-1)!.close.period.to };
  const [own, expected] = [
    sum(parts.map((part) => capitalFlows(part, name))),
    capitalFlows(whole, name, covered),
  ];
  // Each printed table is rounded on its own.
  const allowed = listsFlows(segment) ? ZERO : tolerance;
  if (own.minus(expected).abs().lte(allowed)) return [];
  return [
    {
      kind: "capital_flows",
      closes: [...parts, whole],
      date: covered.to,
      segment: name,
      currency,
      difference: { [mainColumn(whole.result.template).id]: own.minus(expected) },
      message:
        `${name} from ${covered.from} to ${covered.to}: the capital flows are ${inCurrency(own, currency)} in ${parts.map(versionedName).join(" and ")}, ` +
        `and ${inCurrency(expected, currency)} in ${versionedName(whole)}. The difference is ${inCurrency(own.minus(expected), currency)}`,
    },
  ];
}

/** Parts that cover the whole are compared with it in total. Any other is compared with the flows dated within it. */
function flowBreaks(whole: ClosedPeriod, parts: readonly ClosedPeriod[]): Break[] {
  return segmentsOf(whole.close).flatMap((segment) => {
    const own = parts.filter((part) => segmentOf(part, segment.name)?.currency === segment.currency);
    const shorter = own.filter((part) => monthsOf(part) < monthsOf(whole));
    const cover = endToEndCover(shorter, whole.close.period);
    const apart = own.filter((part) => !shorter.includes(part) || (!cover && listsFlows(segment)));
    return [...(cover ? [cover] : []), ...apart.map((part) => [part])].flatMap((some) =>
      flowBreak(whole, segment, some),
    );
  });
}

/** The closes come in order of their closing dates. Of two for one period, the later in the list is the part. */
export function partYearBreaks(all: readonly ClosedPeriod[]): Break[] {
  return all.flatMap((whole, place) => {
    const parts = all.filter(
      (part, index) => isWithin(part, whole) && (index > place || monthsOf(part) < monthsOf(whole)),
    );
    return [...parts.flatMap((part) => endBreaks(part, whole)), ...flowBreaks(whole, parts)];
  });
}
