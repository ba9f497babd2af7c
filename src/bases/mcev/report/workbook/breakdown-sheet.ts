import type { Worksheet } from "exceljs";
import { rowIn, shortLabel } from "../../../../movement/template.js";
import { type Cell, address, amountCell, inCents, right } from "../../../../report/excel/cells.js";
import { Sheet, currencyOf } from "../../../../report/excel/sheet.js";
import type { UnitName } from "../../../../report/units.js";
import { type FigureSources, ROUNDING_NOTE } from "../../../../report/workbook/rows.js";
import type { Breakdown, McevMovement, SegmentMovement } from "../../result.js";
import {
  COLUMN_WORDING,
  type Column,
  type FullFigures,
  type LineId,
  type Lines,
  MCEV,
  MOVEMENT_LINES,
} from "../../template.js";

const ACROSS: readonly LineId[] = ["opening", ...MOVEMENT_LINES, "closing"];

const KEY =
  "Each member opens and closes at its required capital and VIF. The surplus that it makes or uses passes to the segment as a closing " +
  "adjustment. Not allocated: free surplus and its return, capital flows, tax variances, cents of rounding, and the whole effect on " +
  "net worth of any step whose ledger rows do not all have that column.";

/** One member alone would only repeat the segment. */
export const shownBreakdowns = ({ breakdowns }: SegmentMovement): Breakdown[] =>
  breakdowns.filter(({ members }) => members.length > 1);

function writeTable(
  sheet: Sheet,
  unit: UnitName,
  segment: SegmentMovement,
  figured: FigureSources,
  { members, unallocated }: Breakdown,
  column: Column,
): void {
  const [first, totalRow] = [sheet.next, sheet.next + members.length + 1];
  const cells = (lines: Lines, formula: (line: LineId, place: number) => string | undefined): Cell[] =>
    ACROSS.map((line, index) =>
      amountCell(
        (lines[line] as FullFigures)[column],
        unit,
        line === "closing"
          ? inCents(`SUM(B${sheet.next}:${address(ACROSS.length, sheet.next)})`)
          : formula(line, index + 2),
      ),
    );
  for (const { name, lines } of members)
    sheet.add([{ value: name || "(blank)", indent: 1 }, ...cells(lines, () => undefined)], "ruled");
  const rest = (_: LineId, place: number): string =>
    inCents(`${address(place, totalRow)}-SUM(${address(place, first)}:${address(place, totalRow - 2)})`);
  sheet.add([{ value: "Not allocated", indent: 1 }, ...cells(unallocated, rest)], "muted");
  sheet.add(["Segment", ...cells(segment.lines, (line) => figured.line(line, column))], "subtotal");
}

/** Each segment valued from policies, by product and by the user's own columns, in its own currency. */
export function writeBreakdownSheet(
  worksheet: Worksheet,
  movement: McevMovement,
  unit: UnitName,
  local: readonly FigureSources[],
): void {
  const { segments } = movement.result;
  const sheet = new Sheet(worksheet, movement, {
    title: "Results by product and other columns",
    unit,
    currency: currencyOf(segments.filter((segment) => shownBreakdowns(segment).length)),
    widths: [24, ...ACROSS.map(() => 12.5)],
    headings: ["", ...ACROSS.map((line) => right(shortLabel(rowIn(MCEV, line))))],
    orientation: "landscape",
  });
  sheet.paragraph(KEY);
  const top = sheet.next;
  segments.forEach((segment, index) => {
    for (const breakdown of shownBreakdowns(segment)) {
      if (sheet.next > top) sheet.pageBreak();
      for (const column of ["mcev", "vif", "rc"] as const) {
        sheet.section(
          `${segment.name} by ${breakdown.dimension}: ${COLUMN_WORDING[column]}, ${segment.currency}`,
        );
        writeTable(sheet, unit, segment, local[index]!, breakdown, column);
      }
    }
  });
  sheet.skip();
  if (unit !== "cents") sheet.paragraph(ROUNDING_NOTE);
}
