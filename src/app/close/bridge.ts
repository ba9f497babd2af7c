import type { Breakdown } from "../../movement/result.js";
import { breakDown } from "../../bases/mcev/segments/breakdown.js";
import { type SegmentBridge, bridgeSegment, isReported } from "../../bases/mcev/segments/bridge.js";
import type { CloseInputs } from "./read.js";
import type { Session } from "../session.js";

export type Bridged = SegmentBridge & { readonly breakdowns: readonly Breakdown[] };

/** The bridge stage: every segment's runs, from its opening value to its closing one. */
export function bridge(
  session: Session,
  { stored, months, segments, runner }: CloseInputs,
): Promise<Bridged[]> {
  const { options } = stored.close;
  const onStep = (segment: string, step: string): void => session.progress("bridge", `${segment}: ${step}`);
  const bridgeAll = (): Bridged[] =>
    segments.map(({ inputs, splits }) => {
      const whole = bridgeSegment(inputs, months, options, onStep);
      if (isReported(whole) || inputs.kind !== "modelled") return { ...whole, breakdowns: [] };
      const breakdowns = splits.map((split) => {
        onStep(inputs.name, `by ${split.dimension}`);
        return breakDown(inputs, whole.lines, split, months, options);
      });
      return { ...whole, breakdowns };
    });
  return session.stage("bridge", () => runner.settle(bridgeAll));
}
