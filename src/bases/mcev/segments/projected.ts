// The bridge of a projected segment: the expected steps from its opening vectors, then the user's own runs.
import type { BridgeRun, CloseOptions, ProjectedSettings } from "../../../movement/close.js";
import type { Assumptions } from "../../../valuation/assumptions.js";
import { rolledForward } from "../../../valuation/project.js";
import { type Projection, restOf } from "../../../valuation/run/projection.js";
import { valueProjection } from "../../../valuation/vif.js";
import {
  type StepDefinition,
  type ValuedPeriod,
  capitalFlows,
  withCommonSteps,
} from "../steps/common-steps.js";
import { adopted } from "../steps/moves.js";
import { BASIS_STEPS } from "../steps/steps.js";
import { expectedAfter } from "./expected.js";
import { type SegmentPosition, projectionOfPosition, stateOfPosition } from "./position.js";
import { type State, stateOf } from "./state.js";

export interface ProjectedInputs extends ProjectedSettings {
  readonly presence: "continuing";
  readonly opening: SegmentPosition;
  readonly closing: SegmentPosition;
}

export type ProjectedPeriod = ProjectedInputs & ValuedPeriod;

export interface ProjectedPosition {
  readonly state: State;
  readonly assumptions: Assumptions;
  readonly projection: Projection;
}

export function projectedPeriod(segment: ProjectedInputs, months: number): ProjectedPeriod {
  const { opening, closing } = segment;
  const openingProjection = projectionOfPosition(opening);
  const adjustedNetWorth = opening.netWorth.plus(capitalFlows(segment, "opening"));
  return {
    ...segment,
    months,
    openingProjection,
    openingState: stateOfPosition(opening),
    closingState: stateOfPosition(closing),
    expected: expectedAfter(months, adjustedNetWorth, openingProjection, opening.assumptions),
  };
}

export function projectedStart({
  openingState,
  opening,
  openingProjection,
  months,
}: ProjectedPeriod): ProjectedPosition {
  return {
    state: openingState,
    assumptions: rolledForward(opening.assumptions, months),
    projection: restOf(openingProjection, months),
  };
}

export function afterRun(
  at: ProjectedPosition,
  run: BridgeRun,
  { closing }: ProjectedPeriod,
): ProjectedPosition {
  const assumptions = BASIS_STEPS.filter(({ id }) => run.adopt.includes(id)).reduce(
    (before, { adopts }) => adopted(before, closing.assumptions, adopts),
    at.assumptions,
  );
  const projection = run.projection ?? at.projection;
  return {
    state: stateOf(at.state.netWorth.plus(run.netWorthChange), valueProjection(projection, assumptions)),
    assumptions,
    projection,
  };
}

export function projectedSteps(
  { bridge }: ProjectedPeriod,
  options: CloseOptions,
): StepDefinition<ProjectedPosition, ProjectedPeriod>[] {
  const own = bridge.map((run): StepDefinition<ProjectedPosition, ProjectedPeriod> => ({
    id: run.id,
    row: run.line,
    label: run.label,
    apply: (at, period) => afterRun(at, run, period),
  }));
  return withCommonSteps({ own }, options);
}
