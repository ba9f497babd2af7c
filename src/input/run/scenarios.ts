// A currency's `scenarios`, with the quotes or the paths that it names.
import type { z } from "zod";
import { formatCount } from "../../core/money.js";
import { recordOf } from "../../core/records.js";
import {
  DEFAULT_YIELD_TERM,
  PATH_VECTORS,
  type ScenarioFile,
  type ScenarioSettings,
  type SwaptionQuote,
  type TermVolatility,
} from "../../valuation/run/economics.js";
import { isPricedByFile } from "../../valuation/scenarios/repricing.js";
import { LIMITS } from "../limits.js";
import { type Reading, type TableSource, sourceAt, tableSource } from "../table/source.js";
import { readTable, streamTable } from "../table/table.js";
import { Fault, RETURN_RATE, type Range, SHARE, parseNumber, ratioUpTo } from "../values/values.js";
import { keyed, mapping, number, scalar, shorthand } from "../yaml/schema-parts.js";
import type { KeyPath, YamlFile } from "../yaml/yaml-file.js";
import { MONTH } from "./projection.js";

const TERM: Range = { min: 0.08, max: 100 };
const EQUITY_VOLATILITY = ratioUpTo(1.5);
const correlation = number({ min: -1, max: 1, ratio: true });
const [rateVolatility, meanReversion] = [number(ratioUpTo(0.1)), number({ min: 0, max: 5, ratio: true })];

const term = scalar("a term in years", (text) => parseNumber(text, TERM));
const byTerm = (a: TermVolatility, b: TermVolatility): number => a.term - b.term;
const hasDistinctMonths = (quotes: readonly TermVolatility[]): boolean =>
  new Set(quotes.map(({ term }) => Math.round(12 * term))).size === quotes.length;

const GENERATOR_KEYS = [
  "count",
  "seed",
  "rate_volatility",
  "mean_reversion",
  "second_factor",
  "equity_volatility",
  "correlation",
] as const;

export const scenariosSchema = mapping({
  count: number({ min: 2, max: LIMITS.scenarios, whole: true }).optional(),
  seed: number({ min: 0, max: 2 ** 32 - 1, whole: true }).optional(),
  rate_volatility: rateVolatility.optional(),
  mean_reversion: meanReversion.optional(),
  second_factor: mapping({
    volatility: rateVolatility.optional(),
    mean_reversion: meanReversion.optional(),
    correlation: correlation.optional(),
  }).optional(),
  swaptions: tableSource.optional(),
  equity_volatility: shorthand((volatility) => ({ 1: volatility }), keyed(term, number(EQUITY_VOLATILITY)))
    .transform((given) =>
      Object.entries(given)
        .map(([years, volatility]) => ({ term: Number(years), volatility }))
        .sort(byTerm),
    )
    .refine(hasDistinctMonths, "has two terms in one month")
    .optional(),
  equity_options: tableSource.optional(),
  correlation: correlation.optional(),
  tolerance: number(SHARE).default(0.1),
  real_world: mapping({
    equity_premium: number(RETURN_RATE).default(0),
    term_premium: number(RETURN_RATE).default(0),
  }).optional(),
  paths: tableSource.optional(),
  yield_term: number({ min: 1, max: 50, whole: true }).optional(),
}).superRefine((given, context) => {
  const refuse = (key: string, message: string): void =>
    context.addIssue({ code: "custom", path: [key], message });
  for (const key of GENERATOR_KEYS)
    if (given.paths && given[key] !== undefined)
      refuse(key, "is for mcev's own generator, and these scenarios come from paths");
  if (!given.paths && given.yield_term)
    refuse("yield_term", "is for the yields in paths, which is not given");
  if (given.equity_volatility && given.equity_options)
    refuse("equity_volatility", "would be fitted to equity_options. Give one or the other");
});

async function readQuotes<Quote>(
  source: TableSource,
  reading: Reading,
  ranges: Record<keyof Quote & string, Range>,
): Promise<Quote[] | undefined> {
  const columns = Object.keys(ranges) as (keyof Quote & string)[];
  const seen = new Map<string, number>();
  const { rows, clean } = await readTable(source, reading, {
    required: columns,
    optional: [],
    numbers: columns,
    read(row) {
      const quote = recordOf(columns, (column) => row.float(column, ranges[column]));
      const key = columns
        .slice(0, -1)
        .map((column) => Math.round(12 * quote[column]))
        .join();
      if (row.valid && seen.has(key)) row.fail(columns[0], `is already quoted in row ${seen.get(key)}`);
      seen.set(key, row.number);
      return quote as Quote;
    },
  });
  if (clean && !rows.length) reading.problems.add({ file: source.shown }, "has no quotes");
  return clean && rows.length ? rows : undefined;
}

function gridFault(
  scenarios: ReadonlyMap<string, ReadonlyMap<number, unknown>>,
  months: readonly number[],
): Fault | undefined {
  if (scenarios.size < 2 || months.length < 2 || months[0] !== 0)
    return new Fault("expected at least two scenarios, each with month 0 and a later one");
  for (const [name, points] of scenarios) {
    const missing = months.find((month) => !points.has(month));
    if (missing !== undefined)
      return new Fault(`the scenario ${name} has no month ${missing}, which others have`);
  }
  return undefined;
}

async function readPaths(source: TableSource, reading: Reading): Promise<ScenarioFile | undefined> {
  const scenarios = new Map<string, Map<number, number>>();
  const values = recordOf(PATH_VECTORS, (): number[] => []);
  const reportsBefore = reading.problems.reports;
  const positive: Range = { min: 1e-30, max: 1e30 };
  const batches = streamTable(source, reading, {
    required: ["scenario", "month", "deflator", "equity"],
    optional: ["yield"],
    numbers: ["month", ...PATH_VECTORS],
    fullRows: true,
    read(row) {
      const name = row.name("scenario");
      const month = row.float("month", MONTH);
      const deflator = row.float("deflator", positive);
      const points = scenarios.get(name) ?? new Map<number, number>();
      if (row.valid && points.has(month)) row.fail("month", `${month} comes twice in the scenario ${name}`);
      if (row.valid && month === 0 && deflator !== 1)
        row.fail("deflator", `is ${deflator} at month 0. Expected 1`);
      scenarios.set(name, points.set(month, values.deflator.push(deflator) - 1));
      values.equity.push(row.float("equity", positive));
      if (row.hasColumn("yield")) values.yield.push(row.float("yield", { min: -0.5, max: 1, ratio: true }));
    },
  });
  while (!(await batches.next()).done) {
    if (values.deflator.length <= LIMITS.scenarioRows && scenarios.size <= LIMITS.scenarios) continue;
    reading.problems.add(
      { file: source.shown },
      `has more than ${formatCount(LIMITS.scenarioRows)} rows or ${formatCount(LIMITS.scenarios)} scenarios`,
    );
    await batches.return(undefined);
  }
  if (reading.problems.reports > reportsBefore) return undefined;

  const months = [...new Set([...scenarios.values()].flatMap((points) => [...points.keys()]))].sort(
    (a, b) => a - b,
  );
  const fault = gridFault(scenarios, months);
  if (fault) return void reading.problems.add({ file: source.shown }, fault.message);
  const names = [...scenarios.keys()].sort((a, b) => a.length - b.length || (a < b ? -1 : 1));
  const places = names.flatMap((name) => months.map((month) => scenarios.get(name)!.get(month)!));
  return {
    months: Int32Array.from(months),
    ...recordOf(PATH_VECTORS, (vector) =>
      Float64Array.from(values[vector].length ? places : [], (at) => values[vector][at]!),
    ),
  };
}

/** Reads a currency's scenarios. The settings are complete only if no problem was reported. */
export async function readScenarios(
  yaml: YamlFile,
  reading: Reading,
  given: z.output<typeof scenariosSchema>,
  path: KeyPath,
): Promise<ScenarioSettings> {
  const source = (key: "swaptions" | "equity_options" | "paths"): TableSource =>
    sourceAt(yaml, given[key]!, ...path, key);
  const swaptions =
    given.swaptions &&
    (await readQuotes<SwaptionQuote>(source("swaptions"), reading, {
      expiry: TERM,
      tenor: { min: 1, max: 50, whole: true },
      volatility: { min: 1e-6, max: 0.05, ratio: true },
    }));
  const options =
    given.equity_options &&
    (await readQuotes<TermVolatility>(source("equity_options"), reading, {
      term: TERM,
      volatility: EQUITY_VOLATILITY,
    }));
  const paths = given.paths && (await readPaths(source("paths"), reading));
  if (paths && swaptions) {
    const term = given.yield_term ?? DEFAULT_YIELD_TERM;
    const fault = !paths.yield.length
      ? "cannot be tested, since paths has no yield column. Add one, or leave swaptions out"
      : !swaptions.some((quote) => isPricedByFile(quote, paths.months, term)) &&
        `has no quote that paths can price. Expected one with a tenor of ${term} years, as the file's yields have, that expires at one of the file's months`;
    if (fault) reading.problems.add(yaml.place(...path, "swaptions"), fault);
  }
  return {
    ...given,
    count: paths ? paths.deflator.length / paths.months.length : (given.count ?? 1000),
    seed: given.seed ?? 0,
    correlation: given.correlation ?? 0,
    swaptions: swaptions?.sort((a, b) => a.expiry - b.expiry || a.tenor - b.tenor),
    equity_options: options?.sort(byTerm),
    paths,
  };
}
