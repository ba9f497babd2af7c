// Format 1 of a run: every key that is hashed or stored as JSON. Signed closes depend on it, so no quoted key may change.
// A new optional field may be added, because a field that is absent is neither stored nor hashed.
import type { Warning } from "../../core/checks.js";
import { contentHash, rowsHash } from "../../core/content-hash.js";
import type { Labelled } from "../../valuation/run/disclosure-inputs.js";
import type { CurveMethod, ScenarioSettings, TermVolatility } from "../../valuation/run/economics.js";
import {
  type CapitalFactors,
  type Guarantee,
  type MortalityBasis,
  type MortalityRate,
  type Product,
  mapTables,
} from "../../valuation/run/product.js";
import {
  type ModelledSegment,
  type ProjectedSegment,
  type Run,
  type Segment,
  type SegmentAssumptions,
  productsOf,
} from "../../valuation/run/run.js";
import { type Keys, hashedWarnings, storedForm } from "./keys.js";

// prettier-ignore
const MORTALITY: Keys<MortalityBasis<string>> = {
  table: ["table", { F: "F", M: "M" }], factor: "factor",
  improvement: ["improvement", { rate: "rate", base_year: "base_year", month: "month" }],
};
const CAPITAL: Keys<CapitalFactors> = { reserve: "reserve", sum_at_risk: "sum_at_risk", premium: "premium" };
// prettier-ignore
const GUARANTEE: Keys<Guarantee> = {
  charge: "charge", roll_up: "roll_up", roll_up_years: "roll_up_years", ratchet: "ratchet", ratchet_to_age: "ratchet_to_age",
};

/** A product's type has a column of its own, and each of its mortality tables is stored as the table's hash. */
// prettier-ignore
const PRODUCT: Keys<Omit<Product<string>, "type">> = {
  mortality: ["mortality", MORTALITY], lapse: "lapse", commission: "commission",
  expenses: ["expenses", { acquisition: "acquisition", acquisition_premium: "acquisition_premium",
    acquisition_benefit: "acquisition_benefit", maintenance: "maintenance", premium: "premium" }],
  premiums: ["premiums", { frequency: "frequency", years: "years", pattern: "pattern" }],
  surrender_value: "surrender_value",
  surrender_values: ["surrender_values", { issue_age: "issue_age", term_years: "term_years", year: "year", value: "value" }],
  reinsurance: ["reinsurance", { ceded: "ceded", allowance: "allowance" }],
  reserve: ["reserve", { ...MORTALITY, interest: "interest" }],
  required_capital: ["required_capital", CAPITAL], non_hedgeable_capital: ["non_hedgeable_capital", CAPITAL],
  market_risk_capital: ["market_risk_capital", CAPITAL],
  capital_shocks: ["capital_shocks", { driver: "driver", mortality: "mortality", longevity: "longevity", lapse: "lapse" }],
  equity_share: "equity_share", withdrawals: "withdrawals", trail_commission: "trail_commission",
  guarantees: ["guarantees", { maturity: ["maturity", GUARANTEE], death: ["death", GUARANTEE],
    withdrawal: ["withdrawal", { ...GUARANTEE, from_year: "from_year", rates: ["rates", { age: "age", rate: "rate" }] }] }],
  charges: ["charges", { premium: "premium", policy: "policy", policy_below: "policy_below", benefit: "benefit",
    account: "account", fund: "fund", fund_rebate: "fund_rebate" }],
  cost_of_insurance: ["cost_of_insurance", MORTALITY],
  shadow_account: ["shadow_account", { premium: "premium", policy: "policy", interest: "interest",
    cost_of_insurance: ["cost_of_insurance", MORTALITY] }],
  crediting: ["crediting", { guaranteed: "guaranteed", term: "term", spread: "spread", rate: "rate", adjustment: "adjustment" }],
  index: ["index", { participation: "participation", minimum_cap: "minimum_cap" }],
  minimum_value: ["minimum_value", { share: "share", interest: "interest" }],
  surrender_charges: ["surrender_charges", { account: "account", premium: "premium", benefit: "benefit" }],
  dynamic_lapse: ["dynamic_lapse", { in_the_money: "in_the_money", rate_gap: "rate_gap", power: "power" }],
  reserve_factors: ["reserve_factors", { account: "account", benefit: "benefit", sum_at_risk: "sum_at_risk",
    cash_value: "cash_value" }],
};

const LABELLED: Keys<Labelled> = { label: "label", amount: "amount" };

// prettier-ignore
const ASSUMPTIONS: Keys<SegmentAssumptions> = {
  tax_rate: "tax_rate", investment_expense: "investment_expense", cost_of_capital: "cost_of_capital",
  expected_excess_return: "expected_excess_return", shareholder_share: "shareholder_share",
  liquidity_premium: "liquidity_premium", liquidity_grading: ["liquidity_grading", { from: "from", to: "to" }],
  liquidity_formula: ["liquidity_formula", { spread: "spread", application_ratio: "application_ratio" }],
  risk_discount_rate: "risk_discount_rate", minimum_capital_ratio: "minimum_capital_ratio", stated_defaults: "stated_defaults",
  discount_formula: ["discount_formula", { risk_free: "risk_free", beta: "beta", equity_premium: "equity_premium",
    debt_share: "debt_share", cost_of_debt: "cost_of_debt" }],
  debt: ["debt", { share: "share", cost: "cost" }],
  assets: ["assets", { equity: "equity", property: "property", bonds: ["bonds", { month: "month", cashflow: "cashflow" }] }],
  sensitivities: ["sensitivities", { id: "id", label: "label", shock: ["shock", {
    rates: "rates", inflation: "inflation", tax_rate: "tax_rate", equity: "equity", property: "property",
    equity_volatility: "equity_volatility", rate_volatility: "rate_volatility", maintenance: "maintenance", lapse: "lapse",
    assurance_mortality: "assurance_mortality", annuity_mortality: "annuity_mortality", minimum_capital: "minimum_capital" }] }],
  shocked: ["shocked", { id: "id", net_worth_change: "net_worth_change", is_empty: "is_empty", projection: ["projection", {
    month: "month", profit: "profit", reserve: "reserve", required_capital: "required_capital",
    non_hedgeable_capital: "non_hedgeable_capital", tvfog: "tvfog" }] }],
  solvency2: ["solvency2", { own_funds: "own_funds", scr: "scr", target_ratio: "target_ratio", risk_margin: "risk_margin",
    risk_margin_share: "risk_margin_share", transitional: "transitional", assets: ["assets", LABELLED],
    best_estimate: ["best_estimate", LABELLED] }],
  ifrs: ["ifrs", { net_assets: "net_assets", adjustments: ["adjustments", LABELLED] }],
};

// prettier-ignore
const CURVE_METHOD: Keys<CurveMethod> = {
  swap_payments: "swap_payments",
  smith_wilson: ["smith_wilson", { ufr: "ufr", alpha: "alpha", convergence_point: "convergence_point" }],
};

const BY_TERM: Keys<TermVolatility> = { term: "term", volatility: "volatility" };

// prettier-ignore
const SCENARIOS: Keys<ScenarioSettings> = {
  count: "count", seed: "seed", rate_volatility: "rate_volatility", mean_reversion: "mean_reversion",
  second_factor: ["second_factor", { volatility: "volatility", mean_reversion: "mean_reversion", correlation: "correlation" }],
  swaptions: ["swaptions", { expiry: "expiry", tenor: "tenor", volatility: "volatility" }],
  equity_volatility: ["equity_volatility", BY_TERM], equity_options: ["equity_options", BY_TERM],
  correlation: "correlation", tolerance: "tolerance", yield_term: "yield_term",
  real_world: ["real_world", { equity_premium: "equity_premium", term_premium: "term_premium" }],
  paths: ["paths", { months: "months", deflator: "deflator", equity: "equity", yield: "yield" }],
};

/** The forms of the parts of a run that are stored as JSON. */
export const RUN_JSON = {
  product: storedForm(PRODUCT),
  assumptions: storedForm(ASSUMPTIONS),
  curveMethod: storedForm(CURVE_METHOD),
  scenarios: storedForm(SCENARIOS),
};

/** The fields of both kinds of segment, with the hashes that stand for its mortality tables and its policies. */
interface HashedSegment
  extends Partial<Omit<ModelledSegment, "kind" | "products">>, Partial<Omit<ProjectedSegment, "kind">> {
  readonly name: string;
  readonly kind: Segment["kind"];
  readonly products: ReadonlyMap<string, Product<string>>;
  readonly policies: string | undefined;
}

// prettier-ignore
const HASHED_RUN = storedForm<Omit<Run, "segments"> & { segments: HashedSegment[]; warnings: Warning[] | undefined }>({
  name: "name", date: "date", warnings: ["warnings", { id: "id", segment: "segment", message: "message" }],
  economics: ["economics", { curve: ["curve", { term: "term", rate: "rate" }], method: ["method", CURVE_METHOD],
    curveDate: "curveDate", inflation: "inflation", scenarios: ["scenarios", SCENARIOS] }],
  segments: ["segments", { name: "name", kind: "kind", currency: "currency", netWorth: "netWorth",
    assumptions: ["assumptions", ASSUMPTIONS], products: ["products", { ...PRODUCT, type: "type" }],
    dimensions: "dimensions", policies: "policies",
    projection: ["projection", { months: "months", profit: "profit", reserve: "reserve", requiredCapital: "requiredCapital",
      nonHedgeableCapital: "nonHedgeableCapital", tvfog: "tvfog", tvfogBatches: "tvfogBatches" }] }],
});

export const withTableHashes = (product: Product): Product<string> =>
  mapTables(product, (table) => table.hash);

/** A run's content hash. `policies` has the hash of each segment's policies, and `warnings` are those of the load. */
export function runHash(
  run: Run,
  policies: ReadonlyMap<string, { hash: string }>,
  warnings: readonly Warning[],
): string {
  const segments = [...run.segments].map(([name, segment]) => ({
    ...segment,
    name,
    kind: segment.kind satisfies "modelled" | "projected",
    products: new Map([...productsOf(segment)].map(([code, product]) => [code, withTableHashes(product)])),
    policies: policies.get(name)?.hash,
  }));
  return contentHash(HASHED_RUN.encode({ ...run, segments, warnings: hashedWarnings(warnings) }));
}

const MORTALITY_RATE = storedForm<MortalityRate>({ sex: "sex", age: "age", duration: "duration", q: "q" });

/** A mortality table's hash is of its rates alone, in any order, so that a renamed file is still the same table. */
export const mortalityTableHash = (rates: readonly MortalityRate[]): string =>
  rowsHash(rates.map((rate) => MORTALITY_RATE.encode(rate)));

/** The fields of the line that is hashed for each policy. They are parted by tabs, and a null one is left out. */
export const HASHED_POLICY_FIELDS = `policy_id, product, sex, coalesce(issue_date::text, ''), duration_months, issue_age,
  coalesce(term_years, 0), trim_scale(count), trim_scale(benefit), trim_scale(annual_premium),
  trim_scale(single_premium), trim_scale(account_value), tags, 'balances ' || balances::text`;
