// Reads and checks the economics of one currency in run.yaml: its curve, and the volatilities of its scenarios.
import { z } from "zod";
import type { IsoDate } from "../../core/calendar.js";
import type { Place } from "../../core/errors.js";
import { CurveError } from "../../valuation/curves/curve.js";
import { referenceCurve } from "../../valuation/curves/reference-curve.js";
import type { Economics } from "../../valuation/run/economics.js";
import type { SegmentAssumptions } from "../../valuation/run/run.js";
import { marketOf } from "../../valuation/scenarios/market.js";
import { drivingVolatility, hasVolatility } from "../../valuation/scenarios/volatilities.js";
import { readCurve } from "../curves/curve.js";
import { asAnnualRates } from "../curves/quotes.js";
import { type Problems, listOf } from "../problems.js";
import { type Reading, sourceAt } from "../table/source.js";
import { date } from "../yaml/schema-parts.js";
import type { YamlFile } from "../yaml/yaml-file.js";
import { MONTH } from "./projection.js";
import type { RunYaml } from "./run-schema.js";
import { readScenarios } from "./scenarios.js";

/** The time to fit a curve grows with the cube of the number of terms, and more terms would add only noise. */
const MOST_FITTED_TERMS = 250;

const runDate = ({ data }: YamlFile): IsoDate | undefined => z.object({ date }).safeParse(data).data?.date;

async function readRates(
  yaml: YamlFile,
  reading: Reading,
  currency: string,
  { curve, inflation }: RunYaml["economics"][string],
): Promise<Economics | undefined> {
  const { rate, column, quotes, term_unit, payments_per_year = 1, smith_wilson, ...given } = curve;
  const source = sourceAt(
    yaml,
    { ...given, ...(column && { columns: { ...given.columns, rate: column } }) },
    "economics",
    currency,
    "curve",
  );
  const rates =
    rate === undefined
      ? await readCurve(source, reading, !smith_wilson, { quotes, termUnit: term_unit, date: runDate(yaml) })
      : { curve: asAnnualRates([{ term: 1, rate }], quotes) };
  if (!rates) return undefined;
  const swap_payments = quotes === "par_swap" ? payments_per_year : undefined;
  if (!smith_wilson) return { ...rates, method: { swap_payments }, inflation };

  const { last_liquid_point = Infinity, ...fit } = smith_wilson;
  const liquid = rates.curve.filter(({ term }) => term <= last_liquid_point);
  const fault =
    rate !== undefined || !liquid.length || liquid.length > MOST_FITTED_TERMS
      ? `expected a table with 1 to ${MOST_FITTED_TERMS} rates to fit, up to any last_liquid_point`
      : (fit.convergence_point ?? Infinity) <= liquid.at(-1)!.term &&
        "the convergence_point is not after the last liquid point";
  if (!fault) return { ...rates, curve: liquid, method: { swap_payments, smith_wilson: fit }, inflation };
  reading.problems.add(yaml.place("economics", currency, "curve", "smith_wilson"), fault);
  return undefined;
}

export async function readEconomics(
  yaml: YamlFile,
  reading: Reading,
  currency: string,
  given: RunYaml["economics"][string],
): Promise<Economics | undefined> {
  const path = ["economics", currency, "scenarios"];
  const rates = await readRates(yaml, reading, currency, given);
  const scenarios = given.scenarios && (await readScenarios(yaml, reading, given.scenarios, path));
  if (!rates || !scenarios) return rates;
  const economics = { ...rates, scenarios };
  try {
    marketOf(economics);
  } catch (error) {
    if (!(error instanceof CurveError)) throw error;
    reading.problems.add(yaml.place(...path), error.message);
  }
  return economics;
}

/** Bootstrapping and fitting can fail on rates that are each plausible, and the premium plays a part. */
export function checkCurve(
  economics: Economics,
  assumptions: SegmentAssumptions,
  place: Place,
  problems: Problems,
): void {
  try {
    const curve = referenceCurve(economics, assumptions.liquidity_premium, assumptions.liquidity_grading);
    for (let month = 0; month <= MONTH.max; month++) {
      if (!Number.isFinite(curve(month)))
        throw new CurveError(
          `the fitted discount factor is not positive at month ${month}. Raise alpha, or check the last rates`,
        );
    }
  } catch (error) {
    if (!(error instanceof CurveError)) throw error;
    problems.add(place, error.message);
  }
}

const WORDING = {
  equity_volatility: { market: "equity", quotes: "equity_options" },
  rate_volatility: { market: "interest rates", quotes: "swaptions" },
} as const;

/** Scenarios that leave out a guarantee's volatility would value the guarantee as if nothing moved. */
export function checkVolatilities(
  yaml: YamlFile,
  { economics, segments }: RunYaml,
  problems: Problems,
): void {
  for (const [currency, { scenarios }] of Object.entries(economics)) {
    if (!scenarios || scenarios.paths) continue;
    const products = Object.values(segments)
      .filter((segment) => segment.currency === currency)
      .flatMap(({ products = {} }) => Object.entries(products));
    const needs = (volatility: keyof typeof WORDING, isGiven: boolean, ...key: string[]): void => {
      const names = new Set(
        products.flatMap(([name, terms]) => (drivingVolatility(terms) === volatility ? [name] : [])),
      );
      if (isGiven || !names.size) return;
      const { market, quotes } = WORDING[volatility];
      problems.add(
        yaml.place("economics", currency, "scenarios", ...key),
        `is missing, and the guarantees of ${listOf([...names])} depend on ${market}. Give it, or ${quotes} to fit it to. If it is truly nil, write 0`,
      );
    };
    for (const volatility of ["equity_volatility", "rate_volatility"] as const)
      needs(volatility, hasVolatility(scenarios, volatility), volatility);
    const { second_factor: second, swaptions } = scenarios;
    if (second)
      needs("rate_volatility", (second.volatility ?? swaptions) !== undefined, "second_factor", "volatility");
  }
}
