import { describe, expect, test } from "vitest";
import { sensitivities, value, verify } from "../../../src/index.js";
import { POLICIES, PRODUCTS, accountRun, runFileOf } from "../../support/accounts.js";
import { runFiles } from "../../support/closes.js";
import { useDatabase } from "../../support/database.js";
import { group } from "../../support/group.js";
import { partsOf } from "../../support/workbooks.js";

const db = useDatabase();
const on = (job, files, settings) => job(runFileOf(files), { database: db.session, ...settings });

/** One product and its policies. */
const only = (name, scenarios, terms = {}, more = {}) =>
  accountRun({
    products: { [name]: { ...PRODUCTS[name], ...terms } },
    policies: POLICIES.filter(({ product }) => product === name),
    scenarios: scenarios && { count: 16, ...scenarios },
    ...more,
  });

const projected = (settings, vectors = "month,profit,required_capital\n0,0,1000\n12,1040,0\n") => ({
  "run.yaml": `name: run\ndate: 2025-12-31\neconomics: {EUR: {curve: 0.04}}\nsegments:\n  life: {currency: EUR, net_worth: 6000, tax_rate: 0.25, projection: vectors.csv, ${settings}}\n`,
  "vectors.csv": vectors,
});

describe("scenarios that leave out a guarantee's volatility", () => {
  const [equity, rates] = [{ equity_volatility: 0.2 }, { rate_volatility: 0.01 }];

  test.each([
    ["VA", {}, rates, "equity_volatility"],
    ["VA", { equity_share: 0 }, equity, "rate_volatility"],
    ["EIA", {}, rates, "equity_volatility"],
    ["UL", {}, equity, "rate_volatility"],
    ["FPDA", {}, { mean_reversion: 0.1 }, "rate_volatility"],
  ])("are refused for %s with %j and %j, and stand with an explicit 0", async (name, terms, given, key) => {
    await expect(on(value, only(name, given, terms))).rejects.toThrow(
      new RegExp(`scenarios\\.${key}.*is missing, and the guarantees of ${name} depend on`),
    );
    expect((await on(value, only(name, { ...given, [key]: 0 }, terms))).segments.life.mcev).toMatch(/\d/);
  });

  test("are refused for a second factor too, unless swaptions are given", async () => {
    const second_factor = { mean_reversion: 0.5, correlation: 0 };
    await expect(on(value, only("UL", { ...rates, second_factor }))).rejects.toThrow(
      "second_factor.volatility",
    );
    const files = {
      ...only("UL", { swaptions: "quotes.csv", mean_reversion: 0.05, second_factor }),
      "quotes.csv": "expiry,tenor,volatility\n1,5,0.009\n5,10,0.008\n",
    };
    expect(Number((await on(value, files)).segments.life.tvfog)).toBeGreaterThan(0);
  });

  test("stand for products that have no guarantee", async () => {
    for (const files of [only("VA", {}, { guarantees: undefined }), only("TERM", {})])
      expect((await on(value, files)).segments.life.tvfog).toBe("0.00");
  });

  test("give no sensitivity to a volatility that they lack, where it would move the value", async () => {
    const fund = await on(sensitivities, only("VA", equity));
    expect(fund.segments.life.rate_volatility_up_25).toBe(null);
    expect(fund.warnings).toContainEqual(
      expect.objectContaining({ message: expect.stringContaining("its scenarios give no rate_volatility") }),
    );
    expect((await on(sensitivities, only("UL", rates))).segments.life.equity_volatility_up_25.mcev).toBe(
      "0.00",
    );
  });
});

describe("minimum_capital", () => {
  const sold = (more) => {
    const policies = POLICIES.filter(({ product }) => product === "TERM").map((one) => ({
      ...one,
      duration_months: 3,
    }));
    return only("TERM", null, {}, { policies, tax_rate: 0.25, ...more });
  };

  test("with no ratio is null, for new business too, and with a ratio of 1 is nil", async () => {
    const { segments, exhibits, warnings } = await on(sensitivities, sold());
    expect(segments.life.minimum_capital).toBe(null);
    expect(Object.values(exhibits.sensitivities.by.life.rows.minimum_capital.figures)).toEqual(
      Array(5).fill(null),
    );
    expect(warnings.map(({ message }) => message)).toContain(
      "life: minimum_capital cannot be computed, since it has no minimum_capital_ratio",
    );
    expect(
      (await on(sensitivities, sold({ minimum_capital_ratio: 1 }))).segments.life.minimum_capital,
    ).toEqual({
      fs: "0.00",
      rc: "0.00",
      vif: "0.00",
      mcev: "0.00",
      new_business: "0.00",
    });
  });

  test("of a projected segment scales its capital by the ratio", async () => {
    const found = async (ratio) =>
      (await on(sensitivities, projected(`${ratio} shocked: {minimum_capital: {}}`))).segments.life
        .minimum_capital;
    expect(await found("")).toBe(null);
    expect(await found("minimum_capital_ratio: 0.6,")).toMatchObject({
      rc: "-400.00",
      vif: ((400 * 0.04 * 0.25) / 1.04).toFixed(2),
    });
  });
});

describe("a projected segment's shocked run", () => {
  test("that gives nothing is null, and one that states nil is nil", async () => {
    const { segments } = await on(
      sensitivities,
      projected(
        "shocked: {lapse_down_10: {}, equity_property_down_10: {}, annuity_mortality_down_5: {net_worth_change: 0}}",
      ),
    );
    expect(segments.life).toMatchObject({
      lapse_down_10: null,
      equity_property_down_10: null,
      annuity_mortality_down_5: { mcev: "0.00" },
    });
    const withAssets = projected("assets: {equity: 6000}, shocked: {equity_property_down_10: {}}");
    expect((await on(sensitivities, withAssets)).segments.life.equity_property_down_10.mcev).toBe("-450.00");
  });

  test("is refused without a stock that the base run has, and the advice mends it", async () => {
    const files = (source) => ({
      ...projected(`shocked: {lapse_down_10: {projection: ${source}}}`),
      "lapse.csv": "month,profit\n0,0\n12,1144\n",
    });
    await expect(on(sensitivities, files("lapse.csv"))).rejects.toThrow(
      "has no required_capital column, and the segment's own projection has one",
    );
    const mended = await on(sensitivities, files("{file: lapse.csv, fixed: {required_capital: 0}}"));
    expect(mended.segments.life.lapse_down_10.rc).toBe("-1000.00");
  });
});

test("with no risk_discount_rate only the implied rate is given, and a stated 0 discounts nothing", async () => {
  const found = (settings) => on(value, projected(settings), { basis: "traditional" });
  const { segments, exhibits, warnings } = await found("");
  expect(segments.life).toMatchObject({ ev: null, pvfp: null, risk_discount_rate: null });
  expect(Number(segments.life.implied_discount_rate)).toBeCloseTo(0.04, 4);
  expect(exhibits.traditional.by.life.rows.ev.figures.amount).toBe(null);
  expect(warnings).toMatchObject([{ id: "traditional" }]);
  expect(await found("risk_discount_rate: 0")).toMatchObject({
    segments: { life: { pvfp: "1040.00" } },
    warnings: [],
  });
});

test("shocked capital whose driver is nil is refused, by its run and its key", async () => {
  const files = only("TERM", undefined, {
    non_hedgeable_capital: { shocks: { driver: "reserve" } },
    reserve: undefined,
  });
  await expect(on(value, files)).rejects.toThrow(
    /^the run \S+, segments.life.products.TERM.non_hedgeable_capital.shocks.driver: the product TERM has no reserve/,
  );
});

test("a Solvency II cost of capital that has nothing to run off on is null, with the values that need it", async () => {
  const found = (more) =>
    on(
      value,
      projected(
        `solvency2: {own_funds: 7000, scr: 3000, risk_margin: 400${more}}`,
        "month,profit\n0,0\n12,1040\n",
      ),
      {
        basis: "solvency2",
      },
    );
  expect(await found("")).toMatchObject({
    segments: { life: { fcrc: null, vif: null, economic_value: null, net_worth: "7000.00" } },
    warnings: [{ id: "solvency2", message: expect.stringContaining("Give risk_margin_share") }],
  });
  expect(await found(", risk_margin_share: 0.5")).toMatchObject({
    segments: { life: { economic_value: "7100.00" } },
    warnings: [],
  });
});

test("in a close, a total names the segments that it lacks, and the chart draws no blank as nil", async () => {
  const { movement, files } = await runFiles(
    db.session,
    group({ "close.yaml": ["fx:", "disclosures: {sensitivities: true}\nfx:"] }),
  );
  const { total, by } = movement.exhibits.sensitivities;
  expect(total.rows.lapse_down_10).toMatchObject({
    figures: { mcev: null },
    note: "Not computed for us, uk",
  });
  expect(total.rows.minimum_capital.note).toBe("Not computed for life, us, uk");
  const chart = Object.values(partsOf(files.workbook)).find((xml) => xml.includes('<c:barDir val="bar"/>'));
  for (const { label, figures } of Object.values(by.life.rows))
    expect(chart.includes(label), label).toBe(figures.mcev !== null);
  expect(await verify("tiny", { database: db.session })).toMatchObject({ findings: [] });
});
