// An indexed annuity's hedge, and the traditional value of every account product.
import { expect, test } from "vitest";
import { realWorldOf, realWorldTimeValue } from "../src/disclosure/real-world.js";
import { traditionalParts } from "../src/disclosure/traditional.js";
import { preparedIn } from "../src/valuation/accounts/central.js";
import { costsOf, navigator } from "../src/valuation/accounts/products.js";
import { rollForward } from "../src/valuation/accounts/roll-forward.js";
import { withProducts } from "../src/valuation/basis.js";
import { monthsLeft, withAccounts } from "../src/valuation/book.js";
import { project, valueBook } from "../src/valuation/project.js";
import { Economy } from "../src/valuation/scenarios/economy.js";
import { centralPath } from "../src/valuation/scenarios/paths.js";
import { plannedYear, withSegment } from "./support/planned-year.js";

const openingOf = (name) =>
  withSegment(plannedYear([name]), ({ opening, books }) => ({ ...opening, book: books.opening }));
const flat = (rate) => (months) => (-months / 12) * Math.log1p(rate);

/** One policy on its anniversary with a year to run, no exits or costs, and a budget of 2%. */
async function lastYear(changes = {}) {
  const { book, basis } = await openingOf("EIA");
  const bare = withProducts(basis, (product) => ({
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
    basis: {
      ...bare,
      ...{ curve: flat(0.05), tax_rate: 0, investment_expense: 0, sampling: { count: 4096, seed: 1 } },
      market: { ...basis.market, rates: { factors: [], correlation: 0 } },
    },
  };
}

test("the insurer bears the price of the credit, whatever the index does", async () => {
  const { book, basis } = await lastYear();
  // The account earns 5%, of which 2% buys the call spread.
  const spread = (1e5 * (0.05 - 0.02)) / 1.05;
  for (const view of [undefined, { equity_premium: 0.04 }, { equity_growth: 0.98 }]) {
    const { profit } = project(book, basis, 0, view);
    expect(profit.reduce((value, amount, t) => value + amount * 1.05 ** (-t / 12))).toBeCloseTo(spread, 1);
  }
});

test("with no guarantee but the hedged credit, there is next to no time value", async () => {
  const { book, basis } = await lastYear();
  const { pvfp, tvfog } = valueBook(book, basis);
  expect(Math.abs(tvfog / pvfp)).toBeLessThan(0.005);
  expect(Math.abs(realWorldTimeValue(book, basis, 0.05) / pvfp)).toBeLessThan(0.005);
});

test("the example's indexed annuity has a positive TVFOG", async () => {
  const { book, basis } = await openingOf("EIA");
  expect(valueBook(book, { ...basis, sampling: { count: 256, seed: 1 } }).tvfog).toBeGreaterThan(0);
});

const ACCOUNTS = ["VA", "UL", "ULSG", "FPDA", "EIA"];

test.each(ACCOUNTS)(
  "%s: with no risk premiums, the traditional PVFP at the reference rate is the market-consistent one",
  async (name) => {
    const { book, basis: given } = await openingOf(name);
    const premiums = { equity_premium: 0, term_premium: 0 };
    const basis = {
      ...given,
      premiums,
      curve: flat(0.05),
      risk_discount_rate: 0.05,
      expected_excess_return: 0,
    };
    expect(traditionalParts({ book, basis }).pvfp).toBeCloseTo(valueBook(book, basis).pvfp, 4);
  },
);

test.each(ACCOUNTS)(
  "%s: the traditional PVFP is the value of the real-world profits, as the scenarios sum them",
  async (name) => {
    const { book, basis } = await openingOf(name);
    const [product, months] = [basis.products.get(name), monthsLeft(book)];
    const economy = new Economy(basis.curve, months, product.crediting?.term ?? 10, { equity_premium: 0.04 });
    const course = navigator(product, basis.market, economy.follow(centralPath(months)))();
    const discount = economy.cash.map((_, t) => 1.08 ** (-t / 12));
    const excess = (basis.expected_excess_return * basis.shareholder_share) / 12;
    const costs = {
      ...costsOf(product, basis.inflation, basis.investment_expense, months),
      excess,
      discount,
    };
    const byPolicy = preparedIn(basis, book[0]).reduce(
      (sum, { rules, policy, d, q }, cell) =>
        sum + book[0].count[cell] * rollForward(rules, policy, d, q, course, costs),
      0,
    );
    const { pvfp } = traditionalParts({ book, basis });
    expect(pvfp).toBeCloseTo(byPolicy * (1 - basis.tax_rate), 4);
    expect(pvfp).toBeCloseTo(
      realWorldOf({ book, basis }).profit.reduce((sum, amount, t) => sum + amount * discount[t]),
      4,
    );
  },
);
