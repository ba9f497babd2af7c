import { monthNumber } from "../model/calendar.js";
import { entry } from "../model/records.js";
import { type Product } from "../model/product.js";
import { type Run, type SegmentAssumptions, productsOf } from "../model/run.js";
import type { RiskPremiums } from "../model/scenarios.js";
import { expectedCrediting } from "./accounts/central.js";
import { forwardCurve } from "./curve.js";
import { type FinancialBasis, inflated } from "./rates.js";
import { referenceCurve } from "./reference-curve.js";
import { type Market, type Sampling, agedMarket, marketOf } from "./scenarios/market.js";
import type { Engine } from "./tasks.js";

/** Every assumption on which one segment is valued. */
export interface Basis extends FinancialBasis, SegmentAssumptions {
  readonly inflation: number;
  readonly products: ReadonlyMap<string, Product>;
  readonly market: Market;
  readonly sampling: Sampling;
  /** What equity is expected to earn above the reference rate, and bonds above cash. */
  readonly premiums: RiskPremiums;
  /** Who does the costly arithmetic. It changes no figure. */
  readonly engine: Engine;
}

/** Mortality that improves needs to know the date. */
export function atMonth(product: Product, month: (before: number) => number): Product {
  const { improvement } = product.mortality;
  return improvement
    ? {
        ...product,
        mortality: {
          ...product.mortality,
          improvement: { ...improvement, month: month(improvement.month ?? 0) },
        },
      }
    : product;
}

export function withProducts(basis: Basis, change: (product: Product) => Product): Basis {
  return {
    ...basis,
    products: new Map([...basis.products].map(([name, product]) => [name, change(product)])),
  };
}

export function basisOf(run: Run, segmentName: string, engine: Engine): Basis {
  const segment = entry(run.segments, segmentName);
  const { assumptions } = segment;
  const economics = entry(run.economics, segment.currency);
  const curve = referenceCurve(economics, assumptions.liquidity_premium, assumptions.liquidity_grading);
  const { count = 1, seed = 0, real_world } = economics.scenarios ?? {};
  return {
    ...assumptions,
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
    premiums: real_world ?? { equity_premium: assumptions.expected_excess_return, term_premium: 0 },
    engine,
  };
}

/** The basis that this one expects n months on: forward rates and volatilities, grown maintenance and the rate then credited. */
export function rolledForward(basis: Basis, n: number): Basis {
  const later = (product: Product): Product => {
    const { expenses, crediting } = product;
    return {
      ...atMonth(product, (month) => month + n),
      expenses: { ...expenses, maintenance: inflated(expenses.maintenance, basis.inflation, n) },
      crediting:
        crediting?.rate === undefined
          ? crediting
          : { ...crediting, rate: expectedCrediting(product, basis, n) },
    };
  };
  return {
    ...withProducts(basis, later),
    curve: forwardCurve(basis.curve, n),
    market: agedMarket(basis.market, n),
  };
}
