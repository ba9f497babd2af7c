import type { Worksheet } from "exceljs";
import { entry } from "../../core/records.js";
import { isNilRow } from "../../movement/figures.js";
import type { SegmentTable } from "../../movement/result.js";
import type { StatementStep } from "../../movement/statement.js";
import { bodyColumns, hasMemo } from "../../movement/template.js";
import { Sheet, currencyOf } from "../excel/sheet.js";
import { inRows } from "../excel/text.js";
import type { Movement } from "../movement.js";
import type { PartsSheet } from "./parts-sheet.js";
import {
  type FigureSources,
  type Grid,
  type WrittenRows,
  figureCells,
  headingCells,
  writeRows,
} from "./rows.js";

const COMMENTARY_INDENT = 4;

/** Writes more beneath one segment's steps. */
export type BelowSteps = (grid: Grid, segment: number, written: WrittenRows) => void;

function writeSegment(
  grid: Grid,
  { lines, steps }: SegmentTable,
  partsOf: (column: string) => WrittenRows | undefined,
  width: number,
): WrittenRows {
  const { sheet } = grid;
  const order = new Map(steps.map((step, index) => [step, index + 1]));
  const commentaryRows = ({ commentary }: StatementStep): string[] =>
    commentary ? inRows(commentary, width - 1.5 * COMMENTARY_INDENT) : [];
  const write = (step: StatementStep): void => {
    sheet.add(
      [
        { value: step.label, indent: 2 },
        { value: step.id, look: "note" },
        { value: entry(order, step), look: "note", align: "center" },
        ...figureCells(grid, step.figures, (column) => partsOf(column)?.step(step.id, column)),
      ],
      step.id === "unexplained" && !isNilRow(step.figures) ? "marked" : "plain",
    );
    for (const value of commentaryRows(step))
      sheet.add([{ value, indent: COMMENTARY_INDENT, span: sheet.columns }], "commentary");
  };
  return writeRows(grid, {
    lines,
    source:
      ({ id, role }) =>
      (column) =>
        role === "opening" ? partsOf(column)?.line(id, column) : undefined,
    steps: { all: steps, rows: (step) => 1 + commentaryRows(step).length, write },
  });
}

/** Each segment's steps beneath their rows, to the cent. Returns where each segment's figures are. */
export function writeStepsSheet(
  worksheet: Worksheet,
  movement: Movement,
  parts: readonly PartsSheet[],
  below: BelowSteps | undefined,
): FigureSources[] {
  const { template, segments } = movement.result;
  const columns = bodyColumns(template);
  const widths = [50, 23, 7, ...columns.map(() => 16)];
  const sheet = new Sheet(worksheet, movement, {
    title: "The steps behind each line",
    unit: "cents",
    currency: currencyOf(segments),
    widths,
    headings: [
      "Line, step and commentary",
      "Step id",
      { value: "Order", align: "center" },
      ...headingCells(columns),
    ],
    orientation: "portrait",
  });
  const grid: Grid = { sheet, unit: "cents", template, columns, first: 4 };
  return segments.map((segment, index) => {
    if (index > 0) sheet.pageBreak();
    sheet.section(`${segment.name}, ${segment.currency}`);
    const partsOf = (id: string): WrittenRows | undefined =>
      parts.find(({ column }) => column.id === id)?.tables[index];
    const written = writeSegment(
      grid,
      segment,
      partsOf,
      widths.reduce((a, b) => a + b),
    );
    below?.(grid, index, written);
    const holding = (id: string): WrittenRows =>
      parts.find(({ column }) => column.sums!.includes(id))?.tables[index] ?? written;
    return {
      line: (line, column) => holding(column).line(line, column),
      unexplained: hasMemo(template, "unexplained")
        ? (column) => holding(column).step("unexplained", column)
        : undefined,
    };
  });
}
