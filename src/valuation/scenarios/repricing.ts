// What the scenarios pay for instruments whose prices are known. All prices are for one unit.
import { DEFAULT_YIELD_TERM, type ScenarioSettings, type SwaptionQuote } from "../run/economics.js";
import type { Curve } from "../curves/curve.js";
import { forwardVariance } from "./calibrate.js";
import { swapAt, swaptionPrice } from "./hull-white.js";
import { type Market, batchBounds } from "./market.js";
import { blackCall } from "./normal.js";
import { type Path, pathsOf } from "./paths.js";
import { type Distribution, type Estimate, PayoffStatistics } from "./sampling-error.js";

export interface Instrument {
  readonly kind: "bond" | "equity" | "equity_drift" | "equity_option" | "swaption";
  readonly months: number;
  readonly tenor?: number;
  /** The price from the curve, from a quote or else from the model's own formula. */
  readonly price: number;
  readonly isQuoted?: boolean;
  /** A quoted instrument's price by the fitted model's formula. Scenarios from a file have none. */
  readonly modelPrice?: number;
  readonly deflatedPayoff: (path: Path) => number;
}

export type Repriced = Instrument & Estimate;

const DISTRIBUTIONS: Readonly<Record<Instrument["kind"], Distribution>> = {
  bond: "lognormal",
  equity: "lognormal",
  equity_drift: "normal",
  equity_option: "option",
  swaption: "option",
};

export const isOption = ({ kind }: Instrument): boolean => DISTRIBUTIONS[kind] === "option";

const YEARS = [1, 2, 3, 5, 7, 10, 15, 20, 25, 30];
const OPTION_YEARS = [1, 5, 10];

function martingales(curve: Curve, years: readonly number[]): Instrument[] {
  return years.flatMap((year): Instrument[] => {
    const [months, price] = [12 * year, Math.exp(curve(12 * year))];
    return [
      { kind: "bond", months, price, deflatedPayoff: ({ deflator }) => price * Math.exp(deflator[months]!) },
      { kind: "equity", months, price: 1, deflatedPayoff: ({ equity }) => Math.exp(equity[months]!) },
    ];
  });
}

/**
 * One plus the average yearly return of deflated equity, which should be nil. Every year of every scenario counts
 * alike, so this shows a drift that the noise of a few high scenarios hides in the index itself.
 */
function equityDrift(market: Market): Instrument {
  // A file is tested at its own months, since the months between them are only interpolated.
  const grid = market.kind === "given" ? [...market.months] : [...Array(12 * YEARS.at(-1)! + 1).keys()];
  const ends = [0];
  for (const month of grid) if (month >= ends.at(-1)! + 12 || month === grid.at(-1)) ends.push(month);
  const months = ends.at(-1)!;
  const deflatedPayoff = ({ equity }: Path): number => {
    let returns = 0;
    for (let k = 1; k < ends.length; k++) returns += Math.expm1(equity[ends[k]!]! - equity[ends[k - 1]!]!);
    return 1 + (12 * returns) / months;
  };
  return { kind: "equity_drift", months, price: 1, deflatedPayoff };
}

/** Equity puts, at the money forward. */
function equityOptions({ equity_options }: ScenarioSettings, market: Market): Instrument[] {
  const terms: readonly { term: number; volatility?: number }[] =
    equity_options ?? OPTION_YEARS.map((term) => ({ term }));
  return terms.flatMap(({ term, volatility }): Instrument[] => {
    const months = Math.round(12 * term);
    const variance =
      market.kind === "modelled" &&
      forwardVariance(market.volatility, market.rates, market.correlation, months);
    const modelled = variance === false ? undefined : blackCall(1, 1, Math.sqrt(Math.max(0, variance)));
    const quoted =
      volatility === undefined ? undefined : blackCall(1, 1, volatility * Math.sqrt(months / 12));
    const deflatedPayoff = ({ deflator, equity }: Path): number =>
      Math.max(0, Math.exp(deflator[months]!) - Math.exp(equity[months]!));
    return priced({ kind: "equity_option", months, deflatedPayoff }, quoted, modelled);
  });
}

function priced(
  terms: Omit<Instrument, "price">,
  quoted: number | undefined,
  modelled: number | undefined,
): Instrument[] {
  if (quoted !== undefined) return [{ ...terms, price: quoted, isQuoted: true, modelPrice: modelled }];
  return modelled === undefined ? [] : [{ ...terms, price: modelled }];
}

/** A file's one yield prices only a swap of about the same term, by moving the whole curve as that yield moves. */
export const isPricedByFile = (
  { expiry, tenor }: SwaptionQuote,
  months: Int32Array,
  yieldTerm: number = DEFAULT_YIELD_TERM,
): boolean => tenor === yieldTerm && months.includes(Math.round(12 * expiry));

function swaptions({ swaptions, yield_term }: ScenarioSettings, market: Market, curve: Curve): Instrument[] {
  const terms: readonly { expiry: number; tenor: number; volatility?: number }[] =
    market.kind === "given"
      ? (swaptions ?? []).filter((quote) => isPricedByFile(quote, market.months, yield_term))
      : (swaptions ?? OPTION_YEARS.map((expiry) => ({ expiry, tenor: 10 })));
  return terms.flatMap(({ expiry, tenor, volatility }) => {
    const [months, swap] = [Math.round(12 * expiry), swapAt(curve, expiry, tenor)];
    const { annuity, rate, discounts } = swap;
    const deflatedPayoff = (path: Path): number => {
      const bonds = discounts.map((discount, year) =>
        year ? discount * Math.exp(-year * path.yieldAt(months, year)) : discount,
      );
      const payer = bonds[0]! - rate * (bonds.reduce((a, b) => a + b) - bonds[0]!) - bonds.at(-1)!;
      // A payer and a receiver swaption are worth the same, and their mean has half the noise on plain random numbers.
      return (
        Math.exp(path.deflator[months]!) *
        (market.kind === "given" ? Math.abs(payer) / 2 : Math.max(0, payer))
      );
    };
    const perVolatility = annuity * Math.sqrt(months / 12 / (2 * Math.PI));
    return priced(
      { kind: "swaption", months, tenor, deflatedPayoff },
      volatility === undefined ? undefined : perVolatility * volatility,
      market.kind === "given" ? undefined : swaptionPrice(market.rates, swap, months / 12),
    );
  });
}

export function reprice(settings: ScenarioSettings, market: Market, curve: Curve): Repriced[] {
  const last = market.kind === "given" ? market.months.at(-1)! : Infinity;
  const instruments = [
    ...martingales(curve, YEARS),
    ...equityOptions(settings, market),
    ...swaptions(settings, market, curve),
    equityDrift(market),
  ].filter(({ months, price }) => months <= last && price > 0);
  const [bounds, horizon] = [batchBounds(settings), Math.max(...instruments.map(({ months }) => months))];
  const statistics = instruments.map(
    ({ kind, price }) => new PayoffStatistics(price, DISTRIBUTIONS[kind], bounds),
  );
  for (let batch = 0; batch < bounds.length - 1; batch++) {
    for (const path of pathsOf(market, settings, batch, horizon))
      instruments.forEach(({ deflatedPayoff }, index) => statistics[index]!.add(batch, deflatedPayoff(path)));
  }
  return instruments.map((instrument, index) => ({ ...instrument, ...statistics[index]!.estimate() }));
}
