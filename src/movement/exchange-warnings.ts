// A rate that is upside down or has a slipped point still converts, and every figure in the total is then wrong.
import { type Period, yearOf } from "../core/calendar.js";
import type { Warning } from "../core/checks.js";
import { Decimal } from "../core/money.js";
import type { Close } from "./close.js";
import { type ExchangeRates, rateInWords } from "./currency.js";
import { RATE_NAMES } from "./template.js";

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

// Where exchange rates have been, closely enough to tell one that is upside down. No figure is worked from these.
// Most are the Federal Reserve's yearly averages (release G.5A), rounded. The pound's and the other ranges are approximate.

const FIRST_YEAR = 2005;

/** Units to the US dollar in each year. These currencies are near parity with one another, so the year matters. */
// prettier-ignore
const BY_YEAR: Readonly<Record<string, readonly number[]>> = {
  AUD: [1.31, 1.33, 1.19, 1.17, 1.26, 1.09, 0.97, 0.97, 1.03, 1.11, 1.33, 1.34, 1.30, 1.34, 1.44, 1.45, 1.33, 1.44, 1.51, 1.52, 1.55],
  CAD: [1.21, 1.13, 1.07, 1.07, 1.14, 1.03, 0.99, 1.00, 1.03, 1.10, 1.28, 1.32, 1.30, 1.30, 1.33, 1.34, 1.25, 1.30, 1.35, 1.37, 1.40],
  CHF: [1.25, 1.25, 1.20, 1.08, 1.09, 1.04, 0.89, 0.94, 0.93, 0.91, 0.96, 0.98, 0.98, 0.98, 0.99, 0.94, 0.91, 0.96, 0.90, 0.88, 0.83],
  DKK: [6.00, 5.94, 5.44, 5.09, 5.36, 5.63, 5.35, 5.79, 5.62, 5.62, 6.73, 6.73, 6.60, 6.31, 6.67, 6.54, 6.29, 7.08, 6.89, 6.90, 6.61],
  EUR: [0.80, 0.80, 0.73, 0.68, 0.72, 0.75, 0.72, 0.78, 0.75, 0.75, 0.90, 0.90, 0.88, 0.85, 0.89, 0.88, 0.85, 0.95, 0.92, 0.92, 0.88],
  GBP: [0.55, 0.54, 0.50, 0.54, 0.64, 0.65, 0.62, 0.63, 0.64, 0.61, 0.65, 0.74, 0.78, 0.75, 0.78, 0.78, 0.73, 0.81, 0.80, 0.78, 0.76],
  NOK: [6.44, 6.41, 5.86, 5.64, 6.29, 6.05, 5.60, 5.82, 5.88, 6.30, 8.07, 8.39, 8.27, 8.13, 8.80, 9.43, 8.60, 9.61, 10.6, 10.8, 10.4],
  NZD: [1.42, 1.54, 1.36, 1.40, 1.57, 1.39, 1.26, 1.23, 1.22, 1.20, 1.43, 1.43, 1.41, 1.44, 1.52, 1.54, 1.41, 1.57, 1.63, 1.65, 1.72],
  SEK: [7.47, 7.37, 6.76, 6.58, 7.65, 7.21, 6.49, 6.77, 6.51, 6.86, 8.44, 8.55, 8.54, 8.69, 9.46, 9.22, 8.58, 10.1, 10.6, 10.6, 9.81],
  SGD: [1.66, 1.59, 1.51, 1.41, 1.45, 1.36, 1.26, 1.25, 1.25, 1.27, 1.37, 1.38, 1.38, 1.35, 1.36, 1.38, 1.34, 1.38, 1.34, 1.34, 1.31],
};
const LAST_YEAR = FIRST_YEAR + BY_YEAR.EUR!.length - 1;

export type RateRange = readonly [low: number, high: number];

/** Units to the US dollar: the lowest and highest of those years. */
// prettier-ignore
const OVER_ALL_YEARS: Readonly<Record<string, RateRange>> = {
  USD: [1, 1], AED: [3.67, 3.67], BGN: [1.3, 1.9], BMD: [1, 1], BRL: [1.67, 5.59], CLP: [480, 960], CNY: [6.15, 8.19],
  CZK: [17, 26], HKD: [7.75, 7.84], HUF: [170, 375], IDR: [8700, 16500], ILS: [3.2, 4.5], INR: [41.2, 87.1],
  JPY: [79.7, 151], KRW: [929, 1421], MXN: [10.9, 21.5], MYR: [3.06, 4.57], PHP: [42, 58], PLN: [2.4, 4.5],
  RON: [2.4, 4.7], SAR: [3.75, 3.75], THB: [30.5, 40.3], TRY: [1.3, 40], TWD: [27.9, 33], VND: [15800, 26100],
  ZAR: [6.36, 18.5],
};

/** How far one day's rate strays from its year's average, and how much further for each year beyond the table. */
const [WITHIN_A_YEAR, EACH_YEAR_BEYOND] = [1.08, 1.02];

function toTheDollar(currency: string, year: number): RateRange | undefined {
  const rate = BY_YEAR[currency]?.[year - FIRST_YEAR];
  return rate ? [rate, rate] : OVER_ALL_YEARS[currency];
}

/** What one unit of `from` was usually worth in `to` around a period, if both currencies are listed. */
function usualRange(from: string, to: string, period: Period): RateRange | undefined {
  const [start, end] = [yearOf(period.from), yearOf(period.to)];
  const listed = (year: number): number => Math.min(Math.max(year, FIRST_YEAR), LAST_YEAR);
  const rates: number[] = [];
  for (let year = listed(Math.min(start, LAST_YEAR - 1)); year <= listed(end + 1); year++) {
    const [a, b] = [toTheDollar(from, year), toTheDollar(to, year)];
    if (!a || !b) return undefined;
    rates.push(b[0] / a[1], b[1] / a[0]);
  }
  const margin = WITHIN_A_YEAR * EACH_YEAR_BEYOND ** Math.max(0, end - LAST_YEAR, FIRST_YEAR - start);
  return [Math.min(...rates) / margin, Math.max(...rates) * margin];
}
