import path from "node:path";
import { describe, expect, test } from "vitest";
import { load, value } from "../../src/index.js";
import { spotCurve } from "../../src/valuation/curves/curve.js";
import { bootstrap, liquidityPremium, referenceCurve } from "../../src/valuation/curves/reference-curve.js";
import { smithWilsonCurve, solvedAlpha } from "../../src/valuation/curves/smith-wilson.js";
import { writeFolder } from "../support/closes.js";
import { useDatabase } from "../support/database.js";

const db = useDatabase();
const points = (pairs) => pairs.map(([term, rate]) => ({ term, rate }));
const RATES = points([
  [1, 0.01],
  [2, 0.012],
  [5, 0.016],
  [10, 0.02],
  [20, 0.021],
]);
const spot = (curve, years) => Math.expm1(-curve(12 * years) / years);
const forward = (curve, years) => 6 * (curve(12 * years - 1) - curve(12 * years + 1));

describe("Smith-Wilson", () => {
  test("passes through each rate, and tends to the UFR", () => {
    const curve = smithWilsonCurve(RATES, { ufr: 0.035, alpha: 0.12 });
    for (const { term, rate } of RATES) expect(spot(curve, term)).toBeCloseTo(rate, 12);
    expect(curve(0)).toBe(0);
    expect(forward(curve, 190)).toBeCloseTo(Math.log(1.035), 9);
  });

  test("through one rate is the Wilson function's closed form", () => {
    const [omega, alpha] = [Math.log(1.04), 0.1];
    const W = (t, u) =>
      Math.exp(-omega * (t + u)) *
      (alpha * Math.min(t, u) - Math.exp(-alpha * Math.max(t, u)) * Math.sinh(alpha * Math.min(t, u)));
    const D = (t) => Math.exp(-omega * t) + ((1.02 ** -10 - Math.exp(-10 * omega)) * W(t, 10)) / W(10, 10);
    const curve = smithWilsonCurve(points([[10, 0.02]]), { ufr: 0.04, alpha });
    for (const years of [0.5, 7, 45]) expect(Math.exp(curve(12 * years))).toBeCloseTo(D(years), 12);
  });

  test.each([
    [undefined, 60],
    [40, 40],
  ])(
    "solves for the alpha that is just within a basis point at the convergence point %s",
    (convergence_point, years) => {
      const alpha = solvedAlpha(RATES, { ufr: 0.035, convergence_point });
      const gap = (alpha) =>
        Math.abs(forward(smithWilsonCurve(RATES, { ufr: 0.035, alpha }), years) - Math.log(1.035));
      expect(gap(alpha + 1e-5)).toBeLessThan(1e-4);
      expect(gap(alpha - 1e-5)).toBeGreaterThan(1e-4);
    },
  );

  test("keeps alpha at 0.05 or more", () => {
    expect(solvedAlpha(points([[20, 0.035]]), { ufr: 0.035 })).toBe(0.05);
  });

  test("takes the liquidity premium before the fit, so the UFR stays as it is", () => {
    const curve = referenceCurve(
      { curve: RATES, method: { smith_wilson: { ufr: 0.035, alpha: 0.12 } } },
      0.004,
    );
    expect(spot(curve, 20)).toBeCloseTo(0.025, 12);
    expect(forward(curve, 190)).toBeCloseTo(Math.log(1.035), 9);
  });
});

describe("par swaps", () => {
  test("of 3% and 4% give the two-year rate worked by hand", () => {
    const [one, two] = bootstrap(
      points([
        [1, 0.03],
        [2, 0.04],
      ]),
      1,
    );
    expect(one.rate).toBeCloseTo(0.03, 13);
    expect(two.rate).toBeCloseTo(Math.sqrt(1.04 / (1 - 0.04 / 1.03)) - 1, 13);
  });

  test.each([1, 2, 4])("with gaps, negative rates and %i payments a year are each worth par", (payments) => {
    const swaps = points([
      [1, -0.004],
      [3, -0.001],
      [10, 0.012],
      [30, 0.018],
    ]);
    const curve = spotCurve(bootstrap(swaps, payments), 0);
    for (const { term, rate } of swaps) {
      const coupons = Array.from(
        { length: term * payments },
        (_, k) => (rate / payments) * Math.exp(curve((12 * (k + 1)) / payments)),
      );
      expect(coupons.reduce((a, b) => a + b) + Math.exp(curve(12 * term))).toBeCloseTo(1, 12);
    }
  });
});

describe("the liquidity premium", () => {
  test.each([
    [0.016, 1, 0.006],
    [0.016, 0.75, 0.0045],
    [0.004, 1, 0],
    [0.001, 1, 0],
  ])("on a spread of %f at a ratio of %f is %f", (spread, application_ratio, premium) => {
    expect(liquidityPremium({ spread, application_ratio })).toBe(premium);
  });

  test("is whole until its grading, half in the middle and nil after it", () => {
    const curve = referenceCurve({ curve: points([[1, 0.02]]), method: {} }, 0.01, { from: 30, to: 35 });
    expect(spot(curve, 30)).toBeCloseTo(0.03, 12);
    expect(forward(curve, 32.5)).toBeCloseTo((Math.log(1.03) + Math.log(1.02)) / 2, 10);
    expect(forward(curve, 36)).toBeCloseTo(Math.log(1.02), 10);
  });
});

describe("in run.yaml", () => {
  const runFile = (curve, rates, premium = 0) =>
    path.join(
      writeFolder({
        "run.yaml": `name: curves\ndate: 2025-12-31\neconomics: {EUR: {curve: {file: c.csv, ${curve}}}}
segments: {bond: {currency: EUR, net_worth: 0, liquidity_premium: ${premium}, projection: p.csv}}`,
        "c.csv": `term,rate\n${rates}`,
        "p.csv": "month,profit\n0,0\n480,1000000\n",
      }),
      "run.yaml",
    );
  const pvfp = async (run) => Number((await value(run, { database: db.session })).segments.bond.pvfp);

  test("all the settings reach the valuation, from the file and from the database alike", async () => {
    const run = runFile(
      "quotes: par_swap, payments_per_year: 2, smith_wilson: {ufr: 3.5%, last_liquid_point: 10, convergence_point: 50}",
      "6M,1%\n10Y,2%\n20Y,9%\n",
      "{spread: 160 bp, application_ratio: 75%, grading: {from: 5, to: 15}}",
    );
    const method = { swap_payments: 2, smith_wilson: { ufr: 0.035, convergence_point: 50 } };
    const expected =
      1e6 *
      Math.exp(
        referenceCurve(
          {
            curve: points([
              [0.5, 0.01],
              [10, 0.02],
            ]),
            method,
          },
          0.0045,
          { from: 5, to: 15 },
        )(480),
      );
    expect(await pvfp(run)).toBe(Number(expected.toFixed(2)));
    await load(run, { database: db.session });
    expect(await pvfp("curves")).toBe(await pvfp(run));
  });

  test.each([
    ["smith_wilson: {ufr: 3.3}", "1,0.01", /ufr: "3.3" is not between.* It looks like a percentage/],
    [
      "smith_wilson: {ufr: 0.01, alpha: 0.01}",
      "10,0.01\n20,0.2",
      /the fitted discount factor is not positive at month/,
    ],
    [
      "smith_wilson: {ufr: 0.03, convergence_point: 5}",
      "10,0.01",
      /the convergence_point is not after the last liquid point/,
    ],
    ["quotes: par_swap", "29,0.01\n30,0.015\n60,0.1", /no spot rate prices the 60-year swap at par/],
    ["payments_per_year: 2", "1,0.01", /payments_per_year needs quotes: par_swap/],
  ])("%s is bad input on these rates", async (curve, rates, message) => {
    await expect(pvfp(runFile(curve, rates))).rejects.toMatchObject({
      name: "InputError",
      message: expect.stringMatching(message),
    });
  });
});
