// The two volatilities of a set of scenarios: which products they move, whether they are given, and how they are shocked.
import { hasAccount, hasSeparateAccount, isIndexLinked } from "../products/registry.js";
import type { Economics, ScenarioSettings } from "../run/economics.js";
import type { Product } from "../run/product.js";
import { type Market, economicsOf, marketOf } from "./market.js";

export const VOLATILITIES = ["equity_volatility", "rate_volatility"] as const;
export type Volatility = (typeof VOLATILITIES)[number];

type Terms = Pick<Product, "type" | "equity_share" | "guarantees">;

/** The volatility that gives a product's guarantee its time value. A fund with no equity earns cash, and so follows rates. */
export function drivingVolatility(product: Terms): Volatility | undefined {
  const { equity_share, guarantees = {} } = product;
  if (!hasAccount(product)) return undefined;
  if (!hasSeparateAccount(product)) return isIndexLinked(product) ? "equity_volatility" : "rate_volatility";
  if (!Object.values(guarantees).some(Boolean)) return undefined;
  return equity_share ? "equity_volatility" : "rate_volatility";
}

/** Rates move every guarantee, through its discounting if nothing else. */
export function respondsTo(product: Terms, volatility: Volatility): boolean {
  const driving = drivingVolatility(product);
  return driving === volatility || (driving !== undefined && volatility === "rate_volatility");
}

const QUOTES = { equity_volatility: "equity_options", rate_volatility: "swaptions" } as const;

/** Whether a volatility is stated, even as nil, or fitted to quotes. */
export const hasVolatility = (
  settings: Partial<Record<Volatility | (typeof QUOTES)[Volatility], unknown>>,
  volatility: Volatility,
): boolean => (settings[volatility] ?? settings[QUOTES[volatility]]) !== undefined;

function scaledSettings(settings: ScenarioSettings, equity: number, rates: number): ScenarioSettings {
  const scaled = <Quote extends { volatility: number }>(
    quotes: readonly Quote[] | undefined,
    times: number,
  ) => quotes?.map((quote) => ({ ...quote, volatility: quote.volatility * times }));
  const { rate_volatility, second_factor: second } = settings;
  return {
    ...settings,
    equity_volatility: scaled(settings.equity_volatility, equity),
    equity_options: scaled(settings.equity_options, equity),
    swaptions: scaled(settings.swaptions, rates),
    rate_volatility: rate_volatility && rate_volatility * rates,
    second_factor: second && { ...second, volatility: second.volatility && second.volatility * rates },
  };
}

/** The shocked economics are kept, because segments share a market and a fit is slow. */
const scaledEconomics = new WeakMap<Market, Map<string, Economics>>();

/**
 * A market fitted again, with each quoted or stated volatility multiplied. Equity's own volatility is solved again
 * under either shock, so that its implied volatilities stay as quoted when only the swaptions move.
 */
export function scaledMarket(
  market: Market,
  { equity_volatility = 1, rate_volatility = 1 }: Partial<Record<Volatility, number | undefined>>,
): Market {
  const economics = economicsOf(market);
  if (!economics || market.kind === "given" || (equity_volatility === 1 && rate_volatility === 1))
    return market;
  const known = scaledEconomics.get(market) ?? new Map<string, Economics>();
  const key = `${equity_volatility} ${rate_volatility}`;
  const shocked = known.get(key) ?? {
    ...economics,
    scenarios: scaledSettings(economics.scenarios!, equity_volatility, rate_volatility),
  };
  scaledEconomics.set(market, known.set(key, shocked));
  return marketOf(shocked);
}
