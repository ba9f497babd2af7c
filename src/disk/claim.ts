// A claim is a file's name that says which process made it, so that one left by a killed process can be cleared away.
import { createHash, randomUUID } from "node:crypto";
import { readFile } from "node:fs/promises";
import { hostname } from "node:os";
import { errorCode } from "../core/errors.js";

export const CLAIM: RegExp = /^(\d+)_(\d*)_([0-9a-f]+)_[0-9a-f-]+$/;

const host = (): string => createHash("sha256").update(hostname()).digest("hex").slice(0, 12);

/** When a process started, which tells it from a later one with its id, and whether it has ended. Linux only. */
async function processStatus(pid: number): Promise<{ started: string; ended: boolean } | undefined> {
  const stat = await readFile(`/proc/${pid}/stat`, "latin1").catch(() => undefined);
  const fields = stat?.slice(stat.lastIndexOf(")") + 2).split(" ");
  return fields && { started: fields[19] ?? "", ended: fields[0] === "Z" };
}

export async function isLive(claim: string): Promise<boolean> {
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

export async function newClaim(): Promise<string> {
  return [process.pid, (await processStatus(process.pid))?.started, host(), randomUUID()].join("_");
}
