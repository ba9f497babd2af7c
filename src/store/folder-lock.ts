// Two processes that open one embedded database lose rows silently. Each therefore leaves a claim in the
// folder and then looks for others. A claim names its process, so one left by a killed process is harmless.
import { createHash, randomUUID } from "node:crypto";
import { mkdir, readFile, readdir, rm, writeFile } from "node:fs/promises";
import { hostname } from "node:os";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { EnvironmentError, errorCode } from "../errors.js";

const CLAIM = /^(\d+)_(\d*)_([0-9a-f]+)_[0-9a-f-]+$/;

const host = (): string => createHash("sha256").update(hostname()).digest("hex").slice(0, 12);

/** Where the system tells: when a process started, which a reused id does not share, and whether it has ended. */
async function processStatus(pid: number): Promise<{ started: string; ended: boolean } | undefined> {
  const stat = await readFile(`/proc/${pid}/stat`, "latin1").catch(() => undefined);
  const fields = stat?.slice(stat.lastIndexOf(")") + 2).split(" ");
  return fields && { started: fields[19] ?? "", ended: fields[0] === "Z" };
}

async function isLive(claim: string): Promise<boolean> {
  const [, pid, started, claimHost] = CLAIM.exec(claim) ?? [];
  // Another machine's processes cannot be seen from here, so its claim stands.
  if (claimHost !== host()) return true;
  try {
    process.kill(Number(pid), 0);
  } catch (error) {
    if (errorCode(error) === "ESRCH") return false;
  }
  const status = await processStatus(Number(pid));
  return !status || (!status.ended && status.started === started);
}

async function rivalOf(own: string, claims: string): Promise<string | undefined> {
  for (const claim of await readdir(claims)) {
    if (claim === own || !CLAIM.test(claim)) continue;
    if (await isLive(claim)) return claim;
    await rm(path.join(claims, claim), { force: true });
  }
  return undefined;
}

/** Waits for the folder to be free, and returns the function that frees it again. */
export async function lockFolder(
  folder: string,
  patienceMs: number,
  onWait: (message: string) => void,
): Promise<() => Promise<void>> {
  const claims = path.join(folder, "locks");
  await mkdir(claims, { recursive: true });
  const own = [process.pid, (await processStatus(process.pid))?.started, host(), randomUUID()].join("_");
  const release = (): Promise<void> => rm(path.join(claims, own), { force: true });
  const deadline = Date.now() + patienceMs;

  for (let tries = 0; ; tries++) {
    await writeFile(path.join(claims, own), "");
    const rival = await rivalOf(own, claims);
    if (!rival) return release;
    await release();
    const inUse = `${folder} is in use by process ${parseInt(rival, 10)}`;
    const remedy = `If that is no longer running, delete ${path.join(claims, rival)}`;
    if (Date.now() > deadline) throw new EnvironmentError(`${inUse}. ${remedy}`);
    // Not at the first try, which may only have crossed with another's.
    if (tries === 3) onWait(`${inUse}, so this command waits. ${remedy}`);
    await sleep(50 + 250 * Math.random());
  }
}
