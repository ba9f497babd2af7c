// Things that a reviewer should know, but that do not make a figure wrong by themselves.
import type { Close, CloseOptions } from "../model/close.js";
import { booked, itemWording } from "../model/ledger.js";
import { Decimal, formatAmount, formatCount } from "../model/money.js";
import { keysOf } from "../model/records.js";
import type { Warning } from "../model/result.js";
import { EXCEPTION_WORDING, exceptionTotal } from "../model/roll-forward.js";
import { type Run, dimensionsOf } from "../model/run.js";
import { LINE_WORDING, VARIANCE_LINES } from "../model/template.js";
import { hasAccounts, totalOf } from "../valuation/book.js";
import { basisWarnings } from "./basis-warnings.js";
import { type SegmentBridge, isModelled } from "./bridge.js";
import { type ModelledPeriod, claimsByExits } from "./modelled-period.js";

function* rollForwardWarnings({ rollForward }: ModelledPeriod): Generator<Warning> {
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

function* claimWarnings(period: ModelledPeriod): Generator<Warning> {
  for (const [item, implied] of claimsByExits(period)) {
    const inLedger = booked(period.ledger, item, "existing");
    const difference = inLedger.minus(implied);
    // Never less than a cent, since the ledger is rounded and model points are not.
    if (difference.abs().lte(Decimal.max(period.tolerance, 0.01))) continue;
    yield {
      id: "claims_against_exits",
      message:
        `the ledger has ${itemWording(item)} of ${formatAmount(inLedger)} on existing business, but the exits ` +
        `and the opening policies imply ${formatAmount(implied)}, a difference of ${formatAmount(difference)}`,
    };
  }
  const surrenders = booked(period.ledger, "surrenders", "existing");
  if (
    surrenders.gt(period.tolerance) &&
    period.rollForward.counts.lapses.isZero() &&
    !hasAccounts(period.opening.book)
  ) {
    const message = `the ledger has surrenders of ${formatAmount(surrenders)} on existing business, but the exits have no lapses`;
    yield { id: "claims_against_exits", message };
  }
}

function* newBusinessWarnings({ newPolicies, ledger }: ModelledPeriod): Generator<Warning> {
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

export function* bridgeWarnings(bridge: SegmentBridge): Generator<Warning> {
  const { segment, lines } = bridge;
  if (isModelled(bridge)) {
    yield* rollForwardWarnings(bridge.segment);
    yield* claimWarnings(bridge.segment);
    yield* newBusinessWarnings(bridge.segment);
  }
  if (segment.kind === "reported") {
    const { mcev } = lines.transfers;
    if (mcev.abs().gt(segment.tolerance))
      yield { id: "transfers", message: `the reported transfers sum to ${formatAmount(mcev)}, not to nil` };
  } else if (segment.presence === "continuing") {
    yield* basisWarnings(segment.opening, "the opening run");
    yield* basisWarnings(segment.closing, "the closing run");
  } else yield* basisWarnings(segment.holding, "its run");
  yield* commentaryWarnings(bridge);
}

export function aboutSegment<Note extends Warning>(segment: string, notes: Iterable<Note>): Note[] {
  return [...notes].map(
    ({ id, message, ...rest }) => ({ id, segment, ...rest, message: `${segment}: ${message}` }) as Note,
  );
}

/** Both runs may have a file of one name. */
export function aboutRun(run: string, warnings: readonly Warning[]): Warning[] {
  return warnings.map(({ id, segment, message }) => ({
    id,
    ...(segment !== undefined && { segment }),
    message: `in ${run}, ${message}`,
  }));
}

export function dimensionWarnings(opening: Run, closing: Run): Warning[] {
  return [...closing.segments].flatMap(([name, segment]) => {
    if (!opening.segments.has(name)) return [];
    const [before, after] = [dimensionsOf(opening.segments.get(name)), dimensionsOf(segment)];
    const lone = [...before, ...after].filter(
      (dimension) => before.includes(dimension) !== after.includes(dimension),
    );
    return aboutSegment(
      name,
      lone.map((dimension) => ({
        id: "results_by",
        message: `results by ${dimension} are not shown, as only one run has it under results_by`,
      })),
    );
  });
}

/** A rate that is upside down or has a slipped point still converts, and only swells the exchange variance. */
export function exchangeWarnings({ fx }: Close): Warning[] {
  return [...fx].flatMap(([currency, { opening, average, closing }]) => {
    const [low, high] = [Decimal.min(opening, closing), Decimal.max(opening, closing)];
    if (high.lte(low.times(1.5)) && average.gte(low.div(1.15)) && average.lte(high.times(1.15))) return [];
    const rates = `${opening.toFixed()} at the opening, ${average.toFixed()} on average and ${closing.toFixed()} at the closing`;
    return [
      {
        id: "unusual_rate",
        message: `${currency} is ${rates}, which are far apart. Is one mistyped or inverted?`,
      },
    ];
  });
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
