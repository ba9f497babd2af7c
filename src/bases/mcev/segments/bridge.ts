// The kinds of bridge. Code that treats them differently switches on `kind`, so the compiler finds it for a new kind.
import type {
  CloseOptions,
  CloseSegment,
  ModelledSettings,
  ProjectedSettings,
  ReportedSettings,
} from "../../../movement/close.js";
import type { Planned } from "../../../movement/step.js";
import {
  BOTH_RUNS,
  type BridgeFigures,
  COMMON_STEPS,
  ONE_SIDED_STEPS,
  type StepHeading,
  UNEXPLAINED,
  bridgeFigures,
} from "../steps/common-steps.js";
import { OWN_STEPS, blockStep } from "../steps/steps.js";
import type { PeriodPolicies } from "./modelled-period.js";
import { type ModelledBridge, type StepListener, planModelled } from "./modelled.js";
import { type SegmentPosition, stateOfPosition, valueRequirement } from "./position.js";
import { type ProjectedBridge, type ProjectedInputs, bridgeProjected, runStep } from "./projected.js";
import { type ReportedBridge, bridgeReported, reportedSteps } from "./reported.js";
import { EMPTY_STATE } from "./state.js";

/** A segment that joins or leaves, and so is in only one run. */
export type OneSidedSegment = (ModelledSettings | ProjectedSettings) & {
  readonly presence: "acquired" | "divested";
  readonly position: SegmentPosition;
};

export interface OneSidedBridge extends BridgeFigures {
  readonly kind: "one_sided";
  readonly segment: OneSidedSegment;
}

/** All that is stored about one segment of a close. */
export type SegmentInputs = PeriodPolicies | ProjectedInputs | OneSidedSegment | ReportedSettings;

/** The bridge of a segment that mcev values. */
export type ValuedBridge = ModelledBridge | ProjectedBridge | OneSidedBridge;
export type SegmentBridge = ValuedBridge | ReportedBridge;

export const isValued = <Bridge extends SegmentBridge>(bridge: Bridge): bridge is Bridge & ValuedBridge =>
  "states" in bridge;

export function planOneSided(segment: OneSidedSegment): Planned<OneSidedBridge> {
  const { presence, position } = segment;
  const apply = (): OneSidedBridge => {
    const whole = stateOfPosition(position);
    const [side, before, after] =
      presence === "acquired" ? ["closing", EMPTY_STATE, whole] : ["opening", whole, EMPTY_STATE];
    // Nothing can be unexplained here, but every segment shows the step.
    const figures = bridgeFigures(segment, [ONE_SIDED_STEPS[presence], UNEXPLAINED], [before, after, after]);
    return { ...figures, kind: "one_sided", segment, [side]: position };
  };
  return { requires: [valueRequirement(position)], apply };
}

/** Takes one segment from its opening to its closing value, over a period of `months`. */
export function planBridge(
  segment: SegmentInputs,
  months: number,
  options: CloseOptions,
  onStep?: StepListener,
): Planned<SegmentBridge> {
  if ("position" in segment) return planOneSided(segment);
  switch (segment.kind) {
    case "modelled":
      return planModelled(segment, options, onStep);
    case "projected":
      return { requires: [], apply: () => bridgeProjected(segment, months, options, onStep) };
    case "reported":
      return { requires: [], apply: () => bridgeReported(segment) };
  }
}

const TAXED = " Cash and changes in reserve move net worth after tax, at the opening rate.";

/** Every step that a segment may have, with its whole formula and all its sources. */
export function possibleSteps(segment: CloseSegment): StepHeading[] {
  switch (segment.kind) {
    case "modelled": {
      const own = OWN_STEPS.map(({ formula, drawsOn = BOTH_RUNS, ...step }) => ({
        ...step,
        formula: `${formula}${step.isTax && step.cash ? "" : TAXED}`,
        drawsOn: step.cash ? [...drawsOn, "ledger" as const] : drawsOn,
      }));
      return [...COMMON_STEPS, ...own, ...segment.blocks.map(blockStep)];
    }
    case "projected":
      return [
        ...COMMON_STEPS.map((step) => ({
          ...step,
          drawsOn: BOTH_RUNS.filter((run) => step.drawsOn?.includes(run) ?? true),
        })),
        ...segment.bridge.map(runStep),
      ];
    case "reported":
      return [...reportedSteps(segment), UNEXPLAINED].map((step) => ({ ...step, drawsOn: [] }));
  }
}
