import type { Worksheet } from "exceljs";
import { VIF_PARTS } from "../../model/figures.js";
import { LINES } from "../../model/template.js";
import type { Movement } from "../movement.js";
import type { UnitName } from "../units.js";
import { inCents, right } from "./cells.js";
import { type Block, type Grid, ROUNDING_NOTE, figureCells, writeLines } from "./lines.js";
import { Sheet } from "./sheet.js";

const KEY =
  "PVFP: present value of future profits. TVFOG: time value of financial options and guarantees. FCRC: frictional " +
  "cost of required capital. CRNHR: cost of residual non-hedgeable risks. The three costs are shown as deductions.";

/** VIF by its four parts: the total, then each segment with the steps that move it. Returns each segment's block. */
export function writeVifSheet(worksheet: Worksheet, movement: Movement, unit: UnitName): Block[] {
  const sheet = new Sheet(worksheet, movement, {
    title: "Value of in-force business, by its four parts",
    unit,
    widths: [62, 13, 13, 13, 13, 13],
    headings: ["", ...["PVFP", "TVFOG", "FCRC", "CRNHR", "VIF"].map(right)],
    orientation: "portrait",
  });
  const grid: Grid = { sheet, unit, columns: [...VIF_PARTS, "vif"], first: 2 };

  // The total stands first but adds up the segments, so its rows are written last.
  sheet.section("Total");
  const totalRow = sheet.next;
  sheet.next += LINES.length;
  sheet.skip();
  sheet.paragraph(KEY);
  sheet.paragraph(ROUNDING_NOTE);

  const blocks = movement.result.segments.map(({ name, lines, steps }, index) => {
    if (index > 0) sheet.pageBreak();
    sheet.section(name);
    return writeLines(grid, {
      lines,
      steps: {
        all: steps.filter(({ figures }) => VIF_PARTS.some((part) => !figures[part].isZero())),
        rows: () => 1,
        write: ({ label, figures }) =>
          void sheet.add(
            [{ value: label, indent: 2 }, ...figureCells(grid, figures, () => undefined)],
            "muted",
          ),
      },
    });
  });

  sheet.next = totalRow;
  writeLines(grid, {
    lines: movement.result.total,
    source: (line) => (column) => inCents(blocks.map((block) => block.line(line, column)).join("+")),
  });
  return blocks;
}
