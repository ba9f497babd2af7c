import type { Worksheet } from "exceljs";
import { VIF_PARTS, hasColumns } from "../../../../movement/figures.js";
import type { SegmentMovement } from "../../../../movement/result.js";
import { LINES } from "../../../../movement/template.js";
import type { Movement } from "../../../../report/movement.js";
import type { UnitName } from "../../../../report/units.js";
import { inCents, right } from "../../../../report/excel/cells.js";
import type { Figured } from "../../../../report/workbook/currency-sheet.js";
import { type Block, type Grid, ROUNDING_NOTE, figureCells, writeLines } from "../../../../report/workbook/lines.js";
import { Sheet, currencyOf } from "../../../../report/excel/sheet.js";

const KEY =
  "PVFP: present value of future profits. TVFOG: time value of financial options and guarantees. FCRC: frictional " +
  "cost of required capital. CRNHR: cost of residual non-hedgeable risks. The three costs are shown as deductions.";

export const hasVifParts = ({ lines }: SegmentMovement): boolean => hasColumns(lines.opening, VIF_PARTS);

export interface VifSheet {
  /** By segment. A reported one has none. */
  readonly blocks: readonly (Block | undefined)[];
  /** The total stands first but adds up the converted segments, so its rows are written last. */
  writeTotal(figured: readonly Figured[]): void;
}

/** VIF by its four parts: the total, then each segment with the steps that move it. */
export function writeVifSheet(worksheet: Worksheet, movement: Movement, unit: UnitName): VifSheet {
  const { close, result } = movement;
  const hasTotal = result.segments.every(hasVifParts);
  const sheet = new Sheet(worksheet, movement, {
    title: "Value of in-force business, by its four parts",
    unit,
    currency: currencyOf([...result.segments.filter(hasVifParts), ...(hasTotal ? [close] : [])]),
    widths: [62, 13, 13, 13, 13, 13],
    headings: ["", ...["PVFP", "TVFOG", "FCRC", "CRNHR", "VIF"].map(right)],
    orientation: "portrait",
  });
  const grid: Grid = { sheet, unit, columns: [...VIF_PARTS, "vif"], first: 2 };

  if (hasTotal) sheet.section(`Total, ${close.currency}`);
  const totalRow = sheet.next;
  if (hasTotal) sheet.next += LINES.length;
  else sheet.paragraph("There is no total, since a reported segment does not give these parts.");
  sheet.skip();
  sheet.paragraph(KEY);
  sheet.paragraph(ROUNDING_NOTE);

  const firstShown = result.segments.find(hasVifParts);
  const blocks = result.segments.map((segment) => {
    if (!hasVifParts(segment)) return undefined;
    const { name, currency, lines, steps } = segment;
    if (segment !== firstShown) sheet.pageBreak();
    sheet.section(`${name}, ${currency}`);
    return writeLines(grid, {
      lines,
      steps: {
        all: steps.filter(({ figures }) => VIF_PARTS.some((part) => !figures[part]!.isZero())),
        rows: () => 1,
        write: ({ label, figures }) =>
          void sheet.add(
            [{ value: label, indent: 2 }, ...figureCells(grid, figures, () => undefined)],
            "muted",
          ),
      },
    });
  });

  const writeTotal: VifSheet["writeTotal"] = (figured) => {
    if (!hasTotal) return;
    sheet.next = totalRow;
    writeLines(grid, {
      lines: result.total,
      source: (line) => (column) => inCents(figured.map((one) => one.line(line, column)).join("+")),
    });
  };
  return { blocks, writeTotal };
}
