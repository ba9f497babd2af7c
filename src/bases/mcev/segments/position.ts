import type { IsoDate } from "../../../core/calendar.js";
import type { Decimal } from "../../../core/money.js";
import { entry } from "../../../core/records.js";
import type { Planned } from "../../../movement/step.js";
import { type Assumptions, assumptionsOf } from "../../../valuation/assumptions.js";
import type { Curve } from "../../../valuation/curves/curve.js";
import { referenceCurve } from "../../../valuation/curves/reference-curve.js";
import type { Book } from "../../../valuation/policies/book.js";
import { accountTotal } from "../../../valuation/products/payouts.js";
import { projectInFull } from "../../../valuation/project.js";
import type { Requirement } from "../../../valuation/requirements.js";
import type { Projection } from "../../../valuation/run/projection.js";
import type { Run } from "../../../valuation/run/run.js";
import { withShockedCapital } from "../../../valuation/shocked-capital.js";
import type { Engine } from "../../../valuation/tasks.js";
import { valueProjection } from "../../../valuation/vif.js";
import type { FullFigures } from "../template.js";
import { type State, figuresOf, stateOf } from "./state.js";

/** A segment in one run. */
export interface SegmentPosition {
  readonly netWorth: Decimal;
  readonly assumptions: Assumptions;
  /** The reference curve, with every spot rate moved. */
  readonly shiftedCurve: (by: number) => Curve;
  /** The book is empty for a segment valued from the user's model results. */
  readonly book: Book;
  /** The user's model results, where the segment is valued from those. */
  readonly projection?: Projection | undefined;
  /** The date for which the curve was published, where that is not the run's date. */
  readonly otherCurveDate?: IsoDate | undefined;
}

/** Capital that comes from shocks is the one part of a position that needs valuations. */
export function planPosition(run: Run, name: string, book: Book, engine: Engine): Planned<SegmentPosition> {
  const segment = entry(run.segments, name);
  const economics = entry(run.economics, segment.currency);
  const [{ curveDate }, { liquidity_premium, liquidity_grading }] = [economics, segment.assumptions];
  const assumptions = assumptionsOf(run, name, engine);
  return {
    requires: [{ kind: "capital shocks", book, assumptions }],
    apply: () => ({
      netWorth: segment.netWorth,
      assumptions: withShockedCapital(assumptions, book, (product) => ({
        file: `the run ${run.name}`,
        key: `segments.${name}.products.${product}.non_hedgeable_capital.shocks.driver`,
      })),
      shiftedCurve: (by) => referenceCurve(economics, liquidity_premium, liquidity_grading, by),
      book,
      projection: segment.kind === "projected" ? segment.projection : undefined,
      otherCurveDate: curveDate === run.date ? undefined : curveDate,
    }),
  };
}

/** What `projectionOfPosition` and `stateOfPosition` require. */
export function valueRequirement({
  book,
  assumptions,
}: Pick<SegmentPosition, "book" | "assumptions">): Requirement {
  return { kind: "value", book, assumptions };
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

export const hasIndexHedge = ({ book, assumptions }: SegmentPosition): boolean =>
  book.some(({ product }) => assumptions.products.get(product)?.type === "indexed_annuity");

/** The account values that policyholders hold in funds of their own. */
export const ownFunds = (book: Book, { products }: Assumptions): number =>
  accountTotal(book.filter(({ product }) => products.get(product)?.type === "variable_annuity"));
