import type { Check, Status, Warning } from "../core/checks.js";
import type { Decimal } from "../core/money.js";
import type { PolicyItem } from "../valuation/run/ledger.js";
import type { Exhibit } from "./exhibit.js";
import type { Figures, FullFigures } from "./figures.js";
import type { GroupMovement } from "./group.js";
import type { RollForward } from "./roll-forward.js";
import type { LineId, MovementLine } from "./template.js";

/** What a step is made of. The three parts add up to it. */
export interface Drivers {
  /** The largest in MCEV first. */
  readonly policies: readonly { readonly id: string; readonly figures: Figures }[];
  readonly others: Figures;
  readonly cash: Figures;
}

export interface StepMovement<Shape extends Figures = Figures> {
  readonly id: string;
  readonly row: MovementLine;
  readonly label: string;
  readonly figures: Shape;
  /** Unknown for a reported segment. */
  readonly reserveChange?: Decimal | undefined;
  readonly commentary?: string | undefined;
  /** The step's mean effect over every order of the four assumption steps. */
  readonly shapley?: Figures | undefined;
  /** Its least and greatest MCEV over those orders. */
  readonly shapleyRange?: { readonly min: Decimal; readonly max: Decimal } | undefined;
  /** Of a modelled segment. */
  readonly drivers?: Drivers | undefined;
}

export type Lines<Shape extends Figures = Figures> = Readonly<Record<LineId, Shape>>;

/** What conversion adds to a segment's lines. */
export const CONVERSION_ITEMS = ["exchange_variance", "cents_lost", "unexplained"] as const;

/** A foreign segment in the close's currency. The variance is within the closing adjustments, and holds the cents. */
export interface Conversion extends Readonly<Record<(typeof CONVERSION_ITEMS)[number], Figures>> {
  readonly lines: Lines;
}

/** A modelled segment's lines by product, or by another column of its policies. They add up to the segment's. */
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

/** In numbers of policies. */
export interface ExitExperience {
  readonly cause: "deaths" | "lapses";
  readonly expected: Decimal;
  readonly actual: Decimal;
}

export interface SegmentMovement {
  readonly name: string;
  readonly currency: string;
  readonly lines: Lines;
  readonly steps: readonly StepMovement[];
  /** Unknown for a reported segment. */
  readonly openingReserve?: Decimal | undefined;
  readonly cash: readonly CashExperience[];
  readonly exits: readonly ExitExperience[];
  /** The closing business's distributable earnings, by year from the first. */
  readonly runOff: readonly Decimal[];
  /** Of a modelled segment that is in both runs. */
  readonly rollForward?: RollForward | undefined;
  readonly breakdowns: readonly Breakdown[];
  readonly converted?: Conversion | undefined;
}

/** Everything that a close works out. */
export interface Result {
  readonly status: Status;
  readonly total: Lines;
  readonly segments: readonly SegmentMovement[];
  /** Where the close has non-covered business. */
  readonly group?: GroupMovement | undefined;
  readonly exhibits: readonly Exhibit[];
  readonly checks: readonly Check[];
  readonly warnings: readonly Warning[];
}
