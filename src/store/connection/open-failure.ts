// The embedded database reports a fault of the disk as a bare number, or only that it stopped. This finds the cause.
import { access, constants, readdir, statfs } from "node:fs/promises";
import path from "node:path";
import { EnvironmentError, errorCode, errorMessage } from "../../core/errors.js";
import { isWriteFailure, writeFailure } from "../../disk/write-failure.js";

/** PostgreSQL writes its log in files of this size. */
const LEAST_FREE_BYTES = 16 * 2 ** 20;

/** Throws the system's own error for the first thing that would keep PostgreSQL from writing. */
async function checkDisk(folder: string): Promise<void> {
  const { bavail, bsize } = await statfs(folder);
  for (const name of ["", ...(await readdir(folder, { recursive: true }))])
    await access(path.join(folder, name), constants.R_OK | constants.W_OK);
  if (bavail * bsize < LEAST_FREE_BYTES)
    throw Object.assign(new Error("ENOSPC: no space left on device"), { code: "ENOSPC" });
}

export async function openFailure(folder: string, error: unknown): Promise<EnvironmentError> {
  const what = `cannot open the embedded database in ${folder}`;
  if (error instanceof EnvironmentError) return new EnvironmentError(`${what}: ${errorMessage(error)}`);
  const found = isWriteFailure(error) ? undefined : await checkDisk(folder).catch((fault: unknown) => fault);
  // Another command's claim may go while the folder is being looked through.
  const cause = found && errorCode(found) !== "ENOENT" ? found : error;
  return writeFailure(
    what,
    cause,
    "choose another folder or a server with --database. Even a command that only reads writes to this folder",
  );
}
