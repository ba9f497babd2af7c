import type { Break } from "./breaks.js";
import type { ClosedPeriod } from "./closed-period.js";
import type { Series } from "./series.js";

export interface Acceptance {
  readonly reason: string;
  readonly person: string;
  /** When the break was accepted, in ISO 8601 and UTC. */
  readonly at: string;
}

export interface JudgedBreak extends Break {
  /** The id follows from the closes' names, the date and the amounts, so an acceptance lapses if any of them changes. */
  readonly id: string;
  readonly accepted?: Acceptance | undefined;
}

/** All that the reports across periods may show. */
export interface Reconciliation {
  readonly periods: readonly ClosedPeriod[];
  readonly series: readonly Series[];
  readonly breaks: readonly JudgedBreak[];
  /** The month in which the financial year ends, from 1. */
  readonly yearEnd: number;
}
