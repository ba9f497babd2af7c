import type { Warning } from "./checks.js";
import type { TableReading } from "./reading.js";
import type { Supersession } from "./supersession.js";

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
