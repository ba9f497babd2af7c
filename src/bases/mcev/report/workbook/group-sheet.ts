import type { Worksheet } from "exceljs";
import { recordOf } from "../../../../core/records.js";
import type { Close } from "../../../../movement/close.js";
import { memoLabel } from "../../../../movement/currency.js";
import type { RowFigures } from "../../../../movement/figures.js";
import { columnsLabelled } from "../../../../movement/template.js";
import { MOST_TERMS, inCents, rateCell, right } from "../../../../report/excel/cells.js";
import { Sheet } from "../../../../report/excel/sheet.js";
import type { Movement } from "../../../../report/movement.js";
import type { UnitName } from "../../../../report/units.js";
import {
  type FigureSources,
  type Grid,
  ROUNDING_NOTE,
  headingCells,
  writeMemo,
  writeRows,
} from "../../../../report/workbook/rows.js";
import {
  type BusinessMovement,
  COVERED_LINES,
  GROUP_LINES,
  GROUP_MCEV,
  type GroupMovement,
  NON_COVERED,
  businessAmount,
} from "../../group.js";

/** Every table here has the lines in order, and then the exchange variance. */
const offsetOf = (line: string): number => [...GROUP_LINES, "exchange_variance"].indexOf(line);

const EXCHANGE_VARIANCE = memoLabel(GROUP_MCEV, "exchange_variance");

/** A business's own amounts, their rates, and the amounts in the close's currency. */
const BUSINESS_COLUMNS = columnsLabelled({ local: "", rate: "", converted: "" });

/** Returns the table's first row. */
function writeBusiness(sheet: Sheet, close: Close, unit: UnitName, business: BusinessMovement): number {
  const rates = close.fx.get(business.currency);
  sheet.section(`${business.name}, at IFRS net assets`);
  sheet.add(
    ["", ...(rates ? [right(business.currency), right("Rate")] : ["", ""]), right(close.currency)],
    "strong",
  );
  const top = sheet.next;
  const grid: Grid = { sheet, unit, template: NON_COVERED, columns: BUSINESS_COLUMNS, first: 2 };
  const figures = (line: string): RowFigures => ({
    local: rates && business.lines[line]?.amount,
    converted: businessAmount(business, line),
  });
  writeRows(grid, {
    lines: recordOf(GROUP_LINES, figures),
    source:
      ({ id }) =>
      (column) => {
        if (!rates || column === "local") return undefined;
        const converted = inCents(`B${sheet.next}*C${sheet.next}`);
        return id === "closing_adjustments"
          ? inCents(`${converted}+D${top + offsetOf("exchange_variance")}`)
          : converted;
      },
    cells: ({ sums, rate }, cells) => (rates && !sums ? cells.with(1, rateCell(rates[rate!])) : cells),
  });
  writeMemo(grid, EXCHANGE_VARIANCE, { converted: businessAmount(business, "exchange_variance") });
  return top;
}

export function writeGroupSheet(
  worksheet: Worksheet,
  movement: Movement,
  unit: UnitName,
  { lines, businesses }: GroupMovement,
  covered: FigureSources,
): void {
  const { title, columns } = GROUP_MCEV;
  const sheet = new Sheet(worksheet, movement, {
    title,
    unit,
    widths: [58, 18, 18, 18],
    headings: ["", ...headingCells(columns)],
    orientation: "portrait",
  });
  // The group stands first but adds up the businesses, so its rows are written last.
  const top = sheet.next;
  sheet.next += offsetOf("exchange_variance") + 1;
  sheet.skip();
  if (unit !== "cents") sheet.paragraph(ROUNDING_NOTE);
  const tops = businesses.map((business) => writeBusiness(sheet, movement.close, unit, business));
  const [first, last] = [tops[0]!, sheet.next - 1];
  // Every business words its lines alike, so many of them are added up by the wording of the first.
  const nonCovered = (line: string): string =>
    inCents(
      tops.length > MOST_TERMS
        ? `SUMIF(A${first}:A${last},A${first + offsetOf(line)},D${first}:D${last})`
        : tops.map((row) => `D${row + offsetOf(line)}`).join("+"),
    );
  const ofCovered = (line: string): string | undefined =>
    COVERED_LINES[line] && inCents(COVERED_LINES[line].map((part) => covered.line(part, "mcev")).join("+"));

  sheet.next = top;
  const grid: Grid = { sheet, unit, template: GROUP_MCEV, columns, first: 2 };
  writeRows(grid, {
    lines,
    source:
      ({ id }) =>
      (column) =>
        column === "covered" ? ofCovered(id) : nonCovered(id),
  });
  writeMemo(grid, EXCHANGE_VARIANCE, lines.exchange_variance!, (column) =>
    column === "covered" ? covered.exchange_variance?.("mcev") : nonCovered("exchange_variance"),
  );
}
