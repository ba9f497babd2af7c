// The Segments sheet, in the close's currency. A formula that named each segment would pass Excel's 8,192 characters
// from about 200 of them, so a large close lists them one to a row, and each total is the sum of a range.
import type { Worksheet } from "exceljs";
import { ZERO } from "../../core/money.js";
import { entry, recordOf } from "../../core/records.js";
import { segmentsOf } from "../../movement/close.js";
import { memoLabel } from "../../movement/currency.js";
import { type RowFigures, balanceOf, signed } from "../../movement/figures.js";
import { type ResultTables, type SegmentTable, contribution, totalMemo } from "../../movement/result.js";
import {
  type Template,
  type TemplateColumn,
  bodyColumns,
  bodyRows,
  mainColumn,
  shortLabel,
  takesSteps,
  withoutMainLabel,
} from "../../movement/template.js";
import { type Cell, address, amountCell, inCents, right } from "../excel/cells.js";
import { Sheet } from "../excel/sheet.js";
import { widthFor } from "../excel/text.js";
import type { Movement } from "../movement.js";
import type { UnitName } from "../units.js";
import { type FigureSources, ROUNDING_NOTE, SHOWN_MEMOS, type Source, lookOf, memosOf } from "./rows.js";

const kindsIn = ({ close }: Movement): string[] =>
  segmentsOf(close).map(({ kind, presence }) => (presence === "continuing" ? kind : presence));

const titleOf = (template: Template): string => `Movement in ${mainColumn(template).label} by segment`;

/** The main column's rows, with a column for each segment. */
export function writeSegmentsSheet(
  worksheet: Worksheet,
  movement: Movement,
  unit: UnitName,
  sources: readonly FigureSources[],
): void {
  const { template, segments, total } = movement.result;
  const main = mainColumn(template).id;
  const sheet = new Sheet(worksheet, movement, {
    title: titleOf(template),
    unit,
    widths: [62, ...segments.map(({ name }) => widthFor(name, 14)), 14],
    headings: ["", ...segments.map(({ name }) => right(name)), right("Total")],
    orientation: "landscape",
  });
  const across = (figures: RowFigures): Cell =>
    amountCell(
      figures[main]!,
      unit,
      inCents(`SUM(B${sheet.next}:${address(segments.length + 1, sheet.next)})`),
    );
  for (const row of bodyRows(template)) {
    const cells = segments.map((segment, index) =>
      amountCell(contribution(segment)[row.id]![main]!, unit, sources[index]!.line(row.id, main)),
    );
    sheet.add(
      [{ value: row.label, indent: Number(takesSteps(row)) }, ...cells, across(total[row.id]!)],
      lookOf(row),
    );
  }
  sheet.skip();
  if (segments.some(({ converted }) => converted)) {
    const cells = segments.map(({ converted }, index) =>
      amountCell(converted?.exchange_variance[main] ?? ZERO, unit, sources[index]!.exchange_variance?.(main)),
    );
    sheet.add(
      [
        memoLabel(template, "exchange_variance"),
        ...cells,
        across(totalMemo(movement.result, "exchange_variance")),
      ],
      "ruled",
    );
  }
  sheet.add(["Own currency", ...segments.map(({ currency }) => right(currency))], "muted");
  sheet.add(["Kind", ...kindsIn(movement).map(right)], "muted");
  sheet.skip();
  if (unit !== "cents") sheet.paragraph(ROUNDING_NOTE);
}

/** The first column of amounts in the list. */
const FIRST = 4;

/** A row or a memo of the template. Each has a column of the list. */
interface Item {
  readonly id: string;
  readonly heading: string;
  readonly isBold?: boolean;
  readonly total: RowFigures;
  readonly of: (segment: SegmentTable) => RowFigures;
  readonly source: (sources: FigureSources, column: string) => string | undefined;
}

function itemsOf({ template, segments, total }: ResultTables): Item[] {
  const rows = bodyRows(template).map((row): Item => ({
    id: row.id,
    heading: withoutMainLabel(template, shortLabel(row)),
    isBold: !takesSteps(row),
    total: total[row.id]!,
    of: (segment) => contribution(segment)[row.id]!,
    source: (sources, column) => sources.line(row.id, column),
  }));
  const memos = memosOf(
    template,
    segments.some(({ converted }) => converted),
  ).map((memo): Item => ({
    id: memo,
    heading: memoLabel(template, memo),
    total: totalMemo({ template, segments }, memo),
    of: (segment) => totalMemo({ template, segments: [segment] }, memo),
    source: (sources, column) => sources[memo]?.(column),
  }));
  return [...rows, ...memos];
}

/** Returns the row of the total, which stands first so that it can be found. */
function writeList(
  sheet: Sheet,
  movement: Movement,
  unit: UnitName,
  items: readonly Item[],
  column: TemplateColumn,
  sources: readonly FigureSources[],
): number {
  const [{ segments }, kinds] = [movement.result, kindsIn(movement)];
  sheet.section(`${column.label}${column.isCost ? ", as a deduction" : ""}`);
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
    const cells = items.map(({ of, source, isBold }): Cell => ({
      ...amountCell(signed(of(segment), column), unit, source(sources[index]!, column.id)),
      look: isBold ? "bold" : undefined,
    }));
    const notes = [segment.currency, kinds[index]!].map((value): Cell => ({ value, look: "muted" }));
    sheet.add([segment.name, ...notes, ...cells], "ruled");
  });
  return totalRow;
}

/**
 * A list for each column that the total has. `pages` are the segments' own sheets, and `workings` the cells behind
 * them, which alone have the columns that are kept apart. Returns where the totals are.
 */
export function writeSegmentListSheet(
  worksheet: Worksheet,
  movement: Movement,
  unit: UnitName,
  { pages, workings }: Record<"pages" | "workings", readonly FigureSources[]>,
): FigureSources {
  const { template, segments, total } = movement.result;
  const items = itemsOf(movement.result);
  const nameWidth = segments.reduce((width, { name }) => widthFor(name, width), 36);
  const sheet = new Sheet(worksheet, movement, {
    title: titleOf(template),
    unit,
    widths: [nameWidth, 10, 11, ...items.map(({ heading }) => widthFor(heading, 13))],
    headings: ["", "Own currency", "Kind", ...items.map(({ heading }) => right(heading))],
    orientation: "landscape",
  });
  worksheet.views = [{ state: "frozen", xSplit: 1, ySplit: sheet.headerRow, showGridLines: false }];
  const totalRows = new Map<string, number>();
  for (const column of new Set([mainColumn(template), ...template.columns])) {
    if (!balanceOf(template, total, "opening")[column.id]) continue;
    if (totalRows.size) sheet.pageBreak();
    totalRows.set(
      column.id,
      writeList(
        sheet,
        movement,
        unit,
        items,
        column,
        bodyColumns(template).includes(column) ? pages : workings,
      ),
    );
  }
  sheet.skip();
  if (unit !== "cents") sheet.paragraph(ROUNDING_NOTE);
  const places = new Map(items.map(({ id }, index) => [id, FIRST + index]));
  const at = (id: string, column: string): string =>
    sheet.reference(entry(places, id), entry(totalRows, column));
  const memos = SHOWN_MEMOS.filter((memo) => places.has(memo));
  return {
    line: at,
    ...recordOf(
      memos,
      (memo): Source =>
        (column) =>
          at(memo, column),
    ),
  };
}
