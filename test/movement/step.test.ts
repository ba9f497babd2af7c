import { expect, test } from "vitest";
import { planSteps, runSteps, together } from "../../src/movement/step.js";

const steps = [
  {
    id: "grow",
    requires: (scope) => ({ valuations: [scope], after: `${scope} grown` }),
    apply: (value, rate) => value * rate,
  },
  { id: "pay", apply: (value) => value - 1 },
  { id: "stay", requires: (scope) => ({ valuations: [scope], after: scope }), apply: (value) => value },
];

test("each step's requirements follow from the scope that the steps before it left", () => {
  expect(planSteps(steps, "book")).toEqual({
    requires: ["book", "book grown"],
    scopes: ["book", "book grown", "book grown", "book grown"],
  });
});

test("steps are applied once each, in order", () => {
  const started = [];
  expect(runSteps(steps, 10, 2, (id) => started.push(id))).toEqual([10, 20, 19, 19]);
  expect(started).toEqual(["grow", "pay", "stay"]);
});

test("work that is put together requires what each piece does", () => {
  const both = together([1, 2].map((n) => ({ requires: [n], apply: (input) => n * input })));
  expect([[...both.requires], both.apply(3)]).toEqual([
    [1, 2],
    [3, 6],
  ]);
});
