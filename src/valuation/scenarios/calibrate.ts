import type { ScenarioSettings, TermVolatility } from "../run/economics.js";
import { type Curve, CurveError } from "../curves/curve.js";
import {
  MONTH,
  type RateModel,
  integralCovariance,
  integralVariance,
  swapAt,
  swaptionVolatility,
} from "./hull-white.js";
import { minimise } from "../solvers.js";

const positive = (from: number, most: number) => (free: number) =>
  most / (1 + (most / from - 1) * Math.exp(-free));

/** Least squares on the swaptions' volatilities, over the parameters that are not given. */
export function fitRates(
  { rate_volatility, mean_reversion, second_factor: second, swaptions }: ScenarioSettings,
  curve: Curve,
): RateModel {
  // Each parameter is its given value, or a map from any number into its range that starts at a usual value.
  const parameters: [number | undefined, (free: number) => number][] = [
    [rate_volatility, positive(0.01, 0.1)],
    [mean_reversion, positive(0.05, 3)],
  ];
  if (second)
    parameters.push(
      [second.volatility, positive(0.008, 0.1)],
      [second.mean_reversion, positive(0.5, 3)],
      [second.correlation, (free) => 0.99 * Math.tanh(free - 0.5)],
    );
  const modelAt = (point: readonly number[]): RateModel => {
    let next = 0;
    const [s1, a1, s2, a2, correlation = 0] = parameters.map(
      ([given, ranged]) => given ?? (swaptions ? Number(ranged(point[next++]!).toFixed(10)) : 0),
    );
    return {
      factors: [
        { volatility: s1!, mean_reversion: a1! },
        ...(second ? [{ volatility: s2!, mean_reversion: a2! }] : []),
      ],
      correlation,
    };
  };
  if (!swaptions) return modelAt([]);

  const swaps = swaptions.map(({ expiry, tenor }) => swapAt(curve, expiry, tenor));
  const misfit = (point: readonly number[]): number => {
    const model = modelAt(point);
    return swaptions.reduce(
      (sum, { expiry, volatility }, index) =>
        sum + (swaptionVolatility(model, swaps[index]!, expiry) - volatility) ** 2,
      0,
    );
  };
  // A simplex can collapse short of the least, so it is started again from where it stopped.
  const start = parameters.filter(([given]) => given === undefined).map(() => 0);
  return modelAt(minimise(misfit, minimise(misfit, start)));
}

/** The variance of ln of equity's forward price at a month, which is what an option's implied volatility shows. */
export function forwardVariance(
  volatility: ArrayLike<number>,
  rates: RateModel,
  correlation: number,
  months: number,
): number {
  let variance = integralVariance(rates, months)[months]!;
  for (let t = 0; t < months; t++) {
    const own = volatility[Math.min(t, volatility.length - 1)]!;
    variance += own * own * MONTH + 2 * correlation * own * integralCovariance(rates, months - 1 - t);
  }
  return variance;
}

/** Equity's volatility month by month, level between the terms and solved so that each term has its variance. */
export function forwardVolatilities(
  quotes: readonly TermVolatility[],
  rates: RateModel,
  correlation: number,
): number[] {
  const monthly: number[] = [];
  for (const { term, volatility } of quotes) {
    const months = Math.round(12 * term);
    const level = (value: number): number[] => monthly.concat(Array(months - monthly.length).fill(value));
    const [below, nil, above] = [-1, 0, 1].map((value) =>
      forwardVariance(level(value), rates, correlation, months),
    ) as [number, number, number];
    // The variance is a quadratic in the level.
    const a = (above + below) / 2 - nil;
    const b = (above - below) / 2;
    const c = nil - volatility ** 2 * months * MONTH;
    const root = (Math.sqrt(Math.max(b * b - 4 * a * c, 0)) - b) / (2 * a);
    if (b * b - 4 * a * c < -1e-12 || root < -1e-9)
      throw new CurveError(
        `an equity volatility of ${volatility} for ${term} years is less than the earlier terms and interest rates already give`,
      );
    monthly.splice(0, Infinity, ...level(Number(Math.max(0, root).toFixed(12))));
  }
  return monthly.length ? monthly : [0];
}
