// Names of closes as the names of folders and files, on any operating system.
import { createHash } from "node:crypto";

const LONGEST_FOLDER_BYTES = 200;

/** The first letter of a name that Windows keeps for a device, with or without an extension. */
const WINDOWS_DEVICE = /^(?=(?:con|conin\$|conout\$|prn|aux|nul|(?:com|lpt)[\d¹²³]) *(?:\.|$))./i;

const escaped = (text: string): string =>
  [...text].map((c) => `%${c.charCodeAt(0).toString(16).toUpperCase().padStart(2, "0")}`).join("");

/** A name as one folder on any system. The folder cannot lead out of its parent. */
export function folderName(name: string): string {
  const safe = name.replace(/[%<>:"/\\|?*\p{Cc}]|^\.|[. ]$/gu, escaped).replace(WINDOWS_DEVICE, escaped);
  if (Buffer.byteLength(safe) <= LONGEST_FOLDER_BYTES) return safe;
  return `${[...safe].slice(0, 40).join("")}-${createHash("sha256").update(name).digest("hex").slice(0, 16)}`;
}

/**
 * A key that is equal for any two names that a file system may confuse: by case, by how accents are stored, or by unseen
 * characters.
 */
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
  readonly lookAlike?: string;
}

/**
 * Windows and macOS take FY2026 and fy2026 for one name, so the later name gets a suffix, on Linux too. `all` has the
 * names in the order of their first use, so that a later one never changes what an earlier one was given.
 */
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
