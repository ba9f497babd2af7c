// LibreOffice opens workbooks that Excel would refuse, so each kind is also read against Excel's documented limits.
import { beforeAll, describe, expect, test } from "vitest";
import { LINE_WORDING } from "../../src/bases/mcev/template.js";
import { reconcile } from "../../src/index.js";
import { emptyWorkbook, finishPackage } from "../../src/report/excel/package.js";
import { fittedToCell } from "../../src/report/excel/text.js";
import { append, runFiles, scratchFolder, tiny } from "../support/closes.js";
import { freshLocation, useDatabase } from "../support/database.js";
import { excelFaults, formulaResults } from "../support/excel-limits.js";
import { reported } from "../support/group.js";
import { longName, manyModelled, manyReported } from "../support/large-closes.js";
import { periodFiles } from "../support/periods.js";
import {
  canRecalculate,
  openWorkbook,
  partsOf,
  recalculatedParts,
  rowOf,
  shown,
} from "../support/workbooks.js";

const db = useDatabase();

const LARGE = {
  "101 reported segments and 101 other businesses": () => manyReported(101, 101),
  "101 modelled segments": () => manyModelled(101),
};

describe.each(Object.keys(LARGE))("a close of %s", (name) => {
  let movement, file, parts;
  beforeAll(async () => {
    const closed = await runFiles(db.session, LARGE[name]());
    [movement, file, parts] = [closed.movement, closed.files.workbook, partsOf(closed.files.workbook)];
  });

  test("is within Excel's limits", () => {
    expect(excelFaults(parts)).toEqual([]);
  });

  test("has the JSON's totals as formulas, and each segment's whole name", async () => {
    const workbook = await openWorkbook(file);
    for (const [line, wording] of Object.entries(LINE_WORDING)) {
      const cell = rowOf(workbook.getWorksheet("Movement"), wording).getCell(5);
      expect([Boolean(cell.formula), (shown(cell) ?? 0).toFixed(2)]).toEqual([
        true,
        movement.total.lines[line].mcev,
      ]);
    }
    const texts = new Set(workbook.getWorksheet("Segments").getSheetValues().flat());
    expect(Object.keys(movement.segments).filter((segment) => !texts.has(segment))).toEqual([]);
    expect(Object.values(parts).some((xml) => xml.includes("\uFFFD"))).toBe(false);
  });

  test.runIf(canRecalculate)("has the results that LibreOffice calculates", () => {
    const [stored, calculated] = [formulaResults(parts), formulaResults(recalculatedParts(parts))];
    const differ = ([cell, value]) =>
      !(Math.abs(calculated.get(cell) - value) < 1e-4) && calculated.get(cell) !== value;
    expect(stored.size).toBeGreaterThan(10_000);
    expect([...stored].filter(differ).slice(0, 10)).toEqual([]);
  });
});

// A formula names up to 100 one by one, and could not name 260.
test.each([100, 260])("a close of %i segments and as many businesses is within them", async (count) => {
  const { files } = await runFiles(db.session, manyReported(count, count));
  expect(excelFaults(partsOf(files.workbook))).toEqual([]);
});

test("so is the workbook of periods, with many segments", async () => {
  const database = await freshLocation();
  const segments = Object.fromEntries(
    Array.from({ length: 30 }, (_, index) => [longName(index), [[1, 2, index]]]),
  );
  await runFiles(database, periodFiles("H1", "2025-12-31", "2026-06-30", segments));
  await runFiles(database, periodFiles("H2", "2026-06-30", "2026-12-31", segments));
  const { files } = await reconcile({ database, out: scratchFolder() });
  expect(excelFaults(partsOf(files.workbook))).toEqual([]);
});

test("so is a workbook whose text has hundreds of lines, or a control character", async () => {
  const commentary = `    commentary: {new_business: "${"line\\n".repeat(300)}"}\n`;
  const { files } = await runFiles(
    db.session,
    tiny({ "close.yaml": append(commentary), "ledger.csv": (text) => `Our\x07ledger\n${text}` }),
  );
  expect(excelFaults(partsOf(files.workbook))).toEqual([]);
});

test("text that no cell could hold is cut short, and says so", () => {
  const fitted = fittedToCell("𠮷".repeat(20_000));
  expect(fitted).toMatch(/^\[Cut short: a cell cannot hold all 40,000 characters.\] 𠮷+…$/u);
  expect(fitted.length).toBeLessThanOrEqual(32_767);
});

test.each([
  ["9999999999999.99", false],
  ["99999999999999.99", true],
])("a sheet with %s says that Excel rounds it: %s", async (amount, isNoted) => {
  const { files } = await runFiles(
    db.session,
    reported(`line,total\nopening,${amount}\nclosing,${amount}\n`),
  );
  const subtitle = (await openWorkbook(files.workbook)).getWorksheet("Movement").getCell("A2").value;
  expect(subtitle.includes("Excel keeps 15 digits")).toBe(isNoted);
});

describe.each([
  [
    "a long formula",
    Array(2800).fill("B1").join("+"),
    /8,400 characters, and Excel allows 8,192/,
    /formula length 8400/,
  ],
  [
    "many arguments",
    `SUM(${Array(256).fill("B1")})`,
    /256 arguments to one function, and Excel allows 255/,
    /arguments 256/,
  ],
])("a workbook with %s", (_, formula, refusal, fault) => {
  const workbook = emptyWorkbook("Too much", "2026-12-31");
  workbook.addWorksheet("Sums").getCell("A1").value = { formula, result: 0 };

  test("is never written", async () => {
    await expect(finishPackage(workbook, [])).rejects.toThrow(refusal);
  });

  test("would be found by these tests", async () => {
    const file = `${scratchFolder()}.xlsx`;
    await workbook.xlsx.writeFile(file);
    expect(excelFaults(partsOf(file))).toContainEqual(expect.stringMatching(fault));
  });
});
