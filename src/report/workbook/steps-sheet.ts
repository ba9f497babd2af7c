import type { Worksheet } from "exceljs";
import { COLUMN_WORDING, TEMPLATE_COLUMNS } from "../../movement/figures.js";
import { entry } from "../../core/records.js";
import type { SegmentMovement, StepMovement } from "../../movement/result.js";
import type { Movement } from "../movement.js";
import { amountCell, right } from "../excel/cells.js";
import { type Block, type Grid, figureCells, writeLines } from "./lines.js";
import { Sheet, currencyOf } from "../excel/sheet.js";
import { inRows } from "../excel/text.js";

const WIDTHS = [50, 23, 7, 16, 16, 16, 16];
const COMMENTARY_INDENT = 4;
const COMMENTARY_WIDTH = WIDTHS.reduce((a, b) => a + b) - 1.5 * COMMENTARY_INDENT;

const commentaryRows = ({ commentary }: StepMovement): string[] =>
  commentary ? inRows(commentary, COMMENTARY_WIDTH) : [];

function writeSegment(grid: Grid, { lines, steps }: SegmentMovement, vif: Block | undefined): Block {
  const { sheet } = grid;
  const order = new Map(steps.map((step, index) => [step, index + 1]));
  const write = (step: StepMovement): void => {
    const isOpenItem =
      step.id === "unexplained" && Object.values(step.figures).some((amount) => !amount.isZero());
    sheet.add(
      [
        { value: step.label, indent: 2 },
        { value: step.id, look: "note" },
        { value: entry(order, step), look: "note", align: "center" },
        ...figureCells(grid, step.figures, (column) =>
          column === "vif" ? vif?.step(step.id, "vif") : undefined,
        ),
      ],
      isOpenItem ? "marked" : "plain",
    );
    for (const value of commentaryRows(step))
      sheet.add([{ value, indent: COMMENTARY_INDENT, span: sheet.columns }], "commentary");
  };
  return writeLines(grid, {
    lines,
    source: (line) => (column) =>
      line === "opening" && column === "vif" ? vif?.line(line, "vif") : undefined,
    steps: { all: steps, rows: (step) => 1 + commentaryRows(step).length, write },
  });
}

function writeOrderFree({ sheet, unit }: Grid, { name, steps }: SegmentMovement, block: Block): void {
  if (!steps.some((step) => step.shapley)) return;
  sheet.section(`${name}: assumption changes over all their orders, in MCEV (not part of the template)`);
  sheet.add(["", "", "", ...["Sequential", "Order-free", "Least", "Greatest"].map(right)], "strong");
  for (const { id, label, figures, shapley, shapleyRange } of steps) {
    if (!shapley || !shapleyRange) continue;
    const others = [shapley.mcev, shapleyRange.min, shapleyRange.max].map((amount) =>
      amountCell(amount, unit),
    );
    sheet.add(
      [
        { value: label, indent: 2 },
        { value: id, look: "note" },
        "",
        amountCell(figures.mcev, unit, block.step(id, "mcev")),
        ...others,
      ],
      "ruled",
    );
  }
}

/** Each segment's steps beneath their lines, to the cent. Returns each segment's block. */
export function writeStepsSheet(
  worksheet: Worksheet,
  movement: Movement,
  vif: readonly (Block | undefined)[],
): Block[] {
  const sheet = new Sheet(worksheet, movement, {
    title: "The steps behind each line",
    unit: "cents",
    currency: currencyOf(movement.result.segments),
    widths: WIDTHS,
    headings: [
      "Line, step and commentary",
      "Step id",
      { value: "Order", align: "center" },
      ...TEMPLATE_COLUMNS.map((column) => right(COLUMN_WORDING[column])),
    ],
    orientation: "portrait",
  });
  const grid: Grid = { sheet, unit: "cents", columns: TEMPLATE_COLUMNS, first: 4 };
  return movement.result.segments.map((segment, index) => {
    if (index > 0) sheet.pageBreak();
    sheet.section(`${segment.name}, ${segment.currency}`);
    const block = writeSegment(grid, segment, vif[index]);
    writeOrderFree(grid, segment, block);
    return block;
  });
}
