import type { IsoDate } from "../../core/calendar.js";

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

/** One policy of a block, on its way to the database. */
export interface BlockPolicy {
  readonly row: number;
  readonly segment: string;
  readonly block: string;
  readonly policyId: string;
}

/** Model points exit in fractions, which their files round. Counts that differ by less than this agree. */
export const COUNT_SLACK = { absolute: 1e-4, relative: 1e-9 } as const;

export interface StoredExit {
  readonly date: string;
  readonly cause: ExitCause;
  /** A null count is the whole record. */
  readonly count: string | null;
  readonly row: number;
}
