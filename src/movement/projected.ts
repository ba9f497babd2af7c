// The bridge of a projected segment: the expected steps from its opening vectors, then the user's own runs.
import type { BridgeRun, CloseOptions, CloseSegment } from "../model/close.js";
import { type Projection, restOf } from "../model/projection.js";
import { type Basis, rolledForward } from "../valuation/basis.js";
import { valueProjection } from "../valuation/vif.js";
import { type StepDefinition, type ValuedPeriod, capitalFlows, withCommonSteps } from "./common-steps.js";
import { expectedAfter } from "./expected.js";
import { type Holding, projectionOfHolding, stateOfHolding } from "./holding.js";
import { adopted } from "./moves.js";
import { type State, stateOf } from "./state.js";
import { BASIS_STEPS } from "./steps.js";

export interface ProjectedInputs extends CloseSegment {
  readonly kind: "projected";
  readonly presence: "continuing";
  readonly opening: Holding;
  readonly closing: Holding;
}

export type ProjectedPeriod = ProjectedInputs & ValuedPeriod;

export interface ProjectedPosition {
  readonly state: State;
  readonly basis: Basis;
  readonly projection: Projection;
}

export function projectedPeriod(segment: ProjectedInputs, months: number): ProjectedPeriod {
  const { opening, closing } = segment;
  const openingProjection = projectionOfHolding(opening);
  const adjustedNetWorth = opening.netWorth.plus(capitalFlows(segment, "opening"));
  return {
    ...segment,
    months,
    openingProjection,
    openingState: stateOfHolding(opening),
    closingState: stateOfHolding(closing),
    expected: expectedAfter(months, adjustedNetWorth, openingProjection, opening.basis),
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
    basis: rolledForward(opening.basis, months),
    projection: restOf(openingProjection, months),
  };
}

export function afterRun(
  at: ProjectedPosition,
  run: BridgeRun,
  { closing }: ProjectedPeriod,
): ProjectedPosition {
  const basis = BASIS_STEPS.filter(({ id }) => run.adopt.includes(id)).reduce(
    (before, { adopts }) => adopted(before, closing.basis, adopts),
    at.basis,
  );
  const projection = run.projection ?? at.projection;
  return {
    state: stateOf(at.state.netWorth.plus(run.netWorthChange), valueProjection(projection, basis)),
    basis,
    projection,
  };
}

export function projectedSteps(
  { bridge }: ProjectedPeriod,
  options: CloseOptions,
): StepDefinition<ProjectedPosition, ProjectedPeriod>[] {
  const own = bridge.map((run): StepDefinition<ProjectedPosition, ProjectedPeriod> => ({
    id: run.id,
    line: run.line,
    label: run.label,
    apply: (at, period) => afterRun(at, run, period),
  }));
  return withCommonSteps({ own }, options);
}
