// The hashes here were worked out by release 0.3.0. If one changes, signed closes no longer verify.
import { expect, test } from "vitest";
import { Decimal } from "../../../src/core/money.js";
import type { Close, CloseSegment } from "../../../src/movement/close.js";
import { closeHash, storedOptions } from "../../../src/store/format1/close.js";
import { projectionOf } from "../../../src/valuation/run/projection.js";

const d = (amount: number): Decimal => new Decimal(amount);
const common = { currency: "EUR", presence: "continuing", tolerance: d(1.5), commentary: new Map() } as const;

const modelled: CloseSegment = {
  ...common,
  name: "life",
  kind: "modelled",
  commentary: new Map([
    ["yield_curve", "Rates fell"],
    ["tax_paid", "A refund"],
  ]),
  explainedAmounts: new Map([["yield_curve", d(-1200.5)]]),
  capitalFlows: [{ label: "Dividend", date: "2026-06-30", amount: d(-500), timing: "closing" }],
  ledger: [
    {
      row: 2,
      segment: "life",
      item: "premiums",
      business: "new",
      amount: d(10.25),
      tags: { product: "term" },
    },
    { row: 3, segment: "life", item: "expenses", business: "existing", amount: d(3), tags: {} },
  ],
  blocks: [{ id: "sale", label: "Sold book", event: "divested", assets: d(-70) }],
};

const point = { profit: 1.5, reserve: 2, required_capital: 3, non_hedgeable_capital: 4, tvfog: 5 };
const projected: CloseSegment = {
  ...common,
  name: "us",
  kind: "projected",
  currency: "USD",
  capitalFlows: [{ label: "Injection", date: "2026-01-31", amount: d(40), timing: "opening" }],
  bridge: [
    {
      id: "data",
      line: "experience",
      label: "New data",
      adopt: [],
      projection: projectionOf([0, 12].map((month) => ({ month, ...point }))),
      netWorthChange: d(7),
    },
    { id: "rates", line: "economic", label: "Rates", adopt: ["yield_curve"], netWorthChange: d(0) },
  ],
};

const reported: CloseSegment = {
  ...common,
  name: "uk",
  kind: "reported",
  rows: [
    {
      row: 2,
      id: "start",
      label: "Start",
      line: "opening",
      printed: { fs: d(1), rc: d(2), vif: d(3), mcev: d(6) },
    },
    { row: 3, id: "end", label: "End", line: "closing", printed: { mcev: d(6) } },
  ],
};

const acquired: CloseSegment = {
  ...common,
  name: "bought",
  kind: "modelled",
  presence: "acquired",
  capitalFlows: [],
  ledger: [],
  blocks: [],
};
const divested: CloseSegment = {
  ...common,
  name: "sold",
  kind: "projected",
  presence: "divested",
  capitalFlows: [],
  bridge: [],
};

const least: Close = {
  name: "2026",
  currency: "EUR",
  period: { from: "2025-12-31", to: "2026-12-31" },
  options: { new_business: "closing", shapley: false, review: { data: 0.01, variance: 0.1 }, classify: {} },
  fx: new Map(),
  segments: [reported],
  nonCovered: [],
};

const fullest: Close = {
  ...least,
  options: {
    new_business: "point_of_sale",
    shapley: true,
    review: { data: 0.02, variance: 0.2 },
    classify: { tax_paid: "other_non_operating" },
    equity_return: { EUR: 0.07 },
    disclosures: { sensitivities: true, pricing: false, earnings: undefined },
    reported_sensitivities: [{ segment: "uk", id: "lapse_down_10", amount: "12.5" }],
  },
  fx: new Map([["USD", { opening: d(0.9), average: d(0.92), closing: d(0.95) }]]),
  segments: [modelled, projected, reported, acquired, divested],
  nonCovered: [
    {
      name: "bank",
      currency: "USD",
      tolerance: d(2),
      stated: {
        opening: d(1),
        opening_adjustments: d(2),
        operating_earnings: d(3),
        non_operating_earnings: d(4),
        other_movements: d(5),
        closing_adjustments: d(6),
        closing: d(21),
      },
    },
  ],
};

const runs = { opening: { hash: "a" }, closing: { hash: "b" } };
const streamed = { exits_hash: "c", blocks_hash: "d" };
const warnings = [{ id: "units", segment: "life", message: "amounts may be in thousands" }];
const only = (segment: CloseSegment): string =>
  closeHash({ close: { ...least, segments: [segment] }, runs }, streamed, []);

test("a close has the hash that it had in format 1", () => {
  const hashes = {
    least: closeHash({ close: least }, streamed, []),
    modelled: only(modelled),
    projected: only(projected),
    acquired: only(acquired),
    divested: only(divested),
    fullest: closeHash({ close: fullest, runs }, streamed, warnings),
  };
  expect(hashes).toEqual({
    least: "a4d70c16c4e806414732264565184f792acc359e310b1af05795d94ae5c052b3",
    modelled: "d99ead9788f2c80a77d2b6450e7b50b93661a88463ba06e5721ea968dd76830d",
    projected: "0377b2974934f0dcd90ad8c781d8546829e318daa3ec1e1e018cb280e963cddf",
    acquired: "da94713d756aa6bf210c9230c4ee59b09e93e7a10786f6cf70f6a75d365d5ae5",
    divested: "ba1e3abfa9e723a6f84addb1b9a097ecca4ceb6810c7d8c4f0e0e7bdd8f4ad2c",
    fullest: "9ba43317419c2e6a048fb4957588ea1264fbc3ffa132b28fd3ff75e07af376ea",
  });
});

test("a member that only exists in memory is no part of the hash", () => {
  const noted = { ...modelled, note: "in memory" };
  expect(only(noted)).toBe(only(modelled));
});

test("the options are stored under the keys of format 1", () => {
  expect(JSON.parse(JSON.stringify(storedOptions(fullest.options)))).toStrictEqual({
    new_business: "point_of_sale",
    shapley: true,
    review: { data: 0.02, variance: 0.2 },
    classify: { tax_paid: "other_non_operating" },
    equity_return: { EUR: 0.07 },
    disclosures: { sensitivities: true, pricing: false },
    reported_sensitivities: [{ segment: "uk", id: "lapse_down_10", amount: "12.5" }],
  });
});
