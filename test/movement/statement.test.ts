import { expect, test } from "vitest";
import { GROUP_MCEV } from "../../src/bases/mcev/group.js";
import { MCEV } from "../../src/bases/mcev/template.js";
import { Decimal } from "../../src/core/money.js";
import { rowsAtRate } from "../../src/movement/currency.js";
import { castSteps } from "../../src/movement/figures.js";
import { entriesOf, statementFrom } from "../../src/movement/statement.js";

const of = (mcev) => ({ mcev: new Decimal(mcev) });
const steps = [
  { id: "rates", row: "economic", label: "Rates", figures: of(-5) },
  { id: "sales", row: "new_business", label: "Sales", figures: of(20) },
];
const statement = {
  template: MCEV,
  segment: "life",
  lines: castSteps(MCEV, of(100), steps),
  steps,
  details: [{ row: "closing", dimensions: { product: null }, figures: of(1) }],
};

test("a statement comes back whole from its entries, with its steps in their own order", () => {
  const entries = entriesOf(statement);
  expect(entries.filter(({ row }) => row === "closing").map(({ amount }) => `${amount}`)).toEqual([
    "115",
    "1",
  ]);
  expect(statementFrom({ template: MCEV, segment: "life" }, steps, entries)).toMatchObject(statement);
});

test.each([
  ["in no row of the template", { row: "plug" }],
  ["in no column of it", { column: "plug" }],
  ["that is there twice", {}],
])("an entry %s is refused", (_, change) => {
  const entries = entriesOf(statement);
  expect(() => statementFrom(statement, steps, [...entries, { ...entries[0], ...change }])).toThrow(
    "do not fit the template mcev",
  );
});

test.each(["closing", "unexplained", "plug"])("a step on the row %s is refused, and not lost", (row) => {
  expect(() => castSteps(MCEV, of(100), [{ row, figures: of(1) }])).toThrow(row);
});

test("the rows at each exchange rate come from the template", () => {
  const ids = (template, rate) => rowsAtRate(template, rate).map(({ id }) => id);
  expect(ids(MCEV, "opening")).toEqual(["adjusted_opening"]);
  expect(ids(GROUP_MCEV, "average")).toEqual(["total_earnings", "other_movements", "unexplained"]);
});
