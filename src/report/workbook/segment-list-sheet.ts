// The Segments sheet of a large close. A formula that named each segment would pass Excel's 8,192 characters from about
// 200 of them, so they are listed one to a row, and each total is the sum of a range.
import type { Worksheet } from "exceljs";
import {
  COLUMN_WORDING,
  type Column,
  type Figures,
  VALUE_PARTS,
  VIF_PARTS,
  isVifPart,
} from "../../movement/figures.js";
import { ZERO } from "../../core/money.js";
import { entry } from "../../core/records.js";
import type { SegmentMovement } from "../../movement/result.js";
import { LINES, isSubtotal } from "../../movement/template.js";
import { contribution, totalExchangeVariance, totalUnexplained } from "../../movement/lines.js";
import type { Movement } from "../movement.js";
import type { UnitName } from "../units.js";
import { shortWording } from "../wording.js";
import { type Cell, address, amountCell, inCents, right } from "../excel/cells.js";
import { EXCHANGE_VARIANCE, type Figured, UNEXPLAINED } from "./currency-sheet.js";
import { ROUNDING_NOTE, signed } from "./lines.js";
import { kindOf } from "./segments-sheet.js";
import { Sheet } from "../excel/sheet.js";
import { widthFor } from "../excel/text.js";

/** The first column of amounts. */
const FIRST = 4;

/** A line, or a figure within one. Each has a column of the sheet. */
interface Item {
  readonly id: string;
  readonly heading: string;
  readonly isBold?: boolean;
  readonly total: Figures;
  readonly of: (segment: SegmentMovement) => Figures | undefined;
  readonly source: (figured: Figured, column: Column) => string | undefined;
}

function itemsOf({ result: { segments, total } }: Movement): Item[] {
  const lines = LINES.map((line): Item => ({
    id: line,
    heading: shortWording(line).replace(" MCEV", ""),
    isBold: line === "opening" || isSubtotal(line),
    total: total[line],
    of: (segment) => contribution(segment)[line],
    source: (figured, column) => figured.line(line, column),
  }));
  const unexplained: Item = {
    id: "unexplained",
    heading: UNEXPLAINED,
    total: totalUnexplained(segments),
    of: (segment) => totalUnexplained([segment]),
    source: (figured, column) => figured.unexplained(column),
  };
  const exchange: Item = {
    id: "exchange",
    heading: EXCHANGE_VARIANCE,
    total: totalExchangeVariance(segments),
    of: ({ converted }) => converted?.exchange_variance,
    source: (figured, column) => figured.exchangeVariance?.(column),
  };
  return [...lines, unexplained, ...(segments.some(({ converted }) => converted) ? [exchange] : [])];
}

/** Returns the row of the total, which stands first so that it can be found. */
function writeTable(
  sheet: Sheet,
  { close, result: { segments } }: Movement,
  unit: UnitName,
  items: readonly Item[],
  column: Column,
  figured: readonly Figured[],
): number {
  const isCost = isVifPart(column) && column !== "pvfp";
  sheet.section(`${COLUMN_WORDING[column]}${isCost ? ", as a deduction" : ""}`);
  const [top, bottom] = [sheet.next + 1, sheet.next + segments.length];
  const totals = items.map(({ total }, index) =>
    amountCell(
      signed(total, column),
      unit,
      inCents(`SUM(${address(FIRST + index, top)}:${address(FIRST + index, bottom)})`),
    ),
  );
  const totalRow = sheet.add(["Total", "", "", ...totals], "subtotal");
  segments.forEach((segment, index) => {
    const cells = items.map(({ of, source, isBold }): Cell => {
      const figures = of(segment);
      const cell = amountCell(
        figures ? signed(figures, column) : ZERO,
        unit,
        source(figured[index]!, column),
      );
      return { ...cell, look: isBold ? "bold" : undefined };
    });
    const notes = [segment.currency, kindOf(close.segments[index]!)].map((value): Cell => ({
      value,
      look: "muted",
    }));
    sheet.add([segment.name, ...notes, ...cells], "ruled");
  });
  return totalRow;
}

/**
 * A table for each column that the total has, in the close's currency. `templates` are the segments' own sheets, and
 * `workings` the cells behind them, which alone have the parts of VIF. Returns where the totals are.
 */
export function writeSegmentListSheet(
  worksheet: Worksheet,
  movement: Movement,
  unit: UnitName,
  { templates, workings }: Record<"templates" | "workings", readonly Figured[]>,
): Figured {
  const { segments, total } = movement.result;
  const items = itemsOf(movement);
  const nameWidth = segments.reduce((width, { name }) => widthFor(name, width), 36);
  const sheet = new Sheet(worksheet, movement, {
    title: "Movement in MCEV by segment",
    unit,
    widths: [nameWidth, 10, 11, ...items.map(({ heading }) => widthFor(heading, 13))],
    headings: ["", "Own currency", "Kind", ...items.map(({ heading }) => right(heading))],
    orientation: "landscape",
  });
  worksheet.views = [{ state: "frozen", xSplit: 1, ySplit: sheet.headerRow, showGridLines: false }];

  const totalRows = new Map<Column, number>();
  for (const column of ["mcev", ...VALUE_PARTS, ...VIF_PARTS] as const) {
    if (!total.opening[column]) continue;
    if (totalRows.size) sheet.pageBreak();
    const figured = isVifPart(column) ? workings : templates;
    totalRows.set(column, writeTable(sheet, movement, unit, items, column, figured));
  }
  sheet.skip();
  if (unit !== "cents") sheet.paragraph(ROUNDING_NOTE);

  const places = new Map(items.map(({ id }, index) => [id, FIRST + index]));
  const at = (id: string, column: Column): string =>
    sheet.reference(entry(places, id), entry(totalRows, column));
  return {
    line: at,
    unexplained: (column) => at("unexplained", column),
    ...(places.has("exchange") && { exchangeVariance: (column) => at("exchange", column) }),
  };
}
