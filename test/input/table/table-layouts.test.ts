// Files that can mean only one thing give the tidy file's rows, with no setting and no warning.
import { strFromU8, strToU8, unzipSync, zipSync } from "fflate";
import { expect, test } from "vitest";
import { workbookOf } from "../../support/sheets.js";
import { CLEAN, cellsOf, clean, formatted, outcome, read, withColumn } from "../../support/tables.js";

const { policies, exits, ledger, projection, reported, curve, mortality, block } = CLEAN;
const underHeader = (csv, line) => csv.replace("\n", `\n${line}\n`);
const onFirstOfMonth = policies.replace(/-\d\d,/g, "-01,");

async function outsideXl() {
  const parts = Object.entries(unzipSync(await workbookOf({ Data: cellsOf(policies) })));
  const moved = parts.map(([name, bytes]) => [
    name.replace(/^xl\//, ""),
    strToU8(strFromU8(bytes).replaceAll("xl/", "")),
  ]);
  return Buffer.from(zipSync(Object.fromEntries(moved)));
}

// prettier-ignore
const FORMS = [
  ["a ruled line and a count of rows", "policies", `${underHeader(policies, "---------,-------,---,----,--,--,--,--,--")}\n(4 rows affected)\n`],
  ["a ruled line", "ledger", underHeader(ledger, "=======,====,====,====")],
  ["a ruled line", "curve", underHeader(curve, "----,----")],
  ["a ruled line", "reported", underHeader(reported, "----,--,--,---")],
  ["a ruled line and a count of rows", "block", `${underHeader(block, "---------")}2 rows selected.\n`],
  ...Object.keys(CLEAN).map((kind) => ["an end mark", kind, `${CLEAN[kind]}*** End of report ***\n`]),
  ["a sign-off", "exits", `${exits}\nPrepared by Finance, checked by Actuarial\n`],
  ["a page break", "policies", `In-force listing\n${policies.replace("A3", `Page 1 of 2\nIn-force listing\n${policies.split("\n")[0]}\nA3`)}`],
  ["NULL in optional columns", "policies", withColumn(withColumn(policies, "single_premium", "NULL", "N/A", "\\N", "."), "duration_months", "NA")],
  ["NULL for the kind of business", "ledger", ledger.replaceAll("existing", "NULL")],
  ["a product in lower case", "policies", policies.replace("TERM", "term")],
  ["a segment in capitals", "ledger", ledger.replace("life", "LIFE")],
  ["a segment in capitals", "exits", exits.replace("life", "Life")],
  ["a header in two rows", "policies", policies.replace(/.*/, "Policy,,,Issue,,Term,,,Annual\nID,Product,Sex,date,age,years,Count,Benefit,premium")],
  ["a header in two rows", "projection", projection.replace(/.*/, "Month,Profit,Required\n,(EUR),capital")],
  ["a header in two rows", "reported", reported.replace(/.*/, "Line,Adjusted net worth,,VIF\n,Free surplus,Required capital,")],
  ["labels under no heading, before a net worth", "reported", reported.replace(/^(\w+),/gm, "$1,7,").replace("line,7", ",Net worth")],
  ["ages under no heading", "mortality", mortality.replace("age", "")],
  ["q(x)", "mortality", mortality.replace("q", "q(x)")],
  ["its workbook outside xl", "policies", outsideXl()],
  ["percent formats under a heading in percent", "curve", formatted(curve.replace("rate", "Rate (%)"), { 2: "0.00%" })],
  ["percent formats under a heading in percent", "mortality", formatted("age,qx (male) %,qx (female) %\n40,0.0012,\n41,0.0013,\n42,0.0015,\n", { 2: "0.000%" }), "age,male\n40,0.0012\n41,0.0013\n42,0.0015\n"],
  ["whole amounts shown in thousands, under a title that says so", "projection", formatted(`EUR '000\n${projection}`, { 2: "#,##0,", 3: "#,##0,;(#,##0,)" })],
  ["whole amounts shown in millions, with an m", "ledger", formatted(ledger, { 4: '0.0,,"m"' })],
  ["the segment's currency in a format", "policies", formatted(policies, { 8: "[$€-407] #,##0" })],
  ["each segment's currency in a column", "ledger", withColumn(ledger, "ccy", "EUR", "EUR", "EUR", "EUR", "USD", "USD")],
  ["months as 202001", "policies", policies.replace(/(\d{4})-(\d\d)-\d\d/g, "$1$2"), onFirstOfMonth],
  ["months as 01/2020", "policies", policies.replace(/(\d{4})-(\d\d)-\d\d/g, "$2/$1"), onFirstOfMonth],
  ["months as 2026-04", "exits", exits.replace(/-\d\d,/g, ","), exits.replace(/-\d\d,/g, "-01,")],
  ["months as Apr 2026", "exits", exits.replace("2026-04-30", "Apr 2026"), exits.replace("04-30", "04-01")],
  ["dates in two forms, one after the 12th in each", "policies", policies.replace("2021-07-27", "27/07/2021")],
  ["a sheet of notes and a sheet of other figures", "policies", workbookOf({ Data: cellsOf(policies), Notes: [["Checked"], ["By", "me"]], Pivot: [["TERM", 20, 538000]] })],
  ...["Policies over EUR 1 million", "Top 5% by size", "Thousands of policies were migrated", "USD business, translated to EUR", "Amounts in euros, not thousands", "Extract of 100 000 policies", "ALL MALE LIVES", "2026 policies"]
    .map((title) => [`the title ${title}`, "policies", `"${title}"\n${policies}`]),
  ...["UFR 3.3%", "Shock of +100 bp", "BP 2026"].map((title) => [`the title ${title}`, "curve", `${title}\n${curve}`]),
  ["the title 85% of standard", "mortality", `85% of standard\n${mortality}`],
];

test.each(FORMS.map(([form, kind, ...rest]) => [kind, form, rest]))(
  "%s with %s",
  async (kind, _, [content, tidy]) => {
    expect(await outcome(kind, content)).toEqual(await clean(kind, tidy));
  },
);

test("where and codes match in any case", async () => {
  const marked = withColumn(policies.replace(",M,", ",HOMME,"), "status", "In force", "IN-FORCE", "inforce");
  expect(
    await outcome(
      "policies",
      `${marked}A5,TERM,M,2020-01-15,35,15,1,1,1,Lapsed\n`,
      "where: {status: In Force}, codes: {sex: {Homme: M}}",
    ),
  ).toEqual(await clean("policies"));
});

test("a scale that the number format has applied is not applied again", async () => {
  expect(await outcome("curve", formatted(curve, { 2: "0.00%" }), "scale: {rate: 0.01}")).toEqual(
    await clean("curve"),
  );
  const shown = formatted(`EUR '000\n${reported}`, { 2: "#,##0,", 3: "#,##0,", 4: "#,##0," });
  expect(await outcome("reported", shown, "unit: 1000")).toEqual(await clean("reported"));
});

test("an id that starts like a total or a note is an id", async () => {
  const { values } = await read("block", "policy_id\nSUM-01\n#12\nTotal 7\nTotal\n");
  expect(values.map(({ policyId }) => policyId)).toEqual(["SUM-01", "#12", "Total 7"]);
});

test.each(["A5;TERM;M;2020-01-15 00:00;35;15;1;1000;10", "A5 TERM M 2020-01-15 35 15 1 1000 10"])(
  "the last row %s is no note",
  async (row) => {
    expect((await read("policies", `${policies}${row}\n`)).errors).toEqual([
      expect.stringContaining("row 6: has 1 cells"),
    ]);
  },
);

test("row numbers under no heading are not taken for months", async () => {
  expect((await read("projection", ",profit\n0,0\n1,500\n")).errors[0]).toMatch(
    /no month column|no header row/,
  );
});

test("the record accounts for every row, and says how each column was taken", async () => {
  const file = `In force;;;;;;;
Amounts in EUR thousands;;;;;;;

Ref;sex;issue_date;issue_age;term_years;benefit;count;branch;kind
;;;years;years;;;;
A1;M;15/01/2020;35;;142,5;;North;x
A2;F;27/07/2021;41;10;396;8;South;x
A3;F;27/07/2021;41;10;1;8;South;y
Ref;sex;issue_date;issue_age;term_years;benefit;count;branch;kind
Total;;;;;539,5;;;
Source: administration system
(3 rows)
`;
  const { record, errors } = await read(
    "policies",
    file,
    "columns: {policy_id: ref}, fixed: {product: TERM}, scale: {benefit: 1000}, where: {kind: x}",
  );
  expect(errors).toEqual([]);
  expect(record).toMatchObject({
    key: "policies",
    file: "t.csv",
    titles: ["In force", "Amounts in EUR thousands"],
    rows_read: 2,
    ignored: ["branch", "kind"],
    warnings: [],
  });
  expect(record.passed_over.map(({ reason, first }) => [reason, ...first])).toEqual([
    ["title", 1, 2],
    ["empty", 3],
    ["header", 4],
    ["units", 5],
    ["not selected by where", 8],
    ["repeated header", 9],
    ["total", 10],
    ["note", 11],
    ["row count", 12],
  ]);
  expect(record.columns).toEqual(
    expect.arrayContaining([
      { column: "policy_id", heading: "Ref" },
      { column: "product", note: "fixed at TERM" },
      { column: "benefit", heading: "benefit", note: "times 1000, decimal comma" },
      { column: "issue_date", heading: "issue_date", note: "day first" },
    ]),
  );
  expect(record.defaults).toEqual(
    expect.arrayContaining([
      { column: "term_years", value: "for life", rows: 1 },
      { column: "count", value: "1", rows: 1 },
      { column: "annual_premium", value: "0", rows: 2 },
    ]),
  );
  expect(record.totals).toEqual([
    { column: "benefit", total: "538500" },
    { column: "count", total: "9" },
    { column: "benefit × count", total: "3310500" },
  ]);
});

test("control totals are exact, and a ledger has one for each item", async () => {
  const { record } = await read(
    "ledger",
    "segment,item,amount\nlife,tax,900719925474099.37\nlife,tax,0.1\nlife,premiums,0.2\n",
  );
  expect(record.totals).toEqual([
    { column: "amount", total: "900719925474099.67" },
    { column: "premiums of life", total: "0.2" },
    { column: "tax of life", total: "900719925474099.47" },
  ]);
});

test("another segment's rows and Prophet's own lines are counted", async () => {
  const others = await read("projection", "segment,month,profit\nlife,0,0\nus,0,0\nus,1,5\n");
  expect(others.record.passed_over.at(-1)).toEqual({ reason: "of another segment", rows: 2, first: [3, 4] });
  const { record } = await read("block", "NUMLINES,1\n!,policy_id\n*,S1\n##END##\n");
  expect([record.rows_read, ...record.passed_over.map(({ first }) => first)]).toEqual([1, [1, 4], [2]]);
});
