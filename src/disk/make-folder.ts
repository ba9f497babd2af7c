import { existsSync } from "node:fs";
import { mkdir } from "node:fs/promises";
import path from "node:path";
import { errorCode } from "../core/errors.js";

/** The folders on a path that do not exist yet, from the top down. */
export function missingFolders(folder: string): string[] {
  const missing: string[] = [];
  for (let at = path.resolve(folder); !existsSync(at) && at !== path.dirname(at); at = path.dirname(at))
    missing.unshift(at);
  return missing;
}

/** Makes a folder and those above it. Node's recursive mkdir says ENOENT for a read-only or full disk, so this asks again. */
export async function makeFolder(folder: string): Promise<void> {
  try {
    await mkdir(folder, { recursive: true });
  } catch (error) {
    if (errorCode(error) !== "ENOENT") throw error;
    for (const missing of missingFolders(folder)) await mkdir(missing);
  }
}
