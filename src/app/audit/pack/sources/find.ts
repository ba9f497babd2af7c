// Finds every original file of a close on disk, or says which are missing.
import { readFile } from "node:fs/promises";
import path from "node:path";
import { InputError } from "../../../../core/errors.js";
import { LIMITS } from "../../../../input/limits.js";
import { listOf } from "../../../../input/problems.js";
import { formatCount } from "../../../../core/money.js";
import { type SourceFile, versionedName } from "../../../../core/provenance.js";
import type { Session } from "../../../session.js";
import type { StoredClose } from "../../../../store/closes/read-close.js";
import { type SourcedInput, sourcedInputs, storedInputs } from "./inputs.js";
import { type Search, searchFolders } from "./search.js";

const MOST_PATHS = 5;

export interface FoundSources {
  readonly inputs: readonly SourcedInput[];
  /** The files that were found, by their paths in the pack. */
  readonly files: ReadonlyMap<string, { readonly onDisk: string; readonly sha256: string }>;
}

function whyNotPacked(file: SourceFile, { found, sameName }: Search): string | undefined {
  if (file.bytes > LIMITS.unzippedBytes)
    return `is over ${LIMITS.unzippedBytes / 1e9} GB, which is too large for a pack`;
  if (found.has(file.sha256)) return undefined;
  const others = sameName.filter((other) => path.basename(other) === path.posix.basename(file.path));
  const edited = others.length
    ? `. The same name, with other content, is at ${listOf(others, MOST_PATHS)}`
    : "";
  return `was not found: no file has its ${formatCount(file.bytes)} bytes and SHA-256 ${file.sha256}${edited}`;
}

export async function findSources(
  session: Session,
  stored: StoredClose,
  folders: readonly string[],
): Promise<FoundSources> {
  session.progress("pack", "searching for the original files");
  const search = await searchFolders(
    folders,
    storedInputs(stored).flatMap(({ origin }) => origin.sources),
  );
  const { found, unreadable } = search;
  const inputs = await sourcedInputs(stored, async ({ sha256 }) =>
    found.has(sha256) ? readFile(found.get(sha256)!) : undefined,
  );

  const faults = inputs.flatMap(({ of, origin, files }) =>
    files.flatMap((file) => {
      const why = whyNotPacked(file, search);
      return why ? [`${file.path}, of the ${of} ${versionedName(origin)}, ${why}`] : [];
    }),
  );
  if (faults.length) {
    const messages = [
      ...faults,
      ...(unreadable.length ? [`These could not be read: ${listOf(unreadable, MOST_PATHS)}`] : []),
      "Nothing was written. A pack needs the files from which each version was first stored, exactly as they were. Give --sources once for each folder that has some",
    ];
    throw new InputError(messages.map((message) => ({ message })));
  }
  const files = inputs.flatMap((input) => input.files);
  return {
    inputs,
    files: new Map(files.map(({ inPack, sha256 }) => [inPack, { onDisk: found.get(sha256)!, sha256 }])),
  };
}
