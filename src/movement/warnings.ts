// Things that a reviewer should know, but that do not make a figure wrong by themselves.
import type { CloseOptions } from "../model/close.js";
import { booked, itemWording } from "../model/ledger.js";
import { Decimal, formatAmount, formatCount } from "../model/money.js";
import { keysOf } from "../model/records.js";
import type { Warning } from "../model/result.js";
import { EXCEPTION_WORDING, exceptionTotal } from "../model/roll-forward.js";
import { LINE_WORDING, VARIANCE_LINES } from "../model/template.js";
import { totalOf } from "../valuation/book.js";
import { basisWarnings } from "./basis-warnings.js";
import { type SegmentBridge, isContinuing } from "./bridge.js";
import { type SegmentPeriod, claimsByExits } from "./segment-period.js";

function* rollForwardWarnings({ rollForward }: SegmentPeriod): Generator<Warning> {
  const { counts, exceptionCounts, exceptions } = rollForward;
  const total = exceptionTotal(rollForward);
  if (total === 0) return;
  const kinds = keysOf(EXCEPTION_WORDING)
    .filter((kind) => exceptionCounts[kind] > 0)
    .map((kind) => `${EXCEPTION_WORDING[kind].toLowerCase()}: ${formatCount(exceptionCounts[kind])}`);
  const first = exceptions.slice(0, 3).map(({ policyId }) => policyId);
  yield {
    id: "policy_roll_forward",
    message:
      `${formatCount(counts.opening)} policies roll forward to ${formatCount(counts.closing)} with ` +
      `${formatCount(total)} ${total === 1 ? "exception" : "exceptions"} (${kinds.join("; ")}): ` +
      `${first.join(", ")}${total > first.length ? " and others" : ""}`,
  };
}

function* claimWarnings(period: SegmentPeriod): Generator<Warning> {
  const implied = claimsByExits(period);
  for (const item of keysOf(implied)) {
    const inLedger = booked(period.ledger, item, "existing");
    const difference = inLedger.minus(implied[item]);
    // Never less than a cent, since the ledger is rounded and model points are not.
    if (difference.abs().lte(Decimal.max(period.tolerance, 0.01))) continue;
    yield {
      id: "claims_against_exits",
      message:
        `the ledger has ${itemWording(item)} of ${formatAmount(inLedger)} on existing business, but the exits ` +
        `and the opening policies imply ${formatAmount(implied[item])}, a difference of ${formatAmount(difference)}`,
    };
  }
  const surrenders = booked(period.ledger, "surrenders", "existing");
  if (surrenders.gt(period.tolerance) && period.rollForward.counts.lapses.isZero()) {
    const message = `the ledger has surrenders of ${formatAmount(surrenders)} on existing business, but the exits have no lapses`;
    yield { id: "claims_against_exits", message };
  }
}

function* newBusinessWarnings({ newPolicies, ledger }: SegmentPeriod): Generator<Warning> {
  const count = totalOf(newPolicies, "count");
  const premiums = booked(ledger, "premiums", "new");
  if (count > 0 && premiums.isZero()) {
    yield {
      id: "new_business_premiums",
      message:
        `the closing run has new policies (${formatCount(count)}), but the ledger has no new-business premiums. ` +
        'Unless their rows have business "new", their cash counts as experience and new business value is wrong',
    };
  } else if (count === 0 && !premiums.isZero()) {
    const message = `the ledger has new-business premiums of ${formatAmount(premiums)}, but the closing run has no new policies`;
    yield { id: "new_business_premiums", message };
  }
}

function* commentaryWarnings({ segment, steps }: SegmentBridge): Generator<Warning> {
  for (const id of [...segment.commentary.keys()].sort()) {
    if (steps.some((step) => step.id === id)) continue;
    yield {
      id: "unused_commentary",
      message: `the commentary on ${id} is not shown, as the segment has no such step`,
    };
  }
}

function* allWarnings(bridge: SegmentBridge): Generator<Warning> {
  const { segment } = bridge;
  if (isContinuing(bridge)) {
    yield* rollForwardWarnings(bridge.segment);
    yield* claimWarnings(bridge.segment);
    yield* newBusinessWarnings(bridge.segment);
    yield* basisWarnings(bridge.segment.opening, "the opening run");
    yield* basisWarnings(bridge.segment.closing, "the closing run");
  } else if (segment.presence !== "continuing") {
    yield* basisWarnings(segment.holding, "its run");
  }
  yield* commentaryWarnings(bridge);
}

export function aboutSegment(segment: string, warnings: Iterable<Warning>): Warning[] {
  return [...warnings].map(({ id, message }) => ({ id, segment, message: `${segment}: ${message}` }));
}

export function segmentWarnings(bridge: SegmentBridge): Warning[] {
  return aboutSegment(bridge.segment.name, allWarnings(bridge));
}

/** The review looks only at the variance lines, so a step moved off them should not go unseen. */
export function classificationWarnings({ classify }: CloseOptions): Warning[] {
  return Object.keys(classify)
    .sort()
    .flatMap((step) => {
      const line = classify[step];
      if (!line || VARIANCE_LINES.includes(line)) return [];
      return [
        {
          id: "classification",
          message: `${step} is reported under "${LINE_WORDING[line]}", not as a variance`,
        },
      ];
    });
}
