import type { Worksheet } from "exceljs";
import { COLUMN_WORDING, TEMPLATE_COLUMNS } from "../../model/figures.js";
import type { SegmentMovement, Step } from "../../model/result.js";
import type { Movement } from "../movement.js";
import { right } from "./cells.js";
import { type Block, type Grid, figureCells, writeLines } from "./lines.js";
import { Sheet, currencyOf } from "./sheet.js";
import { inRows } from "./text.js";

const WIDTHS = [50, 23, 7, 16, 16, 16, 16];
const COMMENTARY_INDENT = 4;
const COMMENTARY_WIDTH = WIDTHS.reduce((a, b) => a + b) - 1.5 * COMMENTARY_INDENT;

const commentaryRows = ({ commentary }: Step): string[] =>
  commentary ? inRows(commentary, COMMENTARY_WIDTH) : [];

function writeSegment(grid: Grid, { lines, steps }: SegmentMovement, vif: Block | undefined): Block {
  const { sheet } = grid;
  const write = (step: Step): void => {
    const isOpenItem =
      step.id === "unexplained" && Object.values(step.figures).some((amount) => !amount.isZero());
    sheet.add(
      [
        { value: step.label, indent: 2 },
        { value: step.id, look: "note" },
        { value: steps.indexOf(step) + 1, look: "note", align: "center" },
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

function writeOrderFree(grid: Grid, { name, steps }: SegmentMovement): void {
  if (!steps.some((step) => step.shapley)) return;
  grid.sheet.section(
    `${name}: assumption changes, as the mean over all their orders (not part of the template)`,
  );
  for (const { id, label, shapley } of steps) {
    if (!shapley) continue;
    const cells = figureCells(grid, shapley, () => undefined);
    grid.sheet.add([{ value: label, indent: 2 }, { value: id, look: "note" }, "", ...cells], "ruled");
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
    writeOrderFree(grid, segment);
    return block;
  });
}
