// An indexed annuity's hedge, and the traditional value of every account product.
import { expect, test } from "vitest";
import { realWorldOf, realWorldTimeValue } from "../../../src/bases/mcev/disclosures/real-world.js";
import { traditionalParts } from "../../../src/bases/traditional/traditional.js";
import { preparedIn } from "../../../src/valuation/accounts/central.js";
import { costsOf, productPathBuilder } from "../../../src/valuation/accounts/prepare.js";
import { rollForward } from "../../../src/valuation/accounts/roll-forward.js";
import { withProducts } from "../../../src/valuation/assumptions.js";
import { monthsLeft, withAccounts } from "../../../src/valuation/policies/book.js";
import { project, valueBook } from "../../../src/valuation/project.js";
import { Economy, centralPath } from "../../../src/valuation/scenarios/paths.js";
import { plannedYear, withSegment } from "../../support/planned-year.js";

const openingOf = (name) =>
  withSegment(plannedYear([name]), ({ opening, books }) => ({ ...opening, book: books.opening }));
const flat = (rate) => (months) => (-months / 12) * Math.log1p(rate);

/** One policy on its anniversary with a year to run, no exits or costs, and a budget of 2%. */
async function lastYear(changes = {}) {
  const { book, assumptions } = await openingOf("EIA");
  const bare = withProducts(assumptions, (product) => ({
    ...product,
    ...{ lapse: [], withdrawals: undefined, dynamic_lapse: undefined, surrender_charges: undefined },
    mortality: { ...product.mortality, factor: 0 },
    expenses: { maintenance: 0, premium: 0 },
    crediting: { guaranteed: 0, term: 1, spread: 0.03, adjustment: 1 },
    index: { participation: 1, minimum_cap: 0 },
    ...changes,
  }));
  const cohort = { ...book[0], duration: Int32Array.of(72, 84), count: Float64Array.of(1, 0) };
  return {
    book: withAccounts([cohort], (account) => ({
      ...account,
      account_value: 1e5,
      index_growth: 0,
      cap: NaN,
    })),
    assumptions: {
      ...bare,
      ...{ curve: flat(0.05), tax_rate: 0, investment_expense: 0, sampling: { count: 4096, seed: 1 } },
      market: { ...assumptions.market, rates: { factors: [], correlation: 0 } },
    },
  };
}

test("the insurer bears the price of the credit, whatever the index does", async () => {
  const { book, assumptions } = await lastYear();
  // The account earns 5%, of which 2% buys the call spread.
  const spread = (1e5 * (0.05 - 0.02)) / 1.05;
  for (const view of [undefined, { equity_premium: 0.04 }, { equity_growth: 0.98 }]) {
    const { profit } = project(book, assumptions, 0, view);
    expect(profit.reduce((value, amount, t) => value + amount * 1.05 ** (-t / 12))).toBeCloseTo(spread, 1);
  }
});

test("with no guarantee but the hedged credit, there is next to no time value", async () => {
  const { book, assumptions } = await lastYear();
  const { pvfp, tvfog } = valueBook(book, assumptions);
  expect(Math.abs(tvfog / pvfp)).toBeLessThan(0.005);
  expect(Math.abs(realWorldTimeValue(book, assumptions, 0.05) / pvfp)).toBeLessThan(0.005);
});

test("the example's indexed annuity has a positive TVFOG", async () => {
  const { book, assumptions } = await openingOf("EIA");
  expect(valueBook(book, { ...assumptions, sampling: { count: 256, seed: 1 } }).tvfog).toBeGreaterThan(0);
});

const ACCOUNTS = ["VA", "UL", "ULSG", "FPDA", "EIA"];

test.each(ACCOUNTS)(
  "%s: with no risk premiums, the traditional PVFP at the reference rate is the market-consistent one",
  async (name) => {
    const { book, assumptions: given } = await openingOf(name);
    const premiums = { equity_premium: 0, term_premium: 0 };
    const assumptions = {
      ...given,
      premiums,
      curve: flat(0.05),
      risk_discount_rate: 0.05,
      expected_excess_return: 0,
    };
    expect(traditionalParts({ book, assumptions }).pvfp).toBeCloseTo(valueBook(book, assumptions).pvfp, 4);
  },
);

test.each(ACCOUNTS)(
  "%s: the traditional PVFP is the value of the real-world profits, as the scenarios sum them",
  async (name) => {
    const { book, assumptions } = await openingOf(name);
    const [product, months] = [assumptions.products.get(name), monthsLeft(book)];
    const economy = new Economy(assumptions.curve, months, product.crediting?.term ?? 10, {
      equity_premium: 0.04,
    });
    const productPath = productPathBuilder(
      product,
      assumptions.market,
      economy.follow(centralPath(months)),
    )();
    const discount = economy.cash.map((_, t) => 1.08 ** (-t / 12));
    const excess = (assumptions.expected_excess_return * assumptions.shareholder_share) / 12;
    const costs = {
      ...costsOf(product, assumptions.inflation, assumptions.investment_expense, months),
      excess,
      discount,
    };
    const byPolicy = preparedIn(assumptions, book[0]).reduce(
      (sum, { rules, policy, d, q }, cell) =>
        sum + book[0].count[cell] * rollForward(rules, policy, d, q, productPath, costs),
      0,
    );
    const { pvfp } = traditionalParts({ book, assumptions });
    expect(pvfp).toBeCloseTo(byPolicy * (1 - assumptions.tax_rate), 4);
    expect(pvfp).toBeCloseTo(
      realWorldOf({ book, assumptions }).profit.reduce((sum, amount, t) => sum + amount * discount[t]),
      4,
    );
  },
);
