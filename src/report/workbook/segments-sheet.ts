import type { Worksheet } from "exceljs";
import type { CloseSegment } from "../../movement/close.js";
import { type Decimal, ZERO } from "../../core/money.js";
import { LINES, LINE_WORDING } from "../../movement/template.js";
import { contribution, totalExchangeVariance } from "../../movement/lines.js";
import type { Movement } from "../movement.js";
import type { UnitName } from "../units.js";
import { type Cell, address, amountCell, inCents, right } from "../excel/cells.js";
import { EXCHANGE_VARIANCE, type Figured } from "./currency-sheet.js";
import { ROUNDING_NOTE, lookOf } from "./lines.js";
import { Sheet } from "../excel/sheet.js";
import { widthFor } from "../excel/text.js";

export const kindOf = ({ kind, presence }: CloseSegment): string =>
  presence === "continuing" ? kind : presence;

/** The lines of MCEV, with a column for each segment, in the close's currency. */
export function writeSegmentsSheet(
  worksheet: Worksheet,
  movement: Movement,
  unit: UnitName,
  figured: readonly Figured[],
): void {
  const { segments, total } = movement.result;
  const sheet = new Sheet(worksheet, movement, {
    title: "Movement in MCEV by segment",
    unit,
    widths: [62, ...segments.map(({ name }) => widthFor(name, 14)), 14],
    headings: ["", ...segments.map(({ name }) => right(name)), right("Total")],
    orientation: "landscape",
  });
  const across = (amount: Decimal): Cell =>
    amountCell(amount, unit, inCents(`SUM(B${sheet.next}:${address(segments.length + 1, sheet.next)})`));

  for (const line of LINES) {
    const cells = segments.map((segment, index) =>
      amountCell(contribution(segment)[line].mcev, unit, figured[index]!.line(line, "mcev")),
    );
    const look = lookOf(line, false);
    sheet.add(
      [{ value: LINE_WORDING[line], indent: Number(look === "plain") }, ...cells, across(total[line].mcev)],
      look,
    );
  }
  sheet.skip();
  if (segments.some(({ converted }) => converted)) {
    const cells = segments.map(({ converted }, index) =>
      amountCell(converted?.exchange_variance.mcev ?? ZERO, unit, figured[index]!.exchangeVariance?.("mcev")),
    );
    sheet.add([EXCHANGE_VARIANCE, ...cells, across(totalExchangeVariance(segments).mcev)], "ruled");
  }
  sheet.add(["Own currency", ...segments.map(({ currency }) => right(currency))], "muted");
  sheet.add(["Kind", ...movement.close.segments.map((segment) => right(kindOf(segment)))], "muted");
  sheet.skip();
  if (unit !== "cents") sheet.paragraph(ROUNDING_NOTE);
}
