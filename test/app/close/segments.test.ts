// Projected and reported segments. The expected figures are worked by hand from the files in support/group.ts.
import { readFileSync } from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { close, list, value } from "../../../src/index.js";
import {
  append,
  errorsOf,
  failures,
  resultOf,
  runFiles,
  scratchFolder,
  stepOf,
  tiny,
  warningsOf,
  writeFolder,
} from "../../support/closes.js";
import { useDatabase } from "../../support/database.js";
import { NO_SENSITIVITIES, group, reported } from "../../support/group.js";

const db = useDatabase();
const closed = (files) => resultOf(db.session, files);
const numbers = (figures) =>
  Object.fromEntries(Object.entries(figures).map(([column, amount]) => [column, Number(amount)]));
const US = 1;

describe("a projected segment", () => {
  test("takes the expected steps from its vectors, and then its own runs", async () => {
    const result = await closed(group());
    expect(result.status).toBe("reconciled");
    expect(
      result.segments[US].steps.map(({ id, figures: { fs, rc, vif } }) => [id, ...[fs, rc, vif].map(Number)]),
    ).toEqual([
      ["opening_capital_flows", 0, 0, 0],
      ["expected_reference", 0, 0, 3000],
      ["transfers", 34000.5, -4000, -30000.5],
      ["expected_excess", 0, 0, 0],
      ["sales", -2500, 1000, 5800],
      ["closing_capital_flows", 0, 0, 0],
      ["unexplained", 0, 0, 0],
    ]);
  });

  test("made from --cashflows has the value of the modelled one", async () => {
    const files = tiny({ "opening.yaml": ["  life:", "  -life:"] });
    const folder = writeFolder({
      ...files,
      "projected.yaml": files["opening.yaml"].replace(/policies:.*/s, "projection: flows.csv"),
    });
    const valued = async (file, cashflows) =>
      (await value(path.join(folder, file), { database: db.session, cashflows })).segments["-life"];
    const modelled = await valued("opening.yaml", path.join(folder, "flows.csv"));
    const projected = await valued("projected.yaml", path.join(folder, "again.csv"));
    // The table is in cents, over 171 months.
    for (const column of ["rc", "pvfp", "fcrc", "mcev"])
      expect(Math.abs(projected[column] - modelled[column])).toBeLessThan(0.1);
    const vectors = (name) =>
      readFileSync(path.join(folder, name), "utf8").replace(/^([^,]*,[^,]*)(,[^,]*){8}/gm, "$1");
    expect(vectors("again.csv")).toBe(vectors("flows.csv"));
  });

  const newRates = { "closing.yaml": ["{curve: 0}", "{curve: 0.04}"] };

  test("values a run on the basis that it adopts, and keeps the vectors where it gives none", async () => {
    const result = await closed(
      group({
        ...newRates,
        "close.yaml": [
          "      - {id: sales",
          "      - {id: markets, line: economic, adopt: interest_rates}\n      - {id: sales",
        ],
      }),
    );
    expect(Number(stepOf(result, "markets", US).figures.mcev)).toBeCloseTo(20000 / 1.04 - 20000, 2);
    expect(failures(result)).toEqual([]);
  });

  test("has its runs reclassified and reviewed like any steps", async () => {
    const result = await closed(
      group({ "close.yaml": append("classify: {sales: economic}\nreview: {variance: 0.04}\n") }),
    );
    expect(stepOf(result, "sales", US).row).toBe("economic");
    expect(failures(result)).toContainEqual(
      expect.stringMatching(/^us: sales is 4,300.00 USD, beyond the review limit/),
    );
  });

  test.each([
    [
      newRates,
      /^us: unexplained is VIF -1,000.00, MCEV -1,000.00 USD.* No bridge run adopts interest_rates, which the closing run changes$/,
    ],
    [
      {
        "other.csv": "month,profit,required_capital,tvfog\n0,0,7000,1200\n12,25000,0,0\n",
        "close.yaml": ["us-2026.csv", "other.csv"],
      },
      /The vectors of sales have profit of 25,000.00 at month 12, and the closing projection 26,000.00$/,
    ],
    [
      { "close.yaml": ["-1500", "1500"] },
      /the bridge runs overshoot the closing net worth by 3,000.00 USD.* twice the net_worth_change of sales/,
    ],
  ])("that misses its closing run says why: %#", async (edits, message) => {
    const result = await closed(group(edits));
    expect([result.status, ...failures(result)]).toEqual(["failed", expect.stringMatching(message)]);
  });

  test("warns of vectors that stop with capital still held", async () => {
    const result = await closed(
      group({ "us-2025.csv": ["24,20000,0,0\n", ""], "close.yaml": NO_SENSITIVITIES }),
    );
    expect(warningsOf(result)).toEqual([
      expect.stringMatching(/^us: in the opening run, the projection ends at month 12 .* Is it complete\?/),
    ]);
  });
});

describe("a reported segment", () => {
  const TABLE = `€ million,Free surplus,Required capital,VIF,MCEV
At the start,10,30,60,100
Operating,,,,
Sales,(6),3,8,5
Other,1,–,–,1
Of which Italy,1,,,1
Operating profit,,,,6
Other,(2),n/a,,(2)
At the end,3,33,68,104
`;
  const SETTINGS = `unit: 1000000
lines: {opening: At the start, new_business: Sales, experience: Other, closing_adjustments: Other, operating_earnings: Operating profit,
  closing: At the end, ignore: Of which Italy}
commentary: {Sales: A good year.}`;
  const withCell = (from, to, more = "") => closed(reported(TABLE.replace(from, to), `${SETTINGS}\n${more}`));

  test("has a step for each movement row, under its printed label", async () => {
    const { movement } = await runFiles(db.session, reported(TABLE, SETTINGS));
    expect(movement.segments.life.steps).toEqual([
      {
        id: "sales",
        line: "new_business",
        label: "Sales",
        fs: "-6000000.00",
        rc: "3000000.00",
        vif: "8000000.00",
        mcev: "5000000.00",
        commentary: "A good year.",
      },
      {
        id: "other",
        line: "experience",
        label: "Other",
        fs: "1000000.00",
        rc: "0.00",
        vif: "0.00",
        mcev: "1000000.00",
      },
      {
        id: "other_2",
        line: "closing_adjustments",
        label: "Other",
        fs: "-2000000.00",
        rc: "0.00",
        vif: "0.00",
        mcev: "-2000000.00",
      },
      {
        id: "unexplained",
        line: "other_operating",
        label: "Unexplained",
        fs: "0.00",
        rc: "0.00",
        vif: "0.00",
        mcev: "0.00",
      },
    ]);
    expect(movement.checks.map(({ id, passed }) => [id, passed])).toEqual([
      ["unexplained", true],
      ["row_total", true],
      ["subtotal", true],
    ]);
    expect((await close("published", { database: db.session, out: scratchFolder() })).movement).toEqual(
      movement,
    );
    expect((await list({ database: db.session })).closes).toContainEqual(
      expect.objectContaining({ name: "published", opening: null, to: "2026-12-31" }),
    );
  });

  test.each([
    [
      "8,5",
      "8,15",
      [/^life: "Sales" \(row 4\) prints MCEV of 15,000,000.00 where the parts come to 5,000,000.00 EUR/],
    ],
    [
      ",,,,6",
      ",,9,,6",
      [
        /^life: "Operating profit" \(row 7\) prints Required capital of 9,000,000.00 where the rows come to 3,000,000.00/,
      ],
    ],
    [
      "3,33,68",
      "13,23,68",
      [
        /"At the end" \(row 9\) less the opening value and the movements, is Free surplus 10,000,000.00, Required capital -10,000,000.00, VIF 0.00, MCEV 0.00/,
      ],
    ],
    ["3,8,5", "3,18,5", [/unexplained/, /"Sales"/, /"Operating profit"/]],
  ])("with %s misprinted as %s fails, and names each row that is out", async (from, to, messages) => {
    const result = await withCell(from, to);
    expect([result.status, ...failures(result)]).toEqual([
      "failed",
      ...messages.map((message) => expect.stringMatching(message)),
    ]);
  });

  test("shows its rounding as unexplained, and passes once it has a tolerance for it", async () => {
    expect(failures(await withCell("68,104", "69,105"))).toEqual([
      expect.stringContaining("the table seems rounded to 1,000,000.00, so set a tolerance"),
    ]);
    const result = await withCell("68,104", "69,105", "tolerance: 1000000");
    expect([result.status, Number(result.total.other_operating.vif)]).toEqual(["reconciled", 1e6]);
  });

  test("with totals only leaves the total with only that column", async () => {
    const result = await closed(group({ "uk.csv": (text) => text.replace(/^([^,]*)(,[^,]*){3}/gm, "$1") }));
    expect([
      result.status,
      Object.keys(result.total.closing),
      numbers(result.segments[2].lines.closing),
    ]).toEqual(["reconciled", ["mcev"], { mcev: 9969.5 }]);
    expect(Object.keys((await closed(group())).total.closing)).toEqual(["fs", "rc", "vif", "mcev"]);
  });

  test("in millions is not taken for one in units", async () => {
    const errors = await errorsOf(db.session, reported(TABLE, SETTINGS.replace("unit: 1000000", "")));
    expect(errors[0]).toBe(
      'table.csv, row 2, fs: is said to be in "€ million". Say how many currency units that is, as in unit: 1000000',
    );
  });
});

// prettier-ignore
test.each([
  [{ "us-2025.csv": ["12,30000.5", "11,30000.5"] }, /segments.us.projection: has no row for month 12, the closing date/],
  [{ "us-2025.csv": ["0,0,10000,4000\n", ""] }, /^us-2025.csv: has no row for month 0/],
  [{ "us-2025.csv": ["0,0,10000", "0,5,10000"] }, /row 2, profit: 5 at month 0 would not be valued/],
  [{ "us-2025.csv": append("12,1,0,0\n") }, /row 5, month: 12 is already in row 3/],
  [{ "us-2025.csv": "segment,month,profit\nasia,0,0\n" }, /has no rows for the segment "us", only for "asia"/],
  [{ "opening.yaml": append("    policies: 2025.csv\n") }, /segments.us.policies: is for a modelled segment, and this one has a projection/],
  [{ "opening.yaml": ["    projection: us-2025.csv\n", ""] }, /segments.us.policies: is missing. Expected policies and products, or a projection/],
  [{ "closing.yaml": ["currency: USD", "currency: EUR"] }, /"us" is EUR in the closing run and USD in the opening run/],
  [{ "close.yaml": ["{id: sales", "{id: transfers"] }, /bridge.0.id: "transfers" is already the id of a step/],
  [{ "close.yaml": ["{id: sales", "{adopt: [interest_rate], id: sales"] }, /"interest_rate" is not a basis step. Did you mean interest_rates\?/],
  [{ "close.yaml": ["  us:\n", "  us:\n    commentary: {tax_paid: Odd.}\n"] }, /commentary.tax_paid: "tax_paid" is not a step/],
  [{ "close.yaml": ["  us:\n", "  us:\n    unit: 1000\n"] }, /segments.us.unit: is for a reported segment, and "us" is projected/],
  [{ "ledger.csv": append("us,tax,,5\n") }, /row 9, segment: "us" is projected, so this row would not be used/],
  [{ "close.yaml": ["  uk:\n", "  uk:\n    capital_flows: [{date: 2026-01-31, amount: 1}]\n"] }, /is for a modelled or projected segment, and "uk" is reported/],
  [{ "uk.csv": ["Lapses", "Lapse"] }, /^uk.csv, row 4, line: "Lapse" is not the label of a line. Is "Lapses" meant\?/],
  [{ "uk.csv": ["closing,-630.5,3350,7250,9969.5\n", ""] }, /^uk.csv: has no closing row/],
  [{ "uk.csv": ["new_business", "opening"] }, /has the opening value in rows 2 and 3/],
  [{ "uk.csv": "line,fs,vif\nopening,1,2\nclosing,1,2\n" }, /has no figures under rc, and no total/],
  [{ "close.yaml": ["Expenses]}", "Expenses], economic: Lapses}"] }, /"Lapses" is listed for experience and economic, so it must be on exactly 2 rows/],
  [{ "close.yaml": ["  GBP: {", "  CHF: {"] }, /fx.GBP: is missing, and "uk" is in GBP/],
  [{ "close.yaml": ["average: 0.85", "average: 0"] }, /fx.USD.average: "0" is not between/],
  [{ "close.yaml": append("  EUR: {opening: 1, average: 1, closing: 1.1}\n") }, /is the close's own currency/],
  [{ "close.yaml": append("period: {from: 2024-12-31, to: 2026-12-31}\n") }, /period: disagrees with the runs/],
  [{ "close.yaml": ["opening: opening.yaml\n", ""] }, /^close.yaml, opening: is missing/],
  [{ "sold.csv": append("ZZ,Another\n") }, /^sold.csv, row 3, policy_id: "ZZ" is not in the opening run, so it cannot be divested/],
  [{ "sold.csv": append("A1,Another\n") }, /"A1" is in the closing run too, so it cannot be divested/],
  [{ "sold.csv": append("S1,Another\n") }, /row 3, policy_id: "S1" is listed twice/],
  [{ "sold.csv": "policy_id\n" }, /sold.csv lists no policies/],
  [{ "closing.yaml": ["    assets:", "    results_by: channel\n    assets:"] }, /2026.csv, row 1: the header has no channel column/],
])("bad input to a group close gives one error: %#", async (edits, message) => {
  expect(await errorsOf(db.session, group(edits))).toEqual([expect.stringMatching(message)]);
});
