// The scenario loop's short cuts must give exactly what the long way does.
import fc from "fast-check";
import { expect, test } from "vitest";
import { localSolver } from "../../../src/app/tasks/local-solver.js";
import { groupBy } from "../../../src/core/records.js";
import { bundlesOf } from "../../../src/valuation/accounts/bundles.js";
import { fundValue } from "../../../src/valuation/accounts/fund-value.js";
import { costsOf, prepare, productPathBuilder } from "../../../src/valuation/accounts/prepare.js";
import { rollForward } from "../../../src/valuation/accounts/roll-forward.js";
import { accountsKey, simulate } from "../../../src/valuation/accounts/simulate.js";
import { timeValue } from "../../../src/valuation/accounts/time-value.js";
import { withProducts } from "../../../src/valuation/assumptions.js";
import { Economy, pathsOf } from "../../../src/valuation/scenarios/paths.js";
import { withLapses, withMortality } from "../../../src/valuation/shocked-capital.js";
import { solve } from "../../../src/valuation/tasks.js";
import { POLICIES, PRODUCTS, SCENARIOS, accountRun, positionIn } from "../../support/accounts.js";
import { useDatabase } from "../../support/database.js";

const db = useDatabase();

test("a variable annuity's own loop agrees with the roll-forward to the last bit", async () => {
  const VA = {
    ...PRODUCTS.VA,
    premiums: { frequency: 4, years: 6 },
    charges: { ...PRODUCTS.VA.charges, premium: 0.03 },
    surrender_charges: { ...PRODUCTS.VA.surrender_charges, account: [0.02, 0.01], benefit: [0.01] },
    reserve_factors: { ...PRODUCTS.VA.reserve_factors, account: 0.005 },
  };
  const { book, assumptions } = await positionIn(
    db.session,
    accountRun({ products: { VA }, policies: [POLICIES[0]] }),
  );
  const full = assumptions.products.get("VA");
  const some = (object) => fc.subarray(Object.entries(object)).map((entries) => Object.fromEntries(entries));
  const amount = fc.oneof(fc.constant(0), fc.integer({ min: 1, max: 200_000 }));
  const features = fc.record({
    guarantees: some(full.guarantees),
    charges: fc.constantFrom(full.charges, undefined),
    withdrawals: fc.constantFrom(full.withdrawals, undefined),
    dynamic_lapse: fc.constantFrom(full.dynamic_lapse, undefined),
    surrender_charges: fc.constantFrom(full.surrender_charges, undefined),
    reserve_factors: fc.constantFrom(full.reserve_factors, { cash_value: true }, undefined),
  });
  const situation = fc.record({
    amounts: fc.array(amount, { minLength: 6, maxLength: 6 }),
    d: fc.oneof(fc.constant(0), fc.integer({ min: 1, max: 239 })),
    months: fc.oneof(fc.constant(240), fc.integer({ min: 1, max: 240 })),
    excess: fc.constantFrom(0, 0.002),
    isDiscounted: fc.boolean(),
    batch: fc.nat(15),
  });

  const agrees = (own, { amounts, d, months, excess, isDiscounted, batch }) => {
    const product = { ...full, ...own };
    const cohort = { ...book[0], paysPremium: amounts[2] > 0, duration: Int32Array.of(d) };
    const [{ rules, policy, q }] = prepare(product, cohort, Float64Array.of(...amounts, NaN, NaN, NaN, NaN));
    const economy = new Economy(assumptions.curve, months, 10);
    const buildPath = productPathBuilder(product, assumptions.market, economy);
    const discount = isDiscounted ? economy.cash.map((_, t) => 0.99 ** t) : undefined;
    const costs = { ...costsOf(product, 0.02, 0.001, months), excess, discount };
    for (const path of pathsOf(assumptions.market, assumptions.sampling, batch, months)) {
      economy.follow(path);
      const given = [rules, policy, d, q, buildPath(), costs];
      const expected = rollForward(...given);
      expect(expected).not.toBeNaN();
      expect(fundValue(...given)).toBe(expected);
    }
  };
  fc.assert(fc.property(features, situation, agrees), { numRuns: 2000, seed: 1 });
});

test("tasks that differ only in deaths and lapses share a roll of the account, to the last bit", async () => {
  const { book, assumptions } = await positionIn(
    db.session,
    accountRun({ scenarios: { ...SCENARIOS, count: 16 } }),
  );
  const tasks = [];
  const engine = (task) => (tasks.push(task), new Float64Array(0));
  for (const shock of [
    (product) => withLapses(product, 1.5),
    (product) => withMortality(product, 0.8),
    (product) => withLapses(product, 40),
  ])
    timeValue(book, { ...withProducts(assumptions, shock), engine });

  const alike = [...groupBy(tasks, accountsKey).values()];
  expect(alike.map(({ length }) => length)).toEqual([3, 3, 3, 3, 3]);
  for (const some of alike) expect(simulate(some), some[0].product.type).toEqual(some.map(solve));
});

test("tasks that share their paths have the answers that they would have alone", async () => {
  const files = accountRun({ scenarios: { ...SCENARIOS, count: 4096 }, policies: POLICIES.slice(2, 5) });
  const { book, assumptions } = await positionIn(db.session, files);
  const tasks = new Map();
  const engine = (task) => (tasks.set(String(tasks.size), task), new Float64Array(0));
  for (const change of [
    {},
    { inflation: 0.05 },
    { curve: (t) => assumptions.curve(t) - t / 1200 },
    { market: { ...assumptions.market, correlation: -0.5 } },
    { sampling: { ...assumptions.sampling, seed: 4 } },
  ])
    timeValue(book, { ...assumptions, ...change, engine });
  timeValue(book, { ...assumptions, engine }, { view: { term_premium: 0.01 }, excess: 0.01 });

  const bundles = bundlesOf(tasks, 2);
  expect(new Set(bundles.map(({ keys }) => keys.length))).toEqual(new Set([1, 4]));
  expect(bundles.some(({ batchesBefore }) => batchesBefore > 0)).toBe(true);
  const together = await localSolver(db.session, "value").solveAll(tasks);
  for (const [key, task] of tasks) expect(together.get(key), key).toEqual(solve(task));
});
