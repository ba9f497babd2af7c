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
}

export interface Signature {
  readonly capacity: "preparer" | "reviewer";
  readonly person: string;
  /** ISO 8601, in UTC. */
  readonly at: string;
}

export interface Provenance {
  readonly signatures: readonly Signature[];
  /** Why it replaces a version or a result that was signed. */
  readonly reason?: string | undefined;
  readonly productVersion: string;
  readonly resultHash: string;
  readonly close: Origin;
  /** Absent where every segment is reported. */
  readonly opening?: Origin | undefined;
  readonly closing?: Origin | undefined;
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
