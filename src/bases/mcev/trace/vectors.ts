import type { Projection } from "../../../valuation/run/projection.js";
import type { ValuedBridge } from "../segments/bridge.js";
import { projectionOfPosition } from "../segments/position.js";

/** The vectors of the user's model on which a segment is valued before and after one step. */
export function vectorsAround(
  bridge: ValuedBridge,
  id: string,
): Partial<Record<"before" | "after", Projection>> {
  switch (bridge.kind) {
    case "modelled":
      return {};
    case "one_sided": {
      const { presence, position } = bridge.segment;
      return id === presence ? { [bridge.closing ? "after" : "before"]: projectionOfPosition(position) } : {};
    }
    case "projected": {
      const { segment, steps, positions } = bridge;
      const placeOf = (step: string): number => steps.findIndex((one) => one.id === step);
      const at = (index: number): Projection =>
        index <= placeOf("expected_reference") ? segment.openingProjection : positions[index]!.projection;
      const after = id === "unexplained" ? projectionOfPosition(segment.closing) : at(placeOf(id) + 1);
      return { before: at(placeOf(id)), after };
    }
  }
}
