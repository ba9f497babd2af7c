// Scenario paths, and what cash, equity and bonds earn when a path is laid over a curve.
import type { Curve } from "../curves/curve.js";
import { Brownian } from "./brownian.js";
import { MONTH, bondLoading, integralLoading, integralVariance, shortRateWeights } from "./hull-white.js";
import {
  type GivenMarket,
  type Market,
  type ModelledMarket,
  type Sampling,
  batchBounds,
  equityVolatility,
} from "./market.js";

/** How one scenario deviates from the curve, by month. Every deviation is nil on the certainty-equivalent path. */
export interface Path {
  readonly isCentral: boolean;
  /** ln of the deflator over the curve's discount factor. */
  readonly deflator: Float64Array;
  /** ln of deflated equity. */
  readonly equity: Float64Array;
  /** The continuous yield for a term in whole years, less the curve's forward one. */
  yieldAt(month: number, term: number): number;
}

export function centralPath(months: number): Path {
  return {
    isCentral: true,
    deflator: new Float64Array(months + 1),
    equity: new Float64Array(months + 1),
    yieldAt: () => 0,
  };
}

const LONGEST_TERM = 50;

function* modelledPaths(
  market: ModelledMarket,
  seed: number,
  batch: number,
  size: number,
  months: number,
): Generator<Path> {
  const { rates, correlation } = market;
  const hasRates = rates.factors.some(({ volatility }) => volatility);
  const factors = hasRates ? rates.factors : [];
  const [own, ...shocks] = [0, 1, 2]
    .slice(0, factors.length + 1)
    .map((stream) => new Brownian(seed, batch, stream, months));
  const V = integralVariance(rates, hasRates ? months + 12 * LONGEST_TERM : 0);
  const [w1 = 0, w2 = 0] = hasRates ? shortRateWeights(rates) : [];
  const withRates = w1 || w2 ? correlation : 0;
  const [apart, secondApart] = [withRates, rates.correlation].map((rho) => Math.sqrt(1 - rho * rho)) as [
    number,
    number,
  ];
  const states = factors.map((factor) => ({
    x: new Float64Array(months + 1),
    decay: Math.exp(-factor.mean_reversion * MONTH),
    overMonth: bondLoading(factor.mean_reversion, MONTH),
    onFactor: (factor.volatility * bondLoading(factor.mean_reversion, MONTH)) / MONTH,
    onIntegral: integralLoading(factor, 0),
    byTerm: Float64Array.from({ length: LONGEST_TERM + 1 }, (_, term) =>
      bondLoading(factor.mean_reversion, term),
    ),
  }));
  const path: Path = {
    ...centralPath(months),
    isCentral: false,
    yieldAt(t, term) {
      if (!hasRates) return 0;
      let deviation = (V[t + 12 * term]! - V[t]! - V[12 * term]!) / 2;
      for (const { x, byTerm } of states) deviation += byTerm[term]! * x[t]!;
      return deviation / term;
    },
  };
  const { deflator, equity } = path;
  const [W, W1, W2] = [own!.path, shocks[0]?.path, shocks[1]?.path];

  for (let scenario = 0; scenario < size; scenario++) {
    own!.next();
    for (const shock of shocks) shock.next();
    let integral = 0;
    for (let t = 1; t <= months; t++) {
      const first = W1 ? W1[t]! - W1[t - 1]! : 0;
      const second = W2 ? rates.correlation * first + secondApart * (W2[t]! - W2[t - 1]!) : 0;
      for (let factor = 0; factor < states.length; factor++) {
        const { x, decay, overMonth, onFactor, onIntegral } = states[factor]!;
        const step = factor ? second : first;
        integral += overMonth * x[t - 1]! + onIntegral * step;
        x[t] = decay * x[t - 1]! + onFactor * step;
      }
      if (hasRates) deflator[t] = -integral - V[t]! / 2;
      const sigma = equityVolatility(market, t - 1);
      const shock = withRates * (w1 * first + w2 * second) + apart * (W[t]! - W[t - 1]!);
      equity[t] = equity[t - 1]! + sigma * shock - (sigma * sigma * MONTH) / 2;
    }
    yield path;
  }
}

/** Paths from a file, linear between the months of its grid and level after the last. */
function* givenPaths(market: GivenMarket, from: number, size: number, months: number): Generator<Path> {
  const [grid, yields] = [market.months, new Float64Array(months + 1)];
  const path: Path = { ...centralPath(months), isCentral: false, yieldAt: (t) => yields[t]! };
  for (let scenario = from; scenario < from + size; scenario++) {
    for (let t = 1, k = 1; t <= months; t++) {
      if (t > grid[k]! && k < grid.length - 1) k++;
      const at = scenario * grid.length + k;
      const share = Math.min(1, (t - grid[k - 1]!) / (grid[k]! - grid[k - 1]!));
      const between = (values: Float64Array): number =>
        values[at - 1]! + share * (values[at]! - values[at - 1]!);
      path.deflator[t] = between(market.deflator);
      path.equity[t] = between(market.equity);
      yields[t] = t > grid[k]! ? 0 : between(market.yield);
    }
    yield path;
  }
}

/** One batch's paths. Each overwrites the last, so that memory does not grow with their number. */
export function pathsOf(market: Market, sampling: Sampling, batch: number, months: number): Generator<Path> {
  const [from, to] = batchBounds(sampling).slice(batch) as [number, number];
  return market.kind === "given"
    ? givenPaths(market, from, to - from, months)
    : modelledPaths(market, sampling.seed, batch, to - from, months);
}

/** A departure from risk-neutral returns. */
export interface View {
  /** What equity earns above cash in a year. */
  readonly equity_premium?: number;
  /** How far below the forward rates interest settles, as it does over about ten years. */
  readonly term_premium?: number;
  /** Equity's whole growth in each month, where that is known. */
  readonly equity_growth?: number;
}

const SETTLING_YEARS = 10;

/** What cash and equity earn on one path. Entry t of a growth is for the month that ends at t. */
export class Economy {
  readonly deflator: Float64Array;
  readonly cash: Float64Array;
  readonly equity: Float64Array;
  readonly #logs: Float64Array;
  readonly #shortfall: Float64Array;
  #path: Path | undefined;

  constructor(
    curve: Curve,
    readonly months: number,
    private readonly term: number,
    readonly view: View = {},
  ) {
    [this.deflator, this.cash, this.equity] = [1, 1, 1].map((start) =>
      new Float64Array(months + 1).fill(start),
    ) as [Float64Array, Float64Array, Float64Array];
    this.#logs = Float64Array.from({ length: months + 12 * term + 1 }, (_, t) => curve(t));
    this.#shortfall = this.cash.map(
      (_, t) => -(view.term_premium ?? 0) * Math.expm1(-t / 12 / SETTLING_YEARS),
    );
  }

  follow(path: Path): this {
    const { deflator, cash, equity, view } = this;
    const [logs, premium] = [this.#logs, (view.equity_premium ?? 0) / 12];
    for (let t = 1; t <= this.months; t++) {
      const earned = Math.exp(
        logs[t - 1]! - logs[t]! + path.deflator[t - 1]! - path.deflator[t]! - this.#shortfall[t]! / 12,
      );
      cash[t] = earned;
      deflator[t] = deflator[t - 1]! / earned;
      equity[t] = view.equity_growth ?? (earned + premium) * Math.exp(path.equity[t]! - path.equity[t - 1]!);
    }
    this.#path = path;
    return this;
  }

  get isCentral(): boolean {
    return this.#path!.isCentral;
  }

  /** The annual effective yield, for a term no longer than the one that the economy was made with. */
  yieldAt(t: number, term: number = this.term): number {
    const forward = (this.#logs[t]! - this.#logs[t + 12 * term]!) / term;
    return Math.expm1(forward + this.#path!.yieldAt(t, term) - this.#shortfall[t]!);
  }
}
