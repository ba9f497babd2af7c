import type { Projection } from "../../../valuation/run/projection.js";
import type { ValuedBridge } from "../segments/bridge.js";
import { projectionOfPosition } from "../segments/position.js";
import { projectedStart } from "../segments/projected.js";

/** The vectors that a projected segment is valued on before and after one step. */
export function vectorsAround(
  { segment, steps }: ValuedBridge,
  id: string,
): Partial<Record<"before" | "after", Projection>> {
  if (segment.presence !== "continuing") {
    return id === segment.presence
      ? { [id === "acquired" ? "after" : "before"]: projectionOfPosition(segment.position) }
      : {};
  }
  if (segment.kind !== "projected") return {};
  const replaced = new Map([
    ["expected_reference", projectedStart(segment).projection],
    ...segment.bridge.map((run) => [run.id, run.projection] as const),
    ["unexplained", projectionOfPosition(segment.closing)],
  ]);
  const earlier = steps.slice(
    0,
    steps.findIndex((step) => step.id === id),
  );
  const before = earlier.reduce((last, step) => replaced.get(step.id) ?? last, segment.openingProjection);
  return { before, after: replaced.get(id) ?? before };
}
