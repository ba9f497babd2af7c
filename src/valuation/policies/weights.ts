// Every figure is a weighted sum of a monthly projection's vectors.
import { recordOf } from "../../core/records.js";
import type { ModelledProjection } from "../project.js";

const WEIGHED = ["profit", "reserve", "requiredCapital", "nonHedgeableCapital", "separateAccount"] as const;

/** By month. A vector that is absent, or a month past its end, has no weight. */
export type Weights = Partial<Record<(typeof WEIGHED)[number], Float64Array>>;

export function weigh(projection: ModelledProjection, weights: Weights): number {
  let total = 0;
  for (const vector of WEIGHED) {
    const [amounts, own] = [projection[vector], weights[vector] ?? []];
    for (let t = 0; t < Math.min(amounts.length, own.length); t++) total += amounts[t]! * own[t]!;
  }
  return total;
}

export function combined(parts: readonly (readonly [factor: number, weights: Weights])[]): Required<Weights> {
  const length = Math.max(
    1,
    ...parts.flatMap(([, weights]) => Object.values(weights).map((vector) => vector.length)),
  );
  return recordOf(WEIGHED, (vector) => {
    const total = new Float64Array(length + 1);
    for (const [factor, weights] of parts) {
      const own = weights[vector] ?? [];
      for (let t = 0; t < own.length; t++) total[t]! += factor * own[t]!;
    }
    return total;
  });
}
