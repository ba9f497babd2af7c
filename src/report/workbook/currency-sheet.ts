import type { Worksheet } from "exceljs";
import { type Close, RATE_NAMES, type RateName } from "../../movement/close.js";
import { COLUMNS, COLUMN_WORDING, type Column, type Figures } from "../../movement/figures.js";
import { entry, recordOf } from "../../core/records.js";
import type { Conversion, SegmentMovement } from "../../movement/result.js";
import { exchangeVariances, rateFor, rateInWords } from "../../movement/currency.js";
import type { Movement } from "../movement.js";
import { address, inCents, rateCell, right } from "../excel/cells.js";
import { type Block, type Grid, type Source, figureCells, writeLines } from "./lines.js";
import { Sheet } from "../excel/sheet.js";

export const EXCHANGE_VARIANCE = "Foreign exchange variance, included in closing adjustments";
export const UNEXPLAINED = "Unexplained, included in other operating variance";

/** Where one segment's figures are, in some currency. */
export interface Figured {
  readonly line: Block["line"];
  readonly unexplained: Source;
  /** Absent for a segment in its own currency. */
  readonly exchangeVariance?: Source;
}

/** Net worth is converted whole, and free surplus is that less the converted required capital. */
function timesRate(local: Source, figures: Figures, rate: string): Source {
  const times = (amount: string | undefined): string => inCents(`${amount ?? 0}*${rate}`);
  return (column) =>
    column === "fs" && figures.rc
      ? inCents(`${times(`(${local("fs")}+${local("rc")})`)}-${times(local("rc"))}`)
      : times(local(column));
}

function writeSegment(
  grid: Grid,
  segment: SegmentMovement,
  converted: Conversion,
  { currency, fx }: Close,
  local: Figured,
): Figured {
  const { sheet } = grid;
  const [{ lines }, rates] = [segment, entry(fx, segment.currency)];
  const rate = recordOf(
    RATE_NAMES,
    (name: RateName) =>
      `$B$${sheet.add([`The ${name} rate`, rateCell(rates[name]), { value: rateInWords(segment.currency, currency, rates[name]), span: 4, indent: 1 }], "ruled")}`,
  );
  const at = (row: number, column: Column): string => address(grid.first + COLUMNS.indexOf(column), row);
  const add = (
    label: string,
    figures: Figures,
    source: Source,
    look: "ruled" | "subtotal" = "ruled",
  ): number => sheet.add([label, ...figureCells(grid, figures, source)], look);
  const ofLine = (line: keyof typeof lines, by: string): Source =>
    timesRate((column) => local.line(line, column), lines[line], by);

  // A binary difference of two rates has a speck that could tip a half cent the other way.
  const since = (name: RateName): string => `ROUND(${rate.closing}-${rate[name]},12)`;

  sheet.skip();
  const [onOpening, onEarnings] = exchangeVariances(lines.adjusted_opening, lines.total_earnings, rates);
  const first = add(
    "Adjusted opening × (closing − opening rate)",
    onOpening,
    ofLine("adjusted_opening", since("opening")),
  );
  add("Total earnings × (closing − average rate)", onEarnings, ofLine("total_earnings", since("average")));
  const last = add("Cents lost in converting", converted.cents_lost, () => undefined);
  const variance = add(
    EXCHANGE_VARIANCE,
    converted.exchange_variance,
    (column) => inCents(`SUM(${at(first, column)}:${at(last, column)})`),
    "subtotal",
  );

  sheet.skip();
  const block = writeLines(grid, {
    lines: converted.lines,
    source: (line) => (column) => {
      const amount = ofLine(line, rate[rateFor(line)])(column);
      return line === "closing_adjustments" ? inCents(`${amount}+${at(variance, column)}`) : amount;
    },
  });
  sheet.skip();
  const unexplained = add(
    UNEXPLAINED,
    converted.unexplained,
    timesRate(local.unexplained, lines.opening, rate.average),
  );

  const elsewhere =
    (row: number): Source =>
    (column) =>
      sheet.reference(grid.first + COLUMNS.indexOf(column), row);
  return { line: block.line, unexplained: elsewhere(unexplained), exchangeVariance: elsewhere(variance) };
}

/** Each foreign segment's conversion, to the cent. Returns every segment's figures in the close's currency. */
export function writeCurrencySheet(
  worksheet: Worksheet,
  movement: Movement,
  local: readonly Figured[],
): Figured[] {
  const { close, result } = movement;
  const sheet = new Sheet(worksheet, movement, {
    title: `Conversion into ${close.currency}`,
    unit: "cents",
    widths: [62, ...COLUMNS.map(() => 16)],
    headings: ["", ...COLUMNS.map((column) => right(COLUMN_WORDING[column]))],
    orientation: "landscape",
  });
  const grid: Grid = { sheet, unit: "cents", columns: COLUMNS, first: 2 };
  const firstForeign = result.segments.find(({ converted }) => converted);
  const all = result.segments.map((segment, index) => {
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
