// Small closes in which the period goes exactly to plan, but for what a driver changes. The exits, the ledger, the
// closing accounts and the closing net worth all follow from one projection of what actually happened.
import { readFileSync } from "node:fs";
import path from "node:path";
import { parse } from "yaml";
import { TaskRunner } from "../../src/app/tasks/task-runner.js";
import { planPosition } from "../../src/bases/mcev/segments/position.js";
import { periodPolicies } from "../../src/bases/mcev/segments/modelled-period.js";
import { SegmentSums } from "../../src/bases/mcev/policies/book-sums.js";
import { monthEnd } from "../../src/core/calendar.js";
import { Decimal } from "../../src/core/money.js";
import { productSchema } from "../../src/input/run/product-schema.js";
import { expectedCrediting, policyProjector, preparedIn } from "../../src/valuation/accounts/central.js";
import { assumptionsOf } from "../../src/valuation/assumptions.js";
import { stepRates } from "../../src/valuation/curves/curve.js";
import { BALANCES } from "../../src/valuation/policies/columns.js";
import { atSale, projectSale } from "../../src/valuation/policies/sale.js";
import { expectedExits } from "../../src/valuation/products/decrements.js";
import { hasAccount } from "../../src/valuation/products/registry.js";
import { project } from "../../src/valuation/project.js";
import { POLICY_ITEMS, direction } from "../../src/valuation/run/ledger.js";
import { mapTables } from "../../src/valuation/run/product.js";
import { centralPath } from "../../src/valuation/scenarios/paths.js";
import { solve } from "../../src/valuation/tasks.js";
import { csvOf } from "./accounts.js";
import { tableRate } from "./reference.js";

const example = readFileSync(
  path.join(import.meta.dirname, "../../examples/guarantees/opening/run.yaml"),
  "utf8",
);
const { segments } = parse(example.replaceAll("../mortality.csv", "q.csv"), { merge: true });
const EXAMPLE = Object.assign({}, ...Object.values(segments).map(({ products }) => products));

/** The products of examples/guarantees, and the other two traditional ones. All take their capital from shocks. */
export const PRODUCTS = {
  ...EXAMPLE,
  ENDOWMENT: { ...EXAMPLE.TERM, type: "endowment", surrender_value: 0.9, commission: [0.3, 0.03] },
  ANNUITY: {
    type: "annuity",
    mortality: { table: "q.csv", factor: 0.9 },
    expenses: { maintenance: 40 },
    reserve: { table: "q.csv", factor: 0.8, interest: 0.025 },
    required_capital: { reserve: 0.04 },
    non_hedgeable_capital: { shocks: { driver: "reserve" } },
  },
};

const POLICIES = {
  TERM: { benefit: 500_000, annual_premium: 5200 },
  ENDOWMENT: { benefit: 50_000, annual_premium: 5400 },
  ANNUITY: { benefit: 6000, single_premium: 50_000 },
  UL: { benefit: 250_000, annual_premium: 5571, account_value: 24_000 },
  ULSG: { benefit: 400_000, annual_premium: 6000, account_value: 21_000, shadow_account: 25_000 },
  VA: {
    benefit: 1e5,
    single_premium: 1e5,
    account_value: 96_000,
    death_base: 95_000,
    withdrawal_base: 115_000,
  },
  FPDA: { annual_premium: 2500, single_premium: 17_500, account_value: 22_000 },
  EIA: {
    single_premium: 30_000,
    account_value: 31_000,
    minimum_value: 24_000,
    index_growth: 0.01,
    cap: 0.05,
  },
};

const BLANK = {
  sex: "M",
  issue_age: 55,
  term_years: 7,
  count: 1000,
  benefit: 0,
  annual_premium: 0,
  single_premium: 0,
};

/** Two model points, whose anniversaries are in different months. */
export const policiesOf = (product) =>
  [33, 56].map((duration_months, index) => ({
    ...BLANK,
    ...POLICIES[product],
    policy_id: `${product}-${index + 1}`,
    product,
    duration_months,
    channel: ["agent", "broker"][index],
  }));

const SEGMENT = {
  tax_rate: 0.35,
  investment_expense: 0.001,
  cost_of_capital: 0.06,
  liquidity_premium: 0,
  expected_excess_return: 0.012,
  shareholder_share: 0.9,
  risk_discount_rate: 0.08,
};
export const SCENARIOS = {
  count: 2,
  seed: 1,
  rate_volatility: 0.008,
  mean_reversion: 0.1,
  equity_volatility: 0.18,
  correlation: 0.1,
  real_world: { equity_premium: 0.04, term_premium: 0 },
};
const CURVE = [0.042, 0.045, 0.049, 0.052, 0.053].map((rate, index) => ({
  term: [1, 2, 5, 10, 30][index],
  rate,
}));
const RATES = Array.from({ length: 121 }, (_, age) => ({
  sex: null,
  age,
  duration: 1,
  q: age < 120 ? tableRate("M", age, 2) : 1,
}));
const TABLE = { hash: "q", file: "q.csv", rates: RATES };
const DATE = "2025-12-31";

const asText = (value) =>
  JSON.parse(
    JSON.stringify(value, (_, one) =>
      typeof one === "number" || typeof one === "boolean" ? String(one) : one,
    ),
  );
const mapValues = (object, change) =>
  Object.fromEntries(Object.entries(object).map(([key, value]) => [key, change(value, key)]));
const total = (amounts) => amounts.reduce((a, b) => a + b, 0);

const parsed = new Map();

function productOf(given) {
  const text = JSON.stringify(given);
  if (!parsed.has(text))
    parsed.set(
      text,
      mapTables(productSchema.parse(asText(given)), () => TABLE),
    );
  return parsed.get(text);
}

/** A run as the readers would give it. */
function runOf({ date, curve, inflation, scenarios, net_worth, segment, products }) {
  const read = mapValues(products, productOf);
  const equity_volatility = [{ term: 1, volatility: scenarios.equity_volatility }];
  const life = {
    kind: "modelled",
    currency: "USD",
    netWorth: new Decimal(net_worth),
    assumptions: { ...segment, minimum_capital_ratio: 1 },
    products: new Map(Object.entries(read)),
  };
  const economics = { curve, method: {}, inflation, scenarios: { ...scenarios, equity_volatility } };
  return { date, economics: new Map([["USD", economics]]), segments: new Map([["life", life]]) };
}

/** Each policy's history, in order of id, with the books that they sum to. */
function sumsOf({ opening = [], closing = [], exits = [], blocks = [] }) {
  const cohorts = new Map();
  const entryOf = (policy) => {
    if (!policy) return undefined;
    const { product, sex, issue_age: issueAge, term_years: termYears, annual_premium: premium } = policy;
    const key = { product, sex, issueAge, termMonths: 12 * termYears, paysPremium: premium > 0 };
    const [id, hasAccounts] = [JSON.stringify(key), policy.account_value !== undefined];
    if (!cohorts.has(id)) cohorts.set(id, { number: cohorts.size, key, hasAccounts });
    return {
      ...{ id: policy.policy_id, cohort: cohorts.get(id), termYears, duration: policy.duration_months },
      ...{ count: policy.count, benefit: policy.benefit, premium, single: policy.single_premium },
      members: [policy.channel],
      account: hasAccounts ? policy : undefined,
    };
  };
  const ids = [...new Set([...opening, ...closing].map(({ policy_id }) => policy_id))].sort();
  const histories = ids.map((id) => {
    const isOwn = ({ policy_id }) => policy_id === id;
    const own = exits.filter(isOwn);
    const [deaths, lapses] = ["death", "lapse"].map(
      (cause) => own.find((exit) => exit.cause === cause)?.count ?? 0,
    );
    const block = blocks.find(({ policies }) => policies.includes(id))?.id;
    return {
      id,
      opening: entryOf(opening.find(isOwn)),
      closing: entryOf(closing.find(isOwn)),
      exits: own,
      deaths,
      lapses,
      block,
    };
  });
  const sums = new SegmentSums(
    blocks.map(({ id }) => id),
    ["channel"],
  );
  for (const history of histories) sums.add(history);
  return { histories, ...sums.books() };
}

const bookOf = (policies) => sumsOf({ opening: policies }).whole.opening;

/** One policy through n months: its exits, its cash flows with the gain on its fund or hedge, and its closing record. */
function lived(policy, assumptions, n, view, marketPath) {
  const [[cohort], product] = [bookOf([policy]), assumptions.products.get(policy.product)];
  const flows = {
    deaths: 0,
    lapses: 0,
    fundGain: 0,
    ...Object.fromEntries(POLICY_ITEMS.map((item) => [item, 0])),
  };
  let balances = {};
  if (hasAccount(product))
    policyProjector(
      product,
      assumptions,
      n,
      view,
      marketPath,
    )(preparedIn(assumptions, cohort)[0], (_, month, account) => {
      for (const flow in flows) flows[flow] += policy.count * month[flow];
      const own = ["account_value", "benefit", ...BALANCES].filter((field) => field in policy);
      balances = Object.fromEntries(own.map((field) => [field, account[field]]));
    });
  else {
    const [{ cash }, exits] = [project([cohort], assumptions, n), expectedExits(product, cohort, n)];
    for (const item of POLICY_ITEMS) flows[item] = total(cash[item].subarray(1, n + 1));
    for (const cause in exits) flows[cause] = policy.count * exits[cause][0];
  }
  const count = policy.count - flows.deaths - flows.lapses;
  return { ...flows, closing: { ...balances, count, duration_months: policy.duration_months + n } };
}

/** What all the assets earn in a period that goes to plan, and its cash flows. */
function plannedIncome(book, assumptions, netWorth, n, view) {
  const { months, cash, reserve, separateAccount, accountFlows } = project(book, assumptions, n, view);
  const { referenceReturn } = stepRates(months, assumptions);
  let income = 0;
  for (let t = 1; t <= n; t++) {
    const assets = netWorth + reserve[t - 1] + cash.premiums[t] - cash.commission[t] - cash.expenses[t];
    const earningExcess =
      netWorth + assumptions.shareholder_share * (reserve[t - 1] - separateAccount[t - 1]);
    const earned =
      assets * (referenceReturn[t] - assumptions.investment_expense / 12) +
      (earningExcess * assumptions.expected_excess_return) / 12 +
      accountFlows.fundGain[t];
    const netCash = total(POLICY_ITEMS.map((item) => direction(item) * cash[item][t]));
    income += earned;
    netWorth += (netCash + earned + reserve[t - 1] - reserve[t]) * (1 - assumptions.tax_rate);
  }
  return { income, fundGain: total(accountFlows.fundGain.subarray(1, n + 1)) };
}

/** The share of a market move that has happened after month t of n. Any rest comes on the last day. */
export const SHAPES = {
  evenly: (t, n) => t / n,
  "at the start": () => 1,
  "on the last day": () => 0,
  unevenly: (t, n) => t / n + 0.5 * Math.sin((2 * Math.PI * t) / n) + 0.2 * Math.sin((Math.PI * t) / n),
};

/** A policy that was sold three months before the close, with its cash so far. */
function sale(name, assumptions) {
  const policy = { ...policiesOf(name)[0], policy_id: `${name}-new`, count: 200, duration_months: 3 };
  const { cash, account, policies } = projectSale(atSale(bookOf([policy])), assumptions);
  const balances = Object.fromEntries(BALANCES.map((field) => [field, undefined]));
  const rows = POLICY_ITEMS.map((item) => ({
    item,
    business: "new",
    product: name,
    amount: total(cash[item].subarray(1, 4)),
  }));
  if (policy.account_value === undefined) return { policy, rows };
  const shadow_account = policy.shadow_account && account[3] / policies[3];
  return {
    policy: { ...policy, ...balances, shadow_account, account_value: account[3] / policies[3] },
    rows,
  };
}

/**
 * A driver may have:
 * - `actual` and `actualPolicy`, which change a product or a policy for the period alone;
 * - `assumed`, which changes a product in the closing run, and `segment`, `scenarios` and `inflation` for that run;
 * - `equity`, a factor on equity's expected growth, and `rates`, a move in every yield, each with its `shape`;
 * - `ledger`, with further amounts by item, and `sells`, for new business;
 * - `blocks`, each with the ids of policies that are sold at the start or bought at the end.
 */
export function plannedYear(names, driver = {}, { n = 12, givesReturn = false, options = {} } = {}) {
  const {
    actual = (product) => product,
    actualPolicy = (policy) => policy,
    assumed = (product) => product,
  } = driver;
  const { equity = 1, rates = 0, shape = SHAPES.evenly, blocks = [] } = driver;
  const products = Object.fromEntries(names.map((name) => [name, PRODUCTS[name]]));
  const inBlock =
    (event) =>
    ({ policy_id }) =>
      blocks.some((block) => block.event === event && block.policies.includes(policy_id));
  const all = names.flatMap(policiesOf);
  const [sold, bought] = [all.filter(inBlock("divested")), all.filter(inBlock("acquired"))];
  const kept = all.filter((policy) => !sold.includes(policy) && !bought.includes(policy));
  const opening = {
    date: DATE,
    curve: CURVE,
    inflation: 0.03,
    scenarios: SCENARIOS,
    net_worth: 1e7,
    segment: SEGMENT,
    products,
    policies: [...kept, ...sold],
  };
  const basisFor = (run) => assumptionsOf(runOf(run), "life", solve);
  const [assumptions, happened] = [
    basisFor(opening),
    basisFor({ ...opening, products: mapValues(products, actual) }),
  ];
  const reserveOf = (policies, on) => project(bookOf(policies), on).reserve[0];

  const view = { equity_premium: SCENARIOS.real_world.equity_premium };
  const central = centralPath(n);
  const marketPath = {
    ...central,
    equity: central.equity.map((_, t) => t && Math.log(equity) * shape(t, n)),
    yieldAt: (t) => rates * shape(t, n),
  };
  const lastDay = equity ** (1 - shape(n, n));
  const lives = kept.map((policy) => {
    const life = lived(actualPolicy(policy), happened, n, view, marketPath);
    const closing = { ...policy, ...life.closing };
    const gain = (products[policy.product].equity_share ?? 0) * (lastDay - 1) * (closing.account_value ?? 0);
    if (gain) closing.account_value += gain;
    if ("index_growth" in closing) closing.index_growth = (1 + closing.index_growth) * lastDay - 1;
    return { ...life, policy, closing, fundGain: life.fundGain + gain * closing.count };
  });

  const terms = [...CURVE.map(({ term }) => term - n / 12).filter((term) => term > 0), 60];
  const forward = (term) =>
    Math.expm1((assumptions.curve(n) - assumptions.curve(n + 12 * term)) / term + rates);
  const later = ({ expenses, crediting, ...product }, name) => ({
    ...product,
    expenses: { ...expenses, maintenance: expenses.maintenance * 1.03 ** (n / 12) },
    crediting: crediting?.rate
      ? { ...crediting, rate: expectedCrediting(assumptions.products.get(name), assumptions, n, marketPath) }
      : crediting,
  });
  const closing = {
    date: monthEnd(DATE, n),
    curve: terms.map((term) => ({ term, rate: forward(term) })),
    inflation: driver.inflation ?? 0.03,
    scenarios: { ...SCENARIOS, ...driver.scenarios },
    net_worth: 0,
    segment: { ...SEGMENT, ...driver.segment },
    products: mapValues(products, (product, name) => assumed(later(product, name))),
  };
  const closingBasis = basisFor(closing);
  const sales = driver.sells ? names.map((name) => sale(name, closingBasis)) : [];
  const held = [...lives.map((life) => life.closing), ...sales.map(({ policy }) => policy)];

  // Interest on the other variances is left out, since the method reports it under the investment return.
  const planned = plannedIncome(bookOf(kept), assumptions, opening.net_worth, n, view);
  const onMarkets =
    equity === 1 && rates === 0 ? 0 : total(lives.map(({ fundGain }) => fundGain)) - planned.fundGain;
  const { tax = 0, ...further } = driver.ledger ?? {};
  const rows = [
    ...lives.flatMap((life) =>
      POLICY_ITEMS.map((item) => ({ item, product: life.policy.product, amount: life[item] })),
    ),
    { item: "investment_income", amount: planned.income + onMarkets },
    ...Object.entries(further).map(([item, amount]) => ({ item, amount })),
    ...sales.flatMap((one) => one.rows),
  ];
  const profit =
    total(rows.map(({ item, amount }) => direction(item) * amount)) +
    reserveOf(kept, assumptions) -
    reserveOf(held, closingBasis);
  const charged = profit * assumptions.tax_rate + tax;
  const expectedGrowth = stepRates(
    Int32Array.from(central.equity.keys()),
    assumptions,
  ).referenceReturn.reduce((growth, f, t) => (t ? growth * (1 + f + view.equity_premium / 12) : 1), 1);
  return {
    n,
    opening,
    closing: { ...closing, net_worth: opening.net_worth + profit - charged, policies: [...held, ...bought] },
    exits: lives.flatMap(({ policy: { policy_id }, deaths, lapses }) =>
      Object.entries({ death: deaths, lapse: lapses }).flatMap(([cause, count]) =>
        count ? [{ policy_id, cause, count }] : [],
      ),
    ),
    ledger: [...rows, { item: "tax", amount: charged }].map((row) => ({ business: "existing", ...row })),
    // Each block comes or goes with just its reserve.
    blocks: blocks.map((block) => {
      const own = all.filter(({ policy_id }) => block.policies.includes(policy_id));
      return {
        ...block,
        label: block.id,
        assets: block.event === "acquired" ? reserveOf(own, closingBasis) : -reserveOf(own, assumptions),
      };
    }),
    equityReturn: givesReturn ? equity * expectedGrowth - 1 : undefined,
    options: {
      new_business: "closing",
      shapley: false,
      classify: {},
      review: { data: 9, variance: 9 },
      ...options,
    },
  };
}

/** Takes every task, as the workers do, so that one which was not required is counted. */
export const runner = new TaskRunner({
  takes: () => true,
  solveAll: async (tasks) => new Map([...tasks].map(([key, task]) => [key, solve(task)])),
});

/** Runs some work on the segment that the read stage would give. Like valuations are done once for all the years. */
export async function withSegment(
  { n, opening, closing, exits, ledger, blocks, equityReturn },
  work,
  { namesProducts = false } = {},
) {
  const {
    histories,
    whole: books,
    splits,
  } = sumsOf({ opening: opening.policies, closing: closing.policies, exits, blocks });
  const position = (run, book) => runner.run(planPosition(runOf(run), "life", book, runner.engine));
  const segment = {
    ...{
      name: "life",
      kind: "modelled",
      presence: "continuing",
      currency: "USD",
      tolerance: new Decimal(1),
    },
    ...{ capitalFlows: [], commentary: new Map(), books, equityReturn },
    blocks: blocks.map((block) => ({ ...block, assets: new Decimal(block.assets) })),
    ledger: ledger.map(({ product, amount, ...row }) => ({
      ...row,
      amount: new Decimal(amount),
      tags: namesProducts && product ? { product } : {},
    })),
    opening: await position(opening, books.wholeOpening),
    closing: await position(closing, books.wholeClosing),
  };
  return work(periodPolicies(segment, n), {
    histories,
    byChannel: { dimension: "channel", members: splits[0] },
  });
}

const inCents = (amount) => Number(amount.toFixed(2));

function runFiles(name, { date, curve, inflation, scenarios, net_worth, segment, products, policies }) {
  return {
    [`${name}-curve.csv`]: csvOf(curve),
    [`${name}.csv`]: csvOf(policies),
    [`${name}.yaml`]: JSON.stringify({
      name,
      date,
      economics: { USD: { curve: `${name}-curve.csv`, inflation, scenarios } },
      segments: {
        life: {
          currency: "USD",
          net_worth: inCents(net_worth),
          policies: `${name}.csv`,
          results_by: "channel",
          products,
          ...segment,
        },
      },
    }),
  };
}

/** The same close as a user would give it, with the ledger in cents. It leaves out any blocks. */
export function filesOf({ opening, closing, exits, ledger, equityReturn, options }) {
  return {
    "q.csv": csvOf(RATES.map(({ age, q }) => ({ age, q }))),
    ...runFiles("opening", opening),
    ...runFiles("closing", closing),
    "exits.csv": csvOf(exits.map((exit) => ({ segment: "life", date: closing.date, ...exit }))),
    "ledger.csv": csvOf(
      ledger.map(({ item, business, amount }) => ({
        segment: "life",
        item,
        business,
        amount: inCents(amount),
      })),
    ),
    "close.yaml": JSON.stringify({
      name: "planned",
      currency: "USD",
      ...{ opening: "opening.yaml", closing: "closing.yaml", exits: "exits.csv", ledger: "ledger.csv" },
      equity_return: equityReturn === undefined ? undefined : { USD: equityReturn },
      ...options,
    }),
  };
}
