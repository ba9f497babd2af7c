// Whether a curve's figures are what they are taken for, judged on the curve as a whole.
import path from "node:path";
import type { Place } from "../../core/errors.js";
import { Decimal, formatPercent } from "../../core/money.js";
import type { TableReading } from "../../core/reading.js";
import { highest, lowest } from "../../core/statistics.js";
import type { SpotRate } from "../../valuation/run/economics.js";
import { type Problems, quote } from "../problems.js";
import type { TableSource } from "../table/source.js";
import { Fault, RETURN_RATE, isWithin, parseNumber } from "../values/values.js";
import type { CurveFile } from "./curve-file.js";
import { type Quotes, asAnnualRates, statedQuotes } from "./quotes.js";

export interface QuotedRate extends SpotRate {
  readonly place: Place;
}

/** The last slope goes on for a century, so a slip in the last rate would swamp a long projection. */
const LAST_FORWARD = { min: -0.2, max: 1 };

/** Discount factors start near 1 and imply a steady curve, as rates in percent would not. */
function looksLikeFactors(points: readonly SpotRate[], unit: number): boolean {
  const factors = points.map(({ term, rate }) => ({ term, rate: rate / unit }));
  const implied = asAnnualRates(factors, "discount_factor").map(({ rate }) => rate);
  const [least, most] = [lowest(implied), highest(implied)];
  const falls = factors.at(-1)!.rate < factors[0]!.rate || factors[0]!.rate > 1;
  return (
    points.length > 2 && falls && least > -0.012 && most < 0.2 && most - least < 0.03 + Math.max(0, least)
  );
}

function wholeCurveFault(
  points: readonly SpotRate[],
  rate: number,
  { scale }: TableSource,
): string | undefined {
  const given = scale?.rate;
  const scaled = (by: number): string => `scale: {rate: ${(given ?? new Decimal(1)).div(by).toFixed()}}`;
  if (looksLikeFactors(points, 1))
    return "the figures look like discount factors. If so, give quotes: discount_factor";
  if (looksLikeFactors(points, 100))
    return `the figures look like prices per 100. If so, give quotes: discount_factor and ${scaled(100)}`;
  const mostlyAbove = (limit: number): boolean =>
    2 * points.filter(({ rate }) => Math.abs(rate) > limit).length > points.length;
  const fits = (by: number): boolean => points.every(({ rate }) => isWithin(rate / by, RETURN_RATE));
  if (mostlyAbove(60) && fits(10_000)) return `the whole curve is in basis points. Give ${scaled(10_000)}`;
  if (!mostlyAbove(0.2) || !fits(100)) return undefined;
  if (given) return `the whole curve is in percent once scaled. Give ${scaled(100)} instead`;
  return `the whole curve is in percent. Rates are decimals: write ${rate}% as ${Number(`${rate}e-2`)}, or give ${scaled(100)}`;
}

export function checkRange(
  points: readonly QuotedRate[],
  quotes: Quotes | undefined,
  source: TableSource,
  problems: Problems,
): void {
  if (quotes === "discount_factor") {
    const implied = asAnnualRates(points, quotes);
    const odd = points.find((_, index) => !isWithin(implied[index]!.rate, RETURN_RATE));
    const advice =
      odd && looksLikeFactors(points, 100) ? ". For prices per 100, give scale: {rate: 0.01}" : "";
    if (odd)
      problems.add(odd.place, `${odd.rate} as a discount factor implies a rate outside -10% to 60%${advice}`);
    return;
  }
  const outside = points.filter(({ rate }) => !isWithin(rate, RETURN_RATE));
  const whole = outside[0] && wholeCurveFault(points, outside[0].rate, source);
  if (whole) return problems.add(outside[0]!.place, whole);
  for (const { rate, place } of outside) {
    const fault = parseNumber(String(rate), RETURN_RATE);
    if (fault instanceof Fault) problems.add(place, fault.message);
  }
}

export function checkLastForward(
  curve: readonly SpotRate[],
  { rate, place }: QuotedRate,
  problems: Problems,
): void {
  const [before = { term: 0, rate: 0 }, last] = [curve.at(-2), curve.at(-1)!];
  const growth = last.term * Math.log1p(last.rate) - before.term * Math.log1p(before.rate);
  const forward = Math.expm1(growth / (last.term - before.term));
  if (isWithin(forward, LAST_FORWARD)) return;
  const implied = Number.isFinite(forward)
    ? `a forward rate of ${formatPercent(forward)}`
    : "an infinite forward rate";
  problems.add(place, `${rate} implies ${implied} for all later years. Expected -20% to 100%`);
}

export const rateHeading = ({ columns }: TableReading): string =>
  columns.find(({ column }) => column === "rate")?.heading ?? "";

/**
 * The message for a file that says its figures are not annual spot rates, when `quotes` is not given. The heading of the
 * rates is sure evidence. A title or a file's name may speak of something else, such as the rates' source.
 */
export function otherQuotes(
  record: TableReading,
  { source, rateHeading: heading = rateHeading(record) }: CurveFile,
): { message: string; isSure: boolean } | undefined {
  const { titles, sheet = "" } = record;
  const described = [...titles, sheet].join(" ");
  for (const text of [heading, ...titles, sheet, path.basename(source.named)]) {
    const stated = statedQuotes(text, text === heading ? "" : `${heading} ${described}`);
    if (!stated) continue;
    return {
      message: `says ${quote(text)}, and its figures are taken as annual effective spot rates. If they are ${stated.what}, ${stated.advice}. If not, give quotes: spot`,
      isSure: text === heading && stated.isFirm,
    };
  }
  return undefined;
}

/** Markets quote terms in months at 3, 6, 12, 24 and 60, which no curve in years has alone. */
export function looksLikeMonths(terms: readonly number[]): boolean {
  const long = terms.filter((term) => term > 12);
  return (
    long.length > 1 &&
    long.at(-1)! >= 36 &&
    long.every((term) => term % 6 === 0) &&
    long.some((term) => term % 10)
  );
}

/** Even the lowest curves that markets have seen reach 0.1% at some term. */
export function looksScaledTwice(curve: readonly SpotRate[], { scale }: TableSource): boolean {
  const most = highest(curve.map(({ rate }) => Math.abs(rate)));
  return Boolean(scale?.rate?.abs().lt(1)) && most > 0 && most < 0.001;
}
