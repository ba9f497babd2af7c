import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { scenarios, value } from "../../../src/index.js";
import {
  fitRates,
  forwardVariance,
  forwardVolatilities,
} from "../../../src/valuation/scenarios/calibrate.js";
import { swapAt, swaptionVolatility } from "../../../src/valuation/scenarios/hull-white.js";
import { normalCdf, normalQuantile } from "../../../src/valuation/scenarios/normal.js";
import { pathsOf } from "../../../src/valuation/scenarios/paths.js";
import { reprice } from "../../../src/valuation/scenarios/repricing.js";
import { SCENARIOS, accountRun, flatTable, runFileOf } from "../../support/accounts.js";
import { scratchFolder } from "../../support/closes.js";
import { mcev } from "../../support/command.js";
import { freshLocation, useDatabase } from "../../support/database.js";

const db = useDatabase();
const valued = async (files) => (await value(runFileOf(files), { database: db.session })).segments.life;
const within = (found, expected, share) =>
  expect(Math.abs(found / expected - 1), `${found} for ${expected}`).toBeLessThan(share);

// The textbook's continuous-time formulas, which share nothing with the generator.
const B = (a, t) => (1 - Math.exp(-a * t)) / a;
const N = normalCdf;
function put(spot, strike, T, { rate, equity, sigma, a, rho }) {
  const bond = (1 + rate) ** -T;
  const variance =
    equity ** 2 * T +
    (sigma / a) ** 2 * (T - 2 * B(a, T) + B(2 * a, T)) +
    ((2 * rho * equity * sigma) / a) * (T - B(a, T));
  const d = (Math.log(spot / strike / bond) + variance / 2) / Math.sqrt(variance);
  return strike * bond * N(Math.sqrt(variance) - d) - spot * N(-d);
}

test("the normal distribution has its tabled values, and its quantile undoes it", () => {
  expect([N(1.959963984540054), N(-3)]).toEqual([
    expect.closeTo(0.975, 14),
    expect.closeTo(0.0013498980316301, 14),
  ]);
  for (const x of [-5, -2.5, -1.9, 0.3, 2.1, 4]) expect(normalQuantile(N(x))).toBeCloseTo(x, 7);
});

describe("a guarantee costs its closed form", () => {
  const guaranteed = (guarantees, { rate, equity, sigma, a, rho }, months, account, q = 0, more = {}) => ({
    ...accountRun({
      curve: rate,
      scenarios: {
        count: 16_384,
        seed: 7,
        equity_volatility: equity,
        rate_volatility: sigma,
        mean_reversion: a,
        correlation: rho,
      },
      products: {
        VA: { type: "variable_annuity", mortality: { table: "q.csv" }, equity_share: 1, guarantees, ...more },
      },
      policies: [
        {
          policy_id: 1,
          product: "VA",
          sex: "F",
          duration_months: 360 - months,
          issue_age: 30,
          term_years: 30,
          benefit: 1e6,
          account_value: account,
        },
      ],
    }),
    "q.csv": flatTable(q),
  });

  test.each([
    [{ rate: 0.02, equity: 0.03, sigma: 0, a: 1, rho: 0 }, 120, 1e6],
    [{ rate: 0.03, equity: 0.2, sigma: 0.015, a: 0.05, rho: 0.5 }, 240, 1e6],
    [{ rate: 0.03, equity: 0.15, sigma: 0.012, a: 0.1, rho: -0.6 }, 113, 1.3e6],
    [{ rate: -0.005, equity: 0, sigma: 0.01, a: 0.3, rho: 0 }, 61, 1e6],
  ])("at maturity: %j", async (market, months, account) => {
    const { vif, pvfp } = await valued(guaranteed(["maturity"], market, months, account));
    within(-vif, put(account, 1e6, months / 12, market), 0.01);
    expect(-pvfp).toBeCloseTo(Math.max(0, 1e6 * (1 + market.rate) ** (-months / 12) - account), 1);
  });

  test("on death, with a roll-up, a charge and lapses", async () => {
    const market = { rate: 0.03, equity: 0.2, sigma: 0.01, a: 0.1, rho: 0.3 };
    const [q, w] = [0.02, 0.05].map((rate) => 1 - (1 - rate) ** (1 / 12));
    let expected = 0;
    for (let t = 1; t <= 120; t++) {
      const [inForce, left] = [((1 - q) * (1 - w)) ** (t - 1), 9e5 * 0.9999 ** (t - 1)];
      expected += inForce * (0.0001 * left - q * put(0.9999 * left, 1e6 * 1.02 ** (t / 12), t / 12, market));
    }
    within(
      (
        await valued(
          guaranteed({ death: { roll_up: 0.02 } }, market, 120, 9e5, 0.02, {
            lapse: 0.05,
            charges: { account: 0.0012 },
          }),
        )
      ).vif,
      expected,
      0.005,
    );
  });
});

describe("the generator", () => {
  const curve = (months) => (-months / 12) * (0.02 + 0.01 * (1 - Math.exp(-months / 60)));
  const oneFactor = { factors: [{ volatility: 0.012, mean_reversion: 0.08 }], correlation: 0 };
  const twoFactors = {
    factors: [
      { volatility: 0.011, mean_reversion: 0.04 },
      { volatility: 0.009, mean_reversion: 0.6 },
    ],
    correlation: -0.6,
  };
  const marketOf = (rates, volatility = [0.18]) => ({
    kind: "modelled",
    rates,
    volatility,
    correlation: 0.3,
  });

  test.each([oneFactor, twoFactors])("gives back bonds, equity, options and swaptions: %j", (rates) => {
    const tests = reprice(
      { count: 16_384, seed: 2 },
      marketOf(rates, [...Array(24).fill(0.25), 0.15]),
      curve,
    );
    expect(tests).toHaveLength(27);
    for (const { simulated, price } of tests) within(simulated, price, 0.007);
  });

  test("prices an option on a bond as Jamshidian does", () => {
    const [{ volatility: sigma, mean_reversion: a }] = oneFactor.factors;
    const [near, far] = [60, 180].map((months) => Math.exp(curve(months)));
    const deviation = sigma * B(a, 10) * Math.sqrt(B(2 * a, 5));
    let price = 0;
    for (let batch = 0; batch < 8; batch++)
      for (const path of pathsOf(marketOf(oneFactor), { count: 4096, seed: 1 }, batch, 60))
        price +=
          (Math.exp(path.deflator[60]) *
            near *
            Math.max(0, (far / near) * Math.exp(-10 * path.yieldAt(60, 10)) - far / near)) /
          4096;
    within(price, far * (N(deviation / 2) - N(-deviation / 2)), 0.005);
  });

  test("gives a month the same value whatever the horizon, and another for another seed", () => {
    const at = (months, seed) =>
      pathsOf(marketOf(twoFactors), { count: 64, seed }, 5, months).next().value.equity[37];
    expect(at(40, 1)).toBe(at(900, 1));
    expect(at(40, 1)).not.toBe(at(40, 2));
  });

  test.each([oneFactor, twoFactors])("is fitted back to the model that its quotes came from: %j", (rates) => {
    const quote = (model, expiry, tenor) => swaptionVolatility(model, swapAt(curve, expiry, tenor), expiry);
    const swaptions = [1, 2, 5, 10].flatMap((expiry) =>
      [1, 5, 20].map((tenor) => ({ expiry, tenor, volatility: quote(rates, expiry, tenor) })),
    );
    const fitted = fitRates({ swaptions, second_factor: rates.factors[1] && {} }, curve);
    for (const { expiry, tenor, volatility } of swaptions)
      within(quote(fitted, expiry, tenor), volatility, 0.001);
    within(fitted.factors[0].volatility, rates.factors[0].volatility, 0.01);
    expect(fitRates({ swaptions, mean_reversion: 0.2 }, curve).factors[0].mean_reversion).toBe(0.2);
  });

  test("takes from implied volatilities what interest rates already give", () => {
    const own = forwardVolatilities(
      [
        { term: 1, volatility: 0.2 },
        { term: 10, volatility: 0.22 },
      ],
      oneFactor,
      0.3,
    );
    expect(Math.sqrt(forwardVariance(own, oneFactor, 0.3, 120) / 10)).toBeCloseTo(0.22, 9);
    expect(own.at(-1)).toBeLessThan(0.21);
    expect(() =>
      forwardVolatilities(
        [
          { term: 1, volatility: 0.3 },
          { term: 2, volatility: 0.1 },
        ],
        oneFactor,
        0,
      ),
    ).toThrow("less than the earlier terms");
  });
});

describe("scenarios from a file", () => {
  async function written(settings) {
    const out = `${scratchFolder()}.csv`;
    const files = accountRun({
      scenarios: { ...SCENARIOS, real_world: { equity_premium: 0.08, term_premium: 0.01 }, count: 256 },
    });
    await scenarios(runFileOf(files), { database: db.session, out, ...settings });
    return readFileSync(out, "utf8");
  }
  const from = (paths) => ({ ...accountRun({ scenarios: { paths: "paths.csv" } }), "paths.csv": paths });

  test("value a variable annuity as the generator that wrote them does", async () => {
    const tvfog = async (files) => (await valued(files)).by.product.VA.tvfog;
    expect(await tvfog(from(await written()))).toBe(
      await tvfog(accountRun({ scenarios: { ...SCENARIOS, count: 256 } })),
    );
  });

  test("may be yearly, and a real-world set fails the martingale tests", async () => {
    const yearly = (text) =>
      text
        .split("\n")
        .filter((row, index) => !index || row.split(",")[1] % 12 === 0)
        .join("\n");
    const checks = async (settings) =>
      (await scenarios(runFileOf(from(yearly(await written(settings)))), { database: db.session })).checks;
    expect(await checks({ years: 10 })).toMatchObject([{ id: "martingale", passed: true }]);
    expect(await checks({ years: 10, realWorld: true })).toMatchObject([{ id: "martingale", passed: false }]);
  });

  test("that end too soon give a warning, and ones with a hole are refused", async () => {
    const short = await written({ years: 2 });
    expect((await value(runFileOf(from(short)), { database: db.session })).warnings).toMatchObject([
      { message: expect.stringContaining("the scenarios end at month 24") },
    ]);
    await expect(valued(from(short.replace(/^7,12,.*\n/m, "")))).rejects.toThrow(
      "the scenario 7 has no month 12",
    );
  });
});

test("any number of threads gives the same cents", async () => {
  const [file, database] = [
    runFileOf(accountRun({ scenarios: { ...SCENARIOS, count: 8192 } })),
    await freshLocation(),
  ];
  const on = async (threads) =>
    (await mcev(["value", file, "--json", "--database", database], { env: { MCEV_THREADS: threads } }))
      .stdout;
  const one = await on("1");
  expect(Number(JSON.parse(one).segments.life.standard_error)).toBeGreaterThan(0);
  expect(await on("3")).toBe(one);
});
