// The steps that every valued segment takes before and after its own, and the figures that steps make of states.
import { type Decimal, sum, toCents } from "../../../core/money.js";
import { ownMember } from "../../../core/records.js";
import type { CapitalFlow, CloseOptions, SegmentSettings } from "../../../movement/close.js";
import { subtractFigures } from "../../../movement/figures.js";
import type { Step } from "../../../movement/step.js";
import type { Projection } from "../../../valuation/run/projection.js";
import type { StepMovement } from "../result.js";
import type { Expected } from "../segments/expected.js";
import type { SegmentPosition } from "../segments/position.js";
import { type State, figuresOf, plusNetWorth, stateOf } from "../segments/state.js";
import { type FullFigures, type Lines, type MovementLine, linesOf, movementLine } from "../template.js";

/** A segment that is in both runs, with what its steps and checks share. */
export interface ValuedPeriod extends SegmentSettings {
  readonly capitalFlows: readonly CapitalFlow[];
  readonly presence: "continuing";

  readonly months: number;
  readonly opening: SegmentPosition;
  readonly closing: SegmentPosition;
  readonly openingProjection: Projection;
  /** The value of each run on its own. */
  readonly openingState: State;
  readonly closingState: State;
  readonly expected: Expected;
  /** What working the capital shocks out again at the closing date adds to the CRNHR expected then. */
  readonly recalibration: number;
}

export type Source = "opening run" | "closing run" | "ledger" | "exits";
export const BOTH_RUNS: readonly Source[] = ["opening run", "closing run"];

/** What the reports say of a step. */
export interface StepHeading extends Pick<
  Step<never, never, MovementLine>,
  "id" | "row" | "label" | "formula"
> {
  /** The inputs that are listed as the step's sources. By default both runs. */
  readonly drawsOn?: readonly Source[];
}

/** `At` is a state, with whatever else the next step starts from. */
export type BridgeStep<At, Period, Scope = never> = StepHeading & Step<At, Period, MovementLine, Scope>;

type CommonStep = StepHeading & Pick<Step<State, ValuedPeriod>, "apply">;

export function capitalFlows(
  { capitalFlows }: Pick<ValuedPeriod, "capitalFlows">,
  timing: "opening" | "closing",
): Decimal {
  return sum(capitalFlows.filter((flow) => flow.timing === timing).map((flow) => flow.amount));
}

const OPENING_FLOWS: CommonStep = {
  id: "opening_capital_flows",
  row: "opening_adjustments",
  label: "Capital flows at the start",
  formula: "The capital flows that are timed at the opening date are added to net worth.",
  apply: (state, period) => plusNetWorth(state, capitalFlows(period, "opening")),
};

const EXPECTED_STEPS: readonly CommonStep[] = [
  {
    id: "expected_reference",
    row: "expected_reference",
    label: "Unwind at the reference rate and release from risk",
    formula:
      "Net worth earns the reference rate, after tax and investment expenses. VIF moves to what the opening run expects it to be at the closing date, still holding the period's profits.",
    drawsOn: ["opening run"],
    apply: ({ rc, reserve }, { expected }) => {
      // The profits stay in VIF until the next step. In whole cents, they then move without a rounding error.
      const [profits, { netWorth, valuation }] = [toCents(expected.profits), expected.atReferenceRate];
      const state = stateOf(toCents(netWorth).minus(profits), valuation);
      return { ...state, pvfp: toCents(state.pvfp).plus(profits), rc, reserve };
    },
  },
  {
    id: "transfers",
    row: "transfers",
    label: "Expected profits and release of capital",
    formula:
      "The period's expected profits move from VIF to free surplus, and required capital moves to its expected level. MCEV does not change.",
    drawsOn: ["opening run"],
    apply: (_, { expected: { atReferenceRate } }) =>
      stateOf(atReferenceRate.netWorth, atReferenceRate.valuation),
  },
  {
    id: "expected_excess",
    row: "expected_excess",
    label: "Expected return above the reference rate",
    formula:
      "The expected excess return, after tax, on net worth and on the shareholders' share of reserves. Policyholders' funds grow at their expected return.",
    drawsOn: ["opening run"],
    apply: (_, { expected: { withExcessReturn } }) =>
      stateOf(withExcessReturn.netWorth, withExcessReturn.valuation),
  },
];

export const isExpectedStep = (id: string): boolean => EXPECTED_STEPS.some((step) => step.id === id);

export const UNEXPLAINED: StepHeading = {
  id: "unexplained",
  row: "other_operating",
  label: "Unexplained",
  formula: "The closing value as it is stated, less the value that all the other steps reach.",
  drawsOn: [...BOTH_RUNS, "ledger"],
};

const LAST_STEPS: readonly CommonStep[] = [
  {
    id: "closing_capital_flows",
    row: "closing_adjustments",
    label: "Capital flows at the end",
    formula: "The other capital flows are added to net worth.",
    apply: (state, period) => plusNetWorth(state, capitalFlows(period, "closing")),
  },
  // The closing run is valued afresh, so that a change which no step adopted shows here.
  { ...UNEXPLAINED, apply: (_, { closingState }) => closingState },
];

/** The one step of a segment that is in only one run. */
export const ONE_SIDED_STEPS: Readonly<Record<"acquired" | "divested", StepHeading>> = {
  acquired: {
    id: "acquired",
    row: "closing_adjustments",
    label: "Acquired business",
    formula: "The business is added at its value in the closing run, with the assets that came with it.",
    drawsOn: ["closing run"],
  },
  divested: {
    id: "divested",
    row: "opening_adjustments",
    label: "Divested business",
    formula: "The business is removed at its value in the opening run, with the assets that went with it.",
    drawsOn: ["opening run"],
  },
};

export const COMMON_STEPS: readonly StepHeading[] = [
  OPENING_FLOWS,
  ...EXPECTED_STEPS,
  ...LAST_STEPS,
  ...Object.values(ONE_SIDED_STEPS),
];

/** A segment's whole bridge in order, with each of its own steps on the line where this close reports it. */
export function withCommonSteps<At extends { readonly state: State }, Period extends ValuedPeriod, Scope>(
  {
    first = [],
    own = [],
    last = [],
  }: Partial<Record<"first" | "own" | "last", readonly BridgeStep<At, Period, Scope>[]>>,
  { classify }: CloseOptions,
): BridgeStep<At, Period, Scope>[] {
  const lifted = (step: CommonStep): BridgeStep<At, Period, Scope> => ({
    ...step,
    apply: (at, period) => ({ ...at, state: step.apply(at.state, period) }),
  });
  const classified = own.map((step) => ({
    ...step,
    row: movementLine(ownMember(classify, step.id) ?? step.row),
  }));
  return [
    lifted(OPENING_FLOWS),
    ...first,
    ...EXPECTED_STEPS.map(lifted),
    ...classified,
    ...last,
    ...LAST_STEPS.map(lifted),
  ];
}

/** What the bridge of every valued segment has. */
export interface BridgeFigures {
  readonly lines: Lines<FullFigures>;
  readonly steps: readonly StepMovement<FullFigures>[];
  readonly openingReserve: Decimal;
  /** The state before each step, and after the last. */
  readonly states: readonly State[];
  /** The whole segment in each run that has it. */
  readonly opening?: SegmentPosition;
  readonly closing?: SegmentPosition;
}

/** Each step's figures are the state after it less the state before it. */
export function bridgeFigures(
  { commentary }: SegmentSettings,
  headings: readonly StepHeading[],
  states: readonly State[],
): BridgeFigures {
  const steps = headings.map(({ id, row, label }, index) => {
    const [before, after] = [states[index]!, states[index + 1]!];
    const figures = subtractFigures(figuresOf(after), figuresOf(before));
    const reserveChange = toCents(after.reserve).minus(toCents(before.reserve));
    return { id, row, label, figures, reserveChange, commentary: commentary.get(id) };
  });
  return {
    lines: linesOf(figuresOf(states[0]!), steps),
    steps,
    states,
    openingReserve: toCents(states[0]!.reserve),
  };
}

export function stepOf({ steps }: BridgeFigures, id: string): StepMovement<FullFigures> {
  const step = steps.find((step) => step.id === id);
  if (!step) throw new Error(`the bridge has no step ${id}`);
  return step;
}
