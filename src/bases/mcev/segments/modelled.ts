// The bridge of a segment valued from policies.
import { Decimal, sum } from "../../../core/money.js";
import { recordOf } from "../../../core/records.js";
import type { CloseOptions } from "../../../movement/close.js";
import { subtractFigures } from "../../../movement/figures.js";
import { type Planned, planSteps, runSteps } from "../../../movement/step.js";
import type { Requirement } from "../../../valuation/requirements.js";
import type { StepMovement } from "../result.js";
import { type BridgeFigures, bridgeFigures } from "../steps/common-steps.js";
import type { BridgePosition, BridgeScope, OwnStep } from "../steps/moves.js";
import { OWN_STEPS, stepsFor } from "../steps/steps.js";
import {
  type ModelledPeriod,
  type PeriodPolicies,
  modelledPeriod,
  periodRequirements,
  rolledAssumptions,
} from "./modelled-period.js";
import { STATE_PARTS, type State, figuresOf } from "./state.js";

export interface ModelledBridge extends BridgeFigures {
  readonly kind: "modelled";
  readonly segment: ModelledPeriod;
  /** Where the segment stood before each step, and after the last. */
  readonly positions: readonly BridgePosition[];
}

/** A listener is told of each step as it starts. */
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
        shared.expectedAssumptions.withExcessReturn,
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

/** The four steps whose order decides who gets their cross terms, wherever they are classified. */
const ASSUMPTION_STEPS = OWN_STEPS.filter((step) => step.row === "assumption_changes");

type OrderFree = Required<Pick<StepMovement, "shapley" | "shapleyRange">>;

const factorial = (n: number): number => (n < 2 ? 1 : n * factorial(n - 1));

/** One bridge run for each subset of the assumption steps. A subset's place in the list has a bit for each step in it. */
function subsetsFrom<At>(
  start: At,
  take: (step: OwnStep, at: At) => At,
): { adopted: number; size: number; position: At }[] {
  const subsets = [{ adopted: 0, size: 0, position: start }];
  ASSUMPTION_STEPS.forEach((step, index) => {
    for (const { adopted, size, position } of [...subsets])
      subsets.push({ adopted: adopted | (1 << index), size: size + 1, position: take(step, position) });
  });
  return subsets;
}

function shapleyRequirements(start: BridgeScope): Requirement[] {
  const requirements: Requirement[] = [];
  subsetsFrom(start, (step, scope) => {
    const { requires, scopes } = planSteps([step], scope);
    requirements.push(...requires);
    return scopes[1]!;
  });
  return requirements;
}

/** Each assumption step's mean effect over all the orders in which those steps could be taken. */
function shapleyValues(start: BridgePosition, period: ModelledPeriod): Map<string, OrderFree> {
  const subsets = subsetsFrom(start, (step, at) => step.apply(at, period));
  const count = ASSUMPTION_STEPS.length;
  const values = new Map<string, OrderFree>();
  let before: State = start.state;
  ASSUMPTION_STEPS.forEach((step, index) => {
    const without = subsets.filter(({ adopted }) => !(adopted & (1 << index)));
    // Rounding running totals, as the bridge does, makes the four add up to the sequential figures exactly.
    const after = recordOf(STATE_PARTS, (part) => {
      const effects = without.map(({ adopted, size, position }) => {
        const effect = subsets[adopted | (1 << index)]!.position.state[part].minus(position.state[part]);
        return effect.times(factorial(size) * factorial(count - size - 1));
      });
      return before[part].plus(sum(effects).div(factorial(count)));
    });
    const effects = without.map(({ adopted, position }) =>
      figuresOf(subsets[adopted | (1 << index)]!.position.state).mcev.minus(figuresOf(position.state).mcev),
    );
    values.set(step.id, {
      shapley: subtractFigures(figuresOf(after), figuresOf(before)),
      shapleyRange: { min: Decimal.min(...effects), max: Decimal.max(...effects) },
    });
    before = after;
  });
  return values;
}
