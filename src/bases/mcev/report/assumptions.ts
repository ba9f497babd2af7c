// The two runs' assumptions side by side, each with the step in which a change to it shows.
import { spotCurve } from "../../../valuation/curves/curve.js";
import { spotRates } from "../../../valuation/curves/reference-curve.js";
import { solvedAlpha } from "../../../valuation/curves/smith-wilson.js";
import { inPolicyYear } from "../../../valuation/products/decrements.js";
import type { Economics } from "../../../valuation/run/economics.js";
import type { CapitalFactors, MortalityBasis, Product } from "../../../valuation/run/product.js";
import { type Run, type Segment, productsOf } from "../../../valuation/run/run.js";
import {
  type Comparison,
  type Pair,
  furtherTerms,
  pairs,
  scenarioRows,
  tableWording,
} from "./keyed-assumptions.js";

export type { Comparison };

export interface AssumptionGroup {
  readonly title: string;
  /** The segments that these assumptions bear on. */
  readonly segments: readonly string[];
  readonly rows: readonly Comparison[];
}

function comparer<Source>(pair: Pair<Source>) {
  return (
    name: string,
    kind: Comparison["kind"],
    step: string | undefined,
    read: (source: Source) => number | string | undefined,
  ): Comparison => {
    const [opening, closing] = pair.map((source) => source && read(source));
    return { name, kind, opening, closing, changed: opening !== closing, step };
  };
}

const isUsed = ({ opening, closing }: Comparison): boolean => Boolean(opening) || Boolean(closing);

function segmentRows(pair: Pair<Segment>): Comparison[] {
  const compare = comparer(pair);
  return [
    compare("Tax rate", "rate", "tax_rate", (s) => s.assumptions.tax_rate),
    compare("Investment expenses", "rate", "expense_basis", (s) => s.assumptions.investment_expense),
    compare("Cost of capital", "rate", "capital_basis", (s) => s.assumptions.cost_of_capital),
    compare("Liquidity premium", "rate", "interest_rates", (s) => s.assumptions.liquidity_premium),
    ...[
      compare(
        "Credit spread behind it",
        "rate",
        "interest_rates",
        (s) => s.assumptions.liquidity_formula?.spread,
      ),
      compare(
        "Its application ratio",
        "rate",
        "interest_rates",
        (s) => s.assumptions.liquidity_formula?.application_ratio,
      ),
      compare(
        "Its grading to nil",
        "text",
        "interest_rates",
        ({ assumptions: { liquidity_grading: years } }) => years && `years ${years.from} to ${years.to}`,
      ),
    ].filter(isUsed),
    // The bridge uses only the opening values of these two.
    compare("Expected excess return", "rate", undefined, (s) => s.assumptions.expected_excess_return),
    compare(
      "Shareholders' share of it on reserves",
      "rate",
      undefined,
      (s) => s.assumptions.shareholder_share,
    ),
  ];
}

function productRows(pair: Pair<Product>): Comparison[] {
  const compare = comparer(pair);
  const table = (
    name: string,
    step: string,
    assumptionsOf: (product: Product) => MortalityBasis | undefined,
  ): Comparison => {
    const hashes = compare(
      name,
      "text",
      step,
      (p) => assumptionsOf(p) && assumptionsOf(p)!.table.F.hash + assumptionsOf(p)!.table.M.hash,
    );
    return {
      ...compare(name, "text", step, (p) => assumptionsOf(p) && tableWording(assumptionsOf(p)!)),
      changed: hashes.changed,
    };
  };
  const byYear = (name: string, step: string, key: "lapse" | "commission"): Comparison[] => {
    const years = Math.max(...pair.map((product) => product?.[key].length ?? 0));
    return Array.from({ length: years }, (_, k) =>
      compare(`${name}, year ${k + 1}${k === years - 1 ? " on" : ""}`, "rate", step, (p) =>
        inPolicyYear(p[key], k),
      ),
    );
  };
  const capital = (name: string, key: "required_capital" | "non_hedgeable_capital"): Comparison[] =>
    (["reserve", "sum_at_risk", "premium"] satisfies (keyof CapitalFactors)[]).map((base) =>
      compare(`${name}, on ${base.replaceAll("_", " ")}`, "rate", "capital_basis", (p) => p[key][base]),
    );

  return [
    table("Mortality table", "mortality_basis", (p) => p.mortality),
    compare("Mortality, share of table", "rate", "mortality_basis", (p) => p.mortality.factor),
    ...byYear("Lapse rate", "lapse_basis", "lapse"),
    ...byYear("Commission", "expense_basis", "commission"),
    ...[
      compare("Acquisition expense, per policy", "amount", undefined, (p) => p.expenses.acquisition),
      compare(
        "Maintenance expense, per policy a year",
        "amount",
        "expense_basis",
        (p) => p.expenses.maintenance,
      ),
      compare("Expenses, share of premium", "rate", "expense_basis", (p) => p.expenses.premium),
      compare("Surrender value, share of reserve", "rate", "surrender_basis", (p) => p.surrender_value),
      table("Reserving table", "reserve_basis", (p) => p.reserve),
      compare("Reserving mortality, share of table", "rate", "reserve_basis", (p) => p.reserve?.factor),
      compare("Reserving interest", "rate", "reserve_basis", (p) => p.reserve?.interest),
      ...capital("Required capital", "required_capital"),
      ...capital("Non-hedgeable capital", "non_hedgeable_capital"),
      ...furtherTerms(pair),
    ].filter(isUsed),
  ];
}

/** At a term that only the other run gives, a spot rate is the one that the valuation interpolates. */
function givenRate({ curve, method }: Economics, term: number): number | undefined {
  const isPlain = !method.swap_payments && !method.smith_wilson;
  const given = isPlain && curve.length === 1 ? curve[0] : curve.find((point) => point.term === term);
  if (given || !isPlain) return given?.rate;
  return Number(Math.expm1(-spotCurve(curve, 0)(12 * term) / term).toFixed(8));
}

function alphaOf(economics: Economics): number | undefined {
  const fit = economics.method.smith_wilson;
  return fit && (fit.alpha ?? solvedAlpha(spotRates(economics), fit));
}

function economicRows(pair: Pair<Economics>): Comparison[] {
  const compare = comparer(pair);
  const terms = [...new Set(pair.flatMap((economics) => economics?.curve.map(({ term }) => term) ?? []))];
  const wording = (term: number): string =>
    terms.length === 1 ? "all terms" : `${Number(term.toFixed(4))} ${term === 1 ? "year" : "years"}`;
  const kinds = new Set(
    pair.flatMap((economics) => (economics ? [economics.method.swap_payments ? "Par swap" : "Spot"] : [])),
  );
  return [
    compare("Expense inflation", "rate", "inflation", (e) => e.inflation),
    ...[
      compare("Swap payments a year", "number", "interest_rates", (e) => e.method.swap_payments),
      compare(
        "Smith-Wilson ultimate forward rate",
        "rate",
        "interest_rates",
        (e) => e.method.smith_wilson?.ufr,
      ),
      compare("Smith-Wilson alpha, with no premium", "number", "interest_rates", alphaOf),
      ...scenarioRows(pair),
    ].filter(isUsed),
    ...terms
      .sort((a, b) => a - b)
      .map((term) =>
        compare(
          `${kinds.size > 1 ? "Given" : [...kinds][0]} rate, ${wording(term)}`,
          "rate",
          "interest_rates",
          (e) => givenRate(e, term),
        ),
      ),
  ];
}

/** What is in one run only has not changed: it has come or gone, and no basis step shows it. */
function group<Value>(
  title: string,
  segments: readonly string[],
  pair: Pair<Value>,
  rowsOf: (pair: Pair<Value>) => Comparison[],
): AssumptionGroup {
  if (pair[0] && pair[1]) return { title, segments, rows: rowsOf(pair) };
  const rows = rowsOf(pair).map((row) => ({ ...row, changed: false }));
  return { title: `${title} (only in the ${pair[0] ? "opening" : "closing"} run)`, segments, rows };
}

export function compareAssumptions(opening: Run, closing: Run): AssumptionGroup[] {
  const segments = pairs([opening.segments, closing.segments]).flatMap(([segment, pair]) => [
    group(segment, [segment], pair, segmentRows),
    ...pairs([productsOf(pair[0]), productsOf(pair[1])])
      .sort(([a], [b]) => (a < b ? -1 : 1))
      .map(([name, products]) =>
        group(`${segment}: ${name}, ${(products[0] ?? products[1])!.type}`, [segment], products, productRows),
      ),
  ]);
  const currencies = new Set(
    [...opening.segments.values(), ...closing.segments.values()].map(({ currency }) => currency),
  );
  const economics = [...currencies].map((currency) =>
    group(
      `Economic assumptions, ${currency}`,
      [...opening.segments].filter(([, segment]) => segment.currency === currency).map(([name]) => name),
      [opening.economics.get(currency), closing.economics.get(currency)],
      economicRows,
    ),
  );
  return [...segments, ...economics];
}
