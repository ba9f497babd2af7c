// Writing files and folders, and saying why a write failed in words that help to put it right.
import { existsSync } from "node:fs";
import { copyFile, mkdir, readdir, rename, rm, writeFile } from "node:fs/promises";
import { constants } from "node:os";
import path from "node:path";
import { EnvironmentError, errorCode, errorMessage } from "../core/errors.js";
import { CLAIM, isLive, newClaim } from "./claim.js";

/** Removes the drafts that a killed process left in a folder. */
async function removeStaleDrafts(folder: string): Promise<void> {
  for (const name of await readdir(folder)) {
    const claim = /^\.mcev\.(.+)\.\d+\.(?:new|old)$/.exec(name)?.[1] ?? "";
    if (CLAIM.test(claim) && !(await isLive(claim))) await rm(path.join(folder, name), { force: true });
  }
}

/**
 * Writes every file as a draft before any takes its name, so that nobody finds half a report, or reports that disagree.
 * `option` is the one that chose the folder, for the message if the files cannot be written.
 */
export async function writeTogether(
  files: readonly (readonly [file: string, content: string | Uint8Array | Iterable<string | Uint8Array>])[],
  option: string = "--out",
): Promise<void> {
  const claim = await newClaim();
  const drafts = files.map(([file, content], index) => {
    const draft = path.join(path.dirname(file), `.mcev.${claim}.${index}`);
    return { file, content, fresh: `${draft}.new`, previous: `${draft}.old` };
  });
  let [current, placed] = [drafts[0]!, 0];
  try {
    for (current of drafts) {
      await makeFolder(path.dirname(current.file));
      await removeStaleDrafts(path.dirname(current.file)).catch(() => {});
      await writeFile(current.fresh, current.content, { flush: true });
      // The last file needs no backup, because no later failure can undo it.
      if (current !== drafts.at(-1) && existsSync(current.file))
        await copyFile(current.file, current.previous);
    }
    for (current of drafts) {
      await rename(current.fresh, current.file);
      placed++;
    }
  } catch (error) {
    await Promise.allSettled(
      drafts
        .slice(0, placed)
        .map(({ file, previous }) => (existsSync(previous) ? rename(previous, file) : rm(file))),
    );
    throw writeFailure(`cannot write ${current.file}`, error, `choose another place with ${option}`);
  } finally {
    await Promise.allSettled(
      drafts.flatMap(({ fresh, previous }) => [fresh, previous]).map((one) => rm(one, { force: true })),
    );
  }
}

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

/** What to do about each error code. The advice to write elsewhere follows it. */
const ADVICE: Readonly<Record<string, string>> = {
  EROFS: "The disk is read-only. Have it mounted for writing",
  EACCES: "You do not have permission to write there. Ask for it",
  EPERM:
    "The system does not allow writing there. Close any program that has the file open, check its permissions",
  EBUSY: "The file is in use. Close the program that has it open",
  ENOSPC: "The disk is full. Free some space",
  EDQUOT: "Your quota on the disk is used up. Free some space",
  EFBIG: "The file is larger than the disk or your limits allow. Raise the limit",
  ENOTDIR: "A part of the path is a file, where a folder is needed. Move that file",
  EEXIST: "A file is in the way. Move that file",
  EISDIR: "A folder has the name that the file needs. Move that folder",
  ENAMETOOLONG: "The path, or a name in it, is too long for the disk. Shorten it",
  ELOOP: "The path leads round a circle of links. Mend the link",
  ENOENT: "A folder on the path is missing and cannot be made. Check its drive and any link to it",
};

/** Node 20 has no name for EDQUOT, and gives only its number. */
function failureCode(error: unknown): string | undefined {
  const isQuota = error instanceof Error && "errno" in error && error.errno === -constants.errno.EDQUOT;
  return isQuota ? "EDQUOT" : errorCode(error);
}

export function isWriteFailure(error: unknown): boolean {
  return (failureCode(error) ?? "") in ADVICE;
}

/**
 * Two lines: what failed with the system's own words, and then the cause and what to do. `elsewhere` says how to
 * choose another place, such as "choose another place with --out".
 */
export function writeFailure(what: string, error: unknown, elsewhere: string): EnvironmentError {
  const code = failureCode(error) ?? "";
  // The system's message ends with a path, which may be that of a draft.
  const reason = errorMessage(error).replace(/, \w+(?: '.*)?$/s, (end) => (code ? "" : end));
  const question = ["EBUSY", "EPERM"].includes(code) ? ". Is it open in another program?" : "";
  const advice = ADVICE[code] ? `\n${ADVICE[code]}, or ${elsewhere}.` : "";
  return new EnvironmentError(`${what}: ${reason}${question}${advice}`, { cause: error });
}
