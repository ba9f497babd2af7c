// The sixteen lines as rows of formulas, with or without the steps beneath them. Every sheet that shows the
// template writes it here, so they all cast in the same way.
import { type Column, type Figures, VALUE_PARTS, VIF_PARTS, isVifPart } from "../../movement/figures.js";
import type { Decimal } from "../../core/money.js";
import { entry } from "../../core/records.js";
import type { Lines, StepMovement } from "../../movement/result.js";
import { LINES, LINE_WORDING, type LineId, SUBTOTALS, isSubtotal } from "../../movement/template.js";
import type { UnitName } from "../units.js";
import { type Cell, address, amountCell, inCents } from "../excel/cells.js";
import type { CellInput, Sheet } from "../excel/sheet.js";
import type { Look } from "../excel/styles.js";

export interface Grid {
  readonly sheet: Sheet;
  readonly unit: UnitName;
  /** Side by side. The parts of a sum stand together. */
  readonly columns: readonly Column[];
  /** The sheet's column that holds the first of them. */
  readonly first: number;
}

/** The formula that fetches a figure from elsewhere, or nothing where it is entered on this sheet. */
export type Source = (column: Column) => string | undefined;

/** Where a block's lines and steps ended up, for other formulas to refer to. */
export interface Block {
  readonly line: (line: LineId, column: Column) => string;
  step(id: string, column: Column): string | undefined;
  row(line: LineId): number;
}

/** The costs within VIF are shown as deductions, so that a row adds across. */
export function signed(figures: Figures, column: Column): Decimal {
  return isVifPart(column) && column !== "pvfp" ? figures[column]!.negated() : figures[column]!;
}

const PARTS: Partial<Record<Column, readonly Column[]>> = { mcev: VALUE_PARTS, vif: VIF_PARTS };

/** The amounts for the sheet's next row. A column that the figures lack stays blank. */
export function figureCells({ sheet, unit, columns, first }: Grid, figures: Figures, source: Source): Cell[] {
  const at = (column: Column | undefined): string => address(first + columns.indexOf(column!), sheet.next);
  return columns.map((column) => {
    if (!figures[column]) return { value: "" };
    const parts = PARTS[column];
    const isSum = parts?.every((part) => columns.includes(part) && figures[part]);
    return amountCell(
      signed(figures, column),
      unit,
      parts && isSum ? inCents(`SUM(${at(parts[0])}:${at(parts.at(-1))})`) : source(column),
    );
  });
}

export function lookOf(line: LineId, hasSteps: boolean): Look {
  if (line === "closing") return "total";
  if (line === "opening" || isSubtotal(line)) return "subtotal";
  return hasSteps ? "strong" : "plain";
}

export interface Content {
  readonly lines: Lines;
  /** For the lines that are not subtotals, where no steps are listed. */
  readonly source?: (line: LineId) => Source;
  /** The cells to the right of a line's figures. */
  readonly beside?: ((line: LineId) => Cell[]) | undefined;
  /** The steps to list beneath their lines, how many rows each takes, and how to write one. */
  readonly steps?: {
    readonly all: readonly StepMovement[];
    readonly rows: (step: StepMovement) => number;
    readonly write: (step: StepMovement) => void;
  };
}

export function writeLines(grid: Grid, { lines, source, steps, beside }: Content): Block {
  const { sheet, columns, first } = grid;
  const at = (column: Column): number => first + columns.indexOf(column);
  const lineRows = new Map<LineId, number>();
  const stepRows = new Map<string, number>();

  for (const line of LINES) {
    const own = steps?.all.filter((step) => step.row === line) ?? [];
    const lastStepRow = sheet.next + own.reduce((rows, step) => rows + steps!.rows(step), 0);
    const formula: Source = (column) => {
      if (isSubtotal(line))
        return inCents(SUBTOTALS[line].map((part) => address(at(column), entry(lineRows, part))).join("+"));
      if (own.length)
        return inCents(`SUM(${address(at(column), sheet.next + 1)}:${address(at(column), lastStepRow)})`);
      return source?.(line)(column);
    };
    const label: CellInput = {
      value: LINE_WORDING[line],
      span: first - 1,
      indent: Number(!steps && lookOf(line, false) === "plain"),
    };
    lineRows.set(
      line,
      sheet.add(
        [label, ...figureCells(grid, lines[line], formula), ...(beside?.(line) ?? [])],
        lookOf(line, Boolean(steps)),
      ),
    );
    for (const step of own) {
      stepRows.set(step.id, sheet.next);
      steps?.write(step);
    }
  }

  return {
    line: (line, column) => sheet.reference(at(column), entry(lineRows, line)),
    step: (id, column) => (stepRows.has(id) ? sheet.reference(at(column), entry(stepRows, id)) : undefined),
    row: (line) => entry(lineRows, line),
  };
}

export const ROUNDING_NOTE =
  "Each cell holds its amount to the cent and is rounded only for display, so the figures shown may not add up " +
  "exactly. A dash is nil; 0 is an amount too small to show. The Steps sheet shows every cent.";
