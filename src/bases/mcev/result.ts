// An MCEV result as typed tables, with the workings behind its steps.
import type { Decimal } from "../../core/money.js";
import type { Conversion } from "../../movement/currency.js";
import type { ResultTables, SegmentTable } from "../../movement/result.js";
import type { StatementStep } from "../../movement/statement.js";
import type { Movement } from "../../report/movement.js";
import type { PolicyItem } from "../../valuation/run/ledger.js";
import type { GroupMovement } from "./group.js";
import type { RollForward } from "./policies/policy-counts.js";
import type { Figures, FullFigures, Lines } from "./template.js";

/** What a step is made of. The three parts add up to it. */
export interface Drivers {
  /** The largest in MCEV first. */
  readonly policies: readonly { readonly id: string; readonly figures: Figures }[];
  readonly others: Figures;
  readonly cash: Figures;
}

export interface StepMovement<Shape extends Figures = Figures> extends StatementStep<Shape> {
  /** Unknown for a reported segment. */
  readonly reserveChange?: Decimal | undefined;
  /** The step's mean effect over every order of the four assumption steps. */
  readonly shapley?: Figures | undefined;
  /** The step's least and greatest MCEV over those orders. */
  readonly shapleyRange?: { readonly min: Decimal; readonly max: Decimal } | undefined;
  /** Only a segment valued from policies has these. */
  readonly drivers?: Drivers | undefined;
}

/** A segment's lines by product, or by another column of its policies. The members and `unallocated` add up to the segment. */
export interface Breakdown {
  readonly dimension: string;
  readonly members: readonly { readonly name: string; readonly lines: Lines<FullFigures> }[];
  /** Free surplus, tax, cash that the ledger does not split this way, and cents of rounding. */
  readonly unallocated: Lines<FullFigures>;
}

/** A cash flow of existing business, as the opening run expected it and as the ledger has it. */
export interface CashExperience {
  readonly item: PolicyItem | "investment_income";
  readonly expected: Decimal;
  readonly actual: Decimal;
}

/** Deaths or lapses, in numbers of policies. */
export interface ExitExperience {
  readonly cause: "deaths" | "lapses";
  readonly expected: Decimal;
  readonly actual: Decimal;
}

export interface SegmentMovement extends SegmentTable {
  readonly lines: Lines;
  readonly steps: readonly StepMovement[];
  readonly converted?: Conversion<Figures, Lines> | undefined;
  /** Unknown for a reported segment. */
  readonly openingReserve?: Decimal | undefined;
  readonly cash: readonly CashExperience[];
  readonly exits: readonly ExitExperience[];
  /** The closing business's distributable earnings, by year from the first. */
  readonly runOff: readonly Decimal[];
  /** Only a segment valued from policies, and in both runs, has one. */
  readonly rollForward?: RollForward | undefined;
  readonly breakdowns: readonly Breakdown[];
}

export interface McevTables extends ResultTables {
  readonly total: Lines;
  readonly segments: readonly SegmentMovement[];
  /** Present where the close has non-covered business. */
  readonly group?: GroupMovement | undefined;
}

export type McevMovement = Movement<McevTables>;
