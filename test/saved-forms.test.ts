import { beforeAll, expect, test } from "vitest";
import { load } from "../src/index.js";
import { closeFile, errorsOf, tiny } from "./support/closes.js";
import { useDatabase } from "./support/database.js";

const db = useDatabase();

/** With a name that shows a wrong code page. */
const clean = Object.fromEntries(
  Object.entries(tiny({ "ledger.csv": ["97000", "97000.00"] })).map(([name, text]) => [
    name,
    text.replaceAll("life", "vie é€"),
  ]),
);
const inEach = (extension, change) =>
  Object.fromEntries(
    Object.entries(clean).map(([name, text]) => [name, name.endsWith(extension) ? change(text) : text]),
  );
const header = (change) => (text) => text.replace(/.*/, change);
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
  "percent signs": inEach("", (text) =>
    text.replace("0.025", "2.5%").replace("tax_rate: 0.25", "tax_rate: 25 %"),
  ),
  "Windows paths, comments and anchors": inEach(".yaml", (text) =>
    `# checked\n${text}`
      .replace(": exits.csv", ": .\\exits.csv")
      .replace("{table: q.csv}", "{table: {M: &q q.csv, F: *q}}")
      .replace("{maintenance: 40}", "{<<: {maintenance: 40}}"),
  ),
};

test.each(Object.keys(FORMS))("files with %s have the clean files' content", async (form) => {
  expect(FORMS[form]).not.toEqual(clean);
  expect(await hashOf(FORMS[form])).toBe(cleanHash);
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
