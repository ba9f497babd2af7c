import { keysOf, recordOf } from "../../core/records.js";

/** Vectors on a grid of months that starts at 0. Profit is after tax and falls at the end of its step. */
export interface Projection {
  readonly months: Int32Array;
  readonly profit: Float64Array;
  readonly reserve: Float64Array;
  readonly requiredCapital: Float64Array;
  readonly nonHedgeableCapital: Float64Array;
  readonly tvfog: Float64Array;
  /** The TVFOG that each batch of scenarios gives at month 0, where it is simulated. */
  readonly tvfogBatches?: Float64Array;
}

/** The vectors, under their names in a table. */
export const VECTORS = {
  profit: "profit",
  reserve: "reserve",
  required_capital: "requiredCapital",
  non_hedgeable_capital: "nonHedgeableCapital",
  tvfog: "tvfog",
} as const satisfies Record<string, keyof Projection>;

/** The vectors that are amounts held, where profit is an amount paid. */
export const STOCKS = ["reserve", "required_capital", "non_hedgeable_capital", "tvfog"] as const;
export type Stock = (typeof STOCKS)[number];

/** One month of a projection, as a row of a table. */
export type Point<Amount = number> = Readonly<{ month: number } & Record<keyof typeof VECTORS, Amount>>;

export function projectionOf(points: readonly Point<number | string>[]): Projection {
  const sorted = [...points].sort((a, b) => a.month - b.month);
  const vectors = keysOf(VECTORS).map((column) => [
    VECTORS[column],
    Float64Array.from(sorted, (point) => Number(point[column])),
  ]);
  return {
    months: Int32Array.from(sorted, ({ month }) => month),
    ...Object.fromEntries(vectors),
  } as Projection;
}

export function pointsOf(projection: Projection): Point[] {
  return [...projection.months].map((month, k) => ({
    month,
    ...recordOf(keysOf(VECTORS), (column) => projection[VECTORS[column]][k]!),
  }));
}

export function gridPoint({ months }: Projection, month: number): number {
  const point = months.indexOf(month);
  if (point < 0) throw new RangeError(`month ${month} is not on the projection's grid`);
  return point;
}

/** What is left of a projection after n months, with month n as its month 0. */
export function restOf(projection: Projection, n: number): Projection {
  const from = gridPoint(projection, n);
  return {
    months: projection.months.slice(from).map((month) => month - n),
    profit: projection.profit.slice(from).fill(0, 0, 1),
    reserve: projection.reserve.slice(from),
    requiredCapital: projection.requiredCapital.slice(from),
    nonHedgeableCapital: projection.nonHedgeableCapital.slice(from),
    tvfog: projection.tvfog.slice(from),
  };
}
