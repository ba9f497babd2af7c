// The bridge of a segment valued from the user's model results: the expected steps from the opening vectors, and
// then the user's own runs. No step requires a valuation, since the vectors are given.
import type { BridgeRun, CloseOptions, ProjectedSettings } from "../../../movement/close.js";
import { runSteps } from "../../../movement/step.js";
import type { Assumptions } from "../../../valuation/assumptions.js";
import { rolledForward } from "../../../valuation/project.js";
import { type Projection, restOf } from "../../../valuation/run/projection.js";
import { valueProjection } from "../../../valuation/vif.js";
import {
  type BridgeFigures,
  type BridgeStep,
  type ValuedPeriod,
  bridgeFigures,
  capitalFlows,
  withCommonSteps,
} from "../steps/common-steps.js";
import { adopted } from "../steps/moves.js";
import { ADOPTABLE_STEPS } from "../steps/steps.js";
import { movementLine } from "../template.js";
import { expectedAfter } from "./expected.js";
import type { StepListener } from "./modelled.js";
import { type SegmentPosition, projectionOfPosition, stateOfPosition } from "./position.js";
import { type State, stateOf } from "./state.js";

export interface ProjectedInputs extends ProjectedSettings {
  readonly presence: "continuing";
  readonly opening: SegmentPosition;
  readonly closing: SegmentPosition;
}

export type ProjectedPeriod = ProjectedInputs & ValuedPeriod;

interface ProjectedPosition {
  readonly state: State;
  readonly assumptions: Assumptions;
  readonly projection: Projection;
}

export interface ProjectedBridge extends BridgeFigures {
  readonly kind: "projected";
  readonly segment: ProjectedPeriod;
  /** Where the segment stood before each step, and after the last. */
  readonly positions: readonly ProjectedPosition[];
}

export function runStep(run: BridgeRun): BridgeStep<ProjectedPosition, ProjectedPeriod> {
  const adopts = run.adopt.length ? `, after taking on the closing values of ${run.adopt.join(" and ")}` : "";
  return {
    id: run.id,
    row: movementLine(run.line),
    label: run.label,
    formula: `${run.projection ? "This run's vectors" : "The same vectors as before"} are valued${adopts}. Its change in net worth is added, as given.`,
    apply(at, { closing }) {
      const assumptions = ADOPTABLE_STEPS.filter(({ id }) => run.adopt.includes(id)).reduce(
        (before, step) => adopted(before, closing.assumptions, step.adopts),
        at.assumptions,
      );
      const [projection, netWorth] = [
        run.projection ?? at.projection,
        at.state.netWorth.plus(run.netWorthChange),
      ];
      return { state: stateOf(netWorth, valueProjection(projection, assumptions)), assumptions, projection };
    },
  };
}

export function bridgeProjected(
  segment: ProjectedInputs,
  months: number,
  options: CloseOptions,
  onStep?: StepListener,
): ProjectedBridge {
  const { opening, closing } = segment;
  const openingProjection = projectionOfPosition(opening);
  const adjustedNetWorth = opening.netWorth.plus(capitalFlows(segment, "opening"));
  const period = {
    ...segment,
    months,
    openingProjection,
    openingState: stateOfPosition(opening),
    closingState: stateOfPosition(closing),
    expected: expectedAfter(months, adjustedNetWorth, openingProjection, opening.assumptions),
    recalibration: 0,
  };
  const start = {
    state: period.openingState,
    assumptions: rolledForward(opening.assumptions, months),
    projection: restOf(openingProjection, months),
  };
  const steps = withCommonSteps({ own: segment.bridge.map(runStep) }, options);
  const positions = runSteps(steps, start, period, onStep);
  const states = positions.map(({ state }) => state);
  return {
    ...bridgeFigures(period, steps, states),
    kind: "projected",
    segment: period,
    positions,
    opening,
    closing,
  };
}
