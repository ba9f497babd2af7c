import type { CloseOptions, CloseSegment } from "../model/close.js";
import { type Figures, subtractFigures } from "../model/figures.js";
import { POLICY_ITEMS, booked } from "../model/ledger.js";
import { toCents } from "../model/money.js";
import type { CashExperience, Lines, Step } from "../model/result.js";
import { valueBook } from "../valuation/project.js";
import { linesOf } from "./lines.js";
import { startingPosition } from "./moves.js";
import {
  type OneSidedSegment,
  type SegmentInputs,
  type SegmentPeriod,
  expectedIncome,
  segmentPeriod,
} from "./segment-period.js";
import { ASSUMPTION_STEPS, shapleyValues } from "./shapley.js";
import { EMPTY_STATE, type State, figuresOf, stateOf } from "./state.js";
import { ONE_SIDED_STEPS, type StepHeading, UNEXPLAINED, stepsFor } from "./steps.js";

export interface SegmentBridge<Segment = SegmentPeriod | OneSidedSegment> {
  readonly segment: Segment;
  readonly lines: Lines;
  readonly steps: readonly Step[];
  readonly cash: readonly CashExperience[];
}

/** Told of each step as it starts. */
export type StepListener = (segment: string, step: string) => void;

function stepBetween(
  before: State,
  after: State,
  { id, line, label }: StepHeading,
  segment: CloseSegment,
): Step {
  return {
    id,
    line,
    label,
    figures: subtractFigures(figuresOf(after), figuresOf(before)),
    reserveChange: toCents(after.reserve).minus(toCents(before.reserve)),
    commentary: segment.commentary.get(id),
  };
}

function cashExperience(period: SegmentPeriod): CashExperience[] {
  const expected = { ...period.expectedCash, investment_income: expectedIncome(period) };
  return [...POLICY_ITEMS, "investment_income" as const].map((item) => ({
    item,
    expected: toCents(expected[item]),
    actual: toCents(booked(period.ledger, item, "existing")),
  }));
}

function bridgeContinuing(
  period: SegmentPeriod,
  options: CloseOptions,
  onStep?: StepListener,
): SegmentBridge {
  const steps: Step[] = [];
  let position = startingPosition(period);
  let shapley: Map<string, Figures> | undefined;
  for (const definition of stepsFor(period, options)) {
    onStep?.(period.name, definition.id);
    if (options.shapley && definition.id === ASSUMPTION_STEPS[0]?.id)
      shapley = shapleyValues(position, period);
    const next = definition.apply(position, period);
    const step = stepBetween(position.state, next.state, definition, period);
    steps.push({ ...step, shapley: shapley?.get(step.id) });
    position = next;
  }
  const lines = linesOf(figuresOf(period.openingState), steps);
  return { segment: period, lines, steps, cash: cashExperience(period) };
}

function bridgeOneSided(segment: OneSidedSegment): SegmentBridge {
  const { netWorth, book, basis } = segment.holding;
  const whole = stateOf(netWorth, valueBook(book, basis));
  const [opening, closing] = segment.presence === "acquired" ? [EMPTY_STATE, whole] : [whole, EMPTY_STATE];
  const steps = [
    stepBetween(opening, closing, ONE_SIDED_STEPS[segment.presence], segment),
    // Always nil here, but every segment shows the step.
    stepBetween(closing, closing, UNEXPLAINED, segment),
  ];
  return { segment, lines: linesOf(figuresOf(opening), steps), steps, cash: [] };
}

/** Takes one segment from its opening to its closing value, over a period of `months`. */
export function bridgeSegment(
  segment: SegmentInputs,
  months: number,
  options: CloseOptions,
  onStep?: StepListener,
): SegmentBridge {
  return segment.presence === "continuing"
    ? bridgeContinuing(segmentPeriod(segment, months), options, onStep)
    : bridgeOneSided(segment);
}

export function isContinuing(bridge: SegmentBridge): bridge is SegmentBridge<SegmentPeriod> {
  return bridge.segment.presence === "continuing";
}

export function stepOf({ steps }: SegmentBridge, id: string): Step {
  const step = steps.find((step) => step.id === id);
  if (!step) throw new Error(`the bridge has no step ${id}`);
  return step;
}
