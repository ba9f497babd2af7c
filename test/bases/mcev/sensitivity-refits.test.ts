import { describe, expect, test } from "vitest";
import { newBusiness, sensitivities, value } from "../../../src/index.js";
import { POLICIES, PRODUCTS, SCENARIOS, accountRun, runFileOf } from "../../support/accounts.js";
import { useDatabase } from "../../support/database.js";

const db = useDatabase();
const on = (job, files) => job(runFileOf(files), { database: db.session });

const fund = (scenarios, terms, more) =>
  accountRun({
    products: { VA: { ...PRODUCTS.VA, ...terms } },
    scenarios: { count: 16, ...scenarios },
    ...more,
  });

describe("a sensitivity is the value of a run with that change made", () => {
  const policies = [POLICIES[1], { ...POLICIES[1], policy_id: "new", duration_months: 4 }];
  async function expectChanges(base, changes) {
    const { life } = (await on(sensitivities, base)).segments;
    const valuesOf = async (files) => [
      (await on(value, files)).segments.life.vif,
      (await on(newBusiness, files)).segments.life.VA.value,
    ];
    const before = await valuesOf(base);
    for (const [id, files] of Object.entries(changes)) {
      const [vif, sales] = (await valuesOf(files)).map((after, index) => after - before[index]);
      expect([Number(life[id].vif), Number(life[id].new_business)], id).toEqual([
        expect.closeTo(vif, 1),
        expect.closeTo(sales, 1),
      ]);
    }
  }

  test("with its implied volatilities shocked and fitted again", async () => {
    const quoted = (equity, rates) => ({
      ...fund(
        { swaptions: "s.csv", equity_options: "e.csv", mean_reversion: 0.05, correlation: 0.4 },
        {},
        { policies },
      ),
      "s.csv": `expiry,tenor,volatility\n1,5,${0.016 * rates}\n5,10,${0.012 * rates}\n`,
      "e.csv": `term,volatility\n1,${0.12 * equity}\n5,${0.16 * equity}\n`,
    });
    await expectChanges(quoted(1, 1), {
      equity_volatility_up_25: quoted(1.25, 1),
      rate_volatility_up_25: quoted(1, 1.25),
    });
  });

  test("or null, where the shocked quotes cannot be fitted", async () => {
    const files = {
      ...fund({ rate_volatility: 0.02, equity_options: "e.csv" }, {}, { policies }),
      "e.csv": "term,volatility\n10,0.125\n",
    };
    const { segments, warnings } = await on(sensitivities, files);
    expect(segments.life.rate_volatility_up_25).toBe(null);
    expect(JSON.stringify(warnings)).toContain("the shocked volatilities cannot be fitted");
  });

  test("with its capital shocks worked out again", async () => {
    const shocks = { non_hedgeable_capital: { shocks: { mortality: 0.15, lapse: 0.5, driver: "reserve" } } };
    const run = (terms, more) =>
      fund(
        { ...SCENARIOS, count: 8 },
        { ...shocks, ...terms },
        { policies, cost_of_capital: 0.06, assets: { equity: 3e6 }, ...more },
      );
    await expectChanges(run(), {
      lapse_down_10: run({ lapse: PRODUCTS.VA.lapse.map((rate) => 0.9 * rate) }),
      rates_down_100bp: run({}, { curve: 0.02 }),
      equity_property_down_10: run(
        {},
        { policies: policies.map((one) => ({ ...one, account_value: 0.93 * one.account_value })) },
      ),
      assurance_mortality_down_5: run(),
    });
  });
});
