import type { Worksheet } from "exceljs";
import { longDate } from "../../../../core/calendar.js";
import { type Comparison, compareAssumptions } from "../assumptions.js";
import type { Movement } from "../../../../report/movement.js";
import { type Cell, percentCell, right } from "../../../../report/excel/cells.js";
import { Sheet } from "../../../../report/excel/sheet.js";

function valueCell(kind: Comparison["kind"], value: Comparison["opening"]): Cell {
  if (typeof value !== "number") return right(value ?? "");
  return kind === "rate"
    ? percentCell(value)
    : { value, format: kind === "amount" ? "#,##0.00##_)" : "General" };
}

export function writeAssumptionsSheet(
  worksheet: Worksheet,
  movement: Movement,
  { opening, closing }: NonNullable<Movement["runs"]>,
): void {
  const sheet = new Sheet(worksheet, movement, {
    title: "Assumptions, side by side",
    widths: [42, 27, 27, 12, 18],
    headings: ["", right(longDate(opening.date)), right(longDate(closing.date)), "", "Shown in step"],
    orientation: "portrait",
  });

  for (const { title, rows } of compareAssumptions(opening, closing)) {
    sheet.section(title);
    for (const row of rows) {
      const values = [valueCell(row.kind, row.opening), valueCell(row.kind, row.closing)];
      const mark: Cell[] = [
        { value: "Changed", align: "center" },
        { value: row.step ?? "none in this period", look: "note" },
      ];
      sheet.add([row.name, ...values, ...(row.changed ? mark : [])], row.changed ? "marked" : "ruled");
    }
  }
  sheet.skip();
  sheet.paragraph(
    "The opening basis already expects maintenance to grow with inflation, and interest rates to follow its forward " +
      "curve. A step shows only the departure from that. The code after a table's name is a hash of its rates. " +
      "A spot rate at a term that its run does not give is interpolated.",
  );
}
