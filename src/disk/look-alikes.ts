// Windows and macOS take FY2026 and fy2026 for one name. So that neither close overwrites the other's reports or pack,
// the later one has a suffix. Linux follows the same rule, since its files are often copied to the others.
import { createHash } from "node:crypto";

/** Equal for any two names that a file system may confuse: by case, by how accents are stored, or by unseen characters. */
function lookAlikeKey(name: string): string {
  return (
    name
      .replace(/\p{Default_Ignorable_Code_Point}/gu, "")
      .normalize("NFD")
      // A few letters meet only in small letters, and a few only in capitals.
      .toLowerCase()
      .toUpperCase()
      .normalize("NFD")
  );
}

const suffixOf = (name: string): string => `~${createHash("sha256").update(name).digest("hex").slice(0, 8)}`;

export interface DistinctName {
  readonly name: string;
  /** The earlier name that made a suffix necessary. */
  readonly lookAlike?: string | undefined;
}

/** `all` are the names in the order of their first use, so a later one never changes what an earlier one was given. */
export function distinctName(wanted: string, all: readonly string[]): DistinctName {
  const owners = new Map<string, string>();
  for (const one of all) {
    let name = one;
    while (owners.has(lookAlikeKey(name))) name += suffixOf(name);
    if (one === wanted) return { name, lookAlike: owners.get(lookAlikeKey(one)) };
    owners.set(lookAlikeKey(name), one);
  }
  return { name: wanted };
}
