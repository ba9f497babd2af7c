// A segment valued from policies, by product or by another column of its policies. Each member is bridged on its
// own, backed by its required capital. Free surplus, and cash that the ledger does not split, stay with the segment.
import type { Outcome } from "../../../core/checks.js";
import { Decimal, ZERO, formatAmount } from "../../../core/money.js";
import { recordOf } from "../../../core/records.js";
import { type CloseOptions, listsOf } from "../../../movement/close.js";
import { addFigures, nilLike, subtractFigures } from "../../../movement/figures.js";
import type { Planned } from "../../../movement/step.js";
import type { Requirement } from "../../../valuation/requirements.js";
import type { Breakdown, StepMovement } from "../result.js";
import { isExpectedStep } from "../steps/common-steps.js";
import { concerns } from "../steps/moves.js";
import { ownStep } from "../steps/steps.js";
import { type FullFigures, LINES, type LineId, type Lines, linesOf } from "../template.js";
import { type OneSidedBridge, type OneSidedSegment, type ValuedBridge, planOneSided } from "./bridge.js";
import { type Books, type ModelledInputs, emptyBooks, mapBooks } from "./modelled-inputs.js";
import { type ModelledPeriod, type PeriodPolicies, periodPolicies } from "./modelled-period.js";
import { type ModelledBridge, planModelled } from "./modelled.js";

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
  const own = ownStep(id);
  if (!own) return isExpectedStep(id);
  const { cash } = own;
  return (
    cash !== "segment" &&
    ledger.every((entry) => !cash || !concerns(cash, entry) || Object.hasOwn(entry.tags, dimension))
  );
}

function memberLines(segment: ModelledInputs, dimension: string, bridge: ModelledBridge): Lines<FullFigures> {
  const steps = bridge.steps.map((step) => {
    if (segment.blocks.some(({ id }) => id === step.id))
      return { ...step, figures: atRequiredCapital(step.figures) };
    return isAllocated(segment, dimension, step) ? step : { ...step, figures: withoutNetWorth(step.figures) };
  });
  const opening = atRequiredCapital(bridge.lines.opening);
  // The surplus that the member made or used passes to the segment, so that it closes as the next period will open.
  const released = ZERO.minus(linesOf(opening, steps).closing.fs);
  return linesOf(opening, [
    ...steps,
    { row: "closing_adjustments", figures: { ...nilLike(opening), fs: released, mcev: released } },
  ]);
}

/** The lines of one member. The plan is applied to the whole segment's period, where the segment is in both runs. */
function planMember(
  segment: PeriodPolicies | OneSidedSegment,
  options: CloseOptions,
  { dimension, name, books }: { dimension: string; name: string; books: Books },
): Planned<Lines<FullFigures>, ModelledPeriod | undefined> {
  if ("position" in segment) {
    const position = { ...segment.position, book: [...books.wholeOpening, ...books.wholeClosing] };
    const { requires, apply } = planOneSided({ ...segment, position });
    const backed = ({ lines }: OneSidedBridge): Lines<FullFigures> =>
      recordOf(LINES, (line) => atRequiredCapital(lines[line]));
    return { requires, apply: () => backed(apply()) };
  }
  const ledger = segment.ledger.filter(({ tags }) => tags[dimension] === name);
  const policies = periodPolicies(
    { ...segment, ledger, books, capitalFlows: [] },
    segment.months,
    segment.markets,
  );
  const { requires, apply } = planModelled(policies, { ...options, shapley: false });
  return {
    // A member has the capital factors of its segment.
    requires: [...requires].filter(({ kind }) => kind !== "capital shocks"),
    apply: (whole) => memberLines(segment, dimension, apply(whole)),
  };
}

/** Each member is planned afresh whenever its plan is needed, since the policies of them all may not fit in memory. */
export function planBreakdown(
  segment: PeriodPolicies | OneSidedSegment,
  split: Split,
  options: CloseOptions,
): Planned<Breakdown, ValuedBridge> {
  const [{ dimension }, { ledger, blocks }] = [split, listsOf(segment)];
  const tagged = ledger.flatMap(({ tags }) => (Object.hasOwn(tags, dimension) ? [tags[dimension]!] : []));
  const names = [...new Set([...split.members.keys(), ...tagged])].sort();
  const plan = (name: string): ReturnType<typeof planMember> =>
    planMember(segment, options, {
      dimension,
      name,
      books: split.members.get(name) ?? emptyBooks(blocks.length),
    });
  function* requirements(): Generator<Requirement> {
    for (const name of names) yield* plan(name).requires;
  }
  const apply = (whole: ValuedBridge): Breakdown => {
    const period = whole.kind === "modelled" ? whole.segment : undefined;
    const members = names.map((name) => ({ name, lines: plan(name).apply(period) }));
    const allocated = (line: LineId): FullFigures =>
      addFigures([nilLike(whole.lines.opening), ...members.map(({ lines }) => lines[line])]);
    return {
      dimension,
      members,
      unallocated: recordOf(LINES, (line) => subtractFigures(whole.lines[line], allocated(line))),
    };
  };
  return { requires: requirements(), apply };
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
