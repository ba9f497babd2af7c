// Exits and blocks of policies, a stored policy as it is read, and its history between two runs.
import type { IsoDate } from "../../core/calendar.js";
import type { Exact } from "../../core/exact.js";
import type { CohortKey } from "./book.js";
import type { Balances } from "./columns.js";

export const EXIT_CAUSES = ["death", "lapse", "maturity"] as const;
export type ExitCause = (typeof EXIT_CAUSES)[number];

/** One row of the exits file, on its way to the database. */
export interface Exit {
  readonly row: number;
  readonly segment: string;
  readonly policyId: string;
  readonly date: IsoDate;
  readonly cause: ExitCause;
  /** The count as exact decimal text, or null for the whole record. */
  readonly count: string | null;
}

export interface BlockPolicy {
  readonly row: number;
  readonly segment: string;
  readonly block: string;
  readonly policyId: string;
}

/** A cohort with a number, so that finding what belongs to it needs no search. */
export interface NumberedCohort {
  readonly number: number;
  readonly key: CohortKey;
  readonly hasAccounts: boolean;
}

/** A row's count, and the amounts of each policy in that count. */
export type Amounts<Value> = Readonly<Record<"count" | "benefit" | "premium" | "single", Value>>;

export interface PolicyEntry extends Amounts<number> {
  readonly id: string;
  readonly cohort: NumberedCohort;
  /** A term of 0 means for life. */
  readonly termYears: number;
  readonly duration: number;
  /** The exact amounts, where one has more digits than a float holds. */
  readonly long: Amounts<Exact> | undefined;
  /** The policy's value in each dimension that was asked for. */
  readonly members: readonly string[];
  readonly account: (Balances & { readonly account_value: number }) | undefined;
}

export const exactly = (policy: PolicyEntry): Amounts<Exact> => policy.long ?? policy;

export interface PolicyExit {
  readonly date: IsoDate;
  readonly cause: ExitCause;
  /** The count is absent for the whole record. */
  readonly count: Exact | undefined;
}

/** One policy between two runs. It has neither run's entry where an exit names a policy that is in neither. */
export interface History {
  readonly id: string;
  readonly opening: PolicyEntry | undefined;
  readonly closing: PolicyEntry | undefined;
  /** The exits in order of date. */
  readonly exits: readonly PolicyExit[];
  /** How many of the opening policy left by each cause. */
  readonly deaths: number;
  readonly lapses: number;
  /** The block with which the policy was bought or sold. */
  readonly block: string | undefined;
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
