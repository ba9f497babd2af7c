import { createHash, randomUUID } from "node:crypto";
import { mkdir, rename, rm, writeFile } from "node:fs/promises";
import path from "node:path";
import { EnvironmentError, errorCode, errorMessage } from "../errors.js";

const LONGEST_FOLDER_BYTES = 200;

const escaped = (text: string): string =>
  [...text].map((c) => `%${c.charCodeAt(0).toString(16).toUpperCase().padStart(2, "0")}`).join("");

/** A name as one folder on any system. It cannot lead out of its parent, and two names never share one. */
export function folderName(name: string): string {
  const safe = name
    .replace(/[%<>:"/\\|?*\p{Cc}]|^\.|[. ]$/gu, escaped)
    .replace(/^(?=(?:con|prn|aux|nul|com\d|lpt\d)(?:\.|$))./i, escaped);
  if (Buffer.byteLength(safe) <= LONGEST_FOLDER_BYTES) return safe;
  return `${[...safe].slice(0, 40).join("")}-${createHash("sha256").update(name).digest("hex").slice(0, 16)}`;
}

/** Writes every file aside before any takes its name, so that nobody finds half a report. */
export async function writeTogether(
  files: readonly (readonly [file: string, content: string | Uint8Array | Iterable<string | Uint8Array>])[],
): Promise<void> {
  const suffix = `.${randomUUID()}.part`;
  let current = "";
  try {
    for (const [file, content] of files) {
      current = file;
      await mkdir(path.dirname(file), { recursive: true });
      await writeFile(file + suffix, content);
    }
    for (const [file] of files) await rename((current = file) + suffix, file);
  } catch (error) {
    await Promise.allSettled(files.map(([file]) => rm(file + suffix, { force: true })));
    const hint = ["EBUSY", "EPERM"].includes(errorCode(error) ?? "")
      ? ". Is it open in another program?"
      : "";
    throw new EnvironmentError(
      `cannot write ${current}: ${errorMessage(error).replaceAll(suffix, "")}${hint}`,
      { cause: error },
    );
  }
}
