import { type Decimal, toCents } from "../../../core/money.js";
import type {
  CloseOptions,
  ModelledSettings,
  ProjectedSettings,
  ReportedSettings,
  SegmentSettings,
} from "../../../movement/close.js";
import { type FullFigures, subtractFigures } from "../../../movement/figures.js";
import { linesOf } from "../../../movement/lines.js";
import type { Lines, StepMovement } from "../../../movement/result.js";
import {
  ONE_SIDED_STEPS,
  type StepDefinition,
  type StepHeading,
  UNEXPLAINED,
  type ValuedPeriod,
} from "../steps/common-steps.js";
import { type BridgePosition, startingPosition } from "../steps/moves.js";
import { ASSUMPTION_STEPS, type OrderFree, shapleyValues } from "../steps/shapley.js";
import { stepsFor } from "../steps/steps.js";
import { type ModelledInputs, type ModelledPeriod, modelledPeriod } from "./modelled-period.js";
import { type SegmentPosition, stateOfPosition } from "./position.js";
import {
  type ProjectedInputs,
  type ProjectedPeriod,
  projectedPeriod,
  projectedStart,
  projectedSteps,
} from "./projected.js";
import { type ReportedBridge, bridgeReported } from "./reported.js";
import { EMPTY_STATE, type State, figuresOf } from "./state.js";

export type OneSidedSegment = (ModelledSettings | ProjectedSettings) & {
  readonly presence: "acquired" | "divested";
  readonly position: SegmentPosition;
};

/** All that is stored about one segment of a close. */
export type SegmentInputs = ModelledInputs | ProjectedInputs | OneSidedSegment | ReportedSettings;

/** The bridge of a segment that the product values. */
export interface ValuedBridge<Segment = ModelledPeriod | ProjectedPeriod | OneSidedSegment> {
  readonly segment: Segment;
  readonly lines: Lines<FullFigures>;
  readonly steps: readonly StepMovement<FullFigures>[];
  readonly openingReserve: Decimal;
  /** Before each step, and after the last. */
  readonly states: readonly State[];
  /** Where a modelled segment stood before each step, and after the last. */
  readonly trail?: readonly BridgePosition[];
}

export type SegmentBridge = ValuedBridge | ReportedBridge;

/** Told of each step as it starts. */
export type StepListener = (segment: string, step: string) => void;

function stepBetween(
  before: State,
  after: State,
  { id, row: line, label }: StepHeading,
  segment: SegmentSettings,
): StepMovement<FullFigures> {
  return {
    id,
    row: line,
    label,
    figures: subtractFigures(figuresOf(after), figuresOf(before)),
    reserveChange: toCents(after.reserve).minus(toCents(before.reserve)),
    commentary: segment.commentary.get(id),
  };
}

function walk<At extends { readonly state: State }, Period extends ValuedPeriod>(
  period: Period,
  start: At,
  definitions: readonly StepDefinition<At, Period>[],
  beforeStep: (id: string, at: At) => void,
): ValuedBridge<Period> {
  let at = start;
  const states = [start.state];
  const steps = definitions.map((definition) => {
    beforeStep(definition.id, at);
    const before = at.state;
    at = definition.apply(at, period);
    states.push(at.state);
    return stepBetween(before, at.state, definition, period);
  });
  return {
    segment: period,
    lines: linesOf(figuresOf(start.state), steps),
    steps,
    states,
    openingReserve: toCents(start.state.reserve),
  };
}

export function bridgeModelled(
  period: ModelledPeriod,
  options: CloseOptions,
  onStep?: StepListener,
): ValuedBridge<ModelledPeriod> {
  let shapley: Map<string, OrderFree> | undefined;
  const trail: BridgePosition[] = [];
  const bridge = walk(period, startingPosition(period), stepsFor(period, options), (id, at) => {
    onStep?.(period.name, id);
    trail.push(at);
    if (options.shapley && id === ASSUMPTION_STEPS[0]?.id) shapley = shapleyValues(at, period);
  });
  trail.push({ ...trail.at(-1)!, state: period.closingState });
  return { ...bridge, trail, steps: bridge.steps.map((step) => ({ ...step, ...shapley?.get(step.id) })) };
}

export function bridgeOneSided(segment: OneSidedSegment): ValuedBridge<OneSidedSegment> {
  const whole = stateOfPosition(segment.position);
  const [opening, closing] = segment.presence === "acquired" ? [EMPTY_STATE, whole] : [whole, EMPTY_STATE];
  const steps = [
    stepBetween(opening, closing, ONE_SIDED_STEPS[segment.presence], segment),
    // Always nil here, but every segment shows the step.
    stepBetween(closing, closing, UNEXPLAINED, segment),
  ];
  return {
    segment,
    lines: linesOf(figuresOf(opening), steps),
    steps,
    states: [opening, closing, closing],
    openingReserve: toCents(opening.reserve),
  };
}

/** Takes one segment from its opening to its closing value, over a period of `months`. */
export function bridgeSegment(
  segment: SegmentInputs,
  months: number,
  options: CloseOptions,
  onStep?: StepListener,
): SegmentBridge {
  if (segment.kind === "reported") return bridgeReported(segment);
  if (segment.presence !== "continuing") return bridgeOneSided(segment);
  if (segment.kind === "modelled") return bridgeModelled(modelledPeriod(segment, months), options, onStep);
  const period = projectedPeriod(segment, months);
  return walk(period, projectedStart(period), projectedSteps(period, options), (id) =>
    onStep?.(period.name, id),
  );
}

export function isReported(bridge: SegmentBridge): bridge is ReportedBridge {
  return bridge.segment.kind === "reported";
}

/** In both runs. */
export function isContinuing(
  bridge: SegmentBridge,
): bridge is ValuedBridge<ModelledPeriod | ProjectedPeriod> {
  return !isReported(bridge) && bridge.segment.presence === "continuing";
}

export function isModelled(bridge: SegmentBridge): bridge is ValuedBridge<ModelledPeriod> {
  return isContinuing(bridge) && bridge.segment.kind === "modelled";
}

export function stepOf({ steps }: ValuedBridge, id: string): StepMovement<FullFigures> {
  const step = steps.find((step) => step.id === id);
  if (!step) throw new Error(`the bridge has no step ${id}`);
  return step;
}

export function closingPosition({ segment }: SegmentBridge): SegmentPosition | undefined {
  if (segment.kind === "reported") return undefined;
  if (segment.presence !== "continuing")
    return segment.presence === "acquired" ? segment.position : undefined;
  return segment.kind === "modelled"
    ? { ...segment.closing, book: segment.books.wholeClosing }
    : segment.closing;
}
