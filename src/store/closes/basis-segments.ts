// The segments of a close on a basis other than MCEV, as they are stored and hashed. They are JSON, so that a new
// basis needs no migration. A key may be added here, and none may change.
import { Decimal } from "../../core/money.js";
import type { BasisSegment, Close } from "../../movement/close.js";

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
