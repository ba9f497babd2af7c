// A path of markets through the period. The inputs give only where markets ended, so a move's timing is one number.
import type { Returns } from "../../../valuation/accounts/rolled.js";
import type { Assumptions } from "../../../valuation/assumptions.js";
import { forwardCurve } from "../../../valuation/curves/curve.js";
import { Economy, type Path, type View, centralPath } from "../../../valuation/scenarios/paths.js";

/** A timing is the share of a move that had happened on an average day of the period. */
export const TIMING = { atClose: 0, even: 0.5, atStart: 1 } as const;

/** Beyond 0 and 1, the market first went the other way, or overshot. */
export const TIMINGS = [-0.5, TIMING.atClose, TIMING.even, TIMING.atStart, 1.5];

export interface MarketMoves {
  /** ln of equity's actual growth over its expected growth. */
  readonly equity: number;
  readonly equityTiming: number;
  /** Of the move from the opening curve's forward yields to the closing curve's. */
  readonly rateTiming: number;
}

export const AS_EXPECTED: MarketMoves = { equity: 0, equityTiming: TIMING.even, rateTiming: TIMING.atClose };

/** Equity earns its risk premium, and all else the reference rate. */
export const expectedView = ({ premiums }: Assumptions): View => ({
  equity_premium: premiums.equity_premium,
});

export function expectedEquityGrowth(assumptions: Assumptions, n: number): number {
  const { equity } = new Economy(assumptions.curve, n, 1, expectedView(assumptions)).follow(centralPath(n));
  return equity.reduce((a, b) => a * b);
}

/** The share of a move that has happened once a share of the period has gone. The rest comes at the close. */
function shareBy(timing: number, elapsed: number): number {
  if (timing <= TIMING.atClose || timing >= TIMING.atStart) return timing;
  const atOnce = Math.max(0, 2 * timing - 1);
  return atOnce + 2 * (timing - atOnce) * elapsed;
}

export function pathOf(moves: MarketMoves, opening: Assumptions, closing: Assumptions, n: number): Path {
  const [central, expected] = [centralPath(n), forwardCurve(opening.curve, n)];
  const yieldMove = (term: number): number => (expected(12 * term) - closing.curve(12 * term)) / term;
  return {
    ...central,
    equity: central.equity.map((_, t) => t && moves.equity * shareBy(moves.equityTiming, t / n)),
    yieldAt: (t, term) => shareBy(moves.rateTiming, t / n) * yieldMove(term),
  };
}

export function returnsOf(
  moves: MarketMoves,
  opening: Assumptions,
  closing: Assumptions,
  n: number,
): Returns {
  return {
    view: expectedView(opening),
    path: pathOf(moves, opening, closing, n),
    equityAtClose: Math.exp(moves.equity * (1 - shareBy(moves.equityTiming, 1))),
  };
}
