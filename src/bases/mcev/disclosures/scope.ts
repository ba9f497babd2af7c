// What every disclosure of a close is given, and what it gives back.
import type { Check, Warning } from "../../../core/checks.js";
import type { Decimal } from "../../../core/money.js";
import type { Close } from "../../../movement/close.js";
import { totalOf } from "../../../movement/exhibit.js";
import type { Statement } from "../../../movement/statement.js";
import type { Planned } from "../../../movement/step.js";
import type { RateName } from "../../../movement/template.js";
import type { Book } from "../../../valuation/policies/book.js";
import type { Disclosure } from "../../../valuation/run/disclosure-inputs.js";
import type { SegmentMovement } from "../result.js";
import type { SegmentBridge } from "../segments/bridge.js";
import type { Valued } from "../segments/position.js";
import type { Lines } from "../template.js";

export interface Disclosed {
  readonly exhibits: readonly Statement[];
  readonly checks?: readonly Check[];
  readonly warnings?: readonly Warning[];
}

export interface DisclosureFacts {
  readonly close: Close;
  readonly bridges: readonly SegmentBridge[];
  readonly movements: readonly SegmentMovement[];
  readonly total: Lines;
}

export interface DisclosureScope extends DisclosureFacts {
  /** The segments that mcev values and that are there at the closing date. */
  readonly segments: readonly (Valued & { readonly newPolicies: Book; readonly tolerance: Decimal })[];
  readonly wants: (disclosure: Disclosure, byDefault: boolean) => boolean;
}

export type DisclosurePlan = (scope: DisclosureScope) => Planned<Disclosed>;

export const withNoValuations =
  (disclose: (scope: DisclosureScope) => Disclosed): DisclosurePlan =>
  (scope) => ({ requires: [], apply: () => disclose(scope) });

export const NOTHING_DISCLOSED: Planned<Disclosed> = { requires: [], apply: () => ({ exhibits: [] }) };

export const rateAt =
  ({ fx }: Close, rate: RateName) =>
  (currency: string): Decimal | number =>
    fx.get(currency)?.[rate] ?? 1;

/** A total is added only where there are several exhibits, and every segment that should have one does. */
export function withTotal(
  { close }: DisclosureFacts,
  exhibits: readonly Statement[],
  rate: RateName,
): Statement[] {
  const present = close.segments.filter(({ presence }) =>
    rate === "average" ? presence === "continuing" : presence !== "divested",
  );
  return exhibits.length > 1 && exhibits.length === present.length
    ? [totalOf(exhibits, close.currency, rateAt(close, rate)), ...exhibits]
    : [...exhibits];
}
