import type { Close } from "../model/close.js";
import type { Provenance } from "../model/provenance.js";
import type { Result } from "../model/result.js";
import type { Run } from "../model/run.js";

/** A stored close with its result: all that a report may show. */
export interface Movement {
  readonly close: Close;
  /** Absent where every segment is reported. */
  readonly runs: Readonly<Record<"opening" | "closing", Run>> | undefined;
  readonly result: Result;
  readonly provenance: Provenance;
}
