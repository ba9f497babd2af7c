import path from "node:path";
import { Decimal } from "../../src/core/money.js";
import { openRun } from "../../src/app/value/open-run.js";
import { writeFolder } from "./closes.js";
import { MORTALITY_CSV } from "./reference.js";

export const flatTable = (q) => `age,q\n${Array.from({ length: 121 }, (_, age) => `${age},${q}\n`).join("")}`;

const mortality = { table: "q.csv" };
const common = {
  mortality,
  lapse: [0.03, 0.06],
  commission: [0.05],
  expenses: { maintenance: 60, premium: 0.01 },
  required_capital: { reserve: 0.04, sum_at_risk: 0.002, premium: 0.03 },
  non_hedgeable_capital: { reserve: 0.01 },
};
const credited = {
  crediting: { guaranteed: 0.02, term: 7, spread: 0.012, rate: 0.021, adjustment: 0.4 },
  dynamic_lapse: { rate_gap: 0.02, power: 1.5 },
};
const universal = {
  ...common,
  ...credited,
  type: "universal_life",
  premiums: { frequency: 1 },
  charges: { premium: 0.05, policy: [70, 30], benefit: 0.001 },
  cost_of_insurance: { ...mortality, factor: 1.2 },
  surrender_charges: { benefit: [0.03, 0.02, 0.01, 0] },
};

/** A product of each kind, with every feature in use. */
export const PRODUCTS = {
  VA: {
    ...common,
    type: "variable_annuity",
    equity_share: 0.7,
    charges: { account: 0.013, fund: 0.01, fund_rebate: 0.4, policy: 30, policy_below: 90_000 },
    trail_commission: 0.004,
    withdrawals: 0.01,
    dynamic_lapse: { in_the_money: 0.75 },
    surrender_charges: { premium: [0.06, 0.05, 0.04, 0.03, 0] },
    reserve_factors: { benefit: 0.01, sum_at_risk: 0.02 },
    guarantees: {
      maturity: { charge: 0.004, ratchet: true },
      death: { roll_up: 0.02, charge: 0.002 },
      withdrawal: { charge: 0.01, roll_up: 0.05, ratchet: true, from_year: 4, rates: { 0: 0.04, 60: 0.05 } },
    },
  },
  UL: universal,
  ULSG: {
    ...universal,
    shadow_account: {
      premium: 0.05,
      policy: 50,
      interest: 0.07,
      cost_of_insurance: { ...mortality, factor: 0.5 },
    },
  },
  FPDA: {
    ...common,
    ...credited,
    type: "deferred_annuity",
    premiums: { frequency: 4, years: 10, pattern: [1, 0.6, 0.4] },
    withdrawals: 0.025,
    surrender_charges: { account: [0.07, 0.06, 0.05, 0.04, 0] },
    reserve_factors: { cash_value: true, account: 0.01 },
  },
  EIA: {
    ...common,
    ...credited,
    type: "indexed_annuity",
    index: { participation: 0.8, minimum_cap: 0.03 },
    minimum_value: { share: 0.875, interest: 0.01 },
    withdrawals: 0.02,
    surrender_charges: { account: [0.2, 0.2, 0.2, 0.1, 0] },
  },
  TERM: {
    ...common,
    type: "term",
    mortality: { ...mortality, improvement: { rate: 0.015, base_year: 2020 } },
    premiums: { frequency: 1, years: 8 },
    reinsurance: { ceded: 0.4, allowance: 0.1 },
    reserve: { ...mortality, interest: 0.02 },
    surrender_values: "values.csv",
  },
};

const policy = (product, issue_age, term_years, more) => ({
  policy_id: `${product}${issue_age}`,
  product,
  sex: "M",
  duration_months: 29,
  issue_age,
  term_years,
  count: 100,
  benefit: 0,
  annual_premium: 0,
  single_premium: 0,
  ...more,
});

export const POLICIES = [
  policy("VA", 55, 20, {
    benefit: 100_000,
    single_premium: 100_000,
    account_value: 92_000,
    withdrawal_base: 112_000,
  }),
  policy("VA", 62, 3, { benefit: 50_000, single_premium: 50_000, account_value: 47_000 }),
  policy("UL", 45, 25, { benefit: 200_000, annual_premium: 3000, account_value: 5200 }),
  policy("ULSG", 55, 30, {
    benefit: 200_000,
    annual_premium: 2500,
    account_value: 900,
    shadow_account: 6000,
  }),
  policy("FPDA", 50, 15, { annual_premium: 2500, single_premium: 17_500, account_value: 22_000 }),
  policy("EIA", 60, 12, { single_premium: 30_000, account_value: 31_000, index_growth: 0.02, cap: 0.05 }),
  policy("TERM", 40, 15, { benefit: 300_000, annual_premium: 1800 }),
];

export const SCENARIOS = {
  count: 64,
  seed: 3,
  equity_volatility: 0.2,
  rate_volatility: 0.01,
  mean_reversion: 0.1,
  correlation: 0.2,
};

export function csvOf(rows) {
  const columns = [...new Set(rows.flatMap(Object.keys))];
  const cell = (value) => (typeof value === "number" ? new Decimal(value).toFixed() : (value ?? ""));
  return [columns, ...rows.map((row) => columns.map((column) => cell(row[column])))].join("\n");
}

/** JSON is YAML too. */
export function accountRun({
  name = "run",
  date = "2025-12-31",
  products = PRODUCTS,
  policies = POLICIES,
  scenarios = SCENARIOS,
  curve = 0.03,
  inflation = 0.02,
  ...segment
} = {}) {
  return {
    "q.csv": MORTALITY_CSV,
    "values.csv": "year,value\n5,0.01\n10,0.02\n",
    [`${name}.csv`]: csvOf(policies),
    [`${name}.yaml`]: JSON.stringify({
      name,
      date,
      economics: { EUR: { curve, inflation, scenarios: scenarios ?? undefined } },
      segments: { life: { currency: "EUR", net_worth: 3e6, policies: `${name}.csv`, products, ...segment } },
    }),
  };
}

export const runFileOf = (files, name = "run") => path.join(writeFolder(files), `${name}.yaml`);

export async function positionIn(session, files, name) {
  return (await openRun(session, runFileOf(files, name))).segments[0].position;
}
