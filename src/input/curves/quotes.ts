// How markets quote a curve: its kinds of rate, and its terms, such as 1W, 1Y6M or overnight.
// Every kind of rate but a par swap rate becomes an annual effective spot rate as it is read.
import type { SpotRate } from "../../valuation/run/economics.js";

export const QUOTES = ["spot", "continuous", "semiannual", "forward", "discount_factor", "par_swap"] as const;
export type Quotes = (typeof QUOTES)[number];

/** Each forward rate is annual effective, and runs from the term before to its own. */
function fromForwards(forwards: readonly SpotRate[]): number[] {
  let [growth, from] = [0, 0];
  return forwards.map(({ term, rate }) => {
    growth += (term - from) * Math.log1p(rate);
    from = term;
    return Math.expm1(growth / term);
  });
}

function annualRates(quoted: readonly SpotRate[], quotes: Quotes): number[] {
  switch (quotes) {
    case "spot":
    case "par_swap":
      return quoted.map(({ rate }) => rate);
    case "continuous":
      return quoted.map(({ rate }) => Math.expm1(rate));
    case "semiannual":
      return quoted.map(({ rate }) => rate + (rate * rate) / 4);
    case "forward":
      return fromForwards(quoted);
    case "discount_factor":
      return quoted.map(({ term, rate }) => Math.expm1(-Math.log(rate) / term));
  }
}

/**
 * Converts figures that are in order of term, all after 0. Par swap rates stay as they are, since the valuation
 * bootstraps them.
 */
export function asAnnualRates(quoted: readonly SpotRate[], quotes: Quotes = "spot"): SpotRate[] {
  return annualRates(quoted, quotes).map((rate, index) => ({ term: quoted[index]!.term, rate }));
}

export interface StatedQuotes {
  readonly what: string;
  readonly advice: string;
  /** Whether the evidence is firm. It is not where the words also describe spot rates, as "swap curve" does. */
  readonly isFirm: boolean;
}

const SPOT = /spot|zero|\bzc\b/i;
const ANNUAL = /(?<!semi.?)annual(?:ly)?[ _-](?:eff|comp)|(?:effective|compound\w*:?) annual/i;

/**
 * What a heading or a title says the figures are, where that is not annual effective spot rates. `context` is the
 * rest of what the file says of them, which may overrule it.
 */
export function statedQuotes(written: string, context: string): StatedQuotes | undefined {
  const text = written.replace(/_|(?<=[a-z])(?=[A-Z])/g, " ").replace(/(?:ultimate|long.term) forward/gi, "");
  const isSpot = SPOT.test(`${text} ${context}`);
  const stated = (what: string, setting: string, isFirm = true): StatedQuotes => ({
    what,
    advice: `give ${setting}`,
    isFirm,
  });
  if (!isSpot) {
    if (/instantaneous/i.test(text))
      return { what: "instantaneous forward rates", advice: "use the publisher's spot rates", isFirm: true };
    if (/discount.?factor|^dfs?$/i.test(text)) return stated("discount factors", "quotes: discount_factor");
    if (/\b(?:forwards?|fwds?)\b/i.test(text)) return stated("forward rates", "quotes: forward");
    if (/\bpar (?:yield|rate|swap|curve|coupon)|^par$|constant.maturity/i.test(text))
      return stated(
        "par rates",
        "quotes: par_swap, with payments_per_year: 2 for half-yearly coupons such as US Treasuries'",
      );
  }
  if (!ANNUAL.test(`${text} ${context}`)) {
    if (/continuous|\bcont\.? comp|\bstetig/i.test(text))
      return stated("continuously compounded rates", "quotes: continuous");
    if (/semi.?annual|half.yearly|bond.equivalent/i.test(text) && !/swap|coupons/i.test(text))
      return stated("rates compounded twice a year", "quotes: semiannual", isSpot);
  }
  return /\bswaps?\b/i.test(text) && !isSpot
    ? stated("par swap rates", "quotes: par_swap", /^swap ?rate$/i.test(text))
    : undefined;
}

export const TERM_UNITS = ["years", "months", "days"] as const;
export type TermUnit = (typeof TERM_UNITS)[number];

export const PER_YEAR: Readonly<Record<TermUnit, number>> = { years: 1, months: 12, days: 365 };

const UNIT_WORDS: readonly (readonly [word: RegExp, unit: TermUnit, count: number])[] = [
  [/^(?:y|yrs?|years?|j|jahre?n?|jaar|ans?|années?|años?|ann[oi]|anos?|年)$/, "years", 1],
  [/^(?:m|mos?|mths?|months?|monate?n?|mois|maand(?:en)?|mes(?:es|[ei])?)$/, "months", 1],
  [/^(?:w|wks?|weeks?|wochen?|semaines?)$/, "days", 7],
  [/^(?:d|days?|tage?n?|jours?)$/, "days", 1],
];

/** The unit that a heading such as "term (months)" or "days_to_maturity" names. */
export function termUnitIn(heading: string): TermUnit | undefined {
  const words = heading.toLowerCase().match(/\p{L}{3,}/gu) ?? [];
  return UNIT_WORDS.find(([word, , count]) => count === 1 && words.some((one) => word.test(one)))?.[1];
}

/** A tenor such as 6M in years. A bare number gives nothing, because the table must state its unit. */
export function tenorInYears(written: string): number | undefined {
  const text = written.toLowerCase().trim();
  if (text.length > 40) return undefined;
  if (/^(?:o\/?n|overnight)$/.test(text)) return 1 / PER_YEAR.days;
  const ordered = text.replace(/^p(?=\d)/, "").replace(/^(y|m|years?|months?)[ _]?(\d+)$/, "$2$1");
  const parts = [...ordered.matchAll(/(\d{1,5}(?:[.,]\d{1,2}|\.\d+)?)[ -]?(\p{L}+)\.? ?/guy)];
  if (!parts.length || parts.map(([part]) => part).join("") !== ordered) return undefined;
  let years = 0;
  for (const [, length, name] of parts) {
    const [, unit, count = 1] = UNIT_WORDS.find(([word]) => word.test(name!)) ?? [];
    if (!unit) return undefined;
    years += (Number(length!.replace(",", ".")) * count) / PER_YEAR[unit];
  }
  return years;
}
