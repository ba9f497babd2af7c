// The sheet of a column whose parts are kept out of the main table, such as VIF.
import type { Worksheet } from "exceljs";
import { balanceOf, hasColumns } from "../../movement/figures.js";
import type { SegmentTable } from "../../movement/result.js";
import { type Template, type TemplateColumn, bodyRows, columnIn } from "../../movement/template.js";
import { inCents } from "../excel/cells.js";
import { Sheet, currencyOf } from "../excel/sheet.js";
import type { Movement } from "../movement.js";
import type { UnitName } from "../units.js";
import {
  type FigureSources,
  type Grid,
  ROUNDING_NOTE,
  type WrittenRows,
  figureCells,
  headingCells,
  writeRows,
} from "./rows.js";

export interface PartsSheet {
  readonly column: TemplateColumn;
  /** Each segment's table, if the segment has the parts. */
  readonly tables: readonly (WrittenRows | undefined)[];
  /** The total stands first but adds up the converted segments, so its rows are written last. */
  writeTotal(sources: readonly FigureSources[]): void;
}

export const hasParts = (template: Template, { sums }: TemplateColumn, { lines }: SegmentTable): boolean =>
  hasColumns(balanceOf(template, lines, "opening"), sums!);

/** The column by its parts: the total, and then each segment with the steps that move it. */
export function writePartsSheet(
  worksheet: Worksheet,
  movement: Movement,
  unit: UnitName,
  column: TemplateColumn,
): PartsSheet {
  const { close, result } = movement;
  const { template, segments } = result;
  const shown = segments.filter((segment) => hasParts(template, column, segment));
  const hasTotal = shown.length === segments.length;
  const columns = [...column.sums!.map((part) => columnIn(template, part)), column];
  const sheet = new Sheet(worksheet, movement, {
    title: column.partsApart!.title,
    unit,
    currency: currencyOf([...shown, ...(hasTotal ? [close] : [])]),
    widths: [62, ...columns.map(() => 13)],
    headings: ["", ...headingCells(columns)],
    orientation: "portrait",
  });
  const grid: Grid = { sheet, unit, template, columns, first: 2 };
  if (hasTotal) sheet.section(`Total, ${close.currency}`);
  const totalRow = sheet.next;
  if (hasTotal) sheet.next += bodyRows(template).length;
  else sheet.paragraph("There is no total, since a reported segment does not give these parts.");
  sheet.skip();
  sheet.paragraph(column.partsApart!.key);
  sheet.paragraph(ROUNDING_NOTE);

  const tables = segments.map((segment) => {
    if (!hasParts(template, column, segment)) return undefined;
    if (segment !== shown[0]) sheet.pageBreak();
    sheet.section(`${segment.name}, ${segment.currency}`);
    return writeRows(grid, {
      lines: segment.lines,
      steps: {
        all: segment.steps.filter(({ figures }) => column.sums!.some((part) => !figures[part]!.isZero())),
        rows: () => 1,
        write: ({ label, figures }) =>
          void sheet.add([{ value: label, indent: 2 }, ...figureCells(grid, figures)], "muted"),
      },
    });
  });
  const writeTotal: PartsSheet["writeTotal"] = (sources) => {
    if (!hasTotal) return;
    sheet.next = totalRow;
    writeRows(grid, {
      lines: result.total,
      source:
        ({ id }) =>
        (part) =>
          inCents(sources.map((one) => one.line(id, part)).join("+")),
    });
  };
  return { column, tables, writeTotal };
}
