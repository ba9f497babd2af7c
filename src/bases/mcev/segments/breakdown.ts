// A modelled segment by product, or by another column of its policies. Each member is bridged on its own,
// backed by its required capital. Free surplus, and cash that the ledger does not split, stay with the segment.
import type { Outcome } from "../../../core/checks.js";
import { Decimal, ZERO, formatAmount } from "../../../core/money.js";
import { recordOf } from "../../../core/records.js";
import type { CloseOptions, ModelledSettings } from "../../../movement/close.js";
import { type FullFigures, addFigures, nilLike, subtractFigures } from "../../../movement/figures.js";
import { linesOf } from "../../../movement/lines.js";
import type { Breakdown, Lines, StepMovement } from "../../../movement/result.js";
import { LINES } from "../../../movement/template.js";
import { OWN_STEPS, concerns } from "../steps/steps.js";
import { type OneSidedSegment, type ValuedBridge, bridgeModelled, bridgeOneSided } from "./bridge.js";
import { type Books, type ModelledInputs, emptyBooks, mapBooks, modelledPeriod } from "./modelled-period.js";
import { type SegmentWide, sharedWithMembers } from "./segment-wide.js";

/** Each member's policies. */
export interface Split {
  readonly dimension: string;
  readonly members: ReadonlyMap<string, Books>;
}

export function splitByProduct(books: Books): Split {
  const products = new Set([...books.wholeOpening, ...books.wholeClosing].map(({ product }) => product));
  const only = (name: string): Books =>
    mapBooks(books, (book) => book.filter(({ product }) => product === name));
  return { dimension: "product", members: new Map([...products].map((name) => [name, only(name)])) };
}

/** Business that comes or goes with just the assets that it needs. */
export const atRequiredCapital = (figures: FullFigures): FullFigures => ({
  ...figures,
  fs: ZERO,
  mcev: figures.rc.plus(figures.vif),
});

const withoutNetWorth = (figures: FullFigures): FullFigures => ({
  ...figures,
  fs: ZERO.minus(figures.rc),
  mcev: figures.vif,
});

/** Whether a step's effect on net worth can be told member by member. */
function isAllocated({ ledger }: ModelledInputs, dimension: string, { id }: StepMovement): boolean {
  const own = OWN_STEPS.find((step) => step.id === id);
  if (!own) return ["expected_reference", "transfers", "expected_excess"].includes(id);
  const { cash } = own;
  return (
    cash !== "segment" &&
    ledger.every((entry) => !cash || !concerns(cash, entry) || Object.hasOwn(entry.tags, dimension))
  );
}

function continuingLines(
  segment: ModelledInputs,
  months: number,
  options: CloseOptions,
  dimension: string,
  member: string,
  books: Books,
  shared: SegmentWide | undefined,
): Lines<FullFigures> {
  const ledger = segment.ledger.filter(({ tags }) => tags[dimension] === member);
  const period = modelledPeriod(
    { ...segment, ledger, books, capitalFlows: [] },
    months,
    "required capital",
    shared,
  );
  const bridge = bridgeModelled(period, { ...options, shapley: false });
  const steps = bridge.steps.map((step) => {
    if (segment.blocks.some(({ id }) => id === step.id))
      return { ...step, figures: atRequiredCapital(step.figures) };
    return isAllocated(segment, dimension, step) ? step : { ...step, figures: withoutNetWorth(step.figures) };
  });
  const opening = atRequiredCapital(bridge.lines.opening);
  // The surplus that it made or used passes to the segment, so that it closes as the next period will open.
  const released = ZERO.minus(linesOf(opening, steps).closing.fs);
  return linesOf(opening, [
    ...steps,
    { row: "closing_adjustments", figures: { ...nilLike(opening), fs: released, mcev: released } },
  ]);
}

function oneSidedLines(segment: OneSidedSegment, { wholeOpening, wholeClosing }: Books): Lines<FullFigures> {
  const { lines } = bridgeOneSided({
    ...segment,
    position: { ...segment.position, book: [...wholeOpening, ...wholeClosing] },
  });
  return recordOf(LINES, (line) => atRequiredCapital(lines[line]));
}

export function breakDown(
  segment: ModelledInputs | (OneSidedSegment & ModelledSettings),
  whole: Lines<FullFigures>,
  split: Split,
  months: number,
  options: CloseOptions,
): Breakdown {
  const { dimension } = split;
  const tagged = segment.ledger.flatMap(({ tags }) =>
    Object.hasOwn(tags, dimension) ? [tags[dimension]!] : [],
  );
  const shared = segment.presence === "continuing" ? sharedWithMembers(segment, months) : undefined;
  const members = [...new Set([...split.members.keys(), ...tagged])].sort().map((name) => {
    const books = split.members.get(name) ?? emptyBooks(segment.blocks.length);
    const lines =
      segment.presence === "continuing"
        ? continuingLines(segment, months, options, dimension, name, books, shared)
        : oneSidedLines(segment, books);
    return { name, lines };
  });
  const allocated = (line: (typeof LINES)[number]): FullFigures =>
    addFigures([nilLike(whole.opening), ...members.map(({ lines }) => lines[line])]);
  return {
    dimension,
    members,
    unallocated: recordOf(LINES, (line) => subtractFigures(whole[line], allocated(line))),
  };
}

/** Every policy is in one member, so only rounding can leave required capital or VIF unallocated. */
export function breakdownCheck(
  { lines, segment }: Pick<ValuedBridge, "lines" | "segment">,
  { dimension, members, unallocated }: Breakdown,
): Outcome {
  const largest = Decimal.max(
    ...LINES.flatMap((line) => [unallocated[line].rc.abs(), unallocated[line].vif.abs()]),
  );
  const scale = Decimal.max(
    ...[lines.opening, lines.closing].flatMap(({ rc, pvfp }) => [rc.abs(), pvfp.abs()]),
  );
  const allowed = scale.times(1e-11).plus(0.25 * (members.length + 1));
  return {
    id: "breakdown",
    passed: largest.lte(allowed),
    message: `by ${dimension}, required capital and VIF add up to the segment's within ${formatAmount(largest)} ${segment.currency} (${formatAmount(allowed)} allowed for rounding)`,
  };
}
