// Two processes that open one embedded database lose rows silently. Each therefore leaves a claim in the
// folder and then looks for others.
import { readdir, rm, writeFile } from "node:fs/promises";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { CLAIM, isLive, newClaim } from "../../disk/claim.js";
import { EnvironmentError } from "../../core/errors.js";
import { makeFolder } from "../../disk/make-folder.js";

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
  await makeFolder(claims);
  const own = await newClaim();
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
