// One sheet of a workbook as a grid, parsed a slice at a time.
import { addDays } from "../../model/calendar.js";
import { Fault } from "../values.js";
import { type Cell, type Display, type Grid, type Line, columnOf, headOf } from "./grid.js";
import { RichText, type Workbook } from "./workbook.js";
import { type Attributes, xmlParser } from "./xml.js";

const SLICE_BYTES = 256 * 1024;

const RECALCULATE =
  "Open the workbook in a spreadsheet, calculate it with F9, and save it with automatic calculation on";
const NO_RESULT = new Fault(`is a formula with no stored result. ${RECALCULATE}`);
const STALE = new Fault(
  `is a formula whose stored result the workbook marks as out of date. ${RECALCULATE}, or set formulas: stored`,
);
const MERGED = new Fault("is a number merged over several rows, so it could be each one's or their total");

/** The cells that are merged downwards, by their first row. They are listed after all the data. */
function mergesOf(xml: Uint8Array): Map<number, { column: number; lastRow: number }[]> {
  const bytes = Buffer.from(xml.buffer, xml.byteOffset, xml.length);
  const tail = bytes.toString("latin1", Math.max(0, bytes.lastIndexOf("sheetData")));
  const merges = new Map<number, { column: number; lastRow: number }[]>();
  for (const [, column, first, last] of tail.matchAll(/mergeCell ref="([A-Z]+)(\d+):[A-Z]+(\d+)"/g)) {
    if (first === last) continue;
    merges.set(Number(first), [
      ...(merges.get(Number(first)) ?? []),
      { column: columnOf(column!), lastRow: Number(last) },
    ]);
  }
  return merges;
}

function numberCell(workbook: Workbook, stored: string, style: number, isFormula: boolean): Cell {
  // A spreadsheet shows fifteen digits, and what a formula leaves beyond them is noise.
  const value = isFormula ? Number(Number(stored).toPrecision(15)) : Number(stored);
  if (!Number.isFinite(value)) return stored;
  const format = workbook.formats[style];
  if (format === "date" && value > 60 && value < 1e6) {
    return addDays(workbook.is1904 ? "1904-01-01" : "1899-12-30", Math.floor(value + 1e-9));
  }
  return typeof format === "number" && /^\d+$/.test(stored) ? stored.padStart(format, "0") : value;
}

function cellOf(
  workbook: Workbook,
  { t: type, s: style }: Attributes,
  stored: string | undefined,
  isFormula: boolean,
): Cell {
  if (isFormula && workbook.isStale) return stored ? STALE : NO_RESULT;
  if (!stored) return isFormula && (type !== "str" || stored === undefined) ? NO_RESULT : "";
  if (type === "s")
    return workbook.strings[Number(stored)] ?? new Fault("is damaged: its text is not in the workbook");
  if (type === "b") return stored === "1" ? "TRUE" : "FALSE";
  return !type || type === "n" ? numberCell(workbook, stored, Number(style ?? 0), isFormula) : stored;
}

function* readLines(workbook: Workbook, xml: Uint8Array): Generator<Line[]> {
  const [merges, rich, lines] = [mergesOf(xml), new RichText(), [] as Line[]];
  let carried: { column: number; lastRow: number; cell: Cell }[] = [];
  let [number, column, cells] = [0, 0, [] as Cell[]];
  let displays: Display[] | undefined;
  let cell: { attributes: Attributes; stored?: string; isFormula?: boolean } = { attributes: {} };
  const put = (at: number, value: Cell): void => {
    while (cells.length < at) cells.push("");
    cells[at] = value;
  };

  const parser = xmlParser({
    open(element, attributes) {
      if (element === "c")
        [cell, column] = [{ attributes }, attributes.r ? columnOf(attributes.r) : column + 1];
      else if (element === "row")
        [number, column, cells, displays] = [Number(attributes.r ?? number + 1), -1, [], undefined];
      else rich.open(element);
    },
    close(element, text) {
      if (element === "v") cell.stored = text;
      else if (element === "f") cell.isFormula = true;
      else if (element === "is") cell.stored = rich.take();
      else if (element === "c") {
        const value = cellOf(workbook, cell.attributes, cell.stored, cell.isFormula ?? false);
        if (value !== "") put(column, value);
        const format = typeof value === "number" && workbook.formats[Number(cell.attributes.s ?? 0)];
        if (typeof format === "object") (displays ??= [])[column] = format;
      } else if (element === "row") {
        carried = carried.filter(({ lastRow }) => lastRow >= number);
        if (cells.length)
          for (const { column, cell } of carried) put(column, typeof cell === "number" ? MERGED : cell);
        for (const merge of merges.get(number) ?? [])
          carried.push({ ...merge, cell: cells[merge.column] ?? "" });
        if (cells.length) lines.push(displays ? { number, cells, displays } : { number, cells });
      } else rich.close(element, text);
    },
  });

  const decoder = new TextDecoder();
  for (let start = 0; start < xml.length; start += SLICE_BYTES) {
    parser.write(decoder.decode(xml.subarray(start, start + SLICE_BYTES), { stream: true }));
    yield lines.splice(0);
  }
  parser.close();
}

export async function sheetGrid(
  workbook: Workbook,
  sheet: Workbook["sheets"][number],
  file: string,
): Promise<Grid> {
  const xml = sheet.xml();
  const lines = (): Generator<Line[]> => readLines(workbook, xml);
  return {
    name: workbook.sheets.length > 1 ? `${file}, sheet ${sheet.name}` : file,
    sheet: sheet.name,
    head: await headOf(lines()),
    lines,
    is1904: workbook.is1904,
  };
}
