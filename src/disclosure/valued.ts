import type { FullFigures } from "../model/figures.js";
import type { Projection } from "../model/projection.js";
import { type Holding, projectionOfHolding, stateOfHolding } from "../movement/holding.js";
import { type State, figuresOf } from "../movement/state.js";

/** A segment at one date, with its market-consistent value. */
export interface Valued {
  readonly name: string;
  readonly currency: string;
  readonly holding: Holding;
  readonly projection: Projection;
  readonly state: State;
  readonly figures: FullFigures;
}

export function valued(name: string, currency: string, holding: Holding): Valued {
  const projection = projectionOfHolding(holding);
  const state = stateOfHolding(holding, projection);
  return { name, currency, holding, projection, state, figures: figuresOf(state) };
}
