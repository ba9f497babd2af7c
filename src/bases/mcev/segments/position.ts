import type { IsoDate } from "../../../core/calendar.js";
import type { Decimal } from "../../../core/money.js";
import type { Projection } from "../../../valuation/run/projection.js";
import { entry } from "../../../core/records.js";
import type { Run } from "../../../valuation/run/run.js";
import { type Assumptions, assumptionsOf } from "../../../valuation/assumptions.js";
import type { Book } from "../../../valuation/policies/book.js";
import type { Curve } from "../../../valuation/curves/curve.js";
import { projectInFull } from "../../../valuation/project.js";
import { referenceCurve } from "../../../valuation/curves/reference-curve.js";
import { withShockedCapital } from "../../../valuation/shocked-capital.js";
import type { Engine } from "../../../valuation/tasks.js";
import { valueProjection } from "../../../valuation/vif.js";
import { type State, stateOf } from "./state.js";

/** A segment in one run. */
export interface SegmentPosition {
  readonly netWorth: Decimal;
  readonly assumptions: Assumptions;
  /** Its curve, with every spot rate moved. */
  readonly shiftedCurve: (by: number) => Curve;
  /** Empty for a projected segment. */
  readonly book: Book;
  /** From the user's own model. */
  readonly projection?: Projection | undefined;
  /** The date of its curve, where the publisher's is not the run's. */
  readonly otherCurveDate?: IsoDate | undefined;
}

export function positionOf(run: Run, name: string, book: Book, engine: Engine): SegmentPosition {
  const segment = entry(run.segments, name);
  const economics = entry(run.economics, segment.currency);
  const [{ curveDate }, { liquidity_premium, liquidity_grading }] = [economics, segment.assumptions];
  return {
    netWorth: segment.netWorth,
    assumptions: withShockedCapital(assumptionsOf(run, name, engine), book, (product) => ({
      file: `the run ${run.name}`,
      key: `segments.${name}.products.${product}.non_hedgeable_capital.shocks.driver`,
    })),
    shiftedCurve: (by) => referenceCurve(economics, liquidity_premium, liquidity_grading, by),
    book,
    projection: segment.kind === "projected" ? segment.projection : undefined,
    otherCurveDate: curveDate === run.date ? undefined : curveDate,
  };
}

export function projectionOfPosition({ projection, book, assumptions }: SegmentPosition): Projection {
  return projection ?? projectInFull(book, assumptions);
}

export function stateOfPosition(
  position: SegmentPosition,
  projection: Projection = projectionOfPosition(position),
): State {
  return stateOf(position.netWorth, valueProjection(projection, position.assumptions));
}
