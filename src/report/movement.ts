import type { Close } from "../model/close.js";
import type { Provenance } from "../model/provenance.js";
import type { Result } from "../model/result.js";
import type { Run } from "../model/run.js";
import type { ClosedPeriod } from "../periods/closed-period.js";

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
