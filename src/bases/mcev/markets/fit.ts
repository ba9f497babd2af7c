// What markets did to the accounts within the period, as far as the closing run and the ledger show it.
import { hasAccounts } from "../../../valuation/policies/book.js";
import type { ModelledInputs } from "../segments/modelled-inputs.js";
import { type Evidence, evidenceOf } from "./evidence.js";
import { AS_EXPECTED, type MarketMoves, TIMING, expectedEquityGrowth } from "./path.js";
import {
  type LinkedPayments,
  isExplained,
  linkedPayments,
  paidIn,
  paidIntoLinked,
  paidShare,
} from "./payments.js";
import { dependsOnTiming, rootBetween, timingFor } from "./solve.js";

interface FittedPath extends MarketMoves {
  /**
   * Present where the path and the ledger do not explain the closing accounts that follow equity. Those accounts are
   * then taken as what returns made them, but for these payments.
   */
  readonly payments?: LinkedPayments | undefined;
}

export interface PeriodMarkets extends FittedPath {
  /** Of what returns leave unexplained in the closing accounts, the share that premiums and withdrawals account for. */
  readonly paidShare: number;
}

type Observer = (moves: MarketMoves) => Evidence;

/** The ledger is in cents. */
const LEDGER_ROUNDING = 0.01;
const COUNT_ROUNDING = 1e-6;
/** Two ledger items agree on a timing if they are this close. */
const AGREEMENT = 0.02;
/** ln of equity's growth over the expected. */
const [WORST_EQUITY, BEST_EQUITY] = [-5, 2];

const TIMED_ITEMS = ["surrenders", "death_claims", "commission", "expenses"] as const;

function remembered<Value>(work: (x: number) => Value): (x: number) => Value {
  const known = new Map<number, Value>();
  return (x) => known.get(x) ?? known.set(x, work(x)).get(x)!;
}

/** From the interest credited. Where several timings give that interest, as under a guaranteed rate, lapses decide. */
function rateTiming(observe: Observer): number {
  const at = remembered((timing) => observe({ ...AS_EXPECTED, rateTiming: timing }));
  const first = at(TIMING.atClose);
  const { rounding } = first.credited;
  const byLapses = timingFor((timing) => at(timing).lapses, COUNT_ROUNDING, TIMING.atClose);
  if (!dependsOnTiming((timing) => at(timing).credited.gap, rounding)) return byLapses ?? TIMING.atClose;
  if (byLapses !== undefined && Math.abs(at(byLapses).credited.gap) <= rounding) return byLapses;
  if (isExplained(first, "credited")) return TIMING.atClose;
  const showsPayments = first.isLedgerOwn && first.linked.total === 0;
  const interestGap = (timing: number): number =>
    at(timing).credited.gap - (showsPayments ? paidIn(at(timing)) : 0);
  return timingFor(interestGap, rounding, TIMING.atClose) ?? TIMING.atClose;
}

/** The move in equity that gives the closing accounts. An index credit has a floor and a cap, so there may be none. */
function impliedEquity(observe: (equity: number) => Evidence): number {
  const at = remembered(observe);
  const gapAt = (equity: number): number => at(equity).linked.gap - paidIntoLinked(at(equity));
  const [{ rounding }, furthest] = [at(0).linked, gapAt(0) < 0 ? WORST_EQUITY : BEST_EQUITY];
  if (Math.abs(gapAt(furthest) - gapAt(0)) <= rounding) return 0;
  return Math.abs(gapAt(furthest)) <= rounding || gapAt(furthest) * gapAt(0) > 0
    ? furthest
    : rootBetween(gapAt, 0, furthest);
}

/**
 * Any ledger item may be out because of experience. A timing is therefore taken only if two items agree on it, or as
 * far as every item that depends on the timing points the same way.
 */
function equityTiming(observe: (timing: number) => Evidence): number {
  const at = remembered(observe);
  const timings = TIMED_ITEMS.map((item) => (timing: number) => at(timing).cash[item])
    .filter((differenceAt) => dependsOnTiming(differenceAt, LEDGER_ROUNDING))
    .map((differenceAt) => timingFor(differenceAt, LEDGER_ROUNDING, TIMING.even));
  const found = timings.filter((timing) => timing !== undefined);
  const pairs = found.flatMap((timing, index) =>
    found.slice(index + 1).map((other) => ({ timing, apart: Math.abs(timing - other) })),
  );
  const [closest] = pairs.sort((a, b) => a.apart - b.apart);
  if (closest && closest.apart < AGREEMENT) return closest.timing;
  if (!found.length || found.length < timings.length) return TIMING.even;
  return Math.min(Math.max(TIMING.even, Math.min(...found)), Math.max(...found));
}

function fittedPath(segment: ModelledInputs, n: number, observe: Observer): FittedPath {
  const rates = { ...AS_EXPECTED, rateTiming: rateTiming(observe) };
  const { equityReturn, opening } = segment;
  if (equityReturn === undefined && isExplained(observe(rates), "linked")) return rates;

  const movesAt = remembered((timing): MarketMoves => {
    const timed = { ...rates, equityTiming: timing };
    const equity =
      equityReturn === undefined
        ? impliedEquity((tried) => observe({ ...timed, equity: tried }))
        : Math.log((1 + equityReturn) / expectedEquityGrowth(opening.assumptions, n));
    return { ...timed, equity };
  });
  if (equityReturn !== undefined) {
    // Accounts that only an even path gives, to the cent, are better evidence than the ledger.
    const at = remembered((timing) => observe(movesAt(timing)).linked);
    const { gap, rounding } = at(TIMING.even);
    if (Math.abs(gap) <= rounding && Math.abs(at(TIMING.atStart).gap) > rounding) return movesAt(TIMING.even);
  }
  const moves = movesAt(equityTiming((timing) => observe(movesAt(timing))));
  const evidence = observe(moves);
  if (equityReturn !== undefined && isExplained(evidence, "linked")) return moves;
  return { ...moves, payments: linkedPayments(evidence) };
}

export function periodMarkets(segment: ModelledInputs, n: number): PeriodMarkets {
  if (!hasAccounts(segment.books.opening)) return { ...AS_EXPECTED, paidShare: 0 };
  const observe = evidenceOf(segment, n);
  const path = fittedPath(segment, n, observe);
  const evidence = observe(path);
  const gap = evidence.credited.gap + (path.payments ? paidIntoLinked(evidence) : evidence.linked.gap);
  return { ...path, paidShare: paidShare(gap, evidence) };
}
