// What has replaced a close, its runs or its results. It is printed as it stands, so keys may be added and none may change.
import type { Status } from "./checks.js";
import type { Signature, Version } from "./provenance.js";

/** The log's entry for whatever took the place of something. */
export interface Replacement {
  /** The content hash of what was stored. */
  readonly hash: string;
  /** ISO 8601, in UTC. */
  readonly at: string;
  readonly person: string;
  /** Null where none was given. A run never has one. */
  readonly reason: string | null;
  readonly log_entry: number;
}

/** The next version of a run or a close. */
export interface LaterVersion extends Version, Replacement {
  /** The same as `version`, unless that has been superseded too. */
  readonly latest_version: number;
  /** `loaded` for a close that is not yet closed, and for a run. */
  readonly latest_status: Status | "loaded";
}

export interface SupersededRun {
  readonly side: "opening" | "closing";
  readonly name: string;
  /** The version that the close uses. */
  readonly version: number;
  readonly superseded_by: LaterVersion;
}

/** A result that another took the place of, when the same version was closed again. */
export interface SupersededResult {
  readonly hash: string;
  /** They do not pass to the later result. */
  readonly signatures: readonly Signature[];
  readonly superseded_by: Replacement;
}

export interface Supersession {
  /** Null for the latest version. */
  readonly superseded_by: LaterVersion | null;
  readonly superseded_runs: readonly SupersededRun[];
  /** The oldest first. */
  readonly superseded_results: readonly SupersededResult[];
}

export const NOT_SUPERSEDED: Supersession = {
  superseded_by: null,
  superseded_runs: [],
  superseded_results: [],
};
