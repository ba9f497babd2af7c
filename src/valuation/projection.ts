/** Vectors on a grid of months that starts at 0. Profit is after tax and falls at the end of its step. */
export interface Projection {
  readonly months: Int32Array;
  readonly profit: Float64Array;
  readonly reserve: Float64Array;
  readonly requiredCapital: Float64Array;
  readonly nonHedgeableCapital: Float64Array;
  readonly tvfog: Float64Array;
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
