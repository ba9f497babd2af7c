import { describe, expect, test } from "vitest";
import { CLEAN, clean, outcome, read, withColumn } from "../../support/tables.js";

describe("a row with more separators than the header", () => {
  const POLICIES = withColumn(CLEAN.policies, "single_premium", "");

  test("is warned of, since a comma in a number may have shifted its cells", async () => {
    expect((await read("policies", POLICIES.replace("396000", "396,000"))).warnings).toEqual([
      expect.stringMatching(
        /^t.csv has more separators than its header in 1 row from row 3, and not in its other rows/,
      ),
    ]);
  });

  test("is not where every row has as many", async () => {
    expect(await outcome("policies", POLICIES.replaceAll(",\n", ",,\n"))).toEqual(await clean("policies"));
  });
});
