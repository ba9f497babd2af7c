// A stored policy as it is read, and its history between two runs.
import type { IsoDate } from "../../core/calendar.js";
import type { Exact } from "../../core/exact.js";
import type { CohortKey } from "./book.js";
import type { Balances } from "./columns.js";
import type { ExitCause } from "./exits.js";

/** Numbered, so that finding what belongs to it needs no search. */
export interface NumberedCohort {
  readonly number: number;
  readonly key: CohortKey;
  readonly hasAccounts: boolean;
}

/** The last three are for each of the count. */
export type Amounts<Value> = Readonly<Record<"count" | "benefit" | "premium" | "single", Value>>;

export interface PolicyEntry extends Amounts<number> {
  readonly id: string;
  readonly cohort: NumberedCohort;
  /** 0 is for life. */
  readonly termYears: number;
  readonly duration: number;
  /** Present where some amount has more digits than a float holds. */
  readonly long: Amounts<Exact> | undefined;
  /** Its value in each dimension that was asked for. */
  readonly members: readonly string[];
  readonly account: (Balances & { readonly account_value: number }) | undefined;
}

export const exactly = (policy: PolicyEntry): Amounts<Exact> => policy.long ?? policy;

export interface PolicyExit {
  readonly date: IsoDate;
  readonly cause: ExitCause;
  /** Absent for the whole record. */
  readonly count: Exact | undefined;
}

/** It has neither run's entry where an exit names a policy that is in neither. */
export interface History {
  readonly id: string;
  readonly opening: PolicyEntry | undefined;
  readonly closing: PolicyEntry | undefined;
  /** In order of date. */
  readonly exits: readonly PolicyExit[];
  /** How many of the opening policy left by each cause. */
  readonly deaths: number;
  readonly lapses: number;
  /** The block with which it was bought or sold. */
  readonly block: string | undefined;
}
