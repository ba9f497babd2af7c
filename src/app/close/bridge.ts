import type { Breakdown } from "../../bases/mcev/result.js";
import { planBreakdown } from "../../bases/mcev/segments/breakdown.js";
import { type SegmentBridge, isValued, planBridge } from "../../bases/mcev/segments/bridge.js";
import { type Planned, together } from "../../movement/step.js";
import { hasAccounts } from "../../valuation/policies/book.js";
import type { Session } from "../session.js";
import type { CloseInputs, ReadSegment } from "./read.js";

export type Bridged = SegmentBridge & { readonly breakdowns: readonly Breakdown[] };

function planSegment(
  session: Session,
  { stored, months, runner }: CloseInputs,
  { inputs, splits }: ReadSegment,
): Planned<Bridged> {
  const { options } = stored.close;
  const onStep = (step: string): void => session.progress("bridge", `${inputs.name}: ${step}`);
  const whole = planBridge(inputs, months, options, onStep);
  const breakdowns =
    inputs.kind === "modelled" ? splits.map((split) => planBreakdown(inputs, split, options)) : [];
  // Listing what the members require takes time, which is wasted where the solver would take none of it.
  const hasScenarios = splits.some(({ members }) =>
    [...members.values()].some((books) => hasAccounts([...books.wholeOpening, ...books.wholeClosing])),
  );
  const listed = hasScenarios || runner.solver.takes({ kind: "run_off" }) ? breakdowns : [];
  return {
    requires: together<unknown, never>([whole, ...listed]).requires,
    apply() {
      const bridged = whole.apply();
      if (!isValued(bridged)) return { ...bridged, breakdowns: [] };
      const split = breakdowns.map(({ apply }, index) => {
        onStep(`by ${splits[index]!.dimension}`);
        return apply(bridged);
      });
      return { ...bridged, breakdowns: split };
    },
  };
}

/** The bridge stage: every segment's runs, from its opening value to its closing one. */
export function bridge(session: Session, inputs: CloseInputs): Promise<Bridged[]> {
  return session.stage("bridge", () =>
    inputs.runner.run(together(inputs.segments.map((segment) => planSegment(session, inputs, segment)))),
  );
}
