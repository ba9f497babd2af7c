// Wrong closing policies or assumptions still cast, and show only as a large step, which someone must explain.
import type { Outcome, Warning } from "../../../core/checks.js";
import { Decimal, formatAmount, formatPercent } from "../../../core/money.js";
import type { CloseOptions, CloseSegment } from "../../../movement/close.js";
import type { StepMovement } from "../result.js";
import { ownStep } from "../steps/steps.js";
import { type Lines, VARIANCE_LINES } from "../template.js";

interface Reviewed {
  readonly segment: CloseSegment;
  readonly lines: Lines;
  readonly steps: readonly StepMovement[];
}

type Limit = keyof CloseOptions["review"];

/** Commentary may round the amount that it explains by this share. */
const ROUNDED_BY = 0.01;

function limitFor({ id, row: line }: StepMovement): Limit | undefined {
  if (ownStep(id)?.isData) return "data";
  return id !== "unexplained" && VARIANCE_LINES.includes(line) ? "variance" : undefined;
}

const limitOf = ({ lines }: Reviewed, { review }: CloseOptions, limit: Limit): Decimal =>
  lines.opening.mcev.abs().times(review[limit]);

/** The steps that need commentary. A reported segment's steps are for its own preparer to explain. */
export function largeSteps(reviewed: Reviewed, options: CloseOptions): StepMovement[] {
  const { kind, presence } = reviewed.segment;
  if (kind === "reported" || presence !== "continuing") return [];
  return reviewed.steps.filter((step) => {
    const limit = limitFor(step);
    return limit && step.figures.mcev.abs().gt(limitOf(reviewed, options, limit));
  });
}

/** The amount that a step's commentary explains, if the step has since moved away from it. */
function lapsedAmount(
  { explainedAmounts, tolerance }: CloseSegment,
  { id, figures }: StepMovement,
): Decimal | undefined {
  const stated = explainedAmounts?.get(id);
  const allowed = stated && Decimal.max(tolerance, stated.abs().times(ROUNDED_BY));
  return allowed && figures.mcev.minus(stated).abs().gt(allowed) ? stated : undefined;
}

/** Lapsed commentary is still shown, and marked so that nobody takes it for an explanation of this figure. */
export function commentaryOn(segment: CloseSegment, step: StepMovement): string | undefined {
  const lapsed = lapsedAmount(segment, step);
  return lapsed
    ? `Lapsed, as it was written for ${formatAmount(lapsed)}: ${step.commentary}`
    : step.commentary;
}

function reviewOf(segment: CloseSegment, step: StepMovement, limit: string): Outcome {
  const amount = step.figures.mcev;
  const size = `${step.id} is ${formatAmount(amount)} ${segment.currency}, beyond the review limit of ${limit}`;
  const outcome = (passed: boolean, rest: string): Outcome => ({
    id: "review",
    passed,
    message: size + rest,
  });
  const lapsed = lapsedAmount(segment, step);
  if (lapsed) {
    const advice = `If it still holds, give it amount: ${amount.toFixed(0)}`;
    return outcome(false, `. Its commentary has lapsed, as it explains ${formatAmount(lapsed)}. ${advice}`);
  }
  if (step.commentary) {
    const isStated = segment.explainedAmounts?.has(step.id);
    return outcome(true, `, and has commentary ${isStated ? "for that amount" : "that states no amount"}`);
  }
  const advice =
    limitFor(step) === "data"
      ? "Check that the closing extract and reserves are complete"
      : "Check its inputs";
  return outcome(false, `. ${advice}, or explain it under commentary`);
}

export function reviewChecks(reviewed: Reviewed, options: CloseOptions): Outcome[] {
  const wording = (limit: Limit): string =>
    `${formatAmount(limitOf(reviewed, options, limit))} (${formatPercent(options.review[limit])} of opening MCEV)`;
  const large = largeSteps(reviewed, options);
  if (large.length) return large.map((step) => reviewOf(reviewed.segment, step, wording(limitFor(step)!)));
  const message = `no step is beyond its review limit: ${wording("data")} for data, ${wording("variance")} for variances`;
  return [{ id: "review", passed: true, message }];
}

function* commentaryWarnings(reviewed: Reviewed, options: CloseOptions): Generator<Warning> {
  const { segment, steps } = reviewed;
  const large = largeSteps(reviewed, options);
  for (const id of [...segment.commentary.keys()].sort()) {
    const step = steps.find((one) => one.id === id);
    if (!step) {
      const message = `the commentary on ${id} is not shown, as the segment has no such step`;
      yield { id: "unused_commentary", message };
    }
    // A large step's review check already says that its commentary has lapsed.
    const lapsed = step && !large.includes(step) && lapsedAmount(segment, step);
    if (lapsed) {
      const message = `the commentary on ${id} has lapsed, as it explains ${formatAmount(lapsed)} and the step is ${formatAmount(step.figures.mcev)}`;
      yield { id: "lapsed_commentary", message };
    }
  }
}

/** A step larger than the opening MCEV is warned of, whatever the review limits and the commentary. */
function* outsizeWarnings({ segment, lines, steps }: Reviewed): Generator<Warning> {
  const opening = lines.opening.mcev;
  const outsize = steps.filter(({ figures }) =>
    figures.mcev.abs().gt(Decimal.max(opening.abs(), segment.tolerance)),
  );
  if (segment.presence !== "continuing" || !outsize.length) return;
  const named = outsize.map(({ id, figures }) => `${id} (${formatAmount(figures.mcev)})`).join(", ");
  yield {
    id: "outsize_step",
    message: `${named} ${outsize.length > 1 ? "are each" : "is"} larger than the whole opening MCEV of ${formatAmount(opening)} ${segment.currency}. Check the units and signs of the inputs`,
  };
}

export function reviewWarnings(reviewed: Reviewed, options: CloseOptions): Warning[] {
  return [...commentaryWarnings(reviewed, options), ...outsizeWarnings(reviewed)];
}
