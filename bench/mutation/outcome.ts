// Whatever is done to an input, the outcome must be a result or a refusal. This decides which it was, or finds a fault.
import { createHash } from "node:crypto";
import type { Check } from "../../src/core/checks.js";
import { InputError, describeProblem } from "../../src/core/errors.js";
import { Decimal } from "../../src/core/money.js";
import type { Change } from "./changes.js";

export interface Result {
  readonly kind: "result";
  /** A hash of every number in the result. */
  readonly figures: string;
  readonly warnings: readonly string[];
}

export type Outcome = Result | { readonly kind: "refusal" | "fault"; readonly detail: string };

/** `changed` has other figures than the undamaged input, and no new warning. Only a reader can tell if it is right. */
export const VERDICTS = ["refused", "same", "warned", "changed", "fault"] as const;
export type Verdict = (typeof VERDICTS)[number];

export function verdictOn(outcome: Outcome, undamaged: Result): { verdict: Verdict; detail: string } {
  if (outcome.kind !== "result")
    return { verdict: outcome.kind === "fault" ? "fault" : "refused", detail: outcome.detail };
  const detail = outcome.warnings.filter((warning) => !undamaged.warnings.includes(warning)).join("\n");
  return { verdict: detail ? "warned" : outcome.figures === undamaged.figures ? "same" : "changed", detail };
}

/** Keys under which a result tells where it came from, and not what it is. */
const PROVENANCE = /^(tables|id|version|hash|sha256|bytes|files|sources)$/;

/** Keys under which a result lists what its reader must look into. A pack's findings and failed checks count too. */
const ALERTS = ["warnings", "checks", "findings"];

function resultOf(returned: unknown): Result {
  const [figures, warnings, seen] = [createHash("sha256"), new Set<string>(), new Set<unknown>()];
  function visit(value: unknown): void {
    if (typeof value === "number" || value instanceof Decimal) figures.update(`${value.toString()} `);
    else if (typeof value === "string" && /^-?[\d.]+$/.test(value)) figures.update(`${value} `);
    else if (value instanceof Float64Array) figures.update(value);
    else if (typeof value === "object" && value !== null && !seen.has(value)) {
      seen.add(value);
      for (const [key, item] of entriesOf(value))
        if (ALERTS.includes(String(key)) && Array.isArray(item))
          for (const { message, passed } of item as Partial<Check>[]) {
            if (message && !passed) warnings.add(message);
          }
        else if (!PROVENANCE.test(String(key))) visit(item);
    }
  }
  visit(returned);
  return { kind: "result", figures: figures.digest("hex"), warnings: [...warnings] };
}

const entriesOf = (value: object): Iterable<[unknown, unknown]> =>
  value instanceof Map || value instanceof Set ? value.entries() : Object.entries(value);

/** Words that only a slip in the code puts in a message. */
const SLIPS = ["undefined", "[object", "Cannot read prop", "NaN", "Infinity"];

/** Where a value holds a number that is not finite, or text with a slip in it. */
function flawIn(value: unknown, slips: readonly string[], seen: Set<unknown>): string | undefined {
  if (typeof value === "string") return slips.some((slip) => value.includes(slip)) ? `: ${value}` : undefined;
  if (typeof value === "number") return Number.isFinite(value) ? undefined : `: ${value}`;
  if (typeof value !== "object" || value === null || seen.has(value)) return undefined;
  if (value instanceof Decimal) return value.isFinite() ? undefined : `: ${value.toString()}`;
  seen.add(value);
  // A rate table's array marks the ages that it lacks as NaN.
  if (value instanceof Float64Array) return undefined;
  for (const [key, item] of entriesOf(value)) {
    const flaw = flawIn(item, slips, seen);
    if (flaw) return `.${String(key)}${flaw}`;
  }
  return undefined;
}

function outcomeOfError(error: unknown, slips: readonly string[]): Outcome {
  if (!(error instanceof InputError))
    return { kind: "fault", detail: error instanceof Error ? (error.stack ?? error.message) : String(error) };
  if (!error.problems.length) return { kind: "fault", detail: "a refusal with no reason" };
  for (const problem of error.problems) {
    const text = describeProblem(problem);
    if (slips.some((slip) => text.includes(slip)))
      return { kind: "fault", detail: `a garbled message: ${text}` };
    if (!problem.file && !/\w\.(zip|yaml|csv|xlsx)\b/.test(text))
      return { kind: "fault", detail: `a message with no file: ${text}` };
  }
  return { kind: "refusal", detail: error.message };
}

export async function outcomeOf(work: Promise<unknown>, changes: readonly Change[]): Promise<Outcome> {
  // A message may quote what the change wrote.
  const slips = SLIPS.filter((slip) => !changes.some((change) => "to" in change && change.to === slip));
  try {
    const returned = await work;
    const flaw = flawIn(returned, slips, new Set());
    return flaw ? { kind: "fault", detail: `result${flaw}` } : resultOf(returned);
  } catch (error) {
    return outcomeOfError(error, slips);
  }
}
