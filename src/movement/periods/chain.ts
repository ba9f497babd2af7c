// Compares each opening with the closing of the period that ends on that date.
import { versionedName } from "../../core/provenance.js";
import { figuresLike, subtractFigures } from "../figures.js";
import { mainColumn } from "../template.js";
import { type Break, type Side, balanceBreaks, dateOf, inCurrency, rateBreaks, valueOf } from "./breaks.js";
import { type ClosedPeriod, balancesAt, sharesSegment } from "./closed-period.js";

const endingAt = (all: readonly ClosedPeriod[], date: string): ClosedPeriod[] =>
  all.filter(({ close }) => close.period.to === date);

const startingAt = (all: readonly ClosedPeriod[], date: string): ClosedPeriod[] =>
  all.filter(({ close }) => close.period.from === date);

/**
 * The closes that end where this one starts and share a segment with it. If none does, the closes that nothing else
 * follows are taken, so that a close whose only segment was renamed is still compared with something.
 */
function predecessors(all: readonly ClosedPeriod[], period: ClosedPeriod): ClosedPeriod[] {
  const { from } = period.close.period;
  const related = endingAt(all, from).filter((one) => sharesSegment(one, period));
  if (related.length) return related;
  return endingAt(all, from).filter((one) => !startingAt(all, from).some((next) => sharesSegment(one, next)));
}

/** What one side holds and no close on the other side of the date does. */
function unmatched(side: Side, facing: ClosedPeriod, others: readonly ClosedPeriod[]): Break[] {
  const isOpening = side.end === "opening";
  const held = others.map((other) => balancesAt(other, isOpening ? "closing" : "opening"));
  return [...balancesAt(side.period, side.end)]
    .filter(([segment]) => !held.some((balances) => balances.has(segment)))
    .map(([segment, balance]) => ({
      kind: "opening",
      closes: isOpening ? [side.period, facing] : [facing, side.period],
      date: dateOf(side),
      segment,
      currency: balance.currency,
      difference: figuresLike([balance.figures], (column) =>
        balance.figures[column]!.times(isOpening ? 1 : -1),
      ),
      message: isOpening
        ? `${segment} at ${dateOf(side)}: ${versionedName(side.period)} opens at ${valueOf(balance)}, and ${versionedName(facing)} does not close with it`
        : `${segment} at ${dateOf(side)}: ${versionedName(side.period)} closes at ${valueOf(balance)}, and ${versionedName(facing)} does not open with it`,
    }));
}

/** Segments that an earlier close has, though none ends on the date when this one opens. */
function gaps(all: readonly ClosedPeriod[], period: ClosedPeriod): Break[] {
  const { from } = period.close.period;
  const ends = all.flatMap((one) =>
    (["opening", "closing"] as const).map((end): Side => ({ period: one, end })),
  );
  return [...balancesAt(period, "opening")].flatMap(([segment, balance]): Break[] => {
    if (endingAt(all, from).some((one) => balancesAt(one, "closing").has(segment))) return [];
    const last = ends
      .filter((side) => dateOf(side) < from && balancesAt(side.period, side.end).has(segment))
      .sort(
        (a, b) =>
          dateOf(a).localeCompare(dateOf(b)) || Number(a.end === "closing") - Number(b.end === "closing"),
      )
      .at(-1);
    if (!last) return [];
    const before = balancesAt(last.period, last.end).get(segment)!;
    const difference =
      before.currency === balance.currency ? subtractFigures(balance.figures, before.figures) : undefined;
    const moved = difference
      ? `, over which its ${mainColumn(period.result.template).label} moved by ${inCurrency(balance.value.minus(before.value), balance.currency)}`
      : "";
    return [
      {
        kind: "gap",
        closes: [period, last.period],
        date: from,
        segment,
        currency: balance.currency,
        difference,
        facts: [dateOf(last)],
        message: `${segment} at ${from}: ${versionedName(period)} opens after a gap. No close runs from ${dateOf(last)} to ${from}${moved}`,
      },
    ];
  });
}

export function chainBreaks(all: readonly ClosedPeriod[]): Break[] {
  return all.flatMap((period) => {
    const { from } = period.close.period;
    const opening: Side = { period, end: "opening" };
    const closings = predecessors(all, period).map((one): Side => ({ period: one, end: "closing" }));
    const missing = gaps(all, period);
    const appeared = closings[0] ? unmatched(opening, closings[0].period, endingAt(all, from)) : [];
    return [
      ...closings.flatMap((closing) => [
        ...balanceBreaks("opening", opening, closing),
        ...rateBreaks(opening, closing),
        ...unmatched(closing, period, startingAt(all, from)),
      ]),
      ...appeared.filter(({ segment }) => !missing.some((gap) => gap.segment === segment)),
      ...missing,
    ];
  });
}
