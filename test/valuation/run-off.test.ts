import fc from "fast-check";
import { expect, test } from "vitest";
import { cellsAt } from "../../src/valuation/policies/book.js";
import { runOff } from "../../src/valuation/policies/run-off.js";
import { solve } from "../../src/valuation/tasks.js";

// Nobody outlives 45, and yet the book has policies that did.
const table = {
  hash: "",
  file: "q.csv",
  rates: [0.01, 0.02, 0.5, 0.03, 0.04, 1, 0.05, 0.06].map((q, k) => ({
    sex: null,
    age: 40 + k,
    duration: 1,
    q,
  })),
};
const mortality = { table: { M: table, F: table }, factor: 1 };

test("a cohort runs off as the sum of its cells, however they are spaced and whatever their rates", () => {
  const durations = fc.oneof(
    fc.array(fc.integer({ min: 0, max: 125 }), { minLength: 1, maxLength: 6 }),
    fc.array(fc.integer({ min: 0, max: 125 }), { minLength: 60, maxLength: 150 }),
  );
  const improvement = fc.constantFrom(undefined, { rate: 0.02, base_year: 2020, month: 12 * 2025 + 11 });
  const type = fc.constantFrom("term", "endowment", "annuity");
  const lapse = fc.constantFrom([0.1, 0.05], [0, 1, 0.1], [1 - 1e-15]);
  const holds = fc.property(durations, improvement, type, lapse, (months, improvement, type, lapse) => {
    const amounts = (each) => Float64Array.from(months, (_, cell) => each * (1 + (cell % 7)));
    const cohort = {
      ...{ product: "P", sex: "M", issueAge: 40, termMonths: 120, paysPremium: true },
      ...{
        duration: Int32Array.from(months).sort(),
        count: amounts(1),
        benefit: amounts(100),
        premium: amounts(3),
      },
      single: amounts(0),
    };
    const product = {
      ...{ type, lapse, commission: [0.5, 0.1, 0], premiums: { frequency: 4, years: 8 } },
      ...{ mortality: { ...mortality, improvement }, reserve: { ...mortality, interest: 0.02 } },
    };
    const cells = months.map((_, cell) => runOff(product, [cellsAt(cohort, [cell])], solve));
    for (const [name, vector] of Object.entries(runOff(product, [cohort], solve))) {
      const gaps = vector.map(
        (amount, t) => amount - cells.reduce((sum, one) => sum + (one[name][t] ?? 0), 0),
      );
      expect(Math.max(...gaps.map(Math.abs)), name).toBeLessThan(1e-8);
    }
  });
  fc.assert(holds, { seed: 1, numRuns: 150 });
});
