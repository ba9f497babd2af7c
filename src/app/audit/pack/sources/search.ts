// Searches folders for files by their size and SHA-256, whatever they are now called.
import { createHash } from "node:crypto";
import { createReadStream } from "node:fs";
import { readdir, realpath, stat } from "node:fs/promises";
import path from "node:path";
import { InputError, errorCode, errorMessage } from "../../../../core/errors.js";
import type { SourceFile } from "../../../../core/provenance.js";

export interface Search {
  /** A path on disk for each hash that was found. */
  readonly found: ReadonlyMap<string, string>;
  /** The files that have the name of one that is wanted, and the content of none. */
  readonly sameName: readonly string[];
  /** The files and folders that could not be looked into. */
  readonly unreadable: readonly string[];
}

async function hashOfFile(file: string): Promise<string> {
  const hash = createHash("sha256");
  for await (const chunk of createReadStream(file) as AsyncIterable<Buffer>) hash.update(chunk);
  return hash.digest("hex");
}

async function requireFolder(folder: string): Promise<void> {
  await readdir(folder).catch((error: unknown) => {
    const causes: Partial<Record<string, string>> = { ENOENT: "does not exist", ENOTDIR: "is not a folder" };
    const cause = causes[errorCode(error) ?? ""] ?? `cannot be read: ${errorMessage(error)}`;
    throw new InputError([{ key: "--sources", message: `${folder || '""'} ${cause}` }]);
  });
}

/** Links are followed, and each folder is entered once. Only a regular file of a wanted size is ever opened. */
export async function searchFolders(
  folders: readonly string[],
  wanted: readonly SourceFile[],
): Promise<Search> {
  for (const folder of folders) await requireFolder(folder);
  const [hashes, sizes] = [
    new Set(wanted.map(({ sha256 }) => sha256)),
    new Set(wanted.map(({ bytes }) => bytes)),
  ];
  const names = new Set(wanted.map((source) => path.posix.basename(source.path)));
  const [found, entered] = [new Map<string, string>(), new Set<string>()];
  const [sameName, unreadable]: [string[], string[]] = [[], []];

  async function enter(folder: string): Promise<void> {
    const real = await realpath(folder);
    if (entered.has(real)) return;
    entered.add(real);
    for (const name of (await readdir(folder)).sort()) await visit(path.join(folder, name));
  }

  async function visit(entry: string): Promise<void> {
    if (found.size === hashes.size) return;
    try {
      const stats = await stat(entry);
      if (stats.isDirectory()) return await enter(entry);
      if (!stats.isFile()) return;
      const hash = sizes.has(stats.size) ? await hashOfFile(entry) : undefined;
      if (hash && hashes.has(hash)) found.set(hash, entry);
      else if (names.has(path.basename(entry))) sameName.push(entry);
    } catch (error) {
      if (!errorCode(error)) throw error;
      unreadable.push(entry);
    }
  }

  // Links are resolved first, since path.join and the system disagree on a ".." that follows a link.
  for (const folder of folders)
    await visit(folder.split(/[\\/]/).includes("..") ? await realpath(folder) : folder);
  return { found, sameName, unreadable };
}
