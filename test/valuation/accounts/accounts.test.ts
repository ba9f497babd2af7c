import { cpSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { explain, run, value, verify } from "../../../src/index.js";
import { accountRoller } from "../../../src/valuation/accounts/rolled.js";
import { BALANCES } from "../../../src/valuation/policies/columns.js";
import { expectedExits } from "../../../src/valuation/products/decrements.js";
import { solveCap } from "../../../src/valuation/products/types/indexed-annuity.js";
import { project, rolledForward } from "../../../src/valuation/project.js";
import { POLICY_ITEMS, direction } from "../../../src/valuation/run/ledger.js";
import { blackCall } from "../../../src/valuation/scenarios/normal.js";
import { diversified } from "../../../src/valuation/shocked-capital.js";
import {
  POLICIES,
  PRODUCTS,
  SCENARIOS,
  accountRun,
  csvOf,
  flatTable,
  positionIn,
  runFileOf,
} from "../../support/accounts.js";
import { failures, resultOf, runFiles, scratchFolder, stepOf } from "../../support/closes.js";
import { useDatabase } from "../../support/database.js";
import { excelFaults } from "../../support/excel-limits.js";
import { inRepository } from "../../support/paths.js";
import { canRecalculate, cellsOf, openWorkbook, partsOf, recalculated } from "../../support/workbooks.js";

const db = useDatabase();
const valued = async (files) => (await value(runFileOf(files), { database: db.session })).segments.life;
const total = (vector, from, to) => vector.subarray(from, to + 1).reduce((a, b) => a + b, 0);

/** One policy with no deaths, interest or volatility, unless they are given. */
async function projected(product, policy, { q = 0, ...more } = {}) {
  const files = accountRun({
    curve: 0,
    inflation: 0,
    scenarios: null,
    products: { P: { mortality: { table: "q.csv" }, ...product } },
    policies: [
      {
        policy_id: 1,
        product: "P",
        sex: "F",
        duration_months: 12,
        issue_age: 60,
        term_years: 11,
        benefit: 0,
        ...policy,
      },
    ],
    ...more,
  });
  const { book, assumptions } = await positionIn(db.session, {
    ...files,
    "q.csv": flatTable(q),
    "cost.csv": flatTable(1 - 0.999 ** 12),
  });
  return {
    ...project(book, assumptions),
    at: (n, view) => accountRoller(book, assumptions, n)({ view }).get("1").account,
  };
}

describe("worked by hand", () => {
  test("lifetime withdrawals go on after the account is spent, at the insurer's cost", async () => {
    const product = {
      type: "variable_annuity",
      guarantees: { withdrawal: { from_year: 3, roll_up: 0.2, rates: { 0: 0.01, 62: 0.1, 63: 0.5 } } },
    };
    const { cash, account, profit } = await projected(product, { benefit: 100_000, account_value: 30_000 });
    expect([cash.annuities[12], cash.annuities[13], account[41], account[43]]).toEqual(
      [0, 1000, 1000, 0].map((x) => expect.closeTo(x, 6)),
    );
    expect(total(profit, 1, 120)).toBeCloseTo(30_000 - 108 * 1000, 6);
  });

  test("a ratchet locks in each anniversary's account, up to its age", async () => {
    const product = {
      type: "variable_annuity",
      equity_share: 1,
      guarantees: { death: { ratchet: true, ratchet_to_age: 63 } },
    };
    const { at } = await projected(product, { benefit: 100, account_value: 100 });
    expect([11, 12, 24, 36].map((n) => at(n, { equity_growth: 1.01 }).death_base)).toEqual(
      [0, 12, 24, 24].map((n) => expect.closeTo(100 * 1.01 ** n, 9)),
    );
  });

  test("a guarantee that is in the money holds back lapses", async () => {
    const product = {
      type: "variable_annuity",
      guarantees: ["maturity"],
      lapse: 1 - 0.99 ** 12,
      dynamic_lapse: { in_the_money: 0.75 },
    };
    expect((await projected(product, { benefit: 140, account_value: 100 })).policies[1]).toBeCloseTo(
      1 - 0.01 * 0.7,
      12,
    );
  });

  test("universal life lapses when it cannot pay for its cover, unless its shadow account can", async () => {
    const product = { type: "universal_life", cost_of_insurance: { table: "cost.csv" } };
    const policy = { benefit: 100_000, account_value: 250, shadow_account: 550 };
    const plain = await projected(product, policy);
    expect([plain.account[1], plain.policies[2], plain.policies[3]]).toEqual([
      expect.closeTo(250 - 99.75, 9),
      1,
      0,
    ]);
    const kept = await projected(
      { ...product, shadow_account: { cost_of_insurance: { table: "cost.csv" } } },
      policy,
    );
    expect([kept.account[3], kept.policies[5], kept.policies[6]]).toEqual([0, 1, 0]);
  });

  test("crediting keeps its floor, follows the market with a lag, and loses policies while it is behind", async () => {
    const annuity = (crediting, more) =>
      projected({ type: "deferred_annuity", crediting, ...more }, { account_value: 1000 }, { curve: 0.05 });
    expect((await annuity({ spread: 0.04, guaranteed: 0.03 })).account[12]).toBeCloseTo(1030, 9);
    expect((await annuity({ spread: 0.01, guaranteed: 0.03 })).account[12]).toBeCloseTo(1040, 9);
    const lagging = await annuity(
      { rate: 0.01, adjustment: 0.5 },
      { dynamic_lapse: { rate_gap: 0.015, power: 1.5 }, surrender_charges: { account: 0.1 } },
    );
    expect([lagging.policies[1], lagging.cash.surrenders[1]]).toEqual([
      expect.closeTo(0.99, 12),
      expect.closeTo(9 * 1.01 ** (1 / 12), 9),
    ]);
    expect(lagging.at(13).account_value / lagging.at(12).account_value).toBeCloseTo(1.03 ** (1 / 12), 12);
  });

  test("an indexed annuity credits its capped index at the anniversary, with a cap that spends the budget", async () => {
    const { at } = await projected(
      { type: "indexed_annuity", index: { participation: 0.5, minimum_cap: 0.03 } },
      { duration_months: 18, account_value: 1000, index_growth: 0.04, cap: 0.05 },
    );
    expect([5, 6].map((n) => at(n).account_value)).toEqual([1000, expect.closeTo(1020, 9)]);
    expect(at(6, { equity_growth: 1.02 }).account_value).toBeCloseTo(1050, 9);
    const cap = solveCap(0.025, 1.03, 0.2, 0.8);
    expect(0.8 * (blackCall(1.03, 1, 0.2) - blackCall(1.03, 1 + cap / 0.8, 0.2))).toBeCloseTo(0.025, 7);
  });

  test("premiums come at their frequency and stop at their term, and reinsurance takes its share", async () => {
    const product = {
      type: "term",
      premiums: { frequency: 2, years: 3 },
      commission: 0.1,
      reinsurance: { ceded: 0.25, allowance: 0.2 },
    };
    const { cash } = await projected(product, { benefit: 1000, annual_premium: 400 });
    expect([1, 2, 7, 19, 25].map((t) => cash.premiums[t])).toEqual([150, 0, 150, 150, 0]);
    expect(cash.commission[1]).toBeCloseTo(20 - 10, 9);
    expect((await projected(product, { benefit: 1000 }, { q: 1 })).cash.death_claims[1]).toBe(750);
  });

  test("the net premium of a limited term is spread over that term", async () => {
    const { reserve } = await projected(
      { type: "endowment", premiums: { frequency: 1, years: 4 }, reserve: { table: "q.csv" } },
      { benefit: 1000, annual_premium: 300 },
    );
    expect([0, 1, 13, 36, 100].map((t) => reserve[t])).toEqual(
      [250, 500, 750, 1000, 1000].map((x) => expect.closeTo(x, 9)),
    );
  });

  test("mortality improves by calendar year, and a surrender table is linear between its years", async () => {
    const mortality = { table: "q.csv", improvement: { rate: 0.1, base_year: 2024 } };
    const { policies } = await projected({ type: "term", mortality }, { benefit: 1 }, { q: 0.5 });
    expect([policies[12], policies[24] / policies[12]]).toEqual(
      [1 - 0.5 * 0.9 ** 2, 1 - 0.5 * 0.9 ** 3].map((x) => expect.closeTo(x, 12)),
    );
    const { cash } = await projected(
      { type: "term", lapse: 1, surrender_values: "values.csv" },
      { benefit: 1e5, duration_months: 89 },
    );
    expect(cash.surrenders[1]).toBeCloseTo(1500, 9);
  });

  test("capital from shocks is their diversified loss, and runs off on its driver", async () => {
    expect(diversified(3, 4, 5) ** 2).toBeCloseTo(50 - 6 + 10, 12);
    const term = { ...PRODUCTS.TERM, non_hedgeable_capital: {} };
    const files = (more) =>
      accountRun({ products: { TERM: { ...term, ...more } }, policies: POLICIES.slice(-1) });
    const pvfp = async (more) => Number((await valued(files(more))).pvfp);
    const [base, dying] = [await pvfp(), await pvfp({ mortality: { ...term.mortality, factor: 1.15 } })];
    const lapsing = Math.min(await pvfp({ lapse: [0.045, 0.09] }), await pvfp({ lapse: [0.015, 0.03] }));
    const { book, assumptions } = await positionIn(
      db.session,
      files({ non_hedgeable_capital: { shocks: { driver: "premium" } } }),
    );
    const { nonHedgeableCapital, policies } = project(book, assumptions);
    expect(nonHedgeableCapital[0]).toBeCloseTo(Math.hypot(base - dying, base - lapsing), 1);
    expect(nonHedgeableCapital[20] / nonHedgeableCapital[0]).toBeCloseTo(policies[20] / 100, 12);
  });
});

test.each(POLICIES.slice(0, -1))(
  "the account of $policy_id casts in every month, and ends at nil",
  async (policy) => {
    const { book, assumptions } = await positionIn(db.session, accountRun({ policies: [policy] }));
    const { months, account, cash, accountFlows } = project(book, assumptions, 0, { equity_premium: 0.04 });
    const { charges, interest, released } = accountFlows;
    for (const t of months.subarray(1))
      expect(account[t - 1] + cash.premiums[t] - charges[t] + interest[t] - released[t]).toBeCloseTo(
        account[t],
        6,
      );
    expect([account[0], account.at(-1)]).toEqual([100 * policy.account_value, 0]);
  },
);

test("TVFOG is nil with no volatility, tends to nil with it, and a missing generator gives a warning", async () => {
  const at = (size) =>
    valued(accountRun({ scenarios: { ...SCENARIOS, equity_volatility: size, rate_volatility: size / 20 } }));
  expect((await at(0)).tvfog).toBe("0.00");
  expect(Math.abs((await at(1e-7)).tvfog)).toBeLessThan(1);
  expect(Number((await at(0.2)).by.product.VA.tvfog)).toBeGreaterThan(1e5);
  const { warnings } = await value(runFileOf(accountRun({ scenarios: null })), { database: db.session });
  expect(warnings).toMatchObject([
    { id: "scenarios", message: expect.stringContaining("their time value is left out") },
  ]);
});

test.each([
  [
    { products: { VA: { ...PRODUCTS.VA, crediting: {} } } },
    "VA.crediting: is for universal_life or deferred_annuity or indexed_annuity",
  ],
  [{ products: { VA: { ...PRODUCTS.VA, guarantees: ["maturty"] } } }, "Did you mean maturity?"],
  [
    { products: { VA: { ...PRODUCTS.VA, guarantees: ["withdrawal"] } } },
    "Expected the share withdrawn each year",
  ],
  [
    { policies: [{ ...POLICIES[0], account_value: undefined }] },
    "row 2, account_value: this variable_annuity policy needs its account_value",
  ],
  [{ policies: [{ ...POLICIES[3], shadow_account: undefined }] }, "needs its shadow_account"],
  [{ scenarios: { equity_volatility: 20 } }, "It looks like a percentage"],
  [{ scenarios: { count: 1e7 } }, "is not between 2 and 200,000"],
])("bad input is refused: %#", async (settings, message) => {
  await expect(valued(accountRun(settings))).rejects.toThrow(message);
});

describe("in the bridge", () => {
  const SEGMENT = {
    tax_rate: 0.25,
    investment_expense: 0.001,
    cost_of_capital: 0.05,
    expected_excess_return: 0.02,
    shareholder_share: 0.8,
  };
  const volatility = { 1: 0.3, 3: Math.sqrt((0.09 + 2 * 0.04) / 3) };

  /** A year in which every exit, cash flow, return and market rate is the one expected, but for what is given. */
  async function yearOf({ closing = {}, close = {}, view = { equity_premium: 0.02 } } = {}) {
    const opening = accountRun({
      name: "opening",
      ...SEGMENT,
      scenarios: { ...SCENARIOS, equity_volatility: volatility },
    });
    const { book, assumptions } = await positionIn(db.session, opening, "opening");
    const [rolled, later, path] = [
      accountRoller(book, assumptions, 12)({ view }),
      rolledForward(assumptions, 12),
      project(book, assumptions, 12, view),
    ];
    const term = expectedExits(assumptions.products.get("TERM"), book[0], 12);
    const moved = POLICIES.map((policy) => ({
      policy,
      ...(rolled.get(policy.policy_id) ?? { deaths: term.deaths[0], lapses: term.lapses[0] }),
    }));

    let [netWorth, income, tax] = [3e6, 0, 0];
    for (let t = 1; t <= 12; t++) {
      const { cash, reserve, separateAccount, accountFlows } = path;
      const assets = netWorth + reserve[t - 1] + cash.premiums[t] - cash.commission[t] - cash.expenses[t];
      const earned =
        assets * (1.03 ** (1 / 12) - 1 - 0.001 / 12) +
        accountFlows.fundGain[t] +
        ((netWorth + 0.8 * (reserve[t - 1] - separateAccount[t - 1])) * 0.02) / 12;
      const profit = POLICY_ITEMS.reduce(
        (sum, item) => sum + direction(item) * cash[item][t],
        earned + reserve[t - 1] - reserve[t],
      );
      [income, tax, netWorth] = [income + earned, tax + 0.25 * profit, netWorth + 0.75 * profit];
    }
    const products = Object.entries(PRODUCTS).map(([name, product]) => {
      const { expenses, crediting } = later.products.get(name);
      return [name, { ...product, expenses, crediting, ...closing.changes?.[name] }];
    });
    const policies = moved
      .filter(({ policy }) => 12 * policy.term_years > 41)
      .map(({ policy, account, deaths, lapses }) => ({
        ...policy,
        ...(account &&
          Object.fromEntries(
            ["account_value", "benefit", ...BALANCES].map((field) => [field, account[field]]),
          )),
        duration_months: 41,
        count: 100 * (1 - deaths - lapses),
      }));
    const ledger = [
      ...POLICY_ITEMS.map((item) => [item, total(path.cash[item], 1, 12)]),
      ["investment_income", income],
      ["tax", tax],
    ];
    return {
      ...opening,
      ...accountRun({
        name: "closing",
        date: "2026-12-31",
        ...SEGMENT,
        net_worth: netWorth,
        products: Object.fromEntries(products),
        policies,
        scenarios: { ...SCENARIOS, ...closing.scenarios },
      }),
      "exits.csv": csvOf(
        moved.flatMap(({ policy, deaths, lapses }) =>
          Object.entries({ death: deaths, lapse: lapses }).map(([cause, share]) => ({
            segment: "life",
            policy_id: policy.policy_id,
            date: "2026-06-30",
            cause,
            count: 100 * share,
          })),
        ),
      ),
      "ledger.csv": csvOf(ledger.map(([item, amount]) => ({ segment: "life", item, amount }))),
      "close.yaml": JSON.stringify({
        name: "accounts",
        currency: "EUR",
        opening: "opening.yaml",
        closing: "closing.yaml",
        exits: "exits.csv",
        ledger: "ledger.csv",
        review: { data: 9, variance: 9 },
        ...close,
      }),
    };
  }
  const moving = ({ segments: [{ steps }] }) =>
    steps
      .filter(
        ({ id, figures }) =>
          !/^expected|transfers/.test(id) && Object.values(figures).some((amount) => amount.abs().gt(0.02)),
      )
      .map(({ id }) => id);

  test("a year that goes to plan has no variances, and releases TVFOG as it expected", async () => {
    const result = await resultOf(db.session, await yearOf());
    expect([failures(result), result.warnings, moving(result)]).toEqual([[], [], []]);
    expect(stepOf(result, "expected_reference").figures.tvfog.toNumber()).toBeLessThan(-1e4);
    expect(stepOf(result, "expected_excess").figures.vif.toNumber()).toBeGreaterThan(1e4);
    expect(stepOf(result, "transfers").figures.tvfog.isZero()).toBe(true);
  });

  test.each([
    ["volatility", "economic", { scenarios: { equity_volatility: 0.22 } }],
    ["simulation", "other_operating", { scenarios: { seed: 4 } }],
    ["crediting", "other_operating", { changes: { UL: { crediting: { guaranteed: 0.02, spread: 0.02 } } } }],
    [
      "product_terms",
      "other_operating",
      {
        changes: { TERM: { reinsurance: { ceded: 0.4, allowance: 0.2 } }, FPDA: { charges: { policy: 20 } } },
      },
    ],
    ["lapse_basis", "assumption_changes", { changes: { VA: { dynamic_lapse: {} } } }],
  ])("a change that belongs in %s moves only that step", async (id, line, closing) => {
    const result = await resultOf(db.session, await yearOf({ closing }));
    expect([failures(result), moving(result), stepOf(result, id).row]).toEqual([[], [id], line]);
  });

  test("on shared random numbers, a small change has a small error", async () => {
    const { exhibits } = await resultOf(
      db.session,
      await yearOf({ closing: { scenarios: { equity_volatility: 0.201 } } }),
    );
    const errors = new Map(
      Object.entries(
        exhibits.find(({ template, segment }) => template.id === "standard_errors" && segment).lines,
      ).map(([id, figures]) => [id, Number(figures.standard_error)]),
    );
    expect(errors.get("economic.volatility")).toBeGreaterThan(0);
    expect(errors.get("economic.volatility")).toBeLessThan(errors.get("closing") / 30);
  });

  test("a fall in equity is fund performance, and with its return given a wrong account is not", async () => {
    const files = await yearOf({
      view: { equity_growth: 0.8 ** (1 / 12) },
      close: { equity_return: { EUR: -0.2 } },
    });
    const result = await resultOf(db.session, files);
    const { row, figures } = stepOf(result, "fund_performance");
    expect([failures(result), row, figures.vif.isNegative()]).toEqual([[], "economic", true]);
    const accounts = new Map(
      Object.entries(result.exhibits.find(({ template }) => template.id === "accounts").lines).map(
        ([id, figures]) => [id, Number(figures.amount)],
      ),
    );
    // Seven tenths of 9.2 million is in equity, which was to gain 5%.
    expect(accounts.get("fund_performance") / (0.7 * 9.2e6)).toBeCloseTo(-0.25, 1);
    expect(moving(result).filter((id) => id.endsWith("_changes"))).toEqual([]);
    const wrong = await resultOf(db.session, {
      ...files,
      "closing.csv": files["closing.csv"].replace(/^(VA55(?:,[^,]*){9}),\d\d/m, "$1,10"),
    });
    expect(stepOf(wrong, "fund_performance").figures).toEqual(figures);
    expect(stepOf(wrong, "account_changes").figures.mcev.abs().toNumber()).toBeGreaterThan(1e6);
  });

  describe("once stored", () => {
    let movement;
    beforeAll(async () => {
      const closing = {
        scenarios: { rate_volatility: 0.012 },
        changes: { TERM: { lapse: 0.1 }, VA: { lapse: 0.1 } },
      };
      ({ movement } = await runFiles(
        db.session,
        await yearOf({ closing, view: { equity_growth: 0.99 }, close: { shapley: true } }),
      ));
    });

    test("it verifies, and its accounts roll to the closing run's", async () => {
      expect(await verify("accounts", { database: db.session })).toMatchObject({
        findings: [],
        status: "reconciled",
      });
      const [{ total }] = await db.query(
        "select round(sum(count * account_value), 2) as total from mcev.policy join mcev.latest_run using (run_id) where name = 'closing'",
      );
      expect(movement.exhibits.accounts.by.life.rows.closing.figures.amount).toBe(total);
    });

    test("every step is its policies and its cash, with nothing left over", async () => {
      for (const { id, mcev } of movement.segments.life.steps) {
        const { other_policies, step } = await explain("accounts", { database: db.session, step: id });
        expect(step.mcev).toBe(mcev);
        for (const amount of Object.values(other_policies)) expect(Math.abs(amount), id).toBeLessThan(0.15);
      }
    });

    test.runIf(canRecalculate).each([
      ["fund_performance", "VA55"],
      ["fund_performance", "EIA60"],
      ["lapse_basis", "TERM40"],
    ])("%s recalculates for %s", async (step, policy) => {
      const out = `${scratchFolder()}.xlsx`;
      await explain("accounts", { database: db.session, step, policy, out });
      expect(excelFaults(partsOf(out))).toEqual([]);
      const fresh = await recalculated(partsOf(out));
      const formulas = cellsOf(await openWorkbook(out)).filter(({ formula }) => formula);
      const wrong = formulas.filter(
        ({ worksheet, address, result = 0 }) =>
          !(Math.abs((fresh.getWorksheet(worksheet.name).getCell(address).result ?? 0) - result) < 0.021),
      );
      expect([
        formulas.length > 1000,
        wrong.map(({ worksheet, address }) => `${worksheet.name}!${address}`).slice(0, 5),
      ]).toEqual([true, []]);
    });
  });

  test("the example of six products reconciles", async () => {
    const folder = scratchFolder();
    cpSync(inRepository("examples/guarantees"), folder, { recursive: true });
    // Its own 1,024 scenarios would take a tenth of the whole suite's time.
    for (const file of ["opening", "closing"].map((side) => path.join(folder, side, "run.yaml")))
      writeFileSync(file, readFileSync(file, "utf8").replace("count: 1024", "count: 64"));
    const { movement } = await run(path.join(folder, "close.yaml"), {
      database: db.session,
      out: scratchFolder(),
    });
    expect([movement.status, movement.warnings, Object.keys(movement.segments).length]).toEqual([
      "reconciled",
      [],
      6,
    ]);
  });
});
