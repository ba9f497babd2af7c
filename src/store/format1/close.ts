// Format 1 of a close: what is hashed, and the options as they are stored. Signed closes depend on every key
// written here, so none may be renamed or dropped. A key may be added only if it is undefined for existing closes.
// Members are picked by name, so renaming one in memory fails to compile here and cannot change a hash.
import type { Warning } from "../../core/checks.js";
import { contentHash, rowsHash } from "../../core/content-hash.js";
import { Decimal } from "../../core/money.js";
import { pick } from "../../core/records.js";
import {
  type BasisSegment,
  type Close,
  type CloseOptions,
  type CloseSegment,
  listsOf,
} from "../../movement/close.js";
import { hashedWarnings } from "./keys.js";

export interface StoredOptions {
  readonly new_business: "opening" | "closing" | "point_of_sale";
  readonly shapley: boolean;
  readonly review: Readonly<Record<"data" | "variance", number>>;
  readonly classify: CloseOptions["classify"];
  readonly equity_return?: Readonly<Partial<Record<string, number>>> | undefined;
  readonly disclosures?: Readonly<Partial<Record<string, boolean | undefined>>> | undefined;
  readonly reported_sensitivities?:
    readonly Readonly<Record<"segment" | "id" | "amount", string>>[] | undefined;
}

export function storedOptions(options: CloseOptions): StoredOptions {
  return {
    ...pick(options, "new_business", "shapley", "classify", "equity_return", "disclosures"),
    review: pick(options.review, "data", "variance"),
    reported_sensitivities: options.reported_sensitivities?.map((one) =>
      pick(one, "segment", "id", "amount"),
    ),
  };
}

/** Every kind of segment is hashed with all five lists. Where a row stood in its file is no part of the content. */
function hashedSegment(segment: CloseSegment): unknown {
  const { capitalFlows, ledger, blocks, bridge, rows } = listsOf(segment);
  return {
    ...pick(segment, "name", "kind", "currency", "presence", "tolerance", "commentary", "explainedAmounts"),
    capitalFlows: capitalFlows.map((flow) => pick(flow, "label", "date", "amount", "timing")),
    ledger: rowsHash(ledger.map((entry) => pick(entry, "segment", "item", "business", "amount", "tags"))),
    blocks: blocks.map((block) => pick(block, "id", "label", "event", "assets")),
    bridge: bridge.map(({ projection, ...run }) => ({
      ...pick(run, "id", "line", "label", "adopt", "netWorthChange"),
      projection:
        projection &&
        pick(projection, "months", "profit", "reserve", "requiredCapital", "nonHedgeableCapital", "tvfog"),
    })),
    rows: rows.map((row) => ({
      ...pick(row, "id", "label", "line"),
      printed: pick(row.printed, "fs", "rc", "vif", "mcev"),
    })),
  };
}

export function closeHash(
  { close, runs }: { close: Close; runs?: Record<"opening" | "closing", { hash: string }> | undefined },
  streamed: Record<"exits_hash" | "blocks_hash", string>,
  warnings: readonly Warning[],
): string {
  return contentHash({
    ...pick(close, "name", "currency"),
    ...pick(streamed, "exits_hash", "blocks_hash"),
    period: pick(close.period, "from", "to"),
    options: storedOptions(close.options),
    fx: new Map(
      [...close.fx].map(([currency, rates]) => [currency, pick(rates, "opening", "average", "closing")]),
    ),
    segments: close.segments.map(hashedSegment),
    nonCovered: close.nonCovered.map((business) => ({
      ...pick(business, "name", "currency", "tolerance"),
      stated: pick(
        business.stated,
        "opening",
        "opening_adjustments",
        "operating_earnings",
        "non_operating_earnings",
        "other_movements",
        "closing_adjustments",
        "closing",
      ),
    })),
    basis: close.basis?.id,
    basis_segments: storedBasisSegments(close),
    opening: runs?.opening.hash,
    closing: runs?.closing.hash,
    warnings: hashedWarnings(warnings),
  });
}

// The segments of a close on a basis other than MCEV, as they are stored and hashed. They are JSON, so that a new
// basis needs no migration. A key may be added here, and none may change.

export interface StoredBasisSegment {
  readonly name: string;
  readonly currency: string;
  readonly tolerance: string;
  readonly commentary: Readonly<Record<string, string>>;
  readonly settings: unknown;
}

/** JSON has no exact decimals, so an amount is marked. No name can be the empty key. */
const AMOUNT_KEY = "";

function mapLeaves(value: unknown, leaf: (value: object) => unknown): unknown {
  if (Array.isArray(value)) return value.map((item) => mapLeaves(item, leaf));
  if (typeof value !== "object" || value === null) return value;
  return (
    leaf(value) ??
    Object.fromEntries(Object.entries(value).map(([key, member]) => [key, mapLeaves(member, leaf)]))
  );
}

export const storedBasisSegments = ({ basis }: Close): StoredBasisSegment[] | undefined =>
  basis?.segments.map(({ name, currency, tolerance, commentary, settings }) => ({
    ...{ name, currency, tolerance: tolerance.toFixed(), commentary: Object.fromEntries(commentary) },
    settings: mapLeaves(settings, (one) =>
      Decimal.isDecimal(one) ? { [AMOUNT_KEY]: one.toFixed() } : undefined,
    ),
  }));

export function basisFrom(id: string | null, stored: readonly StoredBasisSegment[] | null): Close["basis"] {
  if (id === null) return undefined;
  const amount = (one: object): unknown =>
    AMOUNT_KEY in one ? new Decimal(one[AMOUNT_KEY] as string) : undefined;
  const segments = stored!.map(({ name, currency, tolerance, commentary, settings }): BasisSegment => ({
    ...{ name, currency, kind: id, presence: "continuing", tolerance: new Decimal(tolerance) },
    commentary: new Map(Object.entries(commentary)),
    settings: mapLeaves(settings, amount) as BasisSegment["settings"],
  }));
  return { id, segments };
}
