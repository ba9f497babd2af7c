// A close is one period: two runs, what happened between them, and how to report it.
import type { IsoDate } from "./calendar.js";
import type { LedgerEntry } from "./ledger.js";
import type { Decimal } from "./money.js";
import type { MovementLine } from "./template.js";

export interface CapitalFlow {
  readonly label: string;
  readonly date: IsoDate;
  /** Into the segment is positive. */
  readonly amount: Decimal;
  readonly timing: "opening" | "closing";
}

/** Whether a segment is in both runs, only the closing one or only the opening one. */
export type Presence = "continuing" | "acquired" | "divested";

export interface CloseSegment {
  readonly name: string;
  readonly presence: Presence;
  readonly tolerance: Decimal;
  readonly capitalFlows: readonly CapitalFlow[];
  /** By step id. */
  readonly commentary: ReadonlyMap<string, string>;
  readonly ledger: readonly LedgerEntry[];
}

export interface CloseOptions {
  /** The basis on which new business is valued. */
  readonly new_business: "opening" | "closing";
  readonly shapley: boolean;
  /** Shares of opening MCEV above which a step needs commentary. */
  readonly review: { readonly data: number; readonly variance: number };
  /** The line of each step that is not on its usual one. */
  readonly classify: Readonly<Partial<Record<string, MovementLine>>>;
}

export interface Close {
  readonly name: string;
  readonly currency: string;
  readonly options: CloseOptions;
  readonly segments: readonly CloseSegment[];
}

export const EXIT_CAUSES = ["death", "lapse", "maturity"] as const;
export type ExitCause = (typeof EXIT_CAUSES)[number];

/** One row of the exits file, on its way to the database. */
export interface Exit {
  readonly row: number;
  readonly segment: string;
  readonly policyId: string;
  readonly date: IsoDate;
  readonly cause: ExitCause;
  /** Exact decimal text, or null for the whole record. */
  readonly count: string | null;
}
