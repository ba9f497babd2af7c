// What the scenarios pay for instruments whose prices are known. All prices are for one unit.
import type { ScenarioSettings } from "../../model/scenarios.js";
import type { Curve } from "../curve.js";
import { forwardVariance } from "./calibrate.js";
import { swapAt, swaptionVolatility } from "./hull-white.js";
import { type Market, batchBounds, standardError } from "./market.js";
import { blackCall } from "./normal.js";
import { type Path, pathsOf } from "./paths.js";

export interface Instrument {
  readonly kind: "bond" | "equity" | "equity_option" | "swaption";
  readonly months: number;
  readonly tenor?: number;
  /** From the curve, from a quote or else from the model's own formula. */
  readonly price: number;
  readonly isQuoted?: boolean;
  readonly deflatedPayoff: (path: Path) => number;
}

export interface Repriced extends Instrument {
  readonly simulated: number;
  readonly standardError: number;
  /** What it would be without variance reduction. */
  readonly plainError: number;
}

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

function equityOptions({ equity_options }: ScenarioSettings, market: Market): Instrument[] {
  const implied = (term: number): number[] =>
    market.kind === "modelled"
      ? [Math.sqrt(forwardVariance(market.volatility, market.rates, market.correlation, 12 * term) / term)]
      : [];
  const quotes =
    equity_options ??
    OPTION_YEARS.flatMap((term) => implied(term).map((volatility) => ({ term, volatility })));
  return quotes.map(({ term, volatility }) => {
    const months = Math.round(12 * term);
    return {
      kind: "equity_option",
      months,
      price: blackCall(1, 1, volatility * Math.sqrt(months / 12)),
      isQuoted: Boolean(equity_options),
      deflatedPayoff: ({ deflator, equity }) =>
        Math.max(0, Math.exp(deflator[months]!) - Math.exp(equity[months]!)),
    };
  });
}

/** A file has one yield, which is not enough to price a swap. */
function swaptions({ swaptions }: ScenarioSettings, market: Market, curve: Curve): Instrument[] {
  if (market.kind === "given") return [];
  const quotes =
    swaptions ??
    OPTION_YEARS.map((expiry) => ({
      expiry,
      tenor: 10,
      volatility: swaptionVolatility(market.rates, swapAt(curve, expiry, 10), expiry),
    }));
  return quotes.map(({ expiry, tenor, volatility }) => {
    const [months, { annuity, rate, discounts }] = [Math.round(12 * expiry), swapAt(curve, expiry, tenor)];
    const deflatedPayoff = (path: Path): number => {
      const bonds = discounts.map((discount, year) =>
        year ? discount * Math.exp(-year * path.yieldAt(months, year)) : discount,
      );
      const fixedLeg = rate * (bonds.reduce((a, b) => a + b) - bonds[0]!) + bonds.at(-1)!;
      return Math.exp(path.deflator[months]!) * Math.max(0, bonds[0]! - fixedLeg);
    };
    return {
      kind: "swaption",
      months,
      tenor,
      price: annuity * volatility * Math.sqrt(expiry / (2 * Math.PI)),
      isQuoted: Boolean(swaptions),
      deflatedPayoff,
    };
  });
}

export function reprice(settings: ScenarioSettings, market: Market, curve: Curve): Repriced[] {
  const last = market.kind === "given" ? market.months.at(-1)! : Infinity;
  const instruments = [
    ...martingales(curve, YEARS),
    ...equityOptions(settings, market),
    ...swaptions(settings, market, curve),
  ].filter(({ months, price }) => months <= last && price > 0);
  const [bounds, horizon] = [batchBounds(settings), Math.max(1, ...instruments.map(({ months }) => months))];
  const tallies = instruments.map(() => ({ sum: 0, squares: 0, means: new Float64Array(bounds.length - 1) }));
  for (let batch = 0; batch < bounds.length - 1; batch++) {
    for (const path of pathsOf(market, settings, batch, horizon)) {
      instruments.forEach(({ deflatedPayoff, price }, index) => {
        const [tally, gap] = [tallies[index]!, deflatedPayoff(path) - price];
        tally.sum += gap;
        tally.squares += gap * gap;
        tally.means[batch]! += gap / (bounds[batch + 1]! - bounds[batch]!);
      });
    }
  }
  const { count } = settings;
  return instruments.map((instrument, index) => {
    const { sum, squares, means } = tallies[index]!;
    const plainError = Math.sqrt(Math.max(0, squares / count - (sum / count) ** 2) / count);
    return {
      ...instrument,
      simulated: instrument.price + sum / count,
      standardError: standardError(means),
      plainError,
    };
  });
}
