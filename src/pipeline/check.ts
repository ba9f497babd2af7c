import type { Close } from "../model/close.js";
import type { Result } from "../model/result.js";
import { type SegmentBridge, isContinuing } from "../movement/bridge.js";
import { segmentChecks, statusOf } from "../movement/checks.js";
import { totalLines } from "../movement/lines.js";
import { classificationWarnings, segmentWarnings } from "../movement/warnings.js";
import type { Session } from "./session.js";

/** The check stage: judges the bridges, and gathers them into the close's result. */
export function check(
  session: Session,
  { currency, options }: Close,
  bridges: readonly SegmentBridge[],
): Promise<Result> {
  return session.stage("check", () => {
    const checks = bridges.filter(isContinuing).flatMap((bridge) => segmentChecks(bridge, currency, options));
    return {
      status: statusOf(checks),
      total: totalLines(bridges.map(({ lines }) => lines)),
      segments: bridges.map(({ segment, lines, steps, cash }) => ({
        name: segment.name,
        currency,
        lines,
        steps,
        cash,
        rollForward: segment.presence === "continuing" ? segment.rollForward : undefined,
      })),
      checks,
      warnings: [...bridges.flatMap(segmentWarnings), ...classificationWarnings(options)],
    };
  });
}
