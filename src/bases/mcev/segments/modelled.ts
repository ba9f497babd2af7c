// The bridge of a segment valued from policies.
import type { CloseOptions } from "../../../movement/close.js";
import { type Planned, planSteps, runSteps } from "../../../movement/step.js";
import { type BridgeFigures, bridgeFigures } from "../steps/common-steps.js";
import type { BridgePosition } from "../steps/moves.js";
import { ASSUMPTION_STEPS, shapleyRequirements, shapleyValues } from "../steps/shapley.js";
import { stepsFor } from "../steps/steps.js";
import {
  type ModelledPeriod,
  type PeriodPolicies,
  modelledPeriod,
  periodRequirements,
  rolledAssumptions,
} from "./modelled-period.js";

export interface ModelledBridge extends BridgeFigures {
  readonly kind: "modelled";
  readonly segment: ModelledPeriod;
  /** Where the segment stood before each step, and after the last. */
  readonly positions: readonly BridgePosition[];
}

/** Told of each step as it starts. */
export type StepListener = (step: string) => void;

const AS_EXPECTED_RUN = { population: "expected", funds: "expected" } as const;

/** The plan of a member of a breakdown is applied to the period of its whole segment. */
export function planModelled(
  policies: PeriodPolicies,
  options: CloseOptions,
  onStep?: StepListener,
): Planned<ModelledBridge, ModelledPeriod | void> {
  const steps = stepsFor(policies, options);
  const rolled = rolledAssumptions(policies, policies.opening.assumptions);
  const { requires, scopes } = planSteps(steps, {
    ...AS_EXPECTED_RUN,
    assumptions: rolled,
    period: policies,
  });
  const firstAssumption = steps.findIndex(({ id }) => id === ASSUMPTION_STEPS[0]!.id);
  return {
    requires: [
      ...periodRequirements(policies, rolled),
      ...requires,
      ...(options.shapley ? shapleyRequirements(scopes[firstAssumption]!) : []),
    ],
    apply(whole) {
      const period = modelledPeriod(policies, whole ?? undefined);
      const { books, opening, closing, openingState: state, shared } = period;
      const [book, assumptions] = [
        period.bookOf("expected", "expected"),
        shared.expectedBases.withExcessReturn,
      ];
      const positions = runSteps(steps, { ...AS_EXPECTED_RUN, state, book, assumptions }, period, onStep);
      const figures = bridgeFigures(
        period,
        steps,
        positions.map(({ state }) => state),
      );
      const shapley = options.shapley ? shapleyValues(positions[firstAssumption]!, period) : undefined;
      return {
        ...figures,
        kind: "modelled",
        segment: period,
        positions,
        steps: figures.steps.map((step) => ({ ...step, ...shapley?.get(step.id) })),
        opening: { ...opening, book: books.wholeOpening },
        closing: { ...closing, book: books.wholeClosing },
      };
    },
  };
}
