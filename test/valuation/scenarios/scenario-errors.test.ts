import { describe, expect, test } from "vitest";
import { scenarioTests } from "../../../src/bases/mcev/checks/scenario-tests.js";
import { timeValue } from "../../../src/valuation/accounts/time-value.js";
import { swapAt, swaptionVolatility } from "../../../src/valuation/scenarios/hull-white.js";
import { batchBounds, marketOf, standardError } from "../../../src/valuation/scenarios/market.js";
import { normalQuantile } from "../../../src/valuation/scenarios/normal.js";
import { pathsOf } from "../../../src/valuation/scenarios/paths.js";
import { reprice } from "../../../src/valuation/scenarios/repricing.js";
import { studentMultiple } from "../../../src/valuation/scenarios/sampling-error.js";
import { solve } from "../../../src/valuation/tasks.js";
import { POLICIES, accountRun, positionIn } from "../../support/accounts.js";
import { useDatabase } from "../../support/database.js";

const db = useDatabase();
const curve = (months) => (-months / 12) * Math.log(1.03);
const MODEL = {
  rate_volatility: 0.01,
  mean_reversion: 0.1,
  equity_volatility: [{ term: 1, volatility: 0.2 }],
};
const economicsOf = (scenarios) => ({
  curve: [{ term: 1, rate: 0.03 }],
  method: {},
  inflation: 0,
  scenarios: { count: 1000, seed: 0, correlation: 0, tolerance: 0.1, ...scenarios },
});
const tested = (scenarios) => scenarioTests(economicsOf(scenarios), "EUR", "closing");
const verdicts = ({ checks }) => Object.fromEntries(checks.map(({ id, passed }) => [id, passed]));
const seeds = (length) => [...Array(length).keys()];
const rms = (values) => Math.sqrt(values.reduce((sum, one) => sum + one ** 2, 0) / values.length);

test("Student's multiples are the tabled ones", () => {
  expect([1, 2, 7, 10, 120].map((freedom) => studentMultiple(0.95, freedom))).toEqual(
    [12.706, 4.303, 2.365, 2.228, 1.98].map((tabled) => expect.closeTo(tabled, 3)),
  );
  expect(studentMultiple(0.999, 7)).toBeCloseTo(5.408, 3);
});

describe("the standard error is the spread over seeds", () => {
  // With 40 seeds the spread is itself known to about 11%.
  const expectSpread = (estimates, errors) => {
    const ratio = rms(errors) / (standardError(estimates) * Math.sqrt(estimates.length));
    expect(ratio).toBeGreaterThan(0.7);
    expect(ratio).toBeLessThan(1.4);
  };

  test("of TVFOG", async () => {
    const policies = [POLICIES[1], POLICIES[4]];
    const { book, assumptions } = await positionIn(db.session, accountRun({ policies }));
    for (const cohort of book) {
      const all = seeds(40).map((seed) =>
        timeValue([cohort], { ...assumptions, engine: solve, sampling: { count: 256, seed } }),
      );
      expectSpread(
        all.map(({ total }) => total),
        all.map(({ batches }) => standardError(batches)),
      );
    }
  });

  test("of the repricing tests, none of which fails by chance", () => {
    const market = marketOf(economicsOf(MODEL));
    const all = seeds(40).map((seed) => reprice({ count: 200, seed }, market, curve));
    for (const kind of ["bond", "equity", "equity_option", "swaption"]) {
      const own = all.map((tests) => tests.find((one) => one.kind === kind && one.months === 60));
      const errors = own.map((one) => one.standardError);
      expectSpread(
        own.map(({ simulated }) => simulated),
        errors,
      );
      expect(rms(errors)).toBeLessThan(rms(own.map(({ plainError }) => plainError)) / 1.5);
    }
    expect(all.flat().filter(({ simulated, price, margin }) => Math.abs(simulated - price) > margin)).toEqual(
      [],
    );
  });
});

test.each([2, 5, 16, 40])("%i sound scenarios pass on every seed, and say how little that shows", (count) => {
  const checks = seeds(20).flatMap((seed) => tested({ ...MODEL, count, seed }).checks);
  expect(checks.filter(({ passed }) => !passed)).toEqual([]);
  for (const { message } of checks) expect(message).toContain(`With only ${count} scenarios`);
});

const quotes = (times = 1) =>
  [1, 5].map((expiry) => ({
    expiry,
    tenor: 10,
    volatility:
      times * swaptionVolatility(marketOf(economicsOf(MODEL)).rates, swapAt(curve, expiry, 10), expiry),
  }));

describe("generated scenarios", () => {
  test.each([undefined, { volatility: 0.012, mean_reversion: 0.5, correlation: -0.7 }])(
    "give a long swaption its exact price, where the fitting formula is 5% out: %j",
    (second_factor) => {
      const swaptions = [{ expiry: 10, tenor: 30, volatility: 0.01 }];
      const economics = economicsOf({
        rate_volatility: 0.015,
        mean_reversion: 0.01,
        second_factor,
        swaptions,
        count: 2048,
      });
      const { simulated, modelPrice } = reprice(economics.scenarios, marketOf(economics), curve).find(
        ({ kind }) => kind === "swaption",
      );
      expect(Math.abs(simulated / modelPrice - 1)).toBeLessThan(0.01);
    },
  );

  test.each([0.8, 1.2])(
    "fail a swaption quoted at %f times the model's price, however few they are",
    (times) => {
      for (const count of [16, 1000]) {
        const result = tested({ ...MODEL, count, swaptions: [quotes()[0], quotes(times)[1]] });
        expect(verdicts(result)).toEqual({ martingale: true, repricing: false });
        expect(result.checks[1].message).toContain("Swaption on 10 years, 5 years, is out by");
      }
    },
  );

  test("pass true quotes with no reservation, and allow less than a drift of 0.8% or an error of 20%", () => {
    const { checks, warnings, exhibit } = tested({ ...MODEL, swaptions: quotes() });
    expect(checks).toEqual(
      Array(2).fill(expect.objectContaining({ passed: true, message: expect.not.stringContaining("only") })),
    );
    expect(warnings).toEqual([]);
    const allowed = (id) => exhibit.lines[id].allowed.toNumber();
    expect(allowed("equity_drift_360")).toBeLessThan(0.004);
    expect(allowed("swaption_12_10")).toBeLessThan(0.16);
  });
});

describe("a file of paths", () => {
  /** `scenarios` gives each one's strays from the curve at a year's end. */
  function fileOf(scenarios, years, { equity = 0, rates = 0 } = {}) {
    const paths = { months: Int32Array.from(seeds(years + 1), (year) => 12 * year) };
    const rows = [];
    for (const at of scenarios)
      for (const month of paths.months) {
        const stray = at(month);
        const deflator = Math.exp(curve(month) + stray.deflator - (rates * month) / 12);
        const index = Math.exp(stray.equity + (equity * month) / 12) / deflator;
        rows.push({ deflator, equity: index, yield: 1.03 * Math.exp(stray.yield) - 1 });
      }
    for (const vector of ["deflator", "equity", "yield"])
      paths[vector] = Float64Array.from(rows, (row) => row[vector]);
    return { paths, count: rows.length / (years + 1) };
  }

  function* sobolPaths(count, years) {
    for (const batch of seeds(batchBounds({ count }).length - 1))
      for (const path of pathsOf(marketOf(economicsOf(MODEL)), { count, seed: 5 }, batch, 12 * years))
        yield (t) => ({ deflator: path.deflator[t], equity: path.equity[t], yield: path.yieldAt(t, 10) });
  }

  /** Equity alone, on plain random numbers, as most other generators have. */
  function* plainPaths(count, seed) {
    let state = 1 + 7919 * seed;
    const normal = () => normalQuantile((state = (state * 48_271) % 2_147_483_647) / 2_147_483_647);
    for (let scenario = 0; scenario < count; scenario++) {
      let equity = 0;
      yield (t) => ({ deflator: 0, equity: t && (equity += 0.2 * normal() - 0.02), yield: 0 });
    }
  }

  test.each([{ equity: 0.008 }, { equity: -0.008 }, { rates: 0.008 }])(
    "fails a drift of %j a year",
    (drift) => {
      expect(verdicts(tested(fileOf(sobolPaths(1000, 10), 10, drift)))).toEqual({ martingale: false });
      for (const seed of seeds(3))
        expect(verdicts(tested(fileOf(plainPaths(1000, seed), 30, drift)))).toEqual({ martingale: false });
    },
  );

  test("with no drift passes, and warns only where it is too small to show one", () => {
    const large = tested(fileOf(plainPaths(1000, 0), 30));
    expect(large).toMatchObject({ checks: [{ passed: true }], warnings: [] });
    expect(large.exhibit.template.note).toContain("With no swaptions, the volatility of rates is not tested");
    for (const seed of seeds(20))
      expect(tested(fileOf(plainPaths(50, seed), 30))).toMatchObject({
        checks: [{ passed: true }],
        warnings: [
          { id: "few_scenarios", message: expect.stringContaining("50 are too few to show a yearly drift") },
        ],
      });
  });

  test("is tested against the swaptions that its yield can price", () => {
    const file = fileOf(sobolPaths(2000, 5), 5);
    const against = (times) =>
      tested({ ...file, swaptions: [...quotes(times), { ...quotes()[0], tenor: 5 }] });
    expect([1, 0.8, 1.2].map((times) => verdicts(against(times)).repricing)).toEqual([true, false, false]);
    expect(against(1).exhibit.template.note).toContain("Of the 3 quotes in swaptions, 1 could not be tested");
    expect(tested({ ...fileOf(sobolPaths(40, 5), 5), swaptions: quotes(1.2) }).warnings).toContainEqual({
      id: "few_scenarios",
      message: expect.stringContaining("40 are too few to show a price error"),
    });
  });
});
