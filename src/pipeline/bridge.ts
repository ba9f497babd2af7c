import { type SegmentBridge, bridgeSegment } from "../movement/bridge.js";
import type { CloseInputs } from "./read.js";
import type { Session } from "./session.js";

/** The bridge stage: every segment's runs, from its opening value to its closing one. */
export function bridge(
  session: Session,
  { stored, months, segments }: CloseInputs,
): Promise<SegmentBridge[]> {
  const onStep = (segment: string, step: string): void => session.progress("bridge", `${segment}: ${step}`);
  return session.stage("bridge", () =>
    segments.map((segment) => bridgeSegment(segment, months, stored.close.options, onStep)),
  );
}
