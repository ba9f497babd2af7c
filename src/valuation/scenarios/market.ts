// A market says only how paths deviate from a curve, and not what the curve is. The same one therefore serves with a
// liquidity premium, a shock or the forward curve, and such runs share their random numbers.
import { sumOf } from "../../core/statistics.js";
import type { Curve } from "../curves/curve.js";
import { referenceCurve } from "../curves/reference-curve.js";
import {
  DEFAULT_YIELD_TERM,
  type Economics,
  type ScenarioFile,
  type ScenarioSettings,
} from "../run/economics.js";
import { fitRates, forwardVolatilities } from "./calibrate.js";
import type { RateModel } from "./hull-white.js";

export interface ModelledMarket {
  readonly kind: "modelled";
  readonly rates: RateModel;
  /** Equity's volatility in each month. The last entry serves all later months. */
  readonly volatility: readonly number[];
  readonly correlation: number;
}

/** A market from a file of scenarios. Each vector holds them one after another, at each month of a grid. */
export interface GivenMarket {
  readonly kind: "given";
  readonly months: Int32Array;
  /** ln of the deflator over the curve's discount factor. */
  readonly deflator: Float64Array;
  /** ln of deflated equity. */
  readonly equity: Float64Array;
  /** The continuous yield less the curve's forward one. */
  readonly yield: Float64Array;
  /** The volatility of equity over the first year, for pricing an indexed annuity's options. */
  readonly volatility: readonly number[];
}

export type Market = ModelledMarket | GivenMarket;

export interface Sampling {
  readonly count: number;
  readonly seed: number;
}

const NO_RATES: RateModel = { factors: [], correlation: 0 };

function givenMarket(
  { months, deflator, equity, yield: yields }: ScenarioFile,
  curve: Curve,
  term: number,
): GivenMarket {
  const width = months.length;
  const logs = Float64Array.from(months, curve);
  const forward = Float64Array.from(months, (month, k) => (logs[k]! - curve(month + 12 * term)) / term);
  const deviations = deflator.map((value, at) => Math.log(value) - logs[at % width]!);
  const deflated = equity.map((value, at) => Math.log((value * deflator[at]!) / equity[at - (at % width)]!));
  const yieldDeviation = (_: number, at: number): number => {
    const k = at % width;
    if (k === 0) return 0;
    // A file with no yields has them move as the rate over the last step did.
    return yields.length
      ? Math.log1p(yields[at]!) - forward[k]!
      : (12 * (deviations[at - 1]! - deviations[at]!)) / (months[k]! - months[k - 1]!);
  };
  const year = Math.max(
    1,
    months.findLastIndex((month) => month <= 12),
  );
  const firstYear = deflated.filter((_, at) => at % width === year);
  const mean = sumOf(firstYear) / firstYear.length;
  const variance = firstYear.reduce((sum, value) => sum + (value - mean) ** 2, 0) / firstYear.length;
  return {
    kind: "given",
    months,
    deflator: deviations,
    equity: deflated,
    yield: deviations.map(yieldDeviation),
    volatility: [Math.sqrt((12 * variance) / months[year]!)],
  };
}

function calibrated(settings: ScenarioSettings, curve: Curve): Market {
  const { paths, equity_options, equity_volatility = [], correlation } = settings;
  if (paths) return givenMarket(paths, curve, settings.yield_term ?? DEFAULT_YIELD_TERM);
  const rates = fitRates(settings, curve);
  const volatility = equity_options
    ? forwardVolatilities(equity_options, rates, correlation)
    : forwardVolatilities(equity_volatility, NO_RATES, 0);
  return {
    kind: "modelled",
    rates,
    volatility: volatility.slice(0, volatility.findLastIndex((one) => one !== volatility.at(-1)) + 2),
    correlation,
  };
}

const markets = new WeakMap<Economics, Market>();
const origins = new WeakMap<Market, Economics>();

export const ZERO_VOLATILITY: ModelledMarket = {
  kind: "modelled",
  rates: NO_RATES,
  volatility: [0],
  correlation: 0,
};

/** A currency's market, fitted to its own curve with no liquidity premium. */
export function marketOf(economics: Economics): Market {
  if (!economics.scenarios) return ZERO_VOLATILITY;
  if (!markets.has(economics)) {
    const market = calibrated(economics.scenarios, referenceCurve(economics, 0));
    markets.set(economics, market);
    origins.set(market, economics);
  }
  return markets.get(economics)!;
}

/** The inputs from which `marketOf` made a market. The inputs are kept apart, since a market is part of every task's key. */
export const economicsOf = (market: Market): Economics | undefined => origins.get(market);

/** What a market expects of itself n months on. */
export function agedMarket(market: Market, n: number): Market {
  return { ...market, volatility: market.volatility.slice(Math.min(n, market.volatility.length - 1)) };
}

export const equityVolatility = ({ volatility }: Market, month: number): number =>
  volatility[Math.min(month, volatility.length - 1)]!;

export function hasNoVolatility(market: Market): boolean {
  return (
    market.kind === "modelled" &&
    !market.volatility.some(Boolean) &&
    !market.rates.factors.some(({ volatility }) => volatility)
  );
}

/** More batches would give a steadier standard error, but a larger one, since Sobol points gain from being many. */
const MOST_BATCHES = 8;

/** Where each batch of scenarios starts, and where the last one ends. */
export function batchBounds({ count }: Sampling): number[] {
  const batches = Math.min(MOST_BATCHES, count);
  return Array.from({ length: batches + 1 }, (_, batch) => Math.floor((batch * count) / batches));
}

export function standardError(means: ArrayLike<number>): number {
  const all = Array.from(means);
  const mean = sumOf(all) / all.length;
  const squares = sumOf(all.map((one) => (one - mean) ** 2));
  return all.length < 2 ? 0 : Math.sqrt(squares / (all.length - 1) / all.length);
}
