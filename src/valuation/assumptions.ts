import { monthNumber } from "../core/calendar.js";
import { entry } from "../core/records.js";
import type { FinancialAssumptions } from "./curves/curve.js";
import { referenceCurve } from "./curves/reference-curve.js";
import type { Product } from "./run/product.js";
import { type Run, type SegmentAssumptions, productsOf } from "./run/run.js";
import type { RiskPremiums } from "./run/economics.js";
import { type Market, type Sampling, marketOf } from "./scenarios/market.js";
import type { Engine } from "./tasks.js";

/** Every assumption on which one segment is valued. */
export interface Assumptions extends FinancialAssumptions, SegmentAssumptions {
  readonly inflation: number;
  readonly products: ReadonlyMap<string, Product>;
  readonly market: Market;
  readonly sampling: Sampling;
  /** What equity is expected to earn above the reference rate, and bonds above cash. */
  readonly premiums: RiskPremiums;
  /** The function that does the costly arithmetic. The choice of engine changes no figure. */
  readonly engine: Engine;
}

/** Sets the month of the valuation, which mortality that improves needs to know. */
export function atMonth(product: Product, month: (before: number) => number): Product {
  const { improvement } = product.mortality;
  if (!improvement) return product;
  const dated = { ...improvement, month: month(improvement.month ?? 0) };
  return { ...product, mortality: { ...product.mortality, improvement: dated } };
}

export function withProducts(assumptions: Assumptions, change: (product: Product) => Product): Assumptions {
  return {
    ...assumptions,
    products: new Map([...assumptions.products].map(([name, product]) => [name, change(product)])),
  };
}

export function assumptionsOf(run: Run, segmentName: string, engine: Engine): Assumptions {
  const segment = entry(run.segments, segmentName);
  const given = segment.assumptions;
  const economics = entry(run.economics, segment.currency);
  const curve = referenceCurve(economics, given.liquidity_premium, given.liquidity_grading);
  const { count = 1, seed = 0, real_world } = economics.scenarios ?? {};
  return {
    ...given,
    curve,
    inflation: economics.inflation,
    products: new Map(
      [...productsOf(segment)].map(([name, product]) => [
        name,
        atMonth(product, () => monthNumber(run.date)),
      ]),
    ),
    market: marketOf(economics),
    sampling: { count, seed },
    premiums: real_world ?? { equity_premium: given.expected_excess_return, term_premium: 0 },
    engine,
  };
}
