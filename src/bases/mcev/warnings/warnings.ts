// Things that a reviewer should know, but that do not make a figure wrong by themselves.
import { type Warning, aboutSegment } from "../../../core/checks.js";
import { Decimal, formatAmount, formatCount } from "../../../core/money.js";
import { keysOf } from "../../../core/records.js";
import type { CloseOptions } from "../../../movement/close.js";
import { rowIn } from "../../../movement/template.js";
import { hasAccounts } from "../../../valuation/policies/book.js";
import { booked, itemWording } from "../../../valuation/run/ledger.js";
import { type Run, dimensionsOf } from "../../../valuation/run/run.js";
import { reviewWarnings } from "../checks/review.js";
import { EXCEPTION_WORDING, exceptionTotal } from "../policies/policy-counts.js";
import type { SegmentBridge } from "../segments/bridge.js";
import { type ModelledPeriod, claimsByExits } from "../segments/modelled-period.js";
import type { Valued } from "../segments/position.js";
import type { ValuedPeriod } from "../steps/common-steps.js";
import { MCEV, VARIANCE_LINES } from "../template.js";
import { assumptionWarnings } from "./assumption-warnings.js";
import { experienceWarnings } from "./experience-warnings.js";
import { newBusinessWarnings } from "./new-business-warnings.js";
import { bridgeRunWarnings } from "./projection-warnings.js";
import { unitWarnings } from "./units.js";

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

const inBothRuns = ({ opening, closing }: ValuedPeriod): Warning[] => [
  ...assumptionWarnings(opening, "the opening run"),
  ...assumptionWarnings(closing, "the closing run"),
];

function warningsOfKind({ kind, segment, lines }: SegmentBridge): Warning[] {
  switch (kind) {
    case "modelled": {
      const own = [rollForwardWarnings, claimWarnings, experienceWarnings, newBusinessWarnings];
      return [...own.flatMap((warn) => [...warn(segment)]), ...inBothRuns(segment)];
    }
    case "projected":
      return [...inBothRuns(segment), ...bridgeRunWarnings(segment)];
    case "one_sided":
      return assumptionWarnings(segment.position, "its run");
    case "reported": {
      const { mcev } = lines.transfers;
      const message = `the reported transfers sum to ${formatAmount(mcev)}, not to nil`;
      return mcev.abs().gt(segment.tolerance) ? [{ id: "transfers", message }] : [];
    }
  }
}

export function bridgeWarnings(bridge: SegmentBridge, options: CloseOptions): Warning[] {
  return [...warningsOfKind(bridge), ...reviewWarnings(bridge, options)];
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

/** Markets never stand still for a whole period, so the same curve at both dates is one that was not updated. */
export function sameCurveWarnings(
  opening: Run,
  closing: Run,
  isFromTable: (currency: string) => boolean,
): Warning[] {
  const used = new Set([...closing.segments.values()].map(({ currency }) => currency));
  return [...used].sort().flatMap((currency) => {
    const [before, after] = [opening, closing].map(({ economics }) => economics.get(currency)?.curve ?? []);
    const isSame =
      before!.length === after!.length &&
      before!.every(({ term, rate }, k) => term === after![k]!.term && rate === after![k]!.rate);
    if (!isSame || !isFromTable(currency)) return [];
    const message = `the ${currency} curve has the very same rates at ${opening.date} and ${closing.date}. Is one curve file used for both dates?`;
    return [{ id: "same_curve", message }];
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
          message: `${step} is reported under "${rowIn(MCEV, line).label}", not as a variance`,
        },
      ];
    });
}

/** The warnings on a segment of one run, outside a close. */
export function positionWarnings({
  name,
  position,
  state,
}: Pick<Valued, "name" | "position" | "state">): Warning[] {
  return aboutSegment(name, [
    ...assumptionWarnings(position, "this run"),
    ...unitWarnings(position, state, "this run"),
  ]);
}
