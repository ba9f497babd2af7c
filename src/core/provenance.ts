import type { Status, Warning } from "./checks.js";
import type { TableReading } from "./reading.js";

/** A file that a run or a close was loaded from. */
export interface SourceFile {
  /** The path as the YAML file gives it. */
  readonly path: string;
  readonly sha256: string;
  readonly bytes: number;
  /** The YAML keys that name the file. A YAML file itself has none. */
  readonly keys: readonly string[];
}

export interface Version {
  readonly name: string;
  readonly version: number;
  readonly hash: string;
}

export interface Origin extends Version {
  readonly sources: readonly SourceFile[];
  /** What was read from each table. mcev 0.1.0 kept no such record. */
  readonly tables?: readonly TableReading[];
}

/** What one load read for a run or a close, and all that it warned of. */
export interface LoadRecord {
  readonly tables: readonly TableReading[];
  readonly warnings: readonly Warning[];
}

/** The software that calculated a result. */
export interface Calculator {
  readonly productVersion: string;
  readonly methodVersion: number;
  /** mcev 0.1.0 did not record the version of Node. */
  readonly nodeVersion: string | undefined;
}

/** The software in the form "mcev 0.2.0 (method 2, Node 20.20.2)". */
export function describeCalculator({ productVersion, methodVersion, nodeVersion }: Calculator): string {
  return `mcev ${productVersion} (method ${methodVersion}${nodeVersion ? `, Node ${nodeVersion}` : ""})`;
}

export interface Signature {
  readonly capacity: "preparer" | "reviewer";
  readonly person: string;
  /** The time in ISO 8601, in UTC. */
  readonly at: string;
}

export interface Reloaded {
  readonly of: "close" | "opening run" | "closing run";
  readonly tables: readonly TableReading[];
}

export interface Provenance extends Calculator {
  readonly signatures: readonly Signature[];
  /** Why the result replaces a version or a result that was signed. */
  readonly reason?: string;
  /** What has replaced the close, as the log stands now. This is the one part of a report that later loads can change. */
  readonly supersession: Supersession;
  readonly resultHash: string;
  readonly close: Origin;
  /** The two runs are absent where every segment is reported. */
  readonly opening?: Origin;
  readonly closing?: Origin;
  /** What this command read, where new files held content that was already stored. This record is not stored. */
  readonly reloaded?: readonly Reloaded[];
}

/** A version's name in the form NAME@N. */
export function versionedName({ name, version }: Pick<Version, "name" | "version">): string {
  return `${name}@${version}`;
}

/** NAME means the latest version, and NAME@N version N. */
export function parseReference(reference: string): { name: string; version?: number } {
  const [, name, version] = /^(.+)@(\d{1,9})$/s.exec(reference) ?? [];
  return name === undefined ? { name: reference } : { name, version: Number(version) };
}

// The types below say what has replaced a close, its runs or its results. They are printed as JSON, so no key may change.

/** The log's entry for whatever took the place of something. */
export interface Replacement {
  readonly hash: string;
  /** The time in ISO 8601, in UTC. */
  readonly at: string;
  readonly person: string;
  /** The reason is null where none was given. A run never has one. */
  readonly reason: string | null;
  readonly log_entry: number;
}

export interface LaterVersion extends Version, Replacement {
  /** The number of the latest version, which is `version` unless that has been superseded too. */
  readonly latest_version: number;
  /** The status is `loaded` for a close that is not yet closed, and for a run. */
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
  /** Signatures do not pass to the later result. */
  readonly signatures: readonly Signature[];
  readonly superseded_by: Replacement;
}

export interface Supersession {
  /** The next version, or null if this is the latest. */
  readonly superseded_by: LaterVersion | null;
  readonly superseded_runs: readonly SupersededRun[];
  /** The earlier results, the oldest first. */
  readonly superseded_results: readonly SupersededResult[];
}

export const NOT_SUPERSEDED: Supersession = {
  superseded_by: null,
  superseded_runs: [],
  superseded_results: [],
};
