import type { Worksheet } from "exceljs";
import { COLUMN_WORDING, TEMPLATE_COLUMNS } from "../../model/figures.js";
import type { Check, Lines, SegmentMovement } from "../../model/result.js";
import type { LineId } from "../../model/template.js";
import { returnOnOpening, unexplainedOf } from "../../movement/lines.js";
import type { Movement } from "../movement.js";
import type { UnitName } from "../units.js";
import { type Cell, address, inCents, percentCell, right } from "./cells.js";
import { type Block, type Grid, ROUNDING_NOTE, type Source, figureCells, writeLines } from "./lines.js";
import { Sheet } from "./sheet.js";

const CHART_ROWS = 22;
const MOST_CHECKS_SHOWN = 4;
const MCEV_COLUMN = 5;

/** The total, or one segment. */
export interface Template {
  readonly title: string;
  readonly lines: Lines;
  readonly source: (line: LineId) => Source;
  /** The segments that it covers, each with its block on the Steps sheet. */
  readonly segments: readonly { readonly segment: SegmentMovement; readonly steps: Block }[];
}

export interface WrittenTemplate extends Template {
  readonly block: Block;
  readonly worksheet: Worksheet;
  /** The room that is left for the chart, with rows and columns counted from 0. */
  readonly chartArea: { readonly top: number; readonly bottom: number; readonly right: number };
}

function returnCell(lines: Lines, block: Block, line: "operating_earnings" | "total_earnings"): Cell {
  const [earnings, opening] = [line, "opening" as const].map((id) => address(MCEV_COLUMN, block.row(id)));
  return {
    ...percentCell(0, 1),
    value: returnOnOpening(lines, line)?.toNumber() ?? "n/a",
    formula: `IF(${opening}>0,${earnings}/${opening},"n/a")`,
    align: "right",
  };
}

function writeFailedChecks(sheet: Sheet, failed: readonly Check[]): void {
  if (!failed.length) return;
  sheet.skip();
  for (const { message } of failed.slice(0, MOST_CHECKS_SHOWN)) sheet.paragraph(message, "bad");
  if (failed.length > MOST_CHECKS_SHOWN)
    sheet.paragraph(`And ${failed.length - MOST_CHECKS_SHOWN} more, on the Checks sheet.`, "bad");
}

export function writeTemplateSheet(
  worksheet: Worksheet,
  movement: Movement,
  unit: UnitName,
  template: Template,
): WrittenTemplate {
  const { title, lines, source, segments } = template;
  const sheet = new Sheet(worksheet, movement, {
    title,
    unit,
    widths: [62, 15, 15, 15, 15],
    headings: ["", ...TEMPLATE_COLUMNS.map((column) => right(COLUMN_WORDING[column]))],
    orientation: "portrait",
  });
  const grid: Grid = { sheet, unit, columns: TEMPLATE_COLUMNS, first: 2 };
  const block = writeLines(grid, { lines, source });

  sheet.skip();
  const unexplained = figureCells(grid, unexplainedOf(segments.map(({ segment }) => segment)), (column) =>
    inCents(segments.map(({ steps }) => steps.step("unexplained", column)).join("+")),
  );
  sheet.add(["Unexplained, included in other operating variance", ...unexplained], "ruled");
  sheet.add(
    ["Operating return on opening MCEV", "", "", "", returnCell(lines, block, "operating_earnings")],
    "ruled",
  );
  sheet.add(
    ["Total return on opening MCEV", "", "", "", returnCell(lines, block, "total_earnings")],
    "ruled",
  );

  const names = segments.map(({ segment }) => segment.name);
  writeFailedChecks(
    sheet,
    movement.result.checks.filter(({ passed, segment }) => !passed && (!segment || names.includes(segment))),
  );

  sheet.skip();
  const basis = `New business is valued at the closing date on the ${movement.close.options.new_business} basis.`;
  sheet.paragraph(`${basis} Returns are for the period, and are not annualised.`);
  if (unit !== "cents") sheet.paragraph(ROUNDING_NOTE);
  sheet.skip();

  const chartArea = { top: sheet.next - 1, bottom: sheet.next - 1 + CHART_ROWS, right: sheet.columns };
  worksheet.pageSetup.fitToHeight = 1;
  return { ...template, block, worksheet, chartArea };
}
