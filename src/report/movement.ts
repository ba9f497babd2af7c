import type { Close } from "../movement/close.js";
import type { Provenance } from "../core/provenance.js";
import type { Result } from "../movement/result.js";
import type { Run } from "../valuation/run/run.js";
import type { ClosedPeriod } from "../movement/periods/closed-period.js";

/** A stored close with its result: all that a report may show. */
export interface Movement {
  readonly close: Close;
  /** Absent where every segment is reported. */
  readonly runs: Readonly<Record<"opening" | "closing", Run>> | undefined;
  readonly result: Result;
  readonly provenance: Provenance;
  /** The comparative. It is no part of the close, so a pack does not have it. */
  readonly prior?: ClosedPeriod | undefined;
}
