import { beforeAll, describe, expect, test } from "vitest";
import { LINE_WORDING } from "../../src/bases/mcev/template.js";
import { run } from "../../src/index.js";
import { append, runFiles, scratchFolder, tiny } from "../support/closes.js";
import { useDatabase } from "../support/database.js";
import { excelFaults } from "../support/excel-limits.js";
import { group, reported } from "../support/group.js";
import { inRepository } from "../support/paths.js";
import {
  canRecalculate,
  cellsOf,
  openWorkbook,
  partsOf,
  recalculated,
  rowOf,
  shown,
} from "../support/workbooks.js";

const db = useDatabase();

const ODD_NAME = "=SUM(1,2) 'a'/<b>&[c]: _x0041_ and a long tail";
const ODD_COMMENTARY = '=HYPERLINK("x") <b>&amp;</b>';
const inEveryFile = (files, change) =>
  Object.fromEntries(Object.entries(files).map(([name, text]) => [name, change(text)]));

const runExample = (name) =>
  run(inRepository(`${name}/close.yaml`), {
    database: db.session,
    out: scratchFolder(),
  });

const CLOSES = {
  example: () => runExample("examples/year-end"),
  group: () => runExample("examples/group"),
  /** Its total has the parts of VIF, and its amounts convert to half cents. */
  "two currencies": () =>
    runFiles(db.session, group({ "close.yaml": (text) => text.replace(/ {2}uk:.*(?=fx:)/s, "") })),
  "totals only": () =>
    runFiles(
      db.session,
      group({
        "uk.csv": (text) => text.replace(/^([^,]*)(,[^,]*){2}/gm, "$1"),
        "close.yaml": append("non_covered: {'=Bank': {currency: USD, opening: 1.5, closing: 3}}"),
      }),
    ),
  "order-free": () => runExample("test/cases/order-free"),
  /** It starts above zero and ends below, and its ledger does not say why. */
  negative: () => runFiles(db.session, tiny({ "closing.yaml": ["2049000", "-3000000"] })),
  "odd text": () => {
    const files = tiny({
      "close.yaml": (text) => `${text}    commentary: {new_business: '${ODD_COMMENTARY}'}\n`,
    });
    return runFiles(
      db.session,
      inEveryFile(files, (text) => text.replaceAll("life", `"${ODD_NAME}"`)),
    );
  },
};

const made = {};
beforeAll(async () => {
  for (const [name, close] of Object.entries(CLOSES)) {
    const { movement, files } = await close();
    made[name] = { movement, workbook: await openWorkbook(files.workbook), parts: partsOf(files.workbook) };
  }
});

const amounts = (row, first) => [0, 1, 2, 3].map((offset) => shown(row.getCell(first + offset)).toFixed(2));

test("each template has the sixteen lines of the JSON, as formulas", () => {
  const { movement, workbook } = made.example;
  for (const [name, { lines }] of Object.entries({ Movement: movement.total, ...movement.segments })) {
    for (const [line, wording] of Object.entries(LINE_WORDING)) {
      const row = rowOf(workbook.getWorksheet(name), wording);
      expect(amounts(row, 2)).toEqual([lines[line].fs, lines[line].rc, lines[line].vif, lines[line].mcev]);
      expect([2, 3, 4, 5].filter((column) => !row.getCell(column).formula)).toEqual([]);
    }
  }
});

test("every step is listed with its figures and its commentary", () => {
  const { movement, workbook } = made.example;
  const { steps } = Object.values(movement.segments)[0];
  const sheet = workbook.getWorksheet("Steps");
  for (const { label, fs, rc, vif, mcev } of steps)
    expect(amounts(rowOf(sheet, label), 4)).toEqual([fs, rc, vif, mcev]);
  const commented = steps.filter((step) => step.commentary);
  expect(commented.length).toBeGreaterThan(0);
  for (const { label, commentary } of commented)
    expect(rowOf(sheet, commentary).number).toBe(rowOf(sheet, label).number + 1);
});

test("only the assumptions that changed are marked", () => {
  const marks = (name) =>
    cellsOf(made[name].workbook)
      .filter((cell) => cell.value === "Changed")
      .map((cell) => cell.worksheet.getCell(cell.row, 1).value);
  expect(marks("negative")).toEqual([]);
  expect(marks("example")).toContain("Spot rate, 10 years");
});

test("every sheet shows the status, keeps its headings in view and fits a page's width", () => {
  for (const [name, status] of [
    ["example", /^RECONCILED/],
    ["negative", /^FAILED/],
  ]) {
    for (const sheet of made[name].workbook.worksheets) {
      expect(sheet.getCell("A3").value, sheet.name).toMatch(status);
      expect(sheet.views[0]).toMatchObject({ state: "frozen", ySplit: 5 });
      expect(sheet.pageSetup).toMatchObject({ fitToPage: true, fitToWidth: 1 });
    }
  }
});

test("amounts in thousands come with a note on rounding", () => {
  const cells = cellsOf(made.example.workbook);
  const sheetsWhere = (test) => [...new Set(cells.filter(test).map((cell) => cell.worksheet.name))];
  const scaled = sheetsWhere((cell) => cell.numFmt?.startsWith("#,##0,_)"));
  expect(scaled).toContain("Movement");
  expect(sheetsWhere((cell) => /may not add up/.test(cell.value))).toEqual(scaled);
});

test.each(Object.keys(CLOSES))("the %s close is within Excel's limits, and has a window", (name) => {
  expect(excelFaults(made[name].parts)).toEqual([]);
  expect(made[name].parts["xl/workbook.xml"]).toMatch(/<bookViews><workbookView /);
});

test("users' text stays text", () => {
  const cells = cellsOf(made["odd text"].workbook);
  expect(cells.map((cell) => cell.value)).toEqual(expect.arrayContaining([ODD_NAME, ODD_COMMENTARY]));
  expect(cells.filter((cell) => /HYPERLINK|SUM\(1,2/.test(cell.formula ?? ""))).toEqual([]);
});

test("a waterfall bar that crosses zero is drawn on both sides of it", () => {
  const { movement, workbook, parts } = made.negative;
  const sheet = workbook.getWorksheet("Chart data");
  const barOf = (label) =>
    Object.fromEntries(
      sheet
        .getRow(5)
        .values.flatMap((heading, column) => [[heading, shown(rowOf(sheet, label).getCell(column))]]),
    );
  const bar = barOf("Other operating");
  expect([bar.Start > 0, bar.End < 0]).toEqual([true, true]);
  expect(bar).toMatchObject({ "Gap from zero": 0, "Loss above zero": bar.Start, "Loss below zero": bar.End });
  const below = barOf("Closing adjustments");
  expect(below).toMatchObject({
    "Gap from zero": below.Start,
    "Loss above zero": 0,
    "Loss below zero": -5000,
  });
  expect(barOf("Closing").Balance).toBe(Number(movement.total.lines.closing.mcev));
  const [first, last] = ["Opening", "Closing"].map((label) => rowOf(sheet, label).number);
  expect(parts["xl/charts/chart1.xml"]).toContain(`<c:f>'Chart data'!$E$${first}:$E$${last}</c:f>`);
});

test("a workbook has only the sheets that its close has something for", async () => {
  const names = (workbook) => workbook.worksheets.map(({ name }) => name).join(", ");
  const { files } = await runFiles(db.session, reported("line,total\nopening,5\nclosing,5\n"));
  expect(names(await openWorkbook(files.workbook))).toBe(
    "Movement, life, Steps, Checks, Provenance, Chart data",
  );
  expect(names(made.group.workbook)).toBe(
    "Movement, Group, Segments, protection, savings, us_life, uk_life, Steps, VIF, Currency, Breakdown, Cash flows, Assumptions, Checks, Policies, Provenance, Chart data",
  );
});

test("a group's sheets show the JSON's figures: both currencies, the exchange variance, each segment and the group", () => {
  const { movement, workbook } = made.group;
  const { total, segments, group } = movement;
  const four = ({ fs, rc, vif, mcev }) => [fs, rc, vif, mcev];
  const rowsOf = (sheet, label) =>
    workbook
      .getWorksheet(sheet)
      .getRows(1, 99)
      .filter((row) => row.getCell(1).value === label);
  const exchange = "Foreign exchange variance, included in closing adjustments";

  expect(movement.status).toBe("reconciled");
  expect(rowsOf("us_life", "Closing MCEV").map((row) => amounts(row, 2))).toEqual(
    [segments.us_life, segments.us_life.converted].map(({ lines }) => four(lines.closing)),
  );
  expect(amounts(rowsOf("Movement", exchange)[0], 2)).toEqual(four(total.exchange_variance));
  expect(amounts(rowsOf("Segments", "Economic variances")[0], 2)).toEqual(
    Object.values(segments).map((segment) => (segment.converted ?? segment).lines.economic.mcev),
  );
  expect(shown(rowsOf("Group", "Closing Group MCEV")[0].getCell(4)).toFixed(2)).toBe(
    group.total.lines.closing,
  );
  expect(shown(rowsOf("Breakdown", "Purchased")[0].getCell(13)).toFixed(2)).toBe(
    segments.savings.by.channel.members.Purchased.lines.closing.mcev,
  );
});

describe.runIf(canRecalculate)("LibreOffice", () => {
  test.each(Object.keys(CLOSES))("calculates every stored result of the %s close", async (name) => {
    const { workbook, parts } = made[name];
    const calculated = await recalculated(parts);
    const formulas = cellsOf(workbook).filter((cell) => cell.formula);
    expect(formulas.length).toBeGreaterThan(400);
    for (const { worksheet, address, result } of formulas) {
      const found = shown(calculated.getWorksheet(worksheet.name).getCell(address));
      expect(found, `${worksheet.name}!${address}`).toEqual(
        typeof result === "number" ? expect.closeTo(result, 6) : result,
      );
    }
  });

  test("carries a change in one step through to the total and its chart", async () => {
    const { movement, workbook, parts } = made.example;
    const steps = workbook.getWorksheet("Steps");
    const { address, value } = rowOf(steps, "Expense experience").getCell(4);
    const part = `xl/worksheets/sheet${steps.id}.xml`;
    const edited = parts[part].replace(
      new RegExp(`(r="${address}"[^>]*><v>)[^<]*`),
      (_, start) => start + (value + 1000),
    );
    const calculated = await recalculated({ ...parts, [part]: edited });
    const expected = Number(movement.total.lines.closing.mcev) + 1000;
    expect(shown(rowOf(calculated.getWorksheet("Movement"), "Closing MCEV").getCell(5))).toBeCloseTo(
      expected,
      4,
    );
    expect(shown(rowOf(calculated.getWorksheet("Chart data"), "Closing").getCell(2))).toBeCloseTo(
      expected,
      4,
    );
  });
});
