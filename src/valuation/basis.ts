import { entry } from "../model/records.js";
import { type Product, type Run, type SegmentAssumptions, productsOf } from "../model/run.js";
import { forwardCurve } from "./curve.js";
import type { FinancialBasis } from "./rates.js";
import { referenceCurve } from "./reference-curve.js";
import type { Engine } from "./tasks.js";

/** Every assumption on which one segment is valued. */
export interface Basis extends FinancialBasis, SegmentAssumptions {
  readonly inflation: number;
  readonly products: ReadonlyMap<string, Product>;
  /** Who does the costly arithmetic. It changes no figure. */
  readonly engine: Engine;
}

export function basisOf(run: Run, segmentName: string, engine: Engine): Basis {
  const segment = entry(run.segments, segmentName);
  const { assumptions } = segment;
  const economics = entry(run.economics, segment.currency);
  const curve = referenceCurve(economics, assumptions.liquidity_premium, assumptions.liquidity_grading);
  return { ...assumptions, curve, inflation: economics.inflation, products: productsOf(segment), engine };
}

export function inflated(amount: number, inflation: number, months: number): number {
  return amount * (1 + inflation) ** (months / 12);
}

/** The basis that this one expects n months on: the forward curve, and maintenance grown with inflation. */
export function rolledForward(basis: Basis, n: number): Basis {
  const grown = ({ expenses, ...product }: Product): Product => ({
    ...product,
    expenses: { ...expenses, maintenance: inflated(expenses.maintenance, basis.inflation, n) },
  });
  return {
    ...basis,
    curve: forwardCurve(basis.curve, n),
    products: new Map([...basis.products].map(([name, product]) => [name, grown(product)])),
  };
}
