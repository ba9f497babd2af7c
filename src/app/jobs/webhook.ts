import { errorCode, errorMessage } from "../../core/errors.js";
import type { JobOutcome } from "../../store/jobs/outcomes.js";
import type { Webhook } from "../../store/jobs/schedules.js";

/** Posts an outcome once. The answer never holds the address, which may be a secret. */
export async function callWebhook(
  { url, timeout }: Webhook,
  outcome: JobOutcome,
): Promise<{ delivered: boolean; answer: string }> {
  // Chat services show `text`.
  const text = `mcev: ${outcome.schedule} ${outcome.outcome === "error" ? "could not be done" : "failed"}. ${outcome.summary}`;
  try {
    const response = await fetch(url, {
      method: "POST",
      headers: { "content-type": "application/json", "idempotency-key": outcome.job_id },
      body: JSON.stringify({ text, ...outcome, webhook_calls: undefined }),
      redirect: "manual",
      signal: AbortSignal.timeout(1000 * timeout),
    });
    await response.body?.cancel();
    return { delivered: response.ok, answer: `HTTP ${response.status}` };
  } catch (error) {
    if (error instanceof Error && error.name === "TimeoutError")
      return { delivered: false, answer: `no answer within ${timeout} s` };
    const cause = (error instanceof Error && error.cause) || error;
    return {
      delivered: false,
      answer: errorCode(cause) ?? errorMessage(cause).replaceAll(url, "the webhook"),
    };
  }
}
