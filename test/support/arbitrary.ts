import fc from "fast-check";
import { monthEnd } from "../../src/core/calendar.js";
import { LEDGER_ITEMS } from "../../src/valuation/run/ledger.js";
import { MORTALITY_CSV, discount, months, outgo, startCash } from "./reference.js";

/** How many closes a property draws. Each goes through the database, so CI sets a lower limit with PROPERTY_RUNS. */
export const closesToDraw = (usual) => Math.min(usual, Number(process.env.PROPERTY_RUNS ?? usual));

const between = (min, max, places = 4) =>
  fc
    .integer({ min: Math.round(min * 10 ** places), max: Math.round(max * 10 ** places) })
    .map((n) => n / 10 ** places);
const record = (model) => fc.record(model, { noNullPrototype: true });
const byYear = (max) => fc.array(between(0, max), { minLength: 1, maxLength: 3 });
const capital = record({
  reserve: between(0, 0.06),
  sum_at_risk: between(0, 0.003),
  premium: between(0, 0.3),
});

const product = (type) =>
  record({
    type: fc.constant(type),
    mortality: record({ table: fc.constant("q.csv"), factor: between(0.5, 1.5) }),
    lapse: byYear(0.3),
    commission: byYear(0.9),
    expenses: record({ maintenance: between(0, 90, 2), premium: between(0, 0.05) }),
    surrender_value: between(0, 1),
    reserve: record({
      table: fc.constant("q.csv"),
      factor: between(0.7, 1.3),
      interest: between(-0.005, 0.04),
    }),
    required_capital: capital,
    non_hedgeable_capital: capital,
  });

export const basis = record({
  curve: fc.tuple(...[1, 5, 20].map((term) => fc.tuple(fc.constant(term), between(-0.01, 0.06)))),
  inflation: between(-0.01, 0.05),
  tax_rate: between(0, 0.4),
  investment_expense: between(0, 0.003),
  cost_of_capital: between(0, 0.06),
  liquidity_premium: between(0, 0.005),
  expected_excess_return: between(0, 0.02),
  shareholder_share: between(0, 1),
  products: record({ T: product("term"), E: product("endowment"), A: product("annuity") }),
});

// Few ages and terms, so that policies often share a cell, and short ones, so that some end within the period.
const policy = record({
  product: fc.constantFrom("T", "E", "A"),
  sex: fc.constantFrom("M", "F"),
  age: fc.constantFrom(30, 55, 85),
  term: fc.constantFrom(1, 2, 10, null),
  duration: fc.constantFrom(1, 5, 12, 13, 23, 100),
  count: between(2, 500, 0),
  benefit: between(1000, 400_000, 2),
  premium: fc.oneof(fc.constant(0), between(100, 5000, 2)),
});

export const policies = fc
  .array(policy, { minLength: 1, maxLength: 12, size: "max" })
  .map((all) => all.map((one, index) => ({ ...one, id: `P${index}` })));

export const periodMonths = fc.constantFrom(1, 3, 6, 12, 18, 30);
export const netWorth = between(-1e6, 5e7, 2);

/** Any close at all: its bases, exits, policy changes and ledger have nothing to do with one another. */
export const anyClose = record({
  n: periodMonths,
  opening: record({ basis, policies, netWorth }),
  closing: record({ basis, policies, netWorth }),
  ledger: fc.array(
    fc.tuple(fc.constantFrom(...LEDGER_ITEMS), fc.constantFrom("existing", "new"), between(-1e5, 1e7, 3)),
    { maxLength: 20, size: "max" },
  ),
  flows: fc.array(record({ timing: fc.constantFrom("opening", "closing"), amount: between(-1e6, 1e6, 3) }), {
    maxLength: 3,
  }),
  options: record({
    new_business: fc.constantFrom("opening", "closing"),
    shapley: fc.boolean(),
    classify: fc.constantFrom(
      {},
      { reserve_basis: "other_non_operating" },
      { tax_rate: "opening_adjustments" },
    ),
  }),
}).map((close) => ({
  ...close,
  exits: close.opening.policies.flatMap(({ id }, index) => [
    [id, "death", index % 2],
    [id, "lapse", 0.25 * (index % 3)],
  ]),
}));

const csv = (header, rows) => [header, ...rows.map((row) => row.join(","))].join("\n");

/** JSON is YAML too. */
export function runFilesOf(name, date, { basis: { curve, inflation, ...segment }, policies, netWorth }) {
  return {
    "q.csv": MORTALITY_CSV,
    [`${name}.yaml`]: JSON.stringify({
      name,
      date,
      economics: { EUR: { curve: `${name}-curve.csv`, inflation } },
      segments: { life: { currency: "EUR", net_worth: netWorth, policies: `${name}.csv`, ...segment } },
    }),
    [`${name}-curve.csv`]: csv("term,rate", curve),
    [`${name}.csv`]: csv(
      "policy_id,product,sex,issue_age,term_years,duration_months,count,benefit,annual_premium",
      policies.map((p) => [p.id, p.product, p.sex, p.age, p.term, p.duration, p.count, p.benefit, p.premium]),
    ),
  };
}

export function filesOf({ n, opening, closing, exits, ledger, flows, options }) {
  const date = monthEnd("2025-12-31", n);
  return {
    ...runFilesOf("opening", "2025-12-31", opening),
    ...runFilesOf("closing", date, closing),
    "exits.csv": csv(
      "segment,date,policy_id,cause,count",
      exits.map((exit) => ["life", date, ...exit]),
    ),
    "ledger.csv": csv(
      "segment,item,business,amount",
      ledger.map((entry) => ["life", ...entry]),
    ),
    "close.yaml": JSON.stringify({
      name: "any",
      currency: "EUR",
      opening: "opening.yaml",
      closing: "closing.yaml",
      exits: "exits.csv",
      ledger: "ledger.csv",
      ...options,
      segments: { life: { capital_flows: flows.map((flow) => ({ ...flow, date })) } },
    }),
  };
}

const CASH = ["premiums", "commission", "expenses", "death_claims", "surrenders", "maturities", "annuities"];

/** The close in which every exit, cash flow and market rate turns out as the opening run expected. */
export function goesToPlan(n, opening) {
  const { basis, policies } = opening;
  const projected = policies.map((policy) => ({ policy, rows: months(policy, basis).slice(0, n) }));
  const total = (rows, read) => rows.reduce((sum, row) => sum + read(row), 0);

  let [netWorth, income, tax] = [opening.netWorth, 0, 0];
  for (let t = 0; t < n; t++) {
    const rows = projected.flatMap(({ rows }) => rows.slice(t, t + 1));
    const [reserve, cash] = [total(rows, (row) => row.reserve), total(rows, startCash)];
    const earned =
      (netWorth + reserve + cash) *
        (discount(basis, t) / discount(basis, t + 1) - 1 - basis.investment_expense / 12) +
      ((netWorth + reserve * basis.shareholder_share) * basis.expected_excess_return) / 12;
    const profit = cash + earned - total(rows, outgo) + reserve - total(rows, (row) => row.endReserve);
    [income, tax, netWorth] = [
      income + earned,
      tax + profit * basis.tax_rate,
      netWorth + profit * (1 - basis.tax_rate),
    ];
  }

  const terms = [...basis.curve.map(([term]) => term - n / 12).filter((term) => term > 0), 60];
  const forward = (term) =>
    (discount(basis, n) / discount(basis, n + 12 * term)) ** (1 / term) - 1 - basis.liquidity_premium;
  const grown = ({ expenses, ...product }) => ({
    ...product,
    expenses: { ...expenses, maintenance: expenses.maintenance * (1 + basis.inflation) ** (n / 12) },
  });
  const closing = {
    netWorth,
    basis: {
      ...basis,
      curve: terms.map((term) => [term, forward(term)]),
      products: Object.fromEntries(
        Object.entries(basis.products).map(([name, product]) => [name, grown(product)]),
      ),
    },
    policies: projected
      .filter(({ rows }) => rows.at(-1)?.left > 0)
      .map(({ policy, rows }) => ({ ...policy, duration: policy.duration + n, count: rows.at(-1).left })),
  };
  const allRows = projected.flatMap(({ rows }) => rows);
  return {
    n,
    opening,
    closing,
    exits: projected.flatMap(({ policy, rows }) => [
      [policy.id, "death", total(rows, (row) => row.deaths)],
      [policy.id, "lapse", total(rows, (row) => row.lapses)],
    ]),
    ledger: [
      ...CASH.map((item) => [item, "existing", total(allRows, (row) => row[item])]),
      ["investment_income", "existing", income],
      ["tax", "existing", tax],
    ],
    flows: [],
    options: {},
  };
}
