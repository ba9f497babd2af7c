import type { FullFigures } from "../../../movement/figures.js";
import type { Projection } from "../../../valuation/run/projection.js";
import { type SegmentPosition, projectionOfPosition, stateOfPosition } from "../segments/position.js";
import { type State, figuresOf } from "../segments/state.js";

/** A segment at one date, with its market-consistent value. */
export interface Valued {
  readonly name: string;
  readonly currency: string;
  readonly position: SegmentPosition;
  readonly projection: Projection;
  readonly state: State;
  readonly figures: FullFigures;
}

export function valued(name: string, currency: string, position: SegmentPosition): Valued {
  const projection = projectionOfPosition(position);
  const state = stateOfPosition(position, projection);
  return { name, currency, position, projection, state, figures: figuresOf(state) };
}
