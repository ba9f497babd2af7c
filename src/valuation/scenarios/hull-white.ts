// Gaussian short rates. The rate is the curve's forward rate, a drift that keeps bond prices on the curve, and one or
// two factors with dx = −a·x·dt + σ·dW.
import type { Curve } from "../curves/curve.js";
import { bisect } from "../solvers.js";
import { normalCdf } from "./normal.js";

export interface RateFactor {
  readonly volatility: number;
  readonly mean_reversion: number;
}

export interface RateModel {
  readonly factors: readonly RateFactor[];
  /** The correlation between the two factors. */
  readonly correlation: number;
}

export const MONTH = 1 / 12;

/** B(t) = (1 − e^(−a·t))/a: how much ln of a t-year bond falls for one unit of the factor. */
export const bondLoading = (a: number, years: number): number =>
  a < 1e-9 ? years : -Math.expm1(-a * years) / a;

/** What one unit of a month's Brownian step adds to the integral of a factor, by the end of the `lag`th month after. */
export function integralLoading({ volatility, mean_reversion: a }: RateFactor, lag: number): number {
  const withinMonth = a < 1e-6 ? MONTH / 2 : (MONTH - bondLoading(a, MONTH)) / (a * MONTH);
  return volatility * (withinMonth + (bondLoading(a, MONTH) / MONTH) * bondLoading(a, lag * MONTH));
}

/** The variance of a sum of the factors' shocks, each with its own loading. */
function varianceOf({ correlation }: RateModel, [first = 0, second = 0]: readonly number[]): number {
  return first * first + second * second + 2 * correlation * first * second;
}

/** V(t): the variance of the short rate's integral, by month. */
export function integralVariance(model: RateModel, months: number): Float64Array {
  const variance = new Float64Array(months + 1);
  for (let lag = 0; lag < months; lag++) {
    const loadings = model.factors.map((factor) => integralLoading(factor, lag));
    variance[lag + 1] = variance[lag]! + MONTH * varianceOf(model, loadings);
  }
  return variance;
}

/** Each factor's weight in the short rate's own shock, scaled so that the shock has unit variance. */
export function shortRateWeights(model: RateModel): number[] {
  const volatilities = model.factors.map(({ volatility }) => volatility);
  const total = Math.sqrt(varianceOf(model, volatilities));
  return volatilities.map((volatility) => (total ? volatility / total : 0));
}

/** The covariance of the short rate's unit shock in one month with its integral, `lag` months after. */
export function integralCovariance(model: RateModel, lag: number): number {
  const [w1 = 0, w2 = 0] = shortRateWeights(model);
  const [first = 0, second = 0] = model.factors.map((factor) => integralLoading(factor, lag));
  return MONTH * (first * (w1 + model.correlation * w2) + second * (w2 + model.correlation * w1));
}

type Swap = Readonly<{ annuity: number; rate: number; discounts: number[] }>;

/** The annuity, the forward rate and the yearly discount factors of the swap under an at-the-money swaption. */
export function swapAt(curve: Curve, expiry: number, tenor: number): Swap {
  const discounts = Array.from({ length: tenor + 1 }, (_, year) =>
    Math.exp(curve(Math.round(12 * expiry) + 12 * year)),
  );
  const annuity = discounts.slice(1).reduce((a, b) => a + b);
  return { annuity, rate: (discounts[0]! - discounts.at(-1)!) / annuity, discounts };
}

/** A swaption's normal volatility, with the swap rate's sensitivity to each factor frozen at today's forward curve. */
export function swaptionVolatility(
  model: RateModel,
  { annuity, rate, discounts }: Swap,
  expiry: number,
): number {
  const exposures = model.factors.map(({ volatility, mean_reversion: a }) => {
    const weighted = discounts.map((discount, year) => discount * bondLoading(a, year));
    return (volatility * (weighted.at(-1)! + rate * weighted.reduce((x, y) => x + y))) / annuity;
  });
  return Math.sqrt(Math.max(0, covariance(model, exposures, exposures, expiry)) / expiry);
}

/** The covariance at `expiry` of two sums of the factors' shocks, each with its own loadings. */
function covariance(
  { factors, correlation }: RateModel,
  one: readonly number[],
  other: readonly number[],
  expiry: number,
): number {
  let total = 0;
  for (const [i, { mean_reversion: a }] of factors.entries())
    for (const [j, { mean_reversion: b }] of factors.entries())
      total += (i === j ? 1 : correlation) * one[i]! * other[j]! * bondLoading(a + b, expiry);
  return total;
}

/**
 * A swaption's price, by Jamshidian's sum of options on bonds. That is exact for one factor. With two, exercise is
 * decided along the one mix of them that moves the swap most, which gives up very little.
 */
export function swaptionPrice(model: RateModel, { rate, discounts }: Swap, expiry: number): number {
  const { factors } = model;
  const payments = discounts.map(
    (discount, year) => year && discount * (rate + Number(year === discounts.length - 1)),
  );
  const loadings = discounts.map((_, year) =>
    factors.map(({ volatility, mean_reversion }) => volatility * bondLoading(mean_reversion, year)),
  );

  const overPayments = (each: (year: number) => number): number =>
    payments.reduce((total, payment, year) => total + payment * each(year), 0);
  const swap = factors.map((_, i) => overPayments((year) => loadings[year]![i]!));
  const variance = covariance(model, swap, swap, expiry);
  if (!(variance > 0)) return 0;
  const deviations = loadings.map((bond) => covariance(model, bond, swap, expiry) / Math.sqrt(variance));
  const fixedLeg = (shock: number): number =>
    overPayments((year) => Math.exp(-deviations[year]! * (shock + deviations[year]! / 2)));
  const exercise = bisect(-8, 8, (shock) => fixedLeg(shock) <= discounts[0]!, 1e-9);
  return (
    discounts[0]! * normalCdf(-exercise) - overPayments((year) => normalCdf(-exercise - deviations[year]!))
  );
}
