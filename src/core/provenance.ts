import type { Status, Warning } from "./checks.js";
import type { TableReading } from "./reading.js";

/** A file that a run or a close was loaded from. */
export interface SourceFile {
  /** As the YAML file names it. */
  readonly path: string;
  readonly sha256: string;
  readonly bytes: number;
  /** The YAML keys that name it. A YAML file itself has none. */
  readonly keys: readonly string[];
}

/** One stored version of a run or a close. */
export interface Version {
  readonly name: string;
  readonly version: number;
  readonly hash: string;
}

export interface Origin extends Version {
  readonly sources: readonly SourceFile[];
  /** Absent for a version that mcev 0.1.0 loaded, which kept no such record. */
  readonly tables?: readonly TableReading[];
}

/** What one load read for a run or a close, and all that it warned of. */
export interface LoadRecord {
  readonly tables: readonly TableReading[];
  readonly warnings: readonly Warning[];
}

/** What worked out a result. */
export interface Calculator {
  readonly productVersion: string;
  readonly methodVersion: number;
  /** Unknown for a result of mcev 0.1.0. */
  readonly nodeVersion: string | undefined;
}

/** "mcev 0.2.0 (method 2, Node 20.20.2)" */
export function describeCalculator({ productVersion, methodVersion, nodeVersion }: Calculator): string {
  return `mcev ${productVersion} (method ${methodVersion}${nodeVersion ? `, Node ${nodeVersion}` : ""})`;
}

export interface Signature {
  readonly capacity: "preparer" | "reviewer";
  readonly person: string;
  /** ISO 8601, in UTC. */
  readonly at: string;
}

export interface Reloaded {
  readonly of: "close" | "opening run" | "closing run";
  readonly tables: readonly TableReading[];
}

export interface Provenance extends Calculator {
  readonly signatures: readonly Signature[];
  /** Why it replaces a version or a result that was signed. */
  readonly reason?: string | undefined;
  /** As the log stands now, so this is the one part of a report that later loads can change. */
  readonly supersession: Supersession;
  readonly resultHash: string;
  readonly close: Origin;
  /** Absent where every segment is reported. */
  readonly opening?: Origin | undefined;
  readonly closing?: Origin | undefined;
  /** What the command in hand read, where that was stored content in other files. It is not itself stored. */
  readonly reloaded?: readonly Reloaded[] | undefined;
}

/** NAME@N */
export function versionedName({ name, version }: Pick<Version, "name" | "version">): string {
  return `${name}@${version}`;
}

/** NAME means the latest version, and NAME@N version N. */
export function parseReference(reference: string): { name: string; version?: number } {
  const [, name, version] = /^(.+)@(\d{1,9})$/s.exec(reference) ?? [];
  return name === undefined ? { name: reference } : { name, version: Number(version) };
}

// What has replaced a close, its runs or its results. It is printed as it stands, so keys may be added and none may change.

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
