import type { Figures } from "./figures.js";
import type { PolicyItem } from "./ledger.js";
import type { Decimal } from "./money.js";
import type { RollForward } from "./roll-forward.js";
import type { LineId, MovementLine } from "./template.js";

export interface Step {
  readonly id: string;
  readonly line: MovementLine;
  readonly label: string;
  readonly figures: Figures;
  readonly reserveChange: Decimal;
  readonly commentary?: string | undefined;
  /** The step's mean effect over every order of the four assumption steps. */
  readonly shapley?: Figures | undefined;
}

export type Lines = Readonly<Record<LineId, Figures>>;

/** A cash flow of existing business, as the opening run expected it and as the ledger has it. */
export interface CashExperience {
  readonly item: PolicyItem | "investment_income";
  readonly expected: Decimal;
  readonly actual: Decimal;
}

export interface SegmentMovement {
  readonly name: string;
  readonly currency: string;
  readonly lines: Lines;
  readonly steps: readonly Step[];
  readonly cash: readonly CashExperience[];
  /** Absent for a segment that joins or leaves. */
  readonly rollForward?: RollForward | undefined;
}

export interface Warning {
  readonly id: string;
  readonly segment?: string;
  readonly message: string;
}

export interface Check extends Warning {
  readonly passed: boolean;
}

export type Status = "reconciled" | "needs_review" | "failed";

/** Everything that a close works out. */
export interface Result {
  readonly status: Status;
  readonly total: Lines;
  readonly segments: readonly SegmentMovement[];
  readonly checks: readonly Check[];
  readonly warnings: readonly Warning[];
}
