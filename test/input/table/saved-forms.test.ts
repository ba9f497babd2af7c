import { beforeAll, expect, test } from "vitest";
import { load } from "../../../src/index.js";
import { append, closeFile, errorsOf, tiny } from "../../support/closes.js";
import { useDatabase } from "../../support/database.js";
import { group } from "../../support/group.js";
import { rowsOf, typed, withPart, workbookOf } from "../../support/sheets.js";

const db = useDatabase();

/** A table of every kind, with a name that shows a wrong code page. */
const clean = Object.fromEntries(
  Object.entries(group({ "ledger.csv": ["97000", "97000.00"] })).map(([name, text]) => [
    name,
    text.replaceAll("life", "vie é€"),
  ]),
);
const inEach = (extension, change) =>
  Object.fromEntries(
    Object.entries(clean).map(([name, text]) => [name, name.endsWith(extension) ? change(text, name) : text]),
  );
const currencyOf = (file) => (file.startsWith("us") ? "USD" : file.startsWith("uk") ? "GBP" : "EUR");
const header = (change) => (text, file) => text.replace(/.*/, (line) => change(line, currencyOf(file)));
/** Rewrites the cells that match, in every table. A function is told the table's currency too. */
const cells = (pattern, change, delimiter = ",") =>
  inEach(".csv", (text, file) => {
    const changed = (cell) =>
      typeof change === "string" ? cell.replace(pattern, change) : change(cell, currencyOf(file));
    return rowsOf(text)
      .map((row) => row.map((cell) => (pattern.test(cell) ? `"${changed(cell)}"` : cell)).join(delimiter))
      .join("\n");
  });
const NUMBER = /^-?\d+(\.\d+)?$/;
const LARGE = /^-?\d{4,}(\.\d+)?$/;
const DATE = /^(\d{4})-(\d\d)-(\d\d)$/;
const inLocale = (locale, options) => (text) =>
  Number(text).toLocaleString(locale, { maximumFractionDigits: 9, ...options });
const spelt = (locale, options) => (date) =>
  new Date(date).toLocaleDateString(locale, { ...options, timeZone: "UTC" });
const withTotals = (label) =>
  Object.fromEntries(
    Object.entries(clean).map(([name, text]) => {
      if (!name.endsWith(".csv") || name === "uk.csv") return [name, text];
      const [headings, ...rows] = rowsOf(text);
      const isSummed = (column) =>
        column > 0 && rows.every((row) => row[column] === "" || NUMBER.test(row[column]));
      const sums = headings.map((_, column) =>
        isSummed(column) ? rows.reduce((sum, row) => sum + Number(row[column]), 0) : "",
      );
      return [name, `${text}${[label, ...sums.slice(1)].join(",")}\n`];
    }),
  );
const hashOf = async (files) => (await load(closeFile(files), { database: db.session })).close.hash;

let cleanHash;
beforeAll(async () => {
  cleanHash = await hashOf(clean);
});

const FORMS = {
  "a byte-order mark": inEach("", (text) => `\uFEFF${text}`),
  "CRLF line ends": inEach("", (text) => text.replaceAll("\n", "\r\n")),
  "CR line ends": inEach("", (text) => text.replaceAll("\n", "\r")),
  "no last line end": inEach("", (text) => text.trimEnd()),
  "UTF-16": inEach("", (text) => Buffer.from(`\uFEFF${text}`, "utf16le")),
  "big-endian UTF-16": inEach("", (text) => Buffer.from(`\uFEFF${text}`, "utf16le").swap16()),
  "Windows-1252": inEach("", (text) => Buffer.from(text.replaceAll("€", "\x80"), "latin1")),
  tabs: inEach(".csv", (text) => text.replaceAll(",", "\t")),
  "semicolons and decimal commas": inEach(".csv", (text) => text.replaceAll(",", ";").replaceAll(".", ",")),
  "every cell quoted": inEach(".csv", (text) => text.replace(/[^,\n]+/g, '"$&"')),
  "spaces round cells": inEach(".csv", (text) => text.replaceAll(",", " , ")),
  "spaces round quoted cells": inEach(".csv", (text) => text.replace(/[^,\n]+/g, ' "$&" ')),
  "a title and empty rows": inEach(
    ".csv",
    (text) => `Year-end extract, final\n\n${text.replaceAll("\n", "\n,,\n")}\n`,
  ),
  "headings in words": inEach(
    ".csv",
    header((line) => line.toUpperCase().replaceAll("_", " ")),
  ),
  "an extra column": inEach(".csv", (text) => text.replace(/^(?=.)/gm, "country,")),
  "trailing separators": inEach(".csv", (text) => text.replaceAll("\n", ",,\n")),
  "sexes and items in words": inEach(".csv", (text) =>
    text.replaceAll(",M,", ",male,").replaceAll(",F,", ",Female,").replace("death_claims", "Death claims"),
  ),
  "dates at midnight": inEach(".csv", (text) => text.replace(/\d{4}-\d\d-\d\d/g, "$& 00:00:00")),
  "numbers spelt otherwise": inEach(".csv", (text) =>
    text.replace("800.50", "8.005E2").replace(",40,20,", ",40.0,20.00,"),
  ),
  "thousands commas": cells(NUMBER, inLocale("en-US")),
  "thousands points": cells(NUMBER, inLocale("de-DE", { minimumFractionDigits: 2 }), ";"),
  "thousands spaces": cells(NUMBER, inLocale("fr-FR"), ";"),
  "thousands apostrophes": cells(NUMBER, inLocale("de-CH"), ";"),
  "lakhs and crores": cells(NUMBER, inLocale("en-IN")),
  "an accountant's symbols and brackets": cells(LARGE, (text, currency) =>
    inLocale("en-US", { style: "currency", currency, currencySign: "accounting" })(text),
  ),
  "symbols after the amount": cells(
    NUMBER,
    (text, currency) =>
      inLocale("de-DE")(text) + (LARGE.test(text) ? ` ${{ EUR: "€", USD: "$", GBP: "£" }[currency]}` : ""),
    ";",
  ),
  "dashes for nil": cells(/^0$/, " - "),
  "day-first dates": cells(DATE, "$3/$2/$1"),
  "month-first dates": cells(DATE, spelt("en-US")),
  "dates with points": cells(DATE, "$3.$2.$1"),
  "two-digit years": cells(DATE, spelt("en-US", { year: "2-digit", month: "numeric", day: "numeric" })),
  "spelt-out dates": cells(DATE, spelt("en-US", { dateStyle: "full" })),
  "German months": cells(DATE, spelt("de-DE", { dateStyle: "long" })),
  "serial dates": cells(DATE, (date) => 25569 + Date.parse(date) / 86_400_000),
  "a totals row": withTotals("Grand total"),
  "a totals row with no label": withTotals(""),
  "a note below": inEach(".csv", append("\nSource: administration system\n")),
  "the header again": inEach(".csv", (text) => text.replace(/(.*\n)(.*\n)/, "$1$2$1")),
  "units in the headings": inEach(
    ".csv",
    header((line, currency) =>
      line.replace(/benefit|amount|profit|vif/, `$& (${currency})`).replace(/term\b/, "Term [years]"),
    ),
  ),
  "Prophet's marks": inEach(
    ".csv",
    (text) => `Made by a model\n!2,${text.replace(/\n(?=.)/g, "\n*,")}\n##END##\n`,
  ),
  "accents stored apart": { ...clean, "ledger.csv": clean["ledger.csv"].normalize("NFD") },
  "no-break spaces in YAML": inEach(".yaml", (text) =>
    text.replaceAll(": ", ":\u00a0").replace(/^ {2}/gm, "\u00a0\u00a0"),
  ),
  "separators and dates in YAML": inEach(".yaml", (text) =>
    text
      .replace("2000000", "2,000,000")
      .replace("2026-06-30", "30 June 2026")
      .replace("date: 2025-12-31", "date: 31/12/2025"),
  ),
  "percent signs": inEach("", (text) =>
    text.replace("0.025", "2.5%").replace("tax_rate: 0.25", "tax_rate: 25 %"),
  ),
  "Windows paths, comments and anchors": inEach(".yaml", (text) =>
    `# checked\n${text}`
      .replace(": exits.csv", ": .\\exits.csv")
      .replace(": uk.csv", ': ".\\uk.csv"')
      .replace("{table: q.csv}", "{table: {M: &q q.csv, F: *q}}")
      .replace("{maintenance: 40}", "{<<: {maintenance: 40}}"),
  ),
};

test.each(Object.keys(FORMS))("files with %s have the clean files' content", async (form) => {
  expect(FORMS[form]).not.toEqual(clean);
  expect(await hashOf(FORMS[form])).toBe(cleanHash);
});

const asTyped = (rows) => rows.map((row) => row.map(typed));
const inCell = (change) => (rows) => workbookOf({ Data: asTyped(rows).map((row) => row.map(change)) });

const WORKBOOKS = {
  "typed cells": inCell((value) => value),
  "every cell as text": (rows) => workbookOf({ Data: rows }),
  "rich text": inCell((value) =>
    typeof value === "string"
      ? { richText: [{ text: value.slice(0, 1) }, { text: value.slice(1), font: { bold: true } }] }
      : value,
  ),
  "formulas with stored results": inCell((value) =>
    typeof value === "number" ? { formula: `${value}*1`, result: value * (1 + 2e-16) } : value,
  ),
  "dates with no format": inCell((value) => (value instanceof Date ? 25569 + value / 86_400_000 : value)),
  "notes on other sheets": (rows) =>
    workbookOf({ Cover: [["Year-end extract"], ["Rate", "agreed"]], Data: asTyped(rows), Notes: [["None"]] }),
  "a title, a margin and a side note": (rows) =>
    workbookOf({
      Data: [
        [null, "Extract"],
        [],
        ...asTyped(rows).map((row, index) => [null, ...row, ...(index === 1 ? [null, "checked"] : [])]),
      ],
    }),
  "the 1904 system, as LibreOffice marks it": async (rows) =>
    withPart(
      await workbookOf({ Data: asTyped(rows) }, (workbook) => (workbook.properties.date1904 = true)),
      "xl/workbook.xml",
      (xml) => xml.replace('date1904="1"', 'date1904="true"'),
    ),
  "prefixed XML with no cell addresses": async (rows) =>
    withPart(await workbookOf({ Data: rows }), "xl/worksheets/sheet1.xml", (xml) =>
      xml
        .replace(/ r="\w+"/g, "")
        .replace(/<(\/?)(?=[a-z])/g, "<$1x:")
        .replace("xmlns=", "xmlns:x="),
    ),
};

test.each(Object.keys(WORKBOOKS))("workbooks with %s have the clean files' content", async (form) => {
  const files = {};
  for (const [name, text] of Object.entries(clean)) {
    if (name.endsWith(".csv")) files[name.replace(".csv", ".xlsx")] = await WORKBOOKS[form](rowsOf(text));
    else files[name] = text.replaceAll(".csv", ".xlsx");
  }
  expect(await hashOf(files)).toBe(cleanHash);
});

test("a long file is decoded as one, wherever its first odd character lies", async () => {
  const rows = Array.from(
    { length: 4000 },
    (_, i) => `${i < 3999 ? i : "Zoë"},TERM,M,2026-01-01,40,20,1,1000,10\n`,
  ).join("");
  const [utf8, latin] = ["utf8", "latin1"].map((encoding) =>
    tiny({ "2026.csv": (text) => Buffer.from(text + rows, encoding) }),
  );
  expect(await hashOf(latin)).toBe(await hashOf(utf8));
});

test("a point that may part thousands is not guessed", async () => {
  const files = tiny({ "ledger.csv": (text) => text.replaceAll(",", ";").replace("97000", "97.000") });
  expect(await errorsOf(db.session, files)).toEqual([
    expect.stringMatching(/^ledger.csv, row 2, amount: "97.000" is ambiguous/),
  ]);
});

test("decimal commas and points in one file are refused", async () => {
  const files = tiny({ "curve.csv": "term;rate\n1;0,02\n5;0.025\n" });
  expect(await errorsOf(db.session, files)).toEqual([
    expect.stringMatching(/row 3, rate: "0.025" is in another form than "0,02" in row 2/),
  ]);
});

test("names keep their leading zeros, and amounts every digit", async () => {
  const recoded = (text) => text.replaceAll("TERM", "007").replace("A1,", "0012,");
  await hashOf(
    tiny({
      "opening.yaml": recoded,
      "closing.yaml": (text) => recoded(text).replace("2049000", "900719925474099.37"),
      "2025.csv": recoded,
      "2026.csv": recoded,
    }),
  );
  const stored =
    await db.query(`select policy_id, product, net_worth from mcev.policy join mcev.segment using (run_id, segment)
    join mcev.latest_run using (run_id) where name = 'end' order by policy_id limit 1`);
  expect(stored).toEqual([{ policy_id: "0012", product: "007", net_worth: "900719925474099.37" }]);
});
