// The steps of an analysis of movement, on any basis. A step says which valuations it requires before any step is
// applied, so that the valuations of a whole close can be solved together.
import type { Requirement } from "../valuation/requirements.js";

/**
 * A step is applied to a `State`, with a `Context` that is the same for all steps. A `Scope` is what is known of a
 * state before anything has been valued, such as its policies and assumptions.
 */
export interface Step<State, Context, Row extends string = string, Scope = unknown> {
  readonly id: string;
  /** The row of the template on which the step is reported. */
  readonly row: Row;
  readonly label: string;
  /** How the step is worked out, in words. */
  readonly formula?: string;
  /** Left out by a step that values nothing and leaves the scope as it is. */
  readonly requires?: (before: Scope) => {
    readonly valuations: readonly Requirement[];
    readonly after: Scope;
  };
  readonly apply: (before: State, context: Context) => State;
}

/** Work that is yet to be done. Its requirements are read once, and `apply` is called once they are solved. */
export interface Planned<Output, Input = void> {
  readonly requires: Iterable<Requirement>;
  readonly apply: (input: Input) => Output;
}

/** What some steps require, and their scope before each step and after the last. */
export function planSteps<Scope>(
  steps: readonly Pick<Step<never, never, string, Scope>, "requires">[],
  start: Scope,
): { requires: Requirement[]; scopes: Scope[] } {
  const scopes = [start];
  const requires = steps.flatMap((step) => {
    const before = scopes.at(-1)!;
    const { valuations, after } = step.requires?.(before) ?? { valuations: [], after: before };
    scopes.push(after);
    return valuations;
  });
  return { requires, scopes };
}

/** Applies each step once, in order. Returns the state before each step and after the last. */
export function runSteps<State, Context>(
  steps: readonly Pick<Step<State, Context>, "id" | "apply">[],
  start: State,
  context: Context,
  onStep?: (id: string) => void,
): State[] {
  const states = [start];
  for (const { id, apply } of steps) {
    onStep?.(id);
    states.push(apply(states.at(-1)!, context));
  }
  return states;
}

/** Several pieces of work as one, so that their valuations are solved in one round. */
export function together<Output, Input = void>(
  all: readonly Planned<Output, Input>[],
): Planned<Output[], Input> {
  function* requirements(): Generator<Requirement> {
    for (const { requires } of all) yield* requires;
  }
  return { requires: requirements(), apply: (input) => all.map(({ apply }) => apply(input)) };
}
