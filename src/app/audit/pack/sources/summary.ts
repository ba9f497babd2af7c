// What pack and verify say of a pack's original files. Keys may be added, and none may change.
import type { Reloaded } from "../../../../core/provenance.js";

/** What came of loading one run or close again. */
export interface Reload {
  of: Reloaded["of"];
  /** The run or close, as NAME@N. */
  name: string;
  /** `same_values` where only the warnings or the record of the reading differ, and `not_loaded` where a source is no file. */
  outcome: "same" | "same_values" | "different" | "refused" | "not_loaded";
  stored_hash: string;
  /** The content hash that the files gave. Null if they were not loaded. */
  hash: string | null;
  differing_tables: string[];
}

export interface PackSources {
  included: boolean;
  /** Whether the close and both its runs were all loaded again. `reloads` says with what outcome. */
  loaded_again: boolean;
  /** Each use of a file, with the `path` that it had when it was loaded. */
  files: { of: Reloaded["of"]; path: string; sha256: string; bytes: number; in_pack: string }[];
  /** The sources that were tables or views, and so have no file. */
  postgres_tables: { of: Reloaded["of"]; path: string }[];
  reloads: Reload[];
}

export function uncheckedSources(included: boolean): PackSources {
  return { included, loaded_again: false, files: [], postgres_tables: [], reloads: [] };
}
