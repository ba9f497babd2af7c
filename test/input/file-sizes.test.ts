// A file must cost in proportion to its size. Memory is held to that here, and time is measured by bench/sizes.
import { execFileSync } from "node:child_process";
import { describe, expect, test } from "vitest";
import { SHAPES, XFD } from "../../bench/sizes/shapes.js";
import { rowXml, rowsXml, sheetXml, workbookOf } from "../../bench/sizes/workbook.js";
import { errorsOf, tiny, writeFolder } from "../support/closes.js";
import { useDatabase } from "../support/database.js";
import { inRepository } from "../support/paths.js";
import { rowsOf } from "../support/sheets.js";
import { CLEAN, clean, outcome, read } from "../support/tables.js";

const READ = inRepository("dist/bench/sizes/read.js");

test("every awkward shape is read, or refused with a message, in a heap of 256 MB", () => {
  const folders = Object.values(SHAPES).map(({ n, files }) => writeFolder(files(n)));
  const printed = execFileSync(process.execPath, ["--max-old-space-size=256", READ, ...folders], {
    encoding: "utf8",
  });
  const outcomes = printed
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line).outcome);
  expect(outcomes).toEqual(
    folders.map(() => expect.stringMatching(/^\d+ rows read$|^(run.yaml|table|policies.csv)\b/)),
  );
  expect(outcomes.slice(0, 3)).toEqual(Array(3).fill(expect.stringMatching(/rows read$/)));
});

describe("a workbook with cells in column XFD", () => {
  const ROWS = rowsOf(CLEAN.policies);
  const sheetWith = (change, more = "") => workbookOf([sheetXml(rowsXml(ROWS.map(change)) + more)]);

  test.each([
    ["beside a row", sheetWith((row, index) => ({ ...row, ...(index === 2 && { [XFD]: "checked" }) }))],
    ["alone in the last row", sheetWith((row) => row, rowXml(1_048_576, { [XFD]: "checked" }))],
    ["that are the table's own", sheetWith((row) => ({ ...row.slice(0, -1), [XFD]: row.at(-1) }))],
  ])("%s gives the clean file's policies", async (_, workbook) => {
    expect(await outcome("policies", workbook, "", "t.xlsx")).toEqual(await clean("policies"));
  });

  test("says that it ignored them, by the column's own letters", async () => {
    const { record } = await read(
      "policies",
      sheetWith((row, index) => ({ ...row, ...(index && { [XFD]: "checked" }) })),
      "",
      "t.xlsx",
    );
    expect(record.ignored).toEqual(["column XFD"]);
  });

  test("can have its table chosen there by range", async () => {
    const far = (row) => Object.fromEntries(row.map((cell, index) => [XFD - 8 + index, cell]));
    const workbook = sheetWith((row) => ({ ...["other", 1], ...far(row) }));
    expect(await outcome("policies", workbook, "range: 'XEV:XFD'", "t.xlsx")).toEqual(
      await clean("policies"),
    );
  });
});

test.each([
  [
    "a cell of an unknown type",
    (xml) => xml.replace('t="inlineStr"', 't="x"'),
    /a cell has the unknown type "x"/,
  ],
  [
    "rows out of order",
    (xml) => xml.replace('<row r="4"', '<row r="2"'),
    /a row numbered "2" comes after row 3/,
  ],
  [
    "a row far past the last",
    (xml) => xml.replace('<row r="5"', '<row r="2000000000"'),
    /a row numbered "2000000000"/,
  ],
  ["two cells in one place", (xml) => xml.replace('r="G3"', 'r="A3"'), /row 3 has two cells in column A/],
])("a workbook with %s is refused as damaged", async (_, damage, message) => {
  const workbook = workbookOf([damage(sheetXml(rowsXml(rowsOf(CLEAN.policies))))]);
  expect((await read("policies", workbook, "", "t.xlsx")).errors).toEqual([expect.stringMatching(message)]);
});

test.each([" ", "0x10"])("a number stored as %j is not read as one", async (stored) => {
  const xml = sheetXml(
    rowsXml([
      ["month", "profit"],
      [0, 0],
      [12, 777],
    ]),
  ).replace("777", stored);
  expect((await read("projection", workbookOf([xml]), "", "t.xlsx")).errors).toEqual([
    expect.stringMatching(/row 3, profit: /),
  ]);
});

describe("YAML's aliases", () => {
  const db = useDatabase();
  test.each([
    [
      "tolerance: *nowhere\n",
      'close.yaml, line 11: is not valid YAML: the alias "*nowhere" has no anchor above it',
    ],
    [
      "review: &a {variance: *a}\n",
      `close.yaml, line 11: is not valid YAML: the alias "*a" is within its own anchor's value`,
    ],
  ])("%j is refused", async (more, message) => {
    expect(await errorsOf(db.session, tiny({ "close.yaml": (text) => text + more }))).toEqual([message]);
  });
});
