import type { Worksheet } from "exceljs";
import {
  GROUP_LINES,
  GROUP_LINE_WORDING,
  GROUP_SUBTOTALS,
  type GroupLine,
  type GroupMovement,
  type NonCoveredMovement,
} from "../../../../movement/group.js";
import type { Decimal } from "../../../../core/money.js";
import { rateFor } from "../../../../movement/currency.js";
import { COVERED_LINES } from "../../group.js";
import type { Movement } from "../../../../report/movement.js";
import type { UnitName } from "../../../../report/units.js";
import { type Cell, MOST_TERMS, amountCell, inCents, rateCell, right } from "../../../../report/excel/cells.js";
import { EXCHANGE_VARIANCE } from "../../../../report/workbook/currency-sheet.js";
import { ROUNDING_NOTE } from "../../../../report/workbook/lines.js";
import { Sheet } from "../../../../report/excel/sheet.js";
import type { WrittenTemplate } from "../../../../report/workbook/template-sheet.js";

/** Every table here has the lines in order, then the exchange variance. */
const offsetOf = (line: GroupLine | "exchange"): number =>
  line === "exchange" ? GROUP_LINES.length : GROUP_LINES.indexOf(line);

/** A cell that is a subtotal of its own column, or else has the given formula. */
type Amount = (column: string, amount: Decimal, formula?: string) => Cell;

function writeTable(
  sheet: Sheet,
  unit: UnitName,
  wording: (line: GroupLine) => string,
  cellsOf: (line: GroupLine, amount: Amount) => (Cell | string)[],
): number {
  const top = sheet.next;
  for (const line of GROUP_LINES) {
    const parts = GROUP_SUBTOTALS[line];
    const amount: Amount = (column, value, formula) =>
      amountCell(
        value,
        unit,
        parts ? inCents(parts.map((part) => `${column}${top + offsetOf(part)}`).join("+")) : formula,
      );
    const look = line === "closing" ? "total" : parts || line === "opening" ? "subtotal" : "plain";
    sheet.add([{ value: wording(line), indent: Number(look === "plain") }, ...cellsOf(line, amount)], look);
  }
  return top;
}

function writeBusiness(
  sheet: Sheet,
  { close }: Movement,
  unit: UnitName,
  { name, currency, local, lines, exchangeVariance }: NonCoveredMovement,
): number {
  const rates = close.fx.get(currency);
  sheet.section(`${name}, at IFRS net assets`);
  sheet.add(["", ...(rates ? [right(currency), right("Rate")] : ["", ""]), right(close.currency)], "strong");
  const varianceRow = sheet.next + offsetOf("exchange");
  const wording = (line: GroupLine): string =>
    GROUP_LINE_WORDING[line].replace("Group MCEV", "net assets").replace("MCEV ", "");
  const top = writeTable(sheet, unit, wording, (line, amount) => {
    if (!rates) return ["", "", amount("D", lines[line])];
    const converted = inCents(`B${sheet.next}*C${sheet.next}`);
    return [
      amount("B", local[line]),
      GROUP_SUBTOTALS[line] ? "" : rateCell(rates[rateFor(line)]),
      amount(
        "D",
        lines[line],
        line === "closing_adjustments" ? inCents(`${converted}+D${varianceRow}`) : converted,
      ),
    ];
  });
  sheet.add([EXCHANGE_VARIANCE, "", "", amountCell(exchangeVariance, unit)], "ruled");
  return top;
}

export function writeGroupSheet(
  worksheet: Worksheet,
  movement: Movement,
  unit: UnitName,
  group: GroupMovement,
  covered: WrittenTemplate,
): void {
  const sheet = new Sheet(worksheet, movement, {
    title: "Analysis of movement in Group MCEV",
    unit,
    widths: [58, 18, 18, 18],
    headings: ["", ...["Covered business, MCEV", "Non-covered business, IFRS", "Group MCEV"].map(right)],
    orientation: "portrait",
  });

  // The group stands first but adds up the businesses, so its rows are written last.
  const top = sheet.next;
  sheet.next += offsetOf("exchange") + 1;
  sheet.skip();
  if (unit !== "cents") sheet.paragraph(ROUNDING_NOTE);
  const tops = group.businesses.map((business) => writeBusiness(sheet, movement, unit, business));
  const [first, last] = [tops[0]!, sheet.next - 1];
  // Every business words its lines alike, so many of them are added up by the wording of the first.
  const nonCovered = (line: GroupLine | "exchange"): string =>
    inCents(
      tops.length > MOST_TERMS
        ? `SUMIF(A${first}:A${last},A${first + offsetOf(line)},D${first}:D${last})`
        : tops.map((row) => `D${row + offsetOf(line)}`).join("+"),
    );
  const across = (amount: Decimal): Cell =>
    amountCell(amount, unit, inCents(`B${sheet.next}+C${sheet.next}`));

  sheet.next = top;
  writeTable(
    sheet,
    unit,
    (line) => GROUP_LINE_WORDING[line],
    (line, amount) => [
      amount(
        "B",
        group.covered.lines[line],
        COVERED_LINES[line] &&
          inCents(COVERED_LINES[line].map((part) => covered.figured.line(part, "mcev")).join("+")),
      ),
      amount("C", group.non_covered.lines[line], nonCovered(line)),
      across(group.total.lines[line]),
    ],
  );
  sheet.add(
    [
      EXCHANGE_VARIANCE,
      amountCell(group.covered.exchangeVariance, unit, covered.figured.exchangeVariance?.("mcev")),
      amountCell(group.non_covered.exchangeVariance, unit, nonCovered("exchange")),
      across(group.total.exchangeVariance),
    ],
    "ruled",
  );
}
