import path from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { plainDate, serialDate } from "../../../src/input/values/dates.js";
import { PLAIN_NUMBER, plainNumber, simpleNumber } from "../../../src/input/values/numbers.js";
import { address } from "../../../src/report/excel/cells.js";
import { inputFile } from "../../../src/input/files.js";
import { delimitedGrid } from "../../../src/input/table/formats/delimited.js";
import { allLines, textOf } from "../../../src/input/table/grid.js";
import { writeFolder } from "../../support/closes.js";

// prettier-ignore
test.each([
  ["1,234.50", "1234.50", undefined], ["1.234,50", undefined, "1234.50"], ["1,234", "1234", "1.234"], ["0,025", undefined, "0.025"],
  ["(1,234.5)", "-1234.5", undefined], ["$(5)", "-5", "-5"], ["(€5)", "-5", "-5"], ["-£5", "-5", "-5"], ["5 €-", "-5", "-5"], ["−5", "-5", "-5"],
  ["EUR 1 000", "1000", "1000"], ["12.5-", "-12.5", undefined], ["(2.5%)", "-0.025", undefined], ["(2.5)%", "-0.025", undefined],
  ["2,236%", undefined, "0.02236"], ["2,5 %", undefined, "0.025"], ["40bp", "0.004", "0.004"], ["1,5E+3", undefined, "1.5E+3"], ["–", "0", "0"], ["$ -", "0", "0"], ["１２", "12", "12"],
  ...["", "1,23,4", "1.2.3", "1,000 000", "(5", "-(5)", "--5", "5m", "ABC 5", "1 2", "€", "%", "e5", "NaN", "0x10", "5 CR", "10²", "½"].map((text) => [text, undefined, undefined]),
])("%j is %s with a decimal point and %s with a comma", (text, point, comma) => {
  expect([plainNumber(text, "point"), plainNumber(text, "comma")]).toEqual([point, comma]);
});

test("the short way to a number agrees with the long one, or declines", () => {
  expect(["0", "007", ".5", "1234.5678", "999999999999999"].map(simpleNumber)).toEqual([
    0,
    7,
    0.5,
    1234.5678,
    1e15 - 1,
  ]);
  const text = fc.string({ unit: fc.constantFrom(..."0123456789012345..-e "), maxLength: 18, size: "max" });
  const holds = fc.property(text, (one) => {
    if (!Number.isNaN(simpleNumber(one)))
      expect([PLAIN_NUMBER.test(one), simpleNumber(one)]).toEqual([true, Number(one)]);
  });
  fc.assert(holds, { seed: 1, numRuns: 20_000 });
});

test("any amount is read back from any locale's way of writing it", () => {
  const locales = fc.constantFrom(
    ["en-US", "point"],
    ["en-IN", "point"],
    ["de-CH", "point"],
    ["de-DE", "comma"],
    ["fr-FR", "comma"],
    ["nl-NL", "comma"],
    ["sv-SE", "comma"],
    ["pt-BR", "comma"],
  );
  const styles = fc.constantFrom(
    {},
    { style: "currency", currency: "EUR" },
    { style: "currency", currency: "GBP", currencyDisplay: "code", currencySign: "accounting" },
  );
  fc.assert(
    fc.property(fc.integer({ min: -1e14, max: 1e14 }), locales, styles, (cents, [locale, mark], style) => {
      expect(Number(plainNumber((cents / 100).toLocaleString(locale, style), mark))).toBe(cents / 100);
    }),
    { seed: 1, numRuns: 1000 },
  );
});

// prettier-ignore
test.each([
  "2026-03-04", "2026/3/4", "20260304", "04/03/2026", "4.3.26", "4 Mar 2026", "04-MAR-26", "04MAR2026", "March 4th, 2026", "Wed, 4 March 2026",
  "4. März 2026", "4 mars 2026", "4 de marzo de 2026", "2026-Mar-04", "2026-03-04 14:30", "04/03/2026 2:30:00 PM", "2026-03-04T00:00:00.000Z", "2026-03-04 00:00:00+01",
])("%s is 4 March 2026, where the day comes first", (text) => {
  expect(plainDate(text, "day_first", 2026)).toBe("2026-03-04");
});

test.each([
  "2026-02-29",
  "31/04/2026",
  "March 2026",
  "4 Jui 2026",
  "2026",
  "202603",
  "4/3/126",
  "2026-03-04T23:00:00Z",
])("%s is no date", (text) => {
  expect(plainDate(text, "day_first", 2026)).toBeUndefined();
});

test("a two-digit year is a recent one, and is refused where nothing says what is recent", () => {
  expect(["1/1/98", "1/1/27", "1/1/37"].map((text) => plainDate(text, "day_first", 2026))).toEqual([
    "1998-01-01",
    "2027-01-01",
    "1937-01-01",
  ]);
  expect(plainDate("1/1/26", "day_first")).toBeUndefined();
});

test("serial dates count from each system's own start", () => {
  expect([
    serialDate(46022, "serial_1900"),
    serialDate(44560.75, "serial_1904"),
    serialDate(2026, "serial_1900"),
  ]).toEqual(["2025-12-31", "2025-12-31", undefined]);
});

test("addresses go on past column Z", () => {
  expect([1, 26, 27, 52, 703].map((column) => address(column, 3))).toEqual([
    "A3",
    "Z3",
    "AA3",
    "AZ3",
    "AAA3",
  ]);
});

test("splitting a file with no quotation mark gives the cells that the full parser does", async () => {
  async function cellsOf(text, delimiter) {
    const file = inputFile(path.join(writeFolder({ file: text }), "file"));
    const grid = await delimitedGrid(file, { sources: new Map() }, "utf-8", delimiter);
    return (await allLines(grid)).map(({ number, cells }) => [number, cells.map(textOf)]);
  }
  const body = fc.string({ unit: fc.constantFrom(..."a1,;\t \n\r\u00a0é", "\r\n"), maxLength: 30 });
  const holds = fc.asyncProperty(body, fc.constantFrom(",", ";", "\t"), async (text, delimiter) => {
    expect(await cellsOf(`a\n${text}x`, delimiter)).toEqual(await cellsOf(`"a"\n${text}x`, delimiter));
  });
  await fc.assert(holds, { seed: 1, numRuns: 300 });
});
