import { beforeAll, expect, test } from "vitest";
import { compareResults } from "../../../src/app/audit/compare.js";
import { perform } from "../../../src/app/close/perform.js";
import { load } from "../../../src/app/load/load.js";
import { Decimal } from "../../../src/core/money.js";
import { closeFile, tiny } from "../../support/closes.js";
import { useDatabase } from "../../support/database.js";

const db = useDatabase();
const NOW = { productVersion: "2", methodVersion: 2, nodeVersion: "20" };
const EARLIER = { same: NOW, release: { ...NOW, productVersion: "1" }, method: { ...NOW, methodVersion: 1 } };

let result, close;
beforeAll(async () => {
  const loaded = await load(db.session, closeFile(tiny()), "close");
  ({
    result,
    stored: { close },
  } = await perform(db.session, await db.session.database(), loaded.close.id));
});

/** The result with one of the segment's statements changed. */
const changed = (id, change) => ({
  ...result,
  statements: result.statements.map((one) =>
    one.template.id === id && one.segment ? { ...one, ...change(one) } : one,
  ),
});
const without = (id) => ({
  ...result,
  statements: result.statements.filter(({ template }) => template.id !== id),
});
const withStep = (mcev) =>
  changed("mcev", ({ steps }) => ({
    steps: [...steps, { id: "old", row: "economic", label: "Old", figures: { mcev: new Decimal(mcev) } }],
  }));
const withPolicy = () =>
  changed("drivers", ({ details }) => ({
    details: details.map((one) =>
      one === details.find(({ row }) => row === "policy")
        ? { ...one, dimensions: { policy_id: "OTHER" } }
        : one,
    ),
  }));

const passesWith = (stored, found) =>
  Object.keys(EARLIER).filter(
    (by) => !compareResults(stored, found, close, [EARLIER[by], NOW]).differences.length,
  );

test.each([
  ["nothing has changed", () => [result, result], ["same", "release", "method"]],
  [
    "a step is worded otherwise",
    () => [changed("mcev", ({ steps }) => ({ steps: steps.with(0, { ...steps[0], label: "x" }) })), result],
    ["release", "method"],
  ],
  [
    "a step has other commentary",
    () => [
      changed("mcev", ({ steps }) => ({ steps: steps.with(0, { ...steps[0], commentary: "x" }) })),
      result,
    ],
    [],
  ],
  [
    "a step is on another row",
    () => [
      changed("mcev", ({ steps }) => ({ steps: steps.with(0, { ...steps[0], row: "economic" }) })),
      result,
    ],
    [],
  ],
  ["a step that moved nothing has gone", () => [withStep(0), result], ["release", "method"]],
  ["a step that moved something has gone", () => [withStep(1), result], []],
  ["a step that moves something has come", () => [result, withStep(1)], []],
  ["a disclosure has come", () => [without("gross_earnings"), result], ["release", "method"]],
  ["a disclosure has gone", () => [result, without("gross_earnings")], []],
  ["the run-off has gone", () => [result, without("run_off")], []],
  ["another policy leads a step", () => [withPolicy(), result], ["method"]],
  ["the status differs", () => [{ ...result, status: "failed" }, result], []],
])("where %s", (_, results, passing) => {
  expect(passesWith(...results())).toEqual(passing);
});

test("a nil that a later method cannot work out is withdrawn, and any other figure is a difference", () => {
  const withTax = (tax) =>
    changed("gross_earnings", ({ lines }) => ({ lines: { ...lines, economic: { ...lines.economic, tax } } }));
  const compared = (tax) =>
    compareResults(withTax(new Decimal(tax)), withTax(undefined), close, [EARLIER.method, NOW]);
  expect(compared(0)).toMatchObject({
    differences: [],
    withdrawn: ["exhibits.gross_earnings.life.rows.economic"],
  });
  expect(compared(5).differences).toEqual([
    "exhibits.gross_earnings.life.rows.economic.tax is stored as 5.00, and comes to absent",
  ]);
});
