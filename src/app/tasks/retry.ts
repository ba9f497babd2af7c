import { setTimeout as sleep } from "node:timers/promises";
import { errorMessage, isOutage } from "../../core/errors.js";
import type { Logger } from "../session.js";

const LONGEST_OUTAGE_MS = 10 * 60_000;
const PAUSE_MS = 1000;

/** A pause ends early, with no error, when the signal is aborted. */
export const pause = (milliseconds: number, signal?: AbortSignal): Promise<void> =>
  sleep(milliseconds, undefined, signal && { signal }).catch(() => {});

/** Tries again while the database is out of reach, so the work must be safe to repeat. */
export async function withRetry<Value>(
  work: () => Promise<Value>,
  log?: Logger,
  signal?: AbortSignal,
): Promise<Value> {
  let since: number | undefined;
  for (;;) {
    const started = Date.now();
    try {
      return await work();
    } catch (error) {
      // An attempt that lasted had found the database again, so this is another outage.
      if (Date.now() - started > 60_000) since = undefined;
      if (!isOutage(error) || signal?.aborted || Date.now() - (since ?? Date.now()) > LONGEST_OUTAGE_MS)
        throw error;
      if (since === undefined)
        log?.warn(`the database is out of reach (${errorMessage(error)}). Waiting for it`);
      since ??= Date.now();
      await pause(PAUSE_MS, signal);
    }
  }
}
