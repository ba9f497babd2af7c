// Terms as markets quote them: 1W, 1.5 Month, 1Y6M, P10Y, 10-year, overnight.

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

/** In years. Nothing for a bare number, whose unit the table must give. */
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
