// The steps that every modelled and projected segment takes, before and after its own.
import { type Decimal, sum, toCents } from "../../../core/money.js";
import type { CapitalFlow, CloseOptions, SegmentSettings } from "../../../movement/close.js";
import type { MovementLine } from "../../../movement/template.js";
import type { Projection } from "../../../valuation/run/projection.js";
import type { Expected } from "../segments/expected.js";
import type { SegmentPosition } from "../segments/position.js";
import { type State, plusNetWorth, stateOf } from "../segments/state.js";

/** A segment that is in both runs, with what its steps and checks share. */
export interface ValuedPeriod extends SegmentSettings {
  readonly capitalFlows: readonly CapitalFlow[];
  readonly presence: "continuing";
  /** n */
  readonly months: number;
  readonly opening: SegmentPosition;
  readonly closing: SegmentPosition;
  readonly openingProjection: Projection;
  /** Each run's own value. */
  readonly openingState: State;
  readonly closingState: State;
  readonly expected: Expected;
}

export interface StepHeading {
  readonly id: string;
  readonly row: MovementLine;
  readonly label: string;
  /** In words, for the walkthrough. */
  readonly formula?: string;
}

/** `At` is a state, with whatever else the next step starts from. */
export interface StepDefinition<At, Period> extends StepHeading {
  readonly apply: (at: At, period: Period) => At;
}

type CommonStep = StepDefinition<State, ValuedPeriod>;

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
    apply: ({ rc, reserve }, { expected }) => {
      // The profits stay in VIF until the next step. In whole cents, they then move without a rounding error.
      const profits = toCents(expected.profits);
      const state = stateOf(toCents(expected.plain).minus(profits), expected.valuation);
      return { ...state, pvfp: toCents(state.pvfp).plus(profits), rc, reserve };
    },
  },
  {
    id: "transfers",
    row: "transfers",
    label: "Expected profits and release of capital",
    formula:
      "The period's expected profits move from VIF to free surplus, and required capital moves to its expected level. MCEV does not change.",
    apply: (_, { expected }) => stateOf(expected.plain, expected.valuation),
  },
  {
    id: "expected_excess",
    row: "expected_excess",
    label: "Expected return above the reference rate",
    formula:
      "The expected excess return, after tax, on net worth and on the shareholders' share of reserves. Policyholders' funds grow at their expected return.",
    apply: (_, { expected }) => stateOf(expected.rich, expected.richValuation),
  },
];

export const UNEXPLAINED: StepHeading = {
  id: "unexplained",
  row: "other_operating",
  label: "Unexplained",
  formula: "The closing value as it is stated, less the value that all the other steps reach.",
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
  },
  divested: {
    id: "divested",
    row: "opening_adjustments",
    label: "Divested business",
    formula: "The business is removed at its value in the opening run, with the assets that went with it.",
  },
};

export const COMMON_STEPS: readonly StepHeading[] = [
  OPENING_FLOWS,
  ...EXPECTED_STEPS,
  ...LAST_STEPS,
  ...Object.values(ONE_SIDED_STEPS),
];

/** A segment's whole bridge in order, with each of its own steps on the line where this close reports it. */
export function withCommonSteps<At extends { readonly state: State }, Period extends ValuedPeriod>(
  {
    first = [],
    own = [],
    last = [],
  }: Partial<Record<"first" | "own" | "last", readonly StepDefinition<At, Period>[]>>,
  { classify }: CloseOptions,
): StepDefinition<At, Period>[] {
  const lifted = (step: CommonStep): StepDefinition<At, Period> => ({
    ...step,
    apply: (at, period) => ({ ...at, state: step.apply(at.state, period) }),
  });
  const classified = own.map((step) => ({
    ...step,
    row: (Object.hasOwn(classify, step.id) && classify[step.id]) || step.row,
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
