// Draws any template as rows of live formulas, with or without the steps beneath them. Every sheet that shows a
// template draws it here, so they all cast in the same way.
import { entry, ownMember } from "../../core/records.js";
import { figureAt } from "../../movement/exhibit.js";
import { type RowFigures, type TableFigures, signed } from "../../movement/figures.js";
import type { StatementStep } from "../../movement/statement.js";
import {
  type FigureKind,
  type Template,
  type TemplateColumn,
  type TemplateRow,
  bodyRows,
  hasMemo,
  takesSteps,
} from "../../movement/template.js";
import { type Cell, address, amountCell, inCents, percentCell, rangesOf, right } from "../excel/cells.js";
import type { Sheet } from "../excel/sheet.js";
import type { Look } from "../excel/styles.js";
import type { UnitName } from "../units.js";

export interface Grid {
  readonly sheet: Sheet;
  readonly unit: UnitName;
  readonly template: Template;
  /** The template's columns that the sheet shows, side by side. */
  readonly columns: readonly TemplateColumn[];
  /** The sheet's column that holds the first of them. */
  readonly first: number;
}

/** The formula that fetches a figure from elsewhere, or nothing where the figure is entered on this sheet. */
export type Source = (column: string) => string | undefined;

/** Where a table's rows and steps ended up, for other formulas to refer to. */
export interface WrittenRows {
  readonly line: (line: string, column: string) => string;
  step(id: string, column: string): string | undefined;
  row(line: string): number;
}

/** Where one segment's figures are, in some currency. */
export interface FigureSources {
  readonly line: WrittenRows["line"];
  readonly unexplained?: Source | undefined;
  /** Absent for a segment in its own currency. */
  readonly exchange_variance?: Source | undefined;
}

/** The memos that stand beneath a movement table. */
export const SHOWN_MEMOS = ["unexplained", "exchange_variance"] as const;

/** The memos that a table of this template shows. Only a conversion gives an exchange variance. */
export const memosOf = (template: Template, isConverted: boolean): (typeof SHOWN_MEMOS)[number][] =>
  SHOWN_MEMOS.filter((memo) => hasMemo(template, memo) && (isConverted || memo !== "exchange_variance"));

export const placeOfColumn = ({ columns, first }: Grid, column: string): number =>
  first + columns.findIndex(({ id }) => id === column);

function sumAcross(grid: Grid, parts: readonly string[]): string {
  const places = parts.map((part) => placeOfColumn(grid, part)).sort((a, b) => a - b);
  const cells = places.map((place) => address(place, grid.sheet.next));
  return inCents(
    places.at(-1)! - places[0]! < places.length ? `SUM(${cells[0]}:${cells.at(-1)})` : cells.join("+"),
  );
}

/** The cells for the sheet's next row. A figure that is absent stays blank, and a cost is shown as a deduction. */
export function figureCells(
  grid: Grid,
  figures: RowFigures,
  source: Source = () => undefined,
  rowKind?: FigureKind,
): Cell[] {
  const isShown = (part: string): boolean =>
    Boolean(figures[part]) && grid.columns.some(({ id }) => id === part);
  return grid.columns.map((column) => {
    const [figure, kind] = [ownMember(figures, column.id), rowKind ?? column.kind];
    if (!figure) return { value: "" };
    if (kind === "ratio") return percentCell(figure.toNumber(), 2, 2);
    if (kind === "number")
      return { value: figure.toNumber(), format: figure.isInteger() ? "#,##0_)" : "#,##0.0#####_)" };
    const formula = column.sums?.every(isShown) ? sumAcross(grid, column.sums) : source(column.id);
    return amountCell(signed(figures, column), grid.unit, formula);
  });
}

export function lookOf(row: TemplateRow, hasSteps: boolean = false): Look {
  if (row.role === "closing") return "total";
  if (row.role === "opening" || row.role === "subtotal") return "subtotal";
  return row.role === "figure" ? "ruled" : hasSteps ? "strong" : "plain";
}

export interface RowsContent {
  readonly lines: TableFigures;
  /** The formulas of the rows that are neither subtotals nor sums of the steps listed. */
  readonly source?: (row: TemplateRow) => Source;
  /** Changes or adds to a row's cells. */
  readonly cells?: ((row: TemplateRow, cells: Cell[]) => Cell[]) | undefined;
  /** The steps to list beneath their rows, how many rows of the sheet each takes, and how to write one. */
  readonly steps?: {
    readonly all: readonly StatementStep[];
    readonly rows: (step: StatementStep) => number;
    readonly write: (step: StatementStep) => void;
  };
}

export function writeRows(
  grid: Grid,
  { lines, source, steps, cells = (_, all) => all }: RowsContent,
): WrittenRows {
  const { sheet, template, first } = grid;
  const at = (column: string, row: number): string => address(placeOfColumn(grid, column), row);
  const [lineRows, stepRows] = [new Map<string, number>(), new Map<string, number>()];
  for (const row of bodyRows(template)) {
    const own = steps?.all.filter((step) => step.row === row.id) ?? [];
    const lastStepRow = sheet.next + own.reduce((rows, step) => rows + steps!.rows(step), 0);
    const formula: Source = (column) => {
      if (row.sums?.some((part) => figureAt({ lines }, part, column))) {
        const parts = row.sums.map((part) => entry(lineRows, part));
        // An exhibit may add more rows than a formula can name.
        return inCents(
          template.use === "exhibit"
            ? `SUM(${rangesOf(placeOfColumn(grid, column), parts)})`
            : parts.map((part) => at(column, part)).join("+"),
        );
      }
      return own.length
        ? inCents(`SUM(${at(column, sheet.next + 1)}:${at(column, lastStepRow)})`)
        : source?.(row)(column);
    };
    // A row's id names its parent before a point.
    const indent = row.id.includes(".") ? 2 : Number(!steps && takesSteps(row));
    const figures = cells(row, figureCells(grid, lines[row.id]!, formula, row.kind));
    lineRows.set(
      row.id,
      sheet.add([{ value: row.label, span: first - 1, indent }, ...figures], lookOf(row, Boolean(steps))),
    );
    for (const step of own) {
      stepRows.set(step.id, sheet.next);
      steps?.write(step);
    }
  }
  const reference = (column: string, row: number): string =>
    sheet.reference(placeOfColumn(grid, column), row);
  return {
    line: (line, column) => reference(column, entry(lineRows, line)),
    step: (id, column) => (stepRows.has(id) ? reference(column, entry(stepRows, id)) : undefined),
    row: (line) => entry(lineRows, line),
  };
}

/** Writes one row outside the table, and returns where its figures are. */
export function writeMemo(
  grid: Grid,
  label: string,
  figures: RowFigures,
  source?: Source,
  look: Look = "ruled",
): Source {
  const row = grid.sheet.add([label, ...figureCells(grid, figures, source)], look);
  return (column) => grid.sheet.reference(placeOfColumn(grid, column), row);
}

export const headingCells = (columns: readonly TemplateColumn[]): Cell[] =>
  columns.map(({ label }) => right(label));

export const ROUNDING_NOTE =
  "Each cell holds its amount to the cent and is rounded only for display, so the figures shown may not add up " +
  "exactly. A dash is nil; 0 is an amount too small to show. The Steps sheet shows every cent.";
