// Each message that advises a setting is followed to the letter, and must then give the tidy file's rows.
import { expect, test } from "vitest";
import { withPart, workbookOf } from "../../support/sheets.js";
import { CLEAN, cellsOf, clean, formatted, outcome, read, withColumn } from "../../support/tables.js";

const { policies, exits, ledger, projection, reported, curve, mortality, block } = CLEAN;

/** Divides the figures in some columns, counted from 0. */
const divided = (csv, by, ...columns) =>
  csv.replace(/(?<=\n).+/g, (row) =>
    row
      .split(",")
      .map((cell, at) => (columns.includes(at) ? Number((cell / by).toPrecision(12)) : cell))
      .join(),
  );
const asDays = (csv, start) =>
  csv.replace(/\d{4}-\d\d-\d\d/g, (date) => (Date.parse(date) - Date.parse(start)) / 86_400_000);
/** A spreadsheet that expects the month first converts the day-first dates that it can, and leaves the rest. */
const halfConverted = (csv) =>
  csv.replace(/(\d{4})-(\d\d)-(\d\d)/g, (_, y, m, d) => (d <= 12 ? `${y}-${d}-${m}` : `${d}/${m}/${y}`));
const inTwoSheets = (csv, hasHeader) => {
  const [header, ...rows] = cellsOf(csv);
  const half = Math.ceil(rows.length / 2);
  return workbookOf({
    One: [header, ...rows.slice(0, half)],
    Two: [...(hasHeader ? [header] : []), ...rows.slice(half)],
  });
};
const sideBySide = (csv) => csv.replace(/.+/g, "$&,,$&");
const LAPSED = "A5,TERM,M,2020-01-15,35,15,1,1000,10\n";
const small = {
  ledger: divided(ledger, 1000, 3),
  projection: divided(projection, 1000, 1, 2),
  reported: divided(reported, 1000, 1, 2, 3),
};
const BOTH = ["scale: {profit: 1000}", "scale: {required_capital: 1000}"];

const THOUSANDS = [
  "(Thousands of euros)",
  "AMOUNTS IN THOUSANDS",
  "€k",
  "k€",
  "TEUR",
  "in Tsd. EUR",
  "en milliers d'euros",
  "(000s)",
  "x € 1.000",
  "FY2026 thousands",
  "€'000",
  "EUR 000",
  "Units: thousand",
  "Scale: 1000",
  "1000 EUR",
  "in k EUR",
  "keur",
  "千円",
];
const MILLIONS = ["EUR m", "€M", "in Mio. €", "MEUR", "(million)", "Euro million"];

// Each has the table, the file, what the messages must advise, and any setting that is there from the start.
// prettier-ignore
const REFUSED = [
  ...THOUSANDS.map((title) => [`the title ${title}`, "projection", `${title}\n${small.projection}`, BOTH]),
  ...MILLIONS.map((title) => [`the title ${title}`, "reported", `${title}\n${divided(reported, 1e6, 1, 2, 3)}`, ["unit: 1000000"]]),
  ["a footnote in thousands", "ledger", `${small.ledger}\nNote: amounts are gross, in thousands\n`, ["scale: {amount: 1000}"]],
  ["a bare footnote in thousands", "projection", `${small.projection}All figures in thousands\n`, BOTH],
  ["a footnote in thousands", "reported", `${small.reported}(1) In EUR thousands,,,\n`, ["unit: 1000"]],
  ["a line in thousands under the header", "projection", small.projection.replace("\n", "\nEUR thousands,,\n"), BOTH],
  ["a sheet named for thousands", "ledger", formatted(small.ledger, {}, "Ledger (000s)"), ["scale: {amount: 1000}"]],
  ["a side note in thousands", "ledger", formatted(small.ledger.replace("97\n", "97,,in thousands\n"), {}), ["scale: {amount: 1000}"]],
  ["a column of units", "ledger", withColumn(small.ledger, "unit", 1000), ["scale: {amount: 1000}"]],
  ["a format that prints k", "ledger", formatted(small.ledger, { 4: '0.0"k"' }), ["scale: {amount: 1000}"]],
  ["thousands shown as millions", "ledger", formatted(`In millions\n${small.ledger}`, { 4: "0.000," }), ["scale: {amount: 1000}"]],
  ["thousands in a heading's words", "ledger", small.ledger.replace("amount", "amount_in_thousands"), ["scale: {amount: 1000}"]],
  ["thousands in a mapped heading", "ledger", small.ledger.replace("amount", "balance_k"), ["scale: {amount: 1000}"], "columns: {amount: balance_k}"],
  ["thousands above Prophet's header", "ledger", `In thousands\n!,${small.ledger.replace(/\n(?=.)/g, "\n*,")}`, ["scale: {amount: 1000}"]],
  ["a title in percent", "curve", `Spot rates in percent\n${divided(curve, 0.01, 1)}`, ["scale: {rate: 0.01}"]],
  ["a footnote in percent", "curve", `${divided(curve, 0.01, 1)}Note: % per annum\n`, ["scale: {rate: 0.01}"]],
  ["a heading in basis points", "curve", divided(curve, 0.0001, 1).replace("rate", "rate (bp)"), ["scale: {rate: 0.0001}"]],
  ["a format that prints %", "curve", formatted(divided(curve, 0.01, 1), { 2: '0.00"%"' }), ["scale: {rate: 0.01}"]],
  ["a heading per 1000", "mortality", divided(mortality, 0.001, 1).replace("q", "q (per 1000)"), ["scale: {q: 0.001}"]],
  ["a title per 100,000", "mortality", `"Deaths per 100,000"\n${divided(mortality, 1e-5, 1)}`, ["scale: {q: 0.00001}"]],
  ["terms in months", "policies", divided(policies, 1 / 12, 5).replace("term_years", "term_years (months)"), ["scale: {term_years: 1/12}"]],
  ["years mapped as months", "projection", divided(projection, 12, 0).replace("month", "Year"), ["scale: {month: 12}"], "columns: {month: Year}"],
  ["a unit that is not understood", "ledger", ledger.replace("amount", "amount (booked)"), ["scale: {amount: 1}"]],
  ["a dash for a count", "exits", `${exits}life,A4,2026-05-31,lapse,-\n`, ['codes: {count: {"-": 0}}'], "", `${exits}life,A4,2026-05-31,lapse,0\n`],
  ["days from 1960", "policies", asDays(policies, "1960-01-01"), ["dates: serial_1960"]],
  ["days from 1970", "exits", asDays(exits, "1970-01-01"), ["dates: serial_1970"]],
  ["half-converted dates", "policies", formatted(halfConverted(policies), {}), ["swapped_dates: true"]],
  ["half-converted dates", "exits", halfConverted(exits), ["swapped_dates: true"]],
  ["half-converted dates as numbers", "policies", asDays(halfConverted(policies), "1899-12-30"), ["swapped_dates: true"]],
  ["dates that only look half converted", "exits", exits.replace("2026-04-30", "30/04/2026").replace("2026-08-31", "31/08/2026"), ["swapped_dates: false"]],
  ...["policies", "exits", "ledger", "projection", "curve", "mortality", "block"].flatMap((kind) => [
    ["a second sheet with no header", kind, inTwoSheets(CLEAN[kind], false), ['continued_on: ["Two"]']],
    ["a second sheet with no header, and the first named", kind, inTwoSheets(CLEAN[kind], false), ['continued_on: ["Two"]'], "sheet: One"],
    ["a second sheet with a header", kind, inTwoSheets(CLEAN[kind], true), ['continued_on: ["Two"]']],
  ]),
  ["two tables side by side", "projection", sideBySide(projection), ["range: A:D"]],
  ["two tables side by side", "ledger", formatted(sideBySide(ledger), {}), ["range: A:E"]],
  ["a premium under another heading", "policies", policies.replace("annual_premium", "Premium (EUR)"), ['columns: {annual_premium: "Premium (EUR)"}']],
  ["a monthly premium", "policies", policies.replace(/[\d.]+$/gm, "50").replace("annual_premium", "MonthlyPrem"), ['columns: {annual_premium: "MonthlyPrem"}', "scale: {annual_premium: 12}"], "", policies.replace(/[\d.]+$/gm, "600")],
  ["a count under another heading", "policies", policies.replace("count", "No. of policies"), ['columns: {count: "No. of policies"}']],
  ["a count under another heading", "exits", exits.replace("count", "num_policies"), ['columns: {count: "num_policies"}']],
  ["capital under another heading", "projection", projection.replace("required_capital", "Target capital (EUR)"), ['columns: {required_capital: "Target capital (EUR)"}']],
  ["a dollar sign on euros", "policies", policies.replace("142000", "$142000"), ['ignore: ["$"]']],
  ["a format in pounds", "reported", formatted(reported, { 2: '"£"#,##0' }), ['ignore: ["£"]']],
  ["a heading in another currency", "policies", policies.replace("benefit", "benefit (USD)"), ['ignore: ["USD"]']],
  ["a heading in only one segment's currency", "ledger", ledger.replace("amount", "amount_EUR"), ['ignore: ["EUR"]']],
  ["a title in another currency", "reported", `Amounts in US dollars\n${reported}`, ['ignore: ["US dollars"]']],
  ["a column of currencies under any heading", "policies", withColumn(policies, "X", "EUR", "GBP"), ['ignore: ["X"]']],
  ["a total that is out", "policies", `${policies}Total,,,,,,29,700000,\n`, ["totals: unchecked"]],
  ["a count that is out", "block", `${block}(3 rows)\n`, ["totals: unchecked"]],
  ["formulas in a workbook that is calculated by hand", "ledger",
    workbookOf({ Data: cellsOf(ledger).map((row) => row.map((cell) => (cell === 700 ? { formula: "7*100", result: 700 } : cell))) })
      .then((book) => withPart(book, "xl/workbook.xml", (xml) => xml.replace("<calcPr", '<calcPr calcMode="manual" calcOnSave="0"'))), ["formulas: stored"]],
];

// prettier-ignore
const WARNED = [
  ...["policies", "exits", "ledger", "curve"].map((kind) => ["a second sheet with a header, and the first named", kind, inTwoSheets(CLEAN[kind], true), ['continued_on: ["Two"]'], "sheet: One"]),
  ["a cover sheet in thousands", "ledger", workbookOf({ Cover: [["All amounts in thousands"]], Data: cellsOf(small.ledger) }), ["scale: {amount: 1000}"]],
  ["firsts of the month, all taken for January", "exits", halfConverted(exits.replace(/-\d\d,/g, "-01,")), ["swapped_dates: true"], "", exits.replace(/-\d\d,/g, "-01,")],
  ["n/a for its only premium", "policies", policies.replace("609.06", "n/a"), ['codes: {annual_premium: {"n/a": 0}}'], "", policies.replace("609.06", "0")],
  ["lapsed policies", "policies", withColumn(policies + LAPSED, "status", "IF", "IF", "Active", "IF", "LAPSED"), ['where: {"status": ["IF", "Active"]}']],
  ["dead policies under any heading", "policies", withColumn(policies + LAPSED, "X1", "", "", "", "", "DEAD"), ['where: {"X1": [""]}']],
  ["a status in codes", "policies", withColumn(policies + LAPSED, "POL_STAT", "A", "A", "A", "A", "L"), ['where: {"POL_STAT": ["A"]}']],
  ["an in-force flag", "policies", withColumn(policies + LAPSED, "InForce", 1, 1, 1, 1, 0), ['where: {"InForce": ["1"]}']],
  ["a date of death", "policies", withColumn(policies + LAPSED, "Date of death", "", "", "", "9999-12-31", "2026-03-01"), ['where: {"Date of death": ["", "9999-12-31"]}']],
  ["budget rows", "ledger", withColumn(`${ledger}us,tax,existing,9\n`, "kind", ...Array(6).fill("Actual"), "Budget"), ['where: {"kind": ["", "Actual"]}']],
  ["two versions", "ledger", withColumn(`${ledger}us,tax,existing,9\n`, "version", ...Array(6).fill(2), 1), ['where: {"version": "2"}']],
  ["a reinstated exit", "exits", withColumn(`${exits}life,A4,2026-05-31,lapse,1\n`, "reinstated", "N", "N", "N", "Y"), ['where: {"reinstated": ["", "N"]}']],
  ["new business under another heading", "ledger", ledger.replace("business", "cohort"), ['columns: {business: "cohort"}']],
  ["capital under another heading", "projection", projection.replace("required_capital", "TARGET_CAP"), ['columns: {required_capital: "TARGET_CAP"}']],
];

/** Joins the advice of several messages, such as a scale for each of two columns. */
const together = (settings) =>
  settings
    .filter(Boolean)
    .join(", ")
    .replace(/(scale: \{[^}]*)\}, scale: \{/, "$1, ");

async function follow(said, [kind, content, advice, given = "", tidy]) {
  const messages = (await read(kind, content, given))[said].join("\n");
  for (const setting of advice) expect(messages).toContain(setting);
  expect(await outcome(kind, content, together([given, ...advice]))).toEqual(await clean(kind, tidy));
}

const named = (cases) => cases.map(([name, ...rest]) => [rest[0], name, rest]);

test.each(named(REFUSED))("%s with %s is refused until the advice is followed", (_, __, rest) =>
  follow("errors", rest),
);
test.each(named(WARNED))("%s with %s is warned of until the advice is followed", (_, __, rest) =>
  follow("warnings", rest),
);

test("whole amounts that are only shown in thousands take no unit", async () => {
  const shown = formatted(reported, { 2: "#,##0,", 3: "#,##0,", 4: "#,##0," });
  expect((await read("reported", shown, "unit: 1000")).errors[0]).toContain("Leave out unit: 1000");
  expect(await outcome("reported", shown)).toEqual(await clean("reported"));
});

test("a scale that contradicts the title is warned of", async () => {
  const { warnings } = await read("ledger", `In millions\n${ledger}`, "scale: {amount: 1000}");
  expect(warnings).toEqual([expect.stringContaining("a factor of 1000000, but it is multiplied by 1000")]);
  expect(await outcome("ledger", `In millions\n${ledger}`, "scale: {amount: 1}")).toEqual(
    await clean("ledger"),
  );
});

test("swapped_dates is refused for a file that cannot have been swapped", async () => {
  expect((await read("exits", exits, "swapped_dates: true")).errors).toEqual([
    expect.stringContaining("Leave out swapped_dates"),
  ]);
});

test("a heading that is nearly an optional column's is settled either way", async () => {
  const file = policies.replace("annual_premium", "anual_premium");
  expect((await read("policies", file)).errors).toEqual([
    expect.stringContaining("Name it under columns if that is meant, or else under ignore"),
  ]);
  expect(await outcome("policies", file, "columns: {annual_premium: anual_premium}")).toEqual(
    await clean("policies"),
  );
  expect(await outcome("policies", file, "ignore: [anual_premium]")).toEqual(
    await clean("policies", policies.replace(/,[^,\n]*$/gm, "")),
  );
});

test("a row that is commented out is warned of", async () => {
  expect((await read("policies", policies.replace("A3", "#A3"))).warnings).toEqual([
    expect.stringContaining("row 4, policy_id: only some ids start with #"),
  ]);
});

test("a unit in the file's name is warned of", async () => {
  expect((await read("ledger", small.ledger, "", "ledger_in_thousands.csv")).warnings).toEqual([
    expect.stringContaining("scale: {amount: 1000}"),
  ]);
});

test("two currencies are refused even where the segment's is not given", async () => {
  const { errors } = await read(
    "projectionInAnyCurrency",
    projection.replace("30500", "£30500").replace("20000", "€20000"),
  );
  expect(errors).toEqual([expect.stringMatching(/row 4, profit: "€" is another currency than "£"/)]);
});

test("a heading among the rows is refused until it is marked as a note", async () => {
  const headed = (heading) => policies.replace("A3", `${heading}\nA3`);
  expect((await read("policies", headed("Lapsed in the year"))).errors).toEqual([
    expect.stringMatching(/row 4: .* start it with #/),
  ]);
  expect(await outcome("policies", headed("# Lapsed in the year"))).toEqual(await clean("policies"));
});

test("rows that where drops for a blank or a misspelling are warned of", async () => {
  const marked = withColumn(policies, "book", "Direct", "", "Drect", "Direct");
  const { warnings } = await read("policies", marked, "where: {book: Direct}");
  expect(warnings).toEqual([expect.stringContaining('add "" to'), expect.stringContaining('add "Drect" to')]);
  expect(await outcome("policies", marked, 'where: {book: [Direct, "", "Drect"]}')).toEqual(
    await clean("policies"),
  );
});

test("a later sheet may order its columns otherwise, and a message gives its own row", async () => {
  const [header, ...rows] = cellsOf(ledger);
  const book = (last) =>
    workbookOf({
      One: [header, ...rows.slice(0, 4)],
      Two: [["Continued"], ...[header, rows[4], last].map((row) => row.toReversed())],
    });
  expect(await outcome("ledger", book(rows[5]), "continued_on: Two")).toEqual(await clean("ledger"));
  const { errors } = await read("ledger", book(["us", "tax", "new", "x"]), "continued_on: Two");
  expect(errors).toEqual(['t.csv, sheet Two, row 4, amount: "x" is not a number']);
});

test("another version of a table, or a sheet under ignore, raises no alarm", async () => {
  const versions = workbookOf({ Final: cellsOf(policies), Draft: cellsOf(policies.replace("A4", "A9")) });
  expect(await outcome("policies", versions, "sheet: Final")).toEqual(await clean("policies"));
  expect((await outcome("policies", inTwoSheets(policies, false), "ignore: [Two]")).errors).toEqual([]);
});
