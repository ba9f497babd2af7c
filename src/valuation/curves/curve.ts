import type { SpotRate } from "../run/economics.js";

/** ln D, the log of the discount factor, for a number of months from the valuation date. */
export type Curve = (months: number) => number;

/** D(term) = (1 + rate + premium)^−term. ln D is linear between terms, and its last slope goes on. */
export function spotCurve(rates: readonly SpotRate[], liquidityPremium: number): Curve {
  const terms = [0, ...rates.map(({ term }) => term)];
  const logs = [0, ...rates.map(({ term, rate }) => -term * Math.log1p(rate + liquidityPremium))];
  return (months) => {
    const years = months / 12;
    let right = 1;
    while (right < terms.length - 1 && terms[right]! < years) right++;
    const share = (years - terms[right - 1]!) / (terms[right]! - terms[right - 1]!);
    return logs[right - 1]! + share * (logs[right]! - logs[right - 1]!);
  };
}

/** The curve that today's implies n months on: D(n + t)/D(n). */
export function forwardCurve(curve: Curve, n: number): Curve {
  const start = curve(n);
  return (months) => curve(n + months) - start;
}

/** Rates from which no curve can be made. */
export class CurveError extends Error {}
