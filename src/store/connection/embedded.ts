// The embedded database: PostgreSQL within this process, in a folder or in memory.
import { existsSync } from "node:fs";
import { access, constants, readdir, rename, rm, statfs, writeFile } from "node:fs/promises";
import { userInfo } from "node:os";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { PGlite } from "@electric-sql/pglite";
import { EnvironmentError, errorCode, errorMessage } from "../../core/errors.js";
import { CLAIM, isLive, newClaim } from "../../disk/claim.js";
import { isWriteFailure, makeFolder, writeFailure } from "../../disk/files.js";
import { type Connection, DATE_TYPE, type Driver, settingsSql } from "./driver.js";

const LOCK_TIMEOUT_MS = 10 * 60_000;

/** The embedded database has no roles, so the log records the operating system's user. */
function systemUser(): string {
  try {
    return userInfo().username;
  } catch {
    return `user ${process.getuid?.() ?? "unknown"}`;
  }
}

/** With no folder, the database is in memory. */
async function open(folder?: string): Promise<PGlite> {
  const postgres = await PGlite.create({
    ...(folder && { dataDir: folder }),
    parsers: { [DATE_TYPE]: (text) => text },
  });
  await postgres.exec(settingsSql("session"));
  await postgres.query("select set_config('mcev.person', $1, false)", [systemUser()]);
  return postgres;
}

async function start(folder: string): Promise<PGlite> {
  const data = path.resolve(folder, "pgdata");
  if (!existsSync(data)) {
    // The database is made under another name first, so that a process killed now leaves no half-made one.
    const draft = `${data}.new`;
    await rm(draft, { recursive: true, force: true });
    await (await PGlite.create(draft)).close();
    await rename(draft, data);
  }
  return open(data);
}

export async function embeddedDriver(folder: string, onWait: (message: string) => void): Promise<Driver> {
  let unlock: (() => Promise<void>) | undefined;
  let postgres: PGlite;
  try {
    unlock = await lockFolder(folder, LOCK_TIMEOUT_MS, onWait);
    postgres = await start(folder);
  } catch (error) {
    await unlock?.().catch(() => {});
    throw await openFailure(folder, error);
  }

  return driverOf(postgres, unlock);
}

export async function scratchDriver(): Promise<Driver> {
  return driverOf(await open());
}

function driverOf(postgres: PGlite, unlock?: () => Promise<void>): Driver {
  // There is one session, so callers take turns, or their transactions would interleave.
  let free = Promise.resolve();
  return {
    async connect(): Promise<Connection> {
      const previousCaller = free;
      let release!: () => void;
      free = new Promise((resolve) => (release = resolve));
      await previousCaller;
      return {
        query: (sql, parameters) => postgres.query(sql, parameters),
        copy: async (target, rows) =>
          void (await postgres.query(`copy ${target} from '/dev/blob'`, [], { blob: new Blob([rows]) })),
        release,
      };
    },
    async end() {
      await free;
      await postgres.close().finally(unlock);
    },
  };
}

async function otherLiveClaim(own: string, claims: string): Promise<string | undefined> {
  for (const claim of await readdir(claims)) {
    if (claim === own || !CLAIM.test(claim)) continue;
    if (await isLive(claim)) return claim;
    await rm(path.join(claims, claim), { force: true });
  }
  return undefined;
}

/**
 * Waits for the folder to be free, and returns the function that frees it again. Two processes that open one embedded
 * database lose rows silently, so each leaves a claim in the folder and then looks for others.
 */
async function lockFolder(
  folder: string,
  timeoutMs: number,
  onWait: (message: string) => void,
): Promise<() => Promise<void>> {
  const claims = path.join(folder, "locks");
  await makeFolder(claims);
  const own = await newClaim();
  const release = (): Promise<void> => rm(path.join(claims, own), { force: true });
  const deadline = Date.now() + timeoutMs;

  for (let tries = 0; ; tries++) {
    await writeFile(path.join(claims, own), "");
    const other = await otherLiveClaim(own, claims);
    if (!other) return release;
    await release();
    const inUse = `${folder} is in use by process ${parseInt(other, 10)}`;
    const remedy = `If that is no longer running, delete ${path.join(claims, other)}`;
    if (Date.now() > deadline) throw new EnvironmentError(`${inUse}. ${remedy}`);
    // The wait is not reported at the first try, which may only have crossed with another process's.
    if (tries === 3) onWait(`${inUse}, so this command waits. ${remedy}`);
    await sleep(50 + 250 * Math.random());
  }
}

/** PostgreSQL writes its log in files of this size. */
const LEAST_FREE_BYTES = 16 * 2 ** 20;

/** The embedded database reports a fault of the disk as a bare number. This throws the system's own error for it. */
async function checkDisk(folder: string): Promise<void> {
  const { bavail, bsize } = await statfs(folder);
  for (const name of ["", ...(await readdir(folder, { recursive: true }))])
    await access(path.join(folder, name), constants.R_OK | constants.W_OK);
  if (bavail * bsize < LEAST_FREE_BYTES)
    throw Object.assign(new Error("ENOSPC: no space left on device"), { code: "ENOSPC" });
}

async function openFailure(folder: string, error: unknown): Promise<EnvironmentError> {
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
