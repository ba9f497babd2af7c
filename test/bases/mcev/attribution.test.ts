// A period that goes to plan has no variances, and one driver moves only its own line.
import { describe, expect, test } from "vitest";
import { bridgeChecks } from "../../../src/bases/mcev/checks/checks.js";
import { accountsExhibit } from "../../../src/bases/mcev/disclosures/account-exhibits.js";
import { breakdownCheck, planBreakdown, splitByProduct } from "../../../src/bases/mcev/segments/breakdown.js";
import { planBridge } from "../../../src/bases/mcev/segments/bridge.js";
import { planTraditionalMovement } from "../../../src/bases/traditional/traditional-movement.js";
import { together } from "../../../src/movement/step.js";
import { traceCheck } from "../../../src/bases/mcev/trace/drivers.js";
import { planOf } from "../../../src/bases/mcev/trace/plan.js";
import { Ranking } from "../../../src/bases/mcev/trace/ranking.js";
import { withShockedCapital } from "../../../src/valuation/shocked-capital.js";
import { resultOf } from "../../support/closes.js";
import { useDatabase } from "../../support/database.js";
import { PRODUCTS, SHAPES, filesOf, plannedYear, runner, withSegment } from "../../support/planned-year.js";

const ALL = Object.keys(PRODUCTS);
const [LINKED, CREDITED] = [
  ["VA", "EIA"],
  ["UL", "ULSG", "FPDA", "EIA"],
];
const ACCOUNTS = ["VA", ...CREDITED];
const LAPSING = ALL.filter((name) => name !== "ANNUITY");
const EXPECTED = ["expected_reference", "transfers", "expected_excess"];

const times = (factor, rates) => [rates].flat().map((rate) => rate * factor);
const heavier = (product) => ({
  ...product,
  mortality: { ...product.mortality, factor: 1.3 * product.mortality.factor },
});
const lapsing = (product) => ({ ...product, lapse: times(1.5, product.lapse) });
const dearer = (product) => ({ ...product, expenses: { ...product.expenses, maintenance: 300 } });
const withdrawing = (rate) => (product) => ({ ...product, withdrawals: rate });
const assuming = (change) => ({ assumed: (product) => ({ ...product, ...change(product) }) });

const EXITS = ["mortality_experience", "persistency_experience"];
const PAYMENTS = [...EXITS, "premiums_and_withdrawals"];
const MARKETS = ["fund_performance", "investment_return", "interest_rates"];

/** Each driver, with the products that it bears on, its line, and the only steps that it may move. */
// prettier-ignore
const DRIVERS = [
  ["more deaths", ALL, { actual: heavier }, "experience", [...EXITS, "expense_experience"]],
  ["more lapses", LAPSING, { actual: lapsing }, "experience", [...EXITS, "expense_experience"]],
  ["more withdrawals", ACCOUNTS, { actual: withdrawing(0.06) }, "experience", [...PAYMENTS, "expense_experience"]],
  ["no withdrawals", ["FPDA", "EIA"], { actual: withdrawing(0) }, "experience", PAYMENTS],
  ["more premiums", LAPSING, { actualPolicy: (policy) => ({ ...policy, annual_premium: policy.annual_premium + 900 }) }, "experience", [...PAYMENTS, "expense_experience"]],
  ["higher expenses", ALL, { actual: dearer }, "experience", ["expense_experience"]],
  ["more tax", ALL, { ledger: { tax: 5e4 } }, "experience", ["tax_paid"]],
  ["the mortality assumption", ALL, { assumed: heavier }, "assumption_changes", ["mortality_basis"]],
  ["the lapse assumption", LAPSING, { assumed: lapsing }, "assumption_changes", ["lapse_basis"]],
  ["the withdrawal assumption", ACCOUNTS, { assumed: withdrawing(0.06) }, "assumption_changes", ["lapse_basis"]],
  ["the expense assumption", ALL, { assumed: dearer }, "assumption_changes", ["expense_basis"]],
  ["the reserving basis", ALL, assuming(({ reserve }) => (reserve ? { reserve: { ...reserve, interest: 0.01 } } : { reserve_factors: { account: 0.02 } })), "assumption_changes", ["reserve_basis"]],
  ["surrender charges", ACCOUNTS, assuming(() => ({ surrender_charges: { account: 0.02 } })), "other_operating", ["surrender_basis"]],
  ["the shocks for capital", ALL, assuming(({ non_hedgeable_capital: { shocks } }) => ({ non_hedgeable_capital: { shocks: { ...shocks, mortality: 0.4, longevity: 0.4, lapse: 0.9 } } })), "other_operating", ["capital_basis"]],
  ["factors in place of shocks", ["TERM", "VA"], assuming(() => ({ non_hedgeable_capital: { reserve: 0.2 } })), "other_operating", ["capital_basis"]],
  ["the crediting spread", CREDITED, assuming(({ crediting }) => ({ crediting: { ...crediting, spread: 0.01 } })), "other_operating", ["crediting"]],
  ["the declared rate", ["FPDA"], assuming(({ crediting }) => ({ crediting: { ...crediting, rate: 0.04 } })), "other_operating", ["crediting"]],
  ["charges", ACCOUNTS, assuming(({ charges }) => ({ charges: { ...charges, account: 0.02 } })), "other_operating", ["product_terms"]],
  ["investment income", ALL, { ledger: { investment_income: 2e5 } }, "economic", ["investment_return"]],
  ["inflation", ALL, { inflation: 0.05 }, "economic", ["inflation"]],
  ["volatilities", ACCOUNTS, { scenarios: { equity_volatility: 0.25, rate_volatility: 0.012 } }, "economic", ["volatility"]],
  ...["evenly", "at the start", "on the last day"].flatMap((when) => [
    [`equity falling ${when}`, LINKED, { equity: 0.75, shape: SHAPES[when] }, "economic", MARKETS],
    [`rates rising ${when}`, when === "evenly" ? ALL : CREDITED, { rates: 0.015, shape: SHAPES[when] }, "economic", MARKETS],
  ]),
  ["equity rising", LINKED, { equity: 1.15 }, "economic", MARKETS],
  ["rates falling to the guarantee", CREDITED, { rates: -0.015, shape: SHAPES["at the start"] }, "economic", MARKETS],
  ["the tax rate", ALL, { segment: { tax_rate: 0.25 } }, "other_non_operating", ["tax_rate"]],
  ["new business", ALL, { sells: true }, "new_business", ["new_business", "new_business_claims"]],
];

/** Does some planned work, which must ask for no valuation that it did not require. */
async function declared({ requires, apply }, input) {
  const before = runner.undeclared;
  const output = await runner.run({ requires, apply: () => apply(input) });
  expect(runner.undeclared).toBe(before);
  return output;
}

const bridgeOf = (year, settings) =>
  withSegment(year, (segment) => declared(planBridge(segment, year.n, year.options)), settings);
const sizeOf = (figures) => Math.max(...Object.values(figures).map((amount) => Math.abs(amount)));
/** Roots are found to a tolerance, and states are rounded to cents. */
const ROUNDING = 0.5;
const moving = ({ steps }) =>
  steps.filter(({ id, figures }) => !EXPECTED.includes(id) && sizeOf(figures) > ROUNDING);
const described = (steps) => steps.map(({ id, figures }) => `${id} ${figures.mcev}`);
const failed = (bridge, options) =>
  bridgeChecks(bridge, options).flatMap(({ passed, message }) => (passed ? [] : message));
const operating = ({ lines }) => lines.operating_earnings.mcev.toNumber();

/** Only products that follow equity can depend on whether its return is given. */
const settingsFor = (name) => (LINKED.includes(name) ? [{}, { givesReturn: true }] : [{}]);

describe.each(ALL)("%s", (name) => {
  test.each([...settingsFor(name), { n: 6 }])(
    "a period that goes to plan has no variances: %o",
    async (settings) => {
      const year = plannedYear([name], {}, settings);
      const bridge = await bridgeOf(year);
      expect([described(moving(bridge)), failed(bridge, year.options)]).toEqual([[], []]);
      expect(bridge.lines.closing.crnhr.toNumber()).toBeGreaterThan(100);
    },
  );

  test.each(DRIVERS.filter(([, names]) => names.includes(name)))(
    "%s moves only its own line",
    async (_, __, driver, line, steps) => {
      for (const settings of steps.some((id) => /_experience|fund_/.test(id)) ? settingsFor(name) : [{}]) {
        const bridge = await bridgeOf(plannedYear([name], driver, settings));
        const moved = moving(bridge);
        expect(described(moved.filter(({ id }) => !steps.includes(id))), JSON.stringify(settings)).toEqual(
          [],
        );
        expect(moved.map((step) => step.row)).toContain(line);
      }
    },
  );
});

describe("markets", () => {
  test.each([{}, { givesReturn: true }, { n: 6 }])(
    "all of them at once, on all products, leave operating earnings alone: %o",
    async (settings) => {
      const driver = { equity: 0.75, rates: 0.01, scenarios: { equity_volatility: 0.25 } };
      const bridge = await bridgeOf(plannedYear(ALL, driver, settings));
      expect(described(moving(bridge).filter(({ row }) => row !== "economic"))).toEqual([]);
    },
  );

  test.each([
    ["VA", { equity: 0.75 }],
    ["EIA", { equity: 0.9 }],
    ["UL", { rates: 0.015 }],
    ["FPDA", { rates: 0.015 }],
  ])(
    "an uneven path leaves under a fiftieth of what it did to %s's accounts in operating earnings",
    async (name, move) => {
      for (const settings of settingsFor(name)) {
        const plan = await bridgeOf(plannedYear([name], {}, settings));
        const bridge = await bridgeOf(plannedYear([name], { ...move, shape: SHAPES.unevenly }, settings));
        const onAccounts = accountsExhibit(bridge)[0].lines.fund_performance;
        expect(Math.abs((operating(bridge) - operating(plan)) / onAccounts.amount)).toBeLessThan(0.02);
      }
    },
  );

  // The fall in equity takes 27 million from the accounts, and the even rise in rates adds 0.3 million.
  test.each([
    ["VA", "lapses", { actual: lapsing }, { equity: 0.75 }, 40_000],
    ["VA", "expenses", { actual: dearer }, { equity: 0.75 }, 1000],
    [
      "UL",
      "withdrawals",
      { actual: withdrawing(0.06) },
      { rates: 0.01, shape: SHAPES["on the last day"] },
      ROUNDING,
    ],
    ["UL", "lapses", { actual: lapsing }, { rates: 0.01 }, 100],
  ])("a move leaves %s's variance from %s much as it was", async (name, _, experience, move, allowed) => {
    const varianceOf = async (driver) => (await bridgeOf(plannedYear([name], driver))).lines.experience.mcev;
    const [alone, both] = [await varianceOf(experience), await varianceOf({ ...experience, ...move })];
    expect(Math.abs(both - alone)).toBeLessThan(allowed);
  });

  test("the accounts' exhibit says what was inferred", async () => {
    const noteOn = async (names, driver) =>
      accountsExhibit(await bridgeOf(plannedYear(names, driver)))[0].template.note;
    expect(await noteOn(["VA", "UL"], {})).toBeUndefined();
    expect(await noteOn(["VA", "UL"], { equity: 0.75, rates: 0.01, shape: SHAPES["at the start"] })).toBe(
      "No equity_return is given, and the closing accounts imply that equity returned -18.7%, where 8.4% was expected. " +
        "Equity is taken to have moved at the start of the period. Yields are taken to have moved at the start of the period.",
    );
  });

  test("an account that no payment or market move explains is a change in the data", async () => {
    for (const name of ACCOUNTS) {
      const year = plannedYear([name], { equity: 0.9 }, { givesReturn: true });
      const right = await bridgeOf(year);
      year.closing.policies[0].account_value *= 1.1;
      const wrong = await bridgeOf(year);
      expect(
        Math.abs(wrong.steps.find(({ id }) => id === "account_changes").figures.mcev),
        name,
      ).toBeGreaterThan(1e5);
      expect(wrong.lines.economic.mcev.minus(right.lines.economic.mcev).abs().toNumber(), name).toBeLessThan(
        ROUNDING,
      );
    }
  });
});

const BLOCKS = [
  { id: "sale", event: "divested", policies: ["TERM-1", "VA-2"] },
  { id: "purchase", event: "acquired", policies: ["ANNUITY-1", "UL-2"] },
];

test("a block takes with it what it does to the capital of the other policies", async () => {
  const bridge = await bridgeOf(plannedYear(["TERM", "ANNUITY", "VA", "UL"], { blocks: BLOCKS }));
  expect(moving(bridge).map(({ id }) => id)).toEqual(["sale", "purchase"]);
});

test("working the shocks out again on their own result changes nothing", () =>
  withSegment(plannedYear(["TERM", "VA"]), ({ opening: { assumptions, book } }) =>
    expect(withShockedCapital(assumptions, book)).toEqual(assumptions),
  ));

test("the traditional value's analysis has no operating variance where only markets move", () =>
  withSegment(plannedYear(ACCOUNTS, { equity: 0.75, rates: 0.01 }), async (segment) => {
    const bridge = await declared(planBridge(segment, 12, plannedYear([]).options));
    const { lines } = await declared(planTraditionalMovement(bridge));
    const variances = ["experience", "assumption_changes", "other", "unexplained"].map((id) => lines[id]);
    expect(variances.map((figures) => sizeOf(figures) < ROUNDING)).toEqual([true, true, true, true]);
  }));

test.each([
  ["closing", 12],
  ["opening", 6],
  ["point_of_sale", 12],
])(
  "with everything moving and new business on %s, the policies, members and Shapley values add up",
  (new_business, n) => {
    const driver = {
      actual: (product) => heavier(product.reserve ? product : withdrawing(0.05)(product)),
      assumed: (product) => dearer(heavier(product)),
      ...{ equity: 0.8, rates: 0.01, sells: true, blocks: BLOCKS },
    };
    const year = plannedYear(["TERM", "ANNUITY", "VA", "UL", "EIA"], driver, {
      n,
      options: { new_business, shapley: true },
    });
    return withSegment(year, async (segment, { histories, byChannel }) => {
      const bridge = await declared(planBridge(segment, n, year.options));
      const splits = [splitByProduct(segment.books), byChannel];
      const breakdowns = await declared(
        together(splits.map((split) => planBreakdown(segment, split, year.options))),
        bridge,
      );
      const plan = planOf(bridge, n);
      const ranking = new Ranking(plan, plan.steps, 1);
      for (const history of histories) ranking.add(history);
      const checks = [
        ...bridgeChecks(bridge, year.options),
        traceCheck(bridge, plan, ranking),
        ...breakdowns.map((breakdown) => breakdownCheck(bridge, breakdown)),
      ];
      expect(checks.filter(({ passed }) => !passed)).toEqual([]);
      const shapley = bridge.steps.reduce(
        (sum, step) => sum.minus(step.shapley?.mcev ?? 0),
        bridge.lines.assumption_changes.mcev,
      );
      expect(shapley.toNumber()).toBe(0);
    });
  },
);

describe("from files", () => {
  const db = useDatabase();

  test.each([
    ["withdrawals", { actual: withdrawing(0.06) }, "experience"],
    ["a fall in equity", { equity: 0.75 }, "economic"],
  ])("%s reconciles, and moves one line", async (_, driver, line) => {
    const result = await resultOf(db.session, filesOf(plannedYear(["VA", "UL", "FPDA", "EIA"], driver)));
    expect([result.status, result.warnings]).toEqual(["reconciled", []]);
    expect([...new Set(moving(result.segments[0]).map((step) => step.row))]).toEqual([line]);
  });
});
