import ExcelJS, { type Worksheet } from "exceljs";
import type { Movement } from "../movement.js";
import { type UnitName, unitFor } from "../units.js";
import { writeAssumptionsSheet } from "./assumptions-sheet.js";
import { writeCashSheet } from "./cash-sheet.js";
import { inCents } from "./cells.js";
import { writeChartDataSheet } from "./chart-data-sheet.js";
import { writeChecksSheet } from "./checks-sheet.js";
import { finishPackage } from "./package.js";
import { writePoliciesSheet } from "./policies-sheet.js";
import { writeProvenanceSheet } from "./provenance-sheet.js";
import { writeStepsSheet } from "./steps-sheet.js";
import { writeTemplateSheet } from "./template-sheet.js";
import { sheetName } from "./text.js";
import { writeVifSheet } from "./vif-sheet.js";
import { recordOf } from "../../model/records.js";

const TOTAL_SHEET = "Movement";
const LATER_SHEETS = [
  "Steps",
  "VIF",
  "Cash flows",
  "Assumptions",
  "Checks",
  "Policies",
  "Provenance",
  "Chart data",
] as const;

function emptyWorkbook({ closing }: Movement): ExcelJS.Workbook {
  const workbook = new ExcelJS.Workbook();
  workbook.title = "Analysis of movement in MCEV";
  workbook.creator = workbook.lastModifiedBy = "mcev";
  workbook.created = workbook.modified = new Date(`${closing.date}T00:00:00Z`);
  return workbook;
}

/** Figures are entered once, on the Steps and VIF sheets. Every total is a formula that leads back to them. */
export async function movementWorkbook(movement: Movement, units?: UnitName): Promise<Uint8Array> {
  const { total, segments } = movement.result;
  const unit =
    units ?? unitFor(Math.max(...[total.opening, total.closing].map(({ mcev }) => mcev.abs().toNumber())));

  const workbook = emptyWorkbook(movement);
  const totalSheet = workbook.addWorksheet(TOTAL_SHEET);
  const segmentSheets = segments.map(({ name }): Worksheet => {
    const taken = [...workbook.worksheets.map((sheet) => sheet.name), ...LATER_SHEETS];
    return workbook.addWorksheet(sheetName(name, taken));
  });
  const sheets = recordOf(LATER_SHEETS, (name) => workbook.addWorksheet(name));

  const stepBlocks = writeStepsSheet(sheets.Steps, movement, writeVifSheet(sheets.VIF, movement, unit));
  const covered = segments.map((segment, index) => ({ segment, steps: stepBlocks[index]! }));
  const segmentTemplates = covered.map(({ segment, steps }, index) =>
    writeTemplateSheet(segmentSheets[index]!, movement, unit, {
      title: `Analysis of movement in MCEV: ${segment.name}`,
      lines: segment.lines,
      source: (line) => (column) => steps.line(line, column),
      segments: [{ segment, steps }],
    }),
  );
  const totalTemplate = writeTemplateSheet(totalSheet, movement, unit, {
    title: "Analysis of movement in MCEV",
    lines: total,
    source: (line) => (column) =>
      inCents(segmentTemplates.map(({ block }) => block.line(line, column)).join("+")),
    segments: covered,
  });

  writeCashSheet(sheets["Cash flows"], movement);
  writeAssumptionsSheet(sheets.Assumptions, movement);
  writeChecksSheet(sheets.Checks, movement);
  writePoliciesSheet(sheets.Policies, movement);
  writeProvenanceSheet(sheets.Provenance, movement);

  const templates = [totalTemplate, ...segmentTemplates];
  const charts = writeChartDataSheet(sheets["Chart data"], movement, unit, templates);
  return finishPackage(
    new Uint8Array(await workbook.xlsx.writeBuffer()),
    templates.map(({ worksheet, chartArea }, index) => ({
      sheetId: worksheet.id,
      area: chartArea,
      chart: charts[index]!,
    })),
  );
}
