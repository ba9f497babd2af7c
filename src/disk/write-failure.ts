// Why something could not be written, in the words of someone who must put it right.
import { constants } from "node:os";
import { EnvironmentError, errorCode, errorMessage } from "../core/errors.js";

/** Each is followed by the other way out, which is to write elsewhere. */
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
