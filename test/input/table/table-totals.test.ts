// A printed total, subtotal or count of rows is checked against the rows.
import { expect, test } from "vitest";
import { CLEAN, clean, outcome, read } from "../../support/tables.js";

const { policies, exits, ledger, projection } = CLEAN;
const before = (csv, row, line) => csv.replace(row, `${line}\n${row}`);

// Each has one figure in braces, which is right as it stands.
// prettier-ignore
const TOTALS = [
  ["a total", "policies", `${policies}Total,,,,,,29,{680000},11396.39\n`],
  ["a total of counts", "policies", `${policies}Total,,,,,,{29},,\n`],
  ["a total rounded to whole units, beside an average age", "policies", `${policies}Grand Total,,,,40,,,,{11396}\n`],
  ["a total weighted by count", "policies", `${policies}Total,,,,,,,{5493000},\n`],
  ["a total that counts the rows", "policies", `${policies}Total,{4},,,,,,,\n`],
  ["a total that names its column", "policies", `${policies}Total benefit,{680000}\n`],
  ["a total in words", "policies", `${policies}Total sum assured: {680000}\n`],
  ["a total above its rows", "policies", before(policies, "A1", "Total,,,,,,,{680000},")],
  ["a total above the header", "policies", `Total,,,,,,,{680000},\n${policies}`],
  ["subtotals and a total", "policies", `${before(policies, "A3", ",TERM Total,,,,,,{538000},")}Subtotal,ENDOW,,,,,,142000,\nTotal,,,,,,,680000,\n`],
  ["a summary by sex", "policies", `${policies}Total,,M,,,,,231000,\nTotal,,F,,,,,{449000},\n`],
  ["a total", "exits", `${exits}Total,,,,{8}\n`],
  ["a total", "projection", `${projection}Total,{50500},\n`],
  ["a total of income less outgo", "ledger", `${ledger}Total,,,{47200}\n`],
  ["a total for each segment", "ledger", `${before(ledger, "us,", "life,Total,,157100")}us,Total,,{3700}\n`],
  ["a subtotal of the last rows", "ledger", before(ledger, "us,", "life,Total outgo,,{56100}")],
  ...["({4} rows affected)", "{4} rows selected.", "Record count: {4}", "TRAILER,{4}", "TRL,20261231,{4},680000", "Number of policies,{29}", "Total: {4} policies", "# {4} records"]
    .map((line) => [line, "policies", `${policies}${line}\n`]),
  ["a count above the header", "ledger", `Records: {6}\n${ledger}`],
];

test.each(TOTALS.map(([name, kind, file]) => [kind, name, file]))("%s with %s", async (kind, _, file) => {
  expect(await outcome(kind, file.replace(/[{}]/g, ""))).toEqual(await clean(kind));
  const { errors } = await read(
    kind,
    file.replace(/\{(\d+)\}/, (_, figure) => Number(figure) + Math.max(5, Math.round(figure / 1000))),
  );
  expect(errors).toEqual([
    expect.stringMatching(/(the printed total is|gives a count of) .* totals: unchecked/),
  ]);
});

test("a total shows a row that was lost", async () => {
  const { errors } = await read("policies", `${policies.replace(/A2.*\n/, "")}Total,,,,,,,680000,\n`);
  expect(errors).toEqual([
    expect.stringContaining(
      "t.csv, row 5, benefit: the printed total is 680000, but the 3 rows that it covers come to 284000",
    ),
  ]);
});

test("rounded rows may miss their total by their rounding, and no more", async () => {
  const file = (total) => `month,profit\n0,0.0\n1,1.4\n2,1.4\n3,1.4\nTotal,${total}\n`;
  expect((await read("projection", file(4.3))).errors).toEqual([]);
  expect((await read("projection", file(4.6))).errors).toHaveLength(1);
});

test.each([680000, 538000])(
  "with where, a total of %i may be of all the rows or of those selected",
  async (total) => {
    expect(
      (await read("policies", `${policies}Total,,,,,,,${total},\n`, "where: {product: TERM}")).errors,
    ).toEqual([]);
  },
);

test("a row that only sounds like a total is refused until codes says what it is", async () => {
  const named = ledger.replace("death_claims", "Sum assured paid");
  expect((await read("ledger", named)).errors).toEqual([
    expect.stringContaining('say under codes what "Sum assured paid" means'),
  ]);
  expect(await outcome("ledger", named, "codes: {item: {Sum assured paid: death_claims}}")).toEqual(
    await clean("ledger"),
  );
});
