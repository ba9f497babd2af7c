// The call spread with which the insurer hedges an indexed annuity's next credit.
import type { Economy } from "../scenarios/paths.js";
import { type Market, equityVolatility } from "../scenarios/market.js";
import { blackCall } from "../scenarios/normal.js";

/** The hedge's market value after month t, for one unit of account, with some months left until the anniversary. */
export type HedgeValue = (t: number, monthsLeft: number, indexGrowth: number, cap: number) => number;

/** The value at the anniversary of participation × the index's rise, between nil and the cap, by Black's formula. */
function callSpread(forward: number, deviation: number, participation: number, cap: number): number {
  return (
    participation *
    (blackCall(forward, 1, deviation) - blackCall(forward, 1 + cap / participation, deviation))
  );
}

/**
 * Over risk-neutral scenarios an option bought at its market price gains nothing on average, so the hedge is left out
 * of those. Including it there would only add noise.
 */
export function isHedgeProjected({ isCentral, view }: Economy): boolean {
  return isCentral || Boolean(view.equity_premium) || Boolean(view.term_premium);
}

/** Values the hedge on the path that the economy is now following. */
export function hedgeValue(economy: Economy, market: Market, participation: number): HedgeValue {
  // Policies with one anniversary month come to share their index growth and cap, and so their hedge's value.
  const known = new Map<number, { indexGrowth: number; cap: number; value: number }>();
  return (t, monthsLeft, indexGrowth, cap) => {
    const place = 13 * t + monthsLeft;
    const last = known.get(place);
    if (last?.indexGrowth === indexGrowth && last.cap === cap) return last.value;
    const years = monthsLeft / 12;
    // A scenario has yields only for whole years.
    const growth = monthsLeft ? (1 + economy.yieldAt(t, economy.isCentral ? years : 1)) ** years : 1;
    const deviation = equityVolatility(market, t) * Math.sqrt(years);
    const value = callSpread((1 + indexGrowth) * growth, deviation, participation, cap) / growth;
    known.set(place, { indexGrowth, cap, value });
    return value;
  };
}
