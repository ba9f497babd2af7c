// What a file cannot say for itself: each doubt is refused, and the setting that the message names settles it.
import pg from "pg";
import { beforeAll, describe, expect, test } from "vitest";
import { load } from "../../../src/index.js";
import { append, closeFile, errorsOf, tiny } from "../../support/closes.js";
import { onServer, freshLocation, useDatabase } from "../../support/database.js";
import { rowsOf, typed, withPart, workbookOf } from "../../support/sheets.js";

const db = useDatabase();
const hashOf = async (edits) => (await load(closeFile(tiny(edits)), { database: db.session })).close.hash;
const errors = (edits) => errorsOf(db.session, tiny(edits));
const CLEAN = tiny();

/** Gives settings to the key that names a file. */
function set(file, settings) {
  const source = [`: ${file}`, `: {file: ${file}, ${settings}}`];
  if (["q.csv", "curve.csv"].includes(file)) return { "opening.yaml": source, "closing.yaml": source };
  return { [{ "2025.csv": "opening.yaml", "2026.csv": "closing.yaml" }[file] ?? "close.yaml"]: source };
}
const sheetOf = (file) => rowsOf(CLEAN[file]).map((row) => row.map(typed));
const withAmount = (amount) =>
  sheetOf("ledger.csv").map((row) => row.map((cell) => (cell === 97000 ? amount : cell)));

let cleanHash;
beforeAll(async () => {
  cleanHash = await hashOf({});
});

// prettier-ignore
const DOUBTS = [
  ["a point that may part thousands", "ledger.csv", (text) => text.replaceAll(",", ";").replace("97000", "97.000"),
    'row 2, amount: "97.000" is ambiguous: it could be 97 or 97000. Set decimal: point or decimal: comma', "decimal: comma"],
  ["a date that may be either way round", "2026.csv", ["2026-05-10", "05/10/2026"], /could be 2026-10-05 or 2026-05-10. Set dates/, "dates: month_first"],
  ["a date that may start with its year", "2026.csv", ["2026-05-10", "26-05-10"], /could be 2010-05-26 or 2026-05-10. Set dates/, "dates: year_first"],
  ["a title in thousands", "ledger.csv", (text) => `Ledger in EUR '000\n${text.replace(/\d+$/gm, (amount) => amount / 1000)}`,
    `row 3, amount: is said to be in "EUR '000". Say what to multiply it by, as in scale: {amount: 1000}`, "scale: {amount: 1000}"],
  ["a heading in percent", "curve.csv", "term,rate (%)\n1,2\n5,2.5\n10,3\n", /row 2, rate: is said to be in "%"/, "scale: {rate: 0.01}"],
  ["a row of units", "q.csv", (text) => text.replace("q\n", "q\nyears,per mille\n").replaceAll("0.005", "5").replace(",1\n", ",1000\n"),
    /row 3, q: is said to be in "per mille"/, "scale: {q: 0.001}"],
  ["other headings", "2026.csv", ["benefit", "SUM_ASSURED"], /the header has no benefit column. It has .* Name one under columns/, "columns: {benefit: Sum assured}"],
  ["a count under Prophet's name", "2026.csv", ["count", "INIT_POLS_IF"], /has "INIT_POLS_IF" but no count. Name it under columns/, "columns: {count: INIT_POLS_IF}"],
  ["a column that the file leaves to its name", "exits.csv", (text) => text.replace(/^\w+,/gm, ""), /the header has no segment column/, "fixed: {segment: life}"],
  ["coded values", "2025.csv", [[",F,", ",1,"], ["A3,TERM,1", "A3,TERM,F"]], /"1" is not a sex.* Say what each number means under codes/, "codes: {sex: {0: M, 1: F}}"],
  ["other segments' rows", "ledger.csv", append("motor,tax,,5\n"), /"motor" is not a segment of this close/, "where: {segment: [life]}"],
  ["two sheets that fit", "ledger.csv", await workbookOf({ Draft: withAmount(1), Final: sheetOf("ledger.csv") }),
    'ledger.csv has such a table on the sheets "Draft", "Final". Name one under sheet', "sheet: final"],
  ["results that were never calculated", "ledger.csv",
    await workbookOf({ Data: withAmount({ formula: "97*1000", result: 97000 }) }, (workbook) => (workbook.calcProperties.fullCalcOnLoad = true)),
    /row 2, amount: is a formula whose stored result the workbook marks as out of date.* formulas: stored/, "formulas: stored"],
];

test.each(DOUBTS)("%s is refused until it is settled", async (_, file, edit, message, setting) => {
  const expected =
    message instanceof RegExp ? expect.stringMatching(message) : expect.stringContaining(message);
  expect(await errors({ [file]: edit })).toEqual([expected]);
  expect(await hashOf({ [file]: edit, ...set(file, setting) })).toBe(cleanHash);
});

// prettier-ignore
const REFUSALS = [
  ["a formula with no result", { "ledger.csv": await workbookOf({ Data: withAmount({ formula: "97*1000" }) }) }, /row 2, amount: is a formula with no stored result/],
  ["a spreadsheet's error", { "ledger.csv": await workbookOf({ Data: withAmount({ error: "#N/A" }) }) }, /row 2, amount: "#N\/A" is not a number/],
  ["a number that became a date", { "ledger.csv": await workbookOf({ Data: withAmount(new Date("2026-05-01")) }) }, /"2026-05-01" is not a number/],
  ["a number merged over rows", { "ledger.csv": await workbookOf({ Data: sheetOf("ledger.csv") }, (book) => book.worksheets[0].mergeCells("D2:D3")) }, /row 3, amount: is a number merged over several rows/],
  ["a sheet cut short", { "ledger.csv": withPart(await workbookOf({ Data: sheetOf("ledger.csv") }), "xl/worksheets/sheet1.xml", (xml) => xml.slice(0, xml.indexOf('<row r="5"'))) }, /ledger.csv has damaged XML/],
  ["an old workbook", { "ledger.csv": Buffer.from("d0cf11e0a1b11ae1", "hex") }, /ledger.csv is an old .xls workbook, or has a password/],
  ["a sheet that is not there", { "ledger.csv": await workbookOf({ Data: [] }), ...set("ledger.csv", "sheet: Date") }, /"Date" is not a sheet of ledger.csv. Did you mean Data\?/],
  ["a sheet of a CSV file", set("ledger.csv", "sheet: Data"), /ledger.csv is not a workbook/],
  ["a mapping from no column", set("2026.csv", "columns: {premium: annual_premium}"), /under columns, "premium" is not a column of this table/],
  ["a mapping to no heading", set("2026.csv", "columns: {single_premium: SP}"), /row 1: the header has no "SP" column/],
  ["a filter that keeps nothing", set("2026.csv", "where: {product: TREM}"), /2026.csv has no row with the values under where/],
  ["a total that is not the sum", { "ledger.csv": append(",,,12345\n") }, /row 9, segment: is blank/],
  ["dates in two orders", { "exits.csv": [["2026-04-30", "30/04/2026"], ["2026-08-31", "08/31/2026"]] }, /row 3, date: "08\/31\/2026" is in another form than "30\/04\/2026" in row 2/],
  ["a time in another zone", { "2026.csv": ["2026-05-10", "2026-04-30T23:00:00Z"] }, /has a time and a zone/],
  ["a percentage for an amount", { "ledger.csv": ["97000", "97%"] }, /"97%" is not a number/],
  ["an id that was rounded", { "2026.csv": ["N1,", "1.23457E+17,"] }, /is an id that a spreadsheet has rounded/],
  ["a doubtful number in YAML", { "closing.yaml": ["2049000", "2,049"] }, /net_worth: "2,049" is ambiguous. Write 2049 or 2.049/],
  ["a doubtful date in YAML", { "close.yaml": ["2026-06-30", "06/07/2026"] }, /"06\/07\/2026" is ambiguous. Write 2026-07-06 or 2026-06-07/],
  ["a tab in YAML", { "close.yaml": ["    capital_flows", "\tcapital_flows"] }, /close.yaml, line 9: .* indented with a tab/],
  ["YAML in another code page", { "close.yaml": (text) => Buffer.from(text.replace("Dividend", "\xc4\xe8\xe2\xe8"), "latin1") }, /line 10: .* Save the file as UTF-8/],
];

test.each(REFUSALS)("%s is refused by name", async (_, edits, message) => {
  expect((await errors(edits))[0]).toMatch(message);
});

test("another code page is not read as Windows-1252", async () => {
  const edit = (text) => Buffer.from(text.replace("N1", "\xcd\xee\xe2"), "latin1");
  expect(await errors({ "2026.csv": edit })).toEqual([
    expect.stringContaining("Name the file's encoding under encoding"),
  ]);
  expect(await hashOf({ "2026.csv": edit, ...set("2026.csv", "encoding: windows-1251") })).toBe(
    await hashOf({ "2026.csv": ["N1", "Нов"] }),
  );
});

test("a column's form may show only in its last row", async () => {
  const rows = (date, benefit) =>
    Array.from(
      { length: 4000 },
      (_, i) => `X${i};TERM;M;${date(i < 3999 ? "02" : "25")};40;20;1;${benefit(i < 3999)};10\n`,
    ).join("");
  const header = CLEAN["2026.csv"].split("\n")[0].replaceAll(",", ";");
  const saved = rows(
    (day) => `${day}/03/2026`,
    (isRound) => (isRound ? "1.500" : "1.500,25"),
  );
  const plain = rows(
    (day) => `2026-03-${day}`,
    (isRound) => (isRound ? "1500" : "1500.25"),
  );
  expect(await hashOf({ "2026.csv": `${header}\n${saved}` })).toBe(
    await hashOf({ "2026.csv": `${header}\n${plain}` }),
  );
});

test("text merged over rows belongs to each", async () => {
  const merged = await workbookOf({ Data: sheetOf("ledger.csv") }, (book) =>
    book.worksheets[0].mergeCells("C6:C7"),
  );
  expect(await hashOf({ "ledger.csv": merged })).toBe(cleanHash);
});

test("a policy called Total is a policy", async () => {
  await hashOf({ "2026.csv": ["N1,", "Total,"] });
  expect(await db.query("select count from mcev.policy where policy_id = 'Total'")).toEqual([
    { count: "10" },
  ]);
});

describe("ids with leading zeros", () => {
  const padded = (text) => text.replace(/\bA(\d)/g, "000$1");
  const runs = { "2025.csv": padded, "2026.csv": padded };
  const lost = (text) => text.replace(/\bA(\d)/g, "$1");

  test("keep them where a workbook only shows them", async () => {
    const rows = rowsOf(lost(CLEAN["exits.csv"])).map((row) => row.map(typed));
    const shown = await workbookOf(
      { Data: rows },
      (book) => (book.worksheets[0].getColumn(2).numFmt = "0000"),
    );
    expect(await hashOf({ ...runs, "exits.csv": shown })).toBe(
      await hashOf({ ...runs, "exits.csv": padded }),
    );
  });

  test("are not taken for unknown policies where one file has lost them", async () => {
    expect(await errors({ ...runs, "exits.csv": lost })).toEqual([
      expect.stringMatching(/row 2, policy_id: "1" is not in the opening run, but "0001" is.* id_width: 4/),
    ]);
    expect(await hashOf({ ...runs, "exits.csv": lost, ...set("exits.csv", "id_width: 4") })).toBe(
      await hashOf({ ...runs, "exits.csv": padded }),
    );
  });
});

describe("a segment in several files", () => {
  const [header, a1, a2, n1] = CLEAN["2026.csv"].split("\n");
  const inTwo = (second) => ({
    "closing.yaml": ["2026.csv", "[old.csv, {file: new.csv}]"],
    "old.csv": [header, a1, a2].join("\n"),
    "new.csv": [header, ...second].join("\n"),
  });

  test("is the same as in one", async () => {
    expect(await hashOf(inTwo([n1]))).toBe(cleanHash);
  });

  test("has each id once in them all", async () => {
    expect(await errors(inTwo([n1, a2]))).toEqual([
      expect.stringMatching(/^new.csv, row 3, policy_id: "A2" is a duplicate of row 3 of old.csv/),
    ]);
  });
});

describe("a table of Postgres", () => {
  const SET_UP = [
    "create schema admin",
    `create table admin."In force" (ref text, product text, sex char(1), issue_date date, issue_age smallint, term_years integer,
      count integer, benefit money, annual_premium numeric(12, 3), as_at date)`,
    `insert into admin."In force" values ${["2025", "2026"].flatMap((year) =>
      rowsOf(CLEAN[`${year}.csv`])
        .slice(1)
        .map((row) => `('${row.join("', '")}', '${year}-12-31')`),
    )}`,
    `create view closing_policies as select ref as policy_id, * from admin."In force" where as_at = '2026-12-31'`,
    "create view broken as select policy_id, product, sex, issue_date, issue_age, term_years, 1 / (count - 10) as benefit from closing_policies",
    "create view odd as select policy_id, product, 'X' as sex, issue_date, issue_age, term_years, benefit from closing_policies where count = 10",
    `create view many as select 'X' || n as policy_id, 'TERM' as product, 'M' as sex, 5 as duration_months, 40 as issue_age, 20 as term_years,
      1.125 as benefit from generate_series(1, 40000) n`,
  ];
  const from = (source) => ({ "closing.yaml": ["2026.csv", source] });
  beforeAll(async () => {
    for (const statement of SET_UP) await db.query(statement);
  });

  test("is read like a file, as is a view", async () => {
    const opening = "{table: admin.In force, columns: {policy_id: ref}, where: {as_at: 2025-12-31}}";
    expect(
      await hashOf({ "opening.yaml": ["2025.csv", opening], ...from("{table: Closing_Policies}") }),
    ).toBe(cleanHash);
  });

  test("of many rows is stored whole, and recorded as a source", async () => {
    await hashOf(from("{table: many}"));
    const stored = await db.query(
      `select count(*)::integer, sum(benefit)::text from mcev.policy join mcev.latest_run using (run_id) where name = 'end'`,
    );
    expect(stored).toEqual([{ count: 40000, sum: "45000.000" }]);
    expect(await db.query("select path from mcev.run_source where path like 'table%'")).toEqual([
      { path: "table many" },
    ]);
  });

  test.each([
    ["{table: 'x; drop table mcev.policy'}", /table x; drop table mcev.policy does not exist/],
    ["{table: broken}", /table broken cannot be read: division by zero/],
    ["{table: odd}", /^table odd, row 1, sex: "X" is not a sex.* \(policy_id "N1"\)/],
    ["{table: many, database_env: NOT_SET_ANYWHERE}", /NOT_SET_ANYWHERE names, and that is not set/],
    [
      "{table: many, database_env: 'postgres://me:secret@db/x'}",
      /database_env: expected the name of an environment variable that holds the URL$/,
    ],
  ])("%s is bad input", async (source, message) => {
    expect((await errors(from(source)))[0]).toMatch(message);
  });

  test.runIf(onServer)("may be in another database, which is left as it was", async () => {
    const url = await freshLocation();
    const other = new pg.Client(url);
    await other.connect();
    try {
      for (const statement of SET_UP)
        await other.query(
          statement
            .replace("closing_policies as", "theirs as")
            .replaceAll("from closing_policies", "from theirs"),
        );
      process.env.EXTRACT_URL = url;
      expect(await hashOf(from("{table: theirs, database_env: EXTRACT_URL}"))).toBe(cleanHash);
      expect((await other.query("select from pg_namespace where nspname = 'mcev'")).rowCount).toBe(0);
    } finally {
      await other.end();
    }
  });
});
