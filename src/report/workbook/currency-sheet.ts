import type { Worksheet } from "exceljs";
import { entry, recordOf } from "../../core/records.js";
import type { Close } from "../../movement/close.js";
import { type Conversion, exchangeVariances, memoLabel, rateInWords } from "../../movement/currency.js";
import { type RowFigures, balanceOf } from "../../movement/figures.js";
import type { SegmentTable } from "../../movement/result.js";
import { RATE_NAMES, type Template, type TemplateRow, columnIn, rowIn } from "../../movement/template.js";
import { address, inCents, rateCell } from "../excel/cells.js";
import { Sheet } from "../excel/sheet.js";
import type { Movement } from "../movement.js";
import {
  type FigureSources,
  type Grid,
  type Source,
  headingCells,
  placeOfColumn,
  writeMemo,
  writeRows,
} from "./rows.js";

function timesRate(template: Template, local: Source, figures: RowFigures, rate: string): Source {
  const times = (amount: string | undefined): string => inCents(`${amount ?? 0}*${rate}`);
  return (column) => {
    const other = columnIn(template, column).convertsWith;
    return other && figures[other]
      ? inCents(`${times(`(${local(column)}+${local(other)})`)}-${times(local(other))}`)
      : times(local(column));
  };
}

function writeSegment(
  grid: Grid,
  segment: SegmentTable,
  converted: Conversion,
  { currency, fx }: Close,
  local: FigureSources,
): FigureSources {
  const { sheet, template } = grid;
  const [{ lines }, rates] = [segment, entry(fx, segment.currency)];
  const opening = balanceOf(template, lines, "opening");
  const rate = recordOf(RATE_NAMES, (name) => {
    const words = { value: rateInWords(segment.currency, currency, rates[name]), span: 4, indent: 1 };
    return `$B$${sheet.add([`The ${name} rate`, rateCell(rates[name]), words], "ruled")}`;
  });
  const at = (row: number, column: string): string => address(placeOfColumn(grid, column), row);
  const ofRows = (rows: readonly TemplateRow[], by: string): Source => {
    const cells = (column: string): string => rows.map(({ id }) => local.line(id, column)).join("+");
    return timesRate(
      template,
      (column) => (rows.length === 1 ? cells(column) : `(${cells(column) || 0})`),
      opening,
      by,
    );
  };

  sheet.skip();
  const first = sheet.next;
  // A binary difference of two rates has a speck that could tip a half cent the other way.
  for (const { rate: name, rows, label, figures } of exchangeVariances(template, lines, rates))
    writeMemo(grid, label, figures, ofRows(rows, `ROUND(${rate.closing}-${rate[name]},12)`));
  writeMemo(grid, rowIn(template, "cents_lost").label, converted.cents_lost);
  const variance = sheet.next;
  const total: Source = (column) => inCents(`SUM(${at(first, column)}:${at(variance - 1, column)})`);
  const exchange_variance = writeMemo(
    grid,
    memoLabel(template, "exchange_variance"),
    converted.exchange_variance,
    total,
    "subtotal",
  );

  sheet.skip();
  const { line } = writeRows(grid, {
    lines: converted.lines,
    source: (row) => (column) => {
      const amount = ofRows([row], rate[row.rate!])(column);
      return row.id === rowIn(template, "exchange_variance").within
        ? inCents(`${amount}+${at(variance, column)}`)
        : amount;
    },
  });
  sheet.skip();
  const unexplained =
    local.unexplained &&
    writeMemo(
      grid,
      memoLabel(template, "unexplained"),
      converted.unexplained,
      timesRate(template, local.unexplained, opening, rate.average),
    );
  return { line, unexplained, exchange_variance };
}

/** Each foreign segment's conversion, to the cent. Returns every segment's figures in the close's currency. */
export function writeCurrencySheet(
  worksheet: Worksheet,
  movement: Movement,
  local: readonly FigureSources[],
): FigureSources[] {
  const { close, result } = movement;
  const { template, segments } = result;
  const sheet = new Sheet(worksheet, movement, {
    title: `Conversion into ${close.currency}`,
    unit: "cents",
    // The rates in words need four columns beside them.
    widths: [62, ...Array.from({ length: Math.max(5, template.columns.length) }, () => 16)],
    headings: ["", ...headingCells(template.columns)],
    orientation: "landscape",
  });
  const grid: Grid = { sheet, unit: "cents", template, columns: template.columns, first: 2 };
  const firstForeign = segments.find(({ converted }) => converted);
  const all = segments.map((segment, index) => {
    if (!segment.converted) return local[index]!;
    if (segment !== firstForeign) sheet.pageBreak();
    sheet.section(`${segment.name}: ${close.currency} for one ${segment.currency}`);
    return writeSegment(grid, segment, segment.converted, close, local[index]!);
  });
  sheet.skip();
  sheet.paragraph(
    "Opening figures convert at the opening rate, earnings at the average rate, and closing figures at the closing rate.",
  );
  return all;
}
