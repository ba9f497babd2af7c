// The CFO Forum's analysis of earnings, in its order and wording.
import type { Decimal } from "../../core/money.js";
import { recordOf } from "../../core/records.js";
import { exchangeMemos } from "../../movement/currency.js";
import { castSteps } from "../../movement/figures.js";
import { type Template, type TemplateRow, columnIn, rowIn, takesSteps } from "../../movement/template.js";

// prettier-ignore
const ROWS = [
  { id: "opening", role: "opening", rate: "opening", label: "Opening MCEV", short: "Opening" },
  { id: "opening_adjustments", role: "adjustment", rate: "opening", label: "Opening adjustments" },
  { id: "adjusted_opening", role: "subtotal", rate: "opening", label: "Adjusted opening MCEV", sums: ["opening", "opening_adjustments"] },
  { id: "new_business", role: "new_business", rate: "average", label: "New business value", short: "New business" },
  { id: "expected_reference", role: "expected", rate: "average", label: "Expected existing business contribution (reference rate)", short: "Expected: reference rate" },
  { id: "expected_excess", role: "expected", rate: "average", label: "Expected existing business contribution (in excess of reference rate)", short: "Expected: excess return" },
  { id: "transfers", role: "transfer", rate: "average", label: "Transfers from VIF and required capital to free surplus", short: "Transfers" },
  { id: "experience", role: "variance", rate: "average", label: "Experience variances", short: "Experience" },
  { id: "assumption_changes", role: "variance", rate: "average", label: "Assumption changes" },
  { id: "other_operating", role: "variance", rate: "average", label: "Other operating variance", short: "Other operating" },
  { id: "operating_earnings", role: "subtotal", rate: "average", label: "Operating MCEV earnings",
    sums: ["new_business", "expected_reference", "expected_excess", "transfers", "experience", "assumption_changes", "other_operating"] },
  { id: "economic", role: "variance", rate: "average", label: "Economic variances", short: "Economic" },
  { id: "other_non_operating", role: "variance", rate: "average", label: "Other non-operating variance", short: "Other non-operating" },
  { id: "total_earnings", role: "subtotal", rate: "average", label: "Total MCEV earnings", sums: ["operating_earnings", "economic", "other_non_operating"] },
  { id: "closing_adjustments", role: "adjustment", rate: "closing", label: "Closing adjustments" },
  { id: "closing", role: "closing", rate: "closing", label: "Closing MCEV", short: "Closing", sums: ["adjusted_opening", "total_earnings", "closing_adjustments"] },
] as const satisfies readonly TemplateRow[];

export const VALUE_PARTS = ["fs", "rc", "vif"] as const;
export const TEMPLATE_COLUMNS = [...VALUE_PARTS, "mcev"] as const;
const VIF_PARTS = ["pvfp", "tvfog", "fcrc", "crnhr"] as const;
export const COLUMNS = [...TEMPLATE_COLUMNS, ...VIF_PARTS] as const;
export type Column = (typeof COLUMNS)[number];

export const MCEV: Template = {
  id: "mcev",
  use: "movement",
  title: "Analysis of movement in MCEV",
  qualifier: "net of tax",
  main: "mcev",
  columns: [
    { id: "fs", kind: "amount", label: "Free surplus", convertsWith: "rc" },
    { id: "rc", kind: "amount", label: "Required capital" },
    {
      id: "vif",
      kind: "amount",
      label: "VIF",
      sums: VIF_PARTS,
      partsApart: {
        title: "Value of in-force business, by its four parts",
        key:
          "PVFP: present value of future profits. TVFOG: time value of financial options and guarantees. FCRC: frictional " +
          "cost of required capital. CRNHR: cost of residual non-hedgeable risks. The three costs are shown as deductions.",
      },
    },
    { id: "mcev", kind: "amount", label: "MCEV", sums: VALUE_PARTS },
    { id: "pvfp", kind: "amount", label: "PVFP" },
    { id: "tvfog", kind: "amount", label: "TVFOG", isCost: true },
    { id: "fcrc", kind: "amount", label: "FCRC", isCost: true },
    { id: "crnhr", kind: "amount", label: "CRNHR", isCost: true },
  ],
  rows: [
    ...ROWS,
    { id: "unexplained", label: "Unexplained", role: "memo", within: "other_operating" },
    ...exchangeMemos("closing_adjustments"),
  ],
  returns: [
    { id: "operating", label: "Operating return on opening MCEV", row: "operating_earnings" },
    { id: "total", label: "Total return on opening MCEV", row: "total_earnings" },
  ],
};

// The template's rows and columns as types, so that the compiler checks each use of one in this basis.

type McevRow = (typeof ROWS)[number];
export type LineId = McevRow["id"];
export type SubtotalLine = Extract<McevRow, { sums: unknown }>["id"];
/** A line that is the sum of steps. */
export type MovementLine = Exclude<LineId, SubtotalLine | "opening">;

/** A value or a movement in whole cents. The three costs within VIF are positive. */
export type FullFigures = Readonly<Record<Column, Decimal>>;
/** A reported segment has only the columns that it was given, and a total those that all its segments have. */
export type Figures = Partial<FullFigures> & Pick<FullFigures, "mcev">;
export type Lines<Shape extends Figures = Figures> = Readonly<Record<LineId, Shape>>;

export const LINES: readonly LineId[] = ROWS.map(({ id }) => id);
export const LINE_WORDING = recordOf(LINES, (line) => rowIn(MCEV, line).label);
export const COLUMN_WORDING = recordOf(COLUMNS, (column) => columnIn(MCEV, column).label);

export const isSubtotal = (line: string): line is SubtotalLine => Boolean(rowIn(MCEV, line).sums);
export const isMovement = (line: string): line is MovementLine => takesSteps(rowIn(MCEV, line));
export const MOVEMENT_LINES: readonly MovementLine[] = LINES.filter(isMovement);
export const SUBTOTALS = recordOf(
  LINES.filter(isSubtotal),
  (line) => rowIn(MCEV, line).sums as readonly LineId[],
);

/** The earnings that the opening run did not expect. A large step on one of these needs commentary. */
export const VARIANCE_LINES: readonly string[] = ROWS.flatMap(({ id, role }) =>
  role === "variance" || role === "new_business" ? id : [],
);

/** A line for a step, from the text that a stored close has. */
export function movementLine(line: string): MovementLine {
  if (!isMovement(line)) throw new Error(`the line ${line} takes no steps`);
  return line;
}

export const columnsOf = (figures: Figures): Column[] => COLUMNS.filter((column) => figures[column]);

export const linesOf = <Shape extends Figures>(
  opening: Shape,
  steps: readonly { readonly row: string; readonly figures: Shape }[],
): Lines<Shape> => castSteps(MCEV, opening, steps);
