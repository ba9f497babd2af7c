// A rate that is upside down or has a slipped point still converts, and every figure in the total is then wrong.
import type { Warning } from "../core/checks.js";
import { Decimal } from "../core/money.js";
import { type Close, type ExchangeRates, RATE_NAMES } from "./close.js";
import { rateInWords } from "./currency.js";
import { type RateRange, usualRange } from "./exchange-history.js";

/** How many times over a rate may be outside its usual range before it is taken for a typing slip. */
const FAR_OUTSIDE = 1.5;

/** 1 within the range, and otherwise how many times over the rate is outside it. */
const outside = (rate: number, [low, high]: RateRange): number => Math.max(1, low / rate, rate / high);

function againstHistory(currency: string, rates: ExchangeRates, close: Close): string | undefined {
  const range = usualRange(currency, close.currency, close.period);
  if (!range) return undefined;
  const miss = (name: keyof ExchangeRates): number => outside(rates[name].toNumber(), range);
  const name = RATE_NAMES.reduce((a, b) => (miss(b) > miss(a) ? b : a));
  const inverseMiss = outside(1 / rates[name].toNumber(), range);
  const isInverted = inverseMiss < miss(name) && inverseMiss <= FAR_OUTSIDE;
  if (!isInverted && miss(name) <= FAR_OUTSIDE) return undefined;

  const [low, high] = range.map((bound) => new Decimal(bound).toSignificantDigits(2).toFixed());
  const found = `the ${name} exchange rate says that ${rateInWords(currency, close.currency, rates[name])}, but one ${currency} is usually worth ${low} to ${high} ${close.currency}`;
  return `${found}. Is it ${isInverted ? "inverted" : "mistyped"}? Rates under fx are ${close.currency} for one ${currency}`;
}

function againstEachOther(
  currency: string,
  { opening, average, closing }: ExchangeRates,
): string | undefined {
  const [low, high] = [Decimal.min(opening, closing), Decimal.max(opening, closing)];
  if (high.lte(low.times(1.5)) && average.gte(low.div(1.15)) && average.lte(high.times(1.15)))
    return undefined;
  const rates = `${opening.toFixed()} at the opening, ${average.toFixed()} on average and ${closing.toFixed()} at the closing`;
  return `${currency} is ${rates}, which are far apart. Is one mistyped or inverted?`;
}

export function exchangeWarnings(close: Close): Warning[] {
  return [...close.fx].flatMap(([currency, rates]) => {
    const message = againstEachOther(currency, rates) ?? againstHistory(currency, rates, close);
    return message ? [{ id: "unusual_rate", message }] : [];
  });
}
