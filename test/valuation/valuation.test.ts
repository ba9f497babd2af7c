import { describe, expect, test } from "vitest";
import { isInPeriod, monthEnd, monthsBetween } from "../../src/core/calendar.js";
import { formatAmount, toCents } from "../../src/core/money.js";
import { forwardCurve, spotCurve } from "../../src/valuation/curves/curve.js";
import { annualDeathRate, missingRate, rateGrid } from "../../src/valuation/products/decrements.js";
import { netPremiumReserve } from "../../src/valuation/products/reserves.js";
import { valueProjection } from "../../src/valuation/vif.js";

const assumptionsOf = (rates, more = {}) => {
  const table = {
    hash: "",
    file: "q.csv",
    rates: rates.map(([age, duration, q]) => ({ sex: null, age, duration, q })),
  };
  return { table: { M: table, F: table }, factor: 1, ...more };
};

describe("curve", () => {
  const curve = spotCurve(
    [
      { term: 1, rate: 0.01 },
      { term: 3, rate: 0.03 },
    ],
    0.002,
  );
  const [one, three] = [1.012 ** -1, 1.032 ** -3];

  test.each([
    [0, 1],
    [6, one ** 0.5],
    [24, (one * three) ** 0.5],
    [36, three],
    [60, (three * three) / one],
  ])("discounts month %i with ln D linear and its last slope continued", (month, expected) => {
    expect(Math.exp(curve(month))).toBeCloseTo(expected, 14);
  });

  test("rolls forward as D(n + t)/D(n)", () => {
    expect(Math.exp(forwardCurve(curve, 12)(24))).toBeCloseTo(three / one, 14);
  });
});

test("the parts of VIF allow for steps of different lengths", () => {
  const vector = (...values) => Float64Array.from(values);
  const projection = {
    months: Int32Array.from([0, 12, 36]),
    profit: vector(0, 110, 133.1),
    reserve: vector(7, 5, 0),
    requiredCapital: vector(1100, 1331, 0),
    nonHedgeableCapital: vector(550, 1331, 0),
    tvfog: vector(9, 4, 0),
  };
  const curve = spotCurve([{ term: 1, rate: 0.1 }], 0);
  const value = valueProjection(projection, {
    curve,
    tax_rate: 0.2,
    investment_expense: 0.01,
    cost_of_capital: 0.04,
  });
  expect(value).toMatchObject({ reserve: 7, rc: 1100, tvfog: 9 });
  expect(value.pvfp).toBeCloseTo(100 + 100, 10);
  expect(value.fcrc).toBeCloseTo(1000 * (0.1 - 0.09 * 0.8) + 1000 * (0.21 - 0.19 * 0.8), 10);
  expect(value.crnhr).toBeCloseTo(500 * 0.04 + 1000 * 0.04 * 2, 10);
});

describe("mortality", () => {
  const mortality = assumptionsOf([
    [60, 1, 0.1],
    [61, 1, 0.15],
    [61, 2, 0.2],
    [62, 2, 0.6],
  ]);
  const grid = rateGrid(mortality, "M");

  test("goes by attained age, then the ultimate duration, and is capped at 1", () => {
    expect([0, 1, 2].map((k) => annualDeathRate(grid, 2, 60, k))).toEqual([0.2, 0.4, 1]);
  });

  test("is 1 past the table whatever the factor", () => {
    expect(annualDeathRate(grid, 0, 60, 3)).toBe(1);
  });

  test("needs only the rates that a policy will use", () => {
    const cohort = { sex: "M", issueAge: 59, termMonths: 48, paysPremium: true };
    expect(missingRate({ mortality }, cohort, 24)).toBeUndefined();
    expect(missingRate({ mortality }, cohort, 23)).toMatchObject({ age: 60, duration: 2 });
    expect(missingRate({ mortality, reserve: mortality }, cohort, 24)).toMatchObject({
      age: 59,
      duration: 1,
    });
  });
});

describe("reserve", () => {
  const reserve = assumptionsOf(
    [
      [40, 1, 0],
      [41, 1, 0],
    ],
    { interest: 0 },
  );
  const cohort = { sex: "F", issueAge: 40, termMonths: 24 };

  test.each([
    ["endowment", true, 0.25],
    ["endowment", false, 1],
    ["annuity", false, 1.5],
    ["term", true, 0],
  ])(
    "of a two-year %s (regular premium: %s) after six months, with no deaths or interest",
    (type, paysPremium, V) => {
      expect(netPremiumReserve({ type, reserve }, { ...cohort, paysPremium })[6]).toBeCloseTo(V, 12);
    },
  );

  test("is never negative, even where mortality falls with age", () => {
    const falling = assumptionsOf(
      [
        [40, 1, 0.3],
        [41, 1, 0.01],
      ],
      { interest: 0 },
    );
    expect(netPremiumReserve({ type: "term", reserve: falling }, { ...cohort, paysPremium: true })[12]).toBe(
      0,
    );
  });
});

test("months run from month end to month end", () => {
  expect([monthEnd("2026-06-30", 6), monthEnd("2027-01-31", 13)]).toEqual(["2026-12-31", "2028-02-29"]);
  expect(monthsBetween("2025-12-31", "2026-02-28")).toBe(2);
  const period = { from: "2025-12-31", to: "2026-12-31" };
  expect([isInPeriod(period.from, period), isInPeriod(period.to, period)]).toEqual([false, true]);
});

test("cents have no negative zero and no NaN", () => {
  expect([-0.004, -1234567.895, 999.999].map(formatAmount)).toEqual(["0.00", "-1,234,567.90", "1,000.00"]);
  expect(() => toCents(NaN)).toThrow("an amount is not a finite number");
});
