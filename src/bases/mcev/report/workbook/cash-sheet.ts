import type { Worksheet } from "exceljs";
import { longDate } from "../../../../core/calendar.js";
import { listsOf } from "../../../../movement/close.js";
import { amountCell, inCents, right } from "../../../../report/excel/cells.js";
import { Sheet } from "../../../../report/excel/sheet.js";
import { capitalised } from "../../../../report/status.js";
import { itemWording } from "../../../../valuation/run/ledger.js";
import type { McevMovement } from "../../result.js";

/** The cash behind the experience steps and the adjustments. */
export function writeCashSheet(worksheet: Worksheet, movement: McevMovement): void {
  const { close, result } = movement;
  const sheet = new Sheet(worksheet, movement, {
    title: "Cash flows, before tax",
    widths: [58, 19, 19, 21],
    headings: ["", ...["Expected", "Actual", "Actual less expected"].map(right)],
    orientation: "portrait",
  });

  result.segments.forEach(({ name, currency, cash }, index) => {
    if (cash.length) sheet.section(`${name}: existing business, ${currency}`);
    for (const { item, expected, actual } of cash) {
      if (expected.isZero() && actual.isZero()) continue;
      const difference = amountCell(
        actual.minus(expected),
        "cents",
        inCents(`C${sheet.next}-B${sheet.next}`),
      );
      sheet.add(
        [
          capitalised(itemWording(item)),
          amountCell(expected, "cents"),
          amountCell(actual, "cents"),
          difference,
        ],
        "ruled",
      );
    }

    const { capitalFlows } = listsOf(close.segments[index]!);
    if (capitalFlows.length) sheet.section(`${name}: capital flows, ${currency}`);
    for (const { label, date, amount, timing } of capitalFlows) {
      sheet.add(
        [
          { value: `${label}, ${longDate(date)} (${timing} adjustment)`, span: 2 },
          amountCell(amount, "cents"),
        ],
        "ruled",
      );
    }
  });
  sheet.skip();
  sheet.paragraph(
    "Expected amounts are from the opening run, and actual ones from the ledger. Each is positive in its usual " +
      "direction, received or paid. Capital flows are positive into the segment.",
  );
}
