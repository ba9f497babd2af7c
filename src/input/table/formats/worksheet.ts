// One sheet of a workbook as a grid, parsed a slice at a time.
import { addDays } from "../../../core/calendar.js";
import { Unreadable } from "../../files.js";
import { LIMITS } from "../../limits.js";
import { quote } from "../../problems.js";
import { Fault } from "../../values/values.js";
import {
  type Cell,
  type ColumnMap,
  type Display,
  FIRST_FAR_COLUMN,
  type Grid,
  HEAD_LINES,
  type Line,
  columnLetters,
  columnOf,
  headOf,
  withoutEmptyFarColumns,
} from "../grid.js";
import { RichText, type Workbook } from "./workbook.js";
import { type Attributes, xmlParser } from "./xml.js";

const SLICE_BYTES = 256 * 1024;
/** The cell types for a formula's text, text in the cell itself, an error such as #N/A, and a date in ISO 8601. */
const TEXT_TYPES = ["str", "inlineStr", "e", "d"];
const STORED_NUMBER = /^\s*[-+]?[\d.]+(?:e[-+]?\d+)?\s*$/i;
const LAST_ROW = 1_048_576;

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
    const ofRow = merges.get(Number(first)) ?? [];
    ofRow.push({ column: columnOf(column!), lastRow: Number(last) });
    merges.set(Number(first), ofRow);
  }
  return merges;
}

function numberCell(workbook: Workbook, stored: string, style: number, isFormula: boolean): Cell {
  // A spreadsheet shows fifteen digits, and what a formula leaves beyond them is noise.
  const value = isFormula ? Number(Number(stored).toPrecision(15)) : Number(stored);
  // Number would take a space for nil, and 0x10 for sixteen.
  if (!Number.isFinite(value) || !STORED_NUMBER.test(stored)) return stored.trim();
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
  if (!type || type === "n") return numberCell(workbook, stored, Number(style ?? 0), isFormula);
  if (TEXT_TYPES.includes(type)) return stored;
  throw new Unreadable(`is a damaged workbook: a cell has the unknown type ${quote(type)}`);
}

/** A row as the sheet stores it. The far cells are apart, by column, until their positions are known. */
interface StoredRow {
  readonly number: number;
  readonly cells: Cell[];
  displays?: (Display | undefined)[];
  far?: Map<number, { cell: Cell; display: Display | undefined }>;
}

function put(row: StoredRow, position: number, cell: Cell, display?: Display): void {
  while (row.cells.length < position) row.cells.push("");
  row.cells[position] = cell;
  if (display) (row.displays ??= [])[position] = display;
}

function store(row: StoredRow, column: number, cell: Cell, display?: Display): void {
  if (column < FIRST_FAR_COLUMN) put(row, column, cell, display);
  else if (cell === "") row.far?.delete(column);
  else (row.far ??= new Map()).set(column, { cell, display });
}

/** Counts a sheet's cells as it is read, and refuses one that would take far more memory than its size. */
class CellCount {
  filled = 0;
  /** The cells that the sheet does not store: the ones between filled cells, and under merged ones. */
  #implied = 0;

  imply(cells: number): void {
    const { inAll, forEachFilled } = LIMITS.emptyCells;
    if ((this.#implied += cells) <= inAll + forEachFilled * this.filled) return;
    throw new Unreadable(
      "has a sheet whose cells are scattered or merged over a vast area. Copy the table to a workbook of its own",
    );
  }
}

function* storedRows(workbook: Workbook, xml: Uint8Array, count: CellCount): Generator<StoredRow[]> {
  const [merges, rich, rows] = [mergesOf(xml), new RichText(), [] as StoredRow[]];
  let carried: { column: number; lastRow: number; cell: Cell }[] = [];
  let [row, column]: [StoredRow, number] = [{ number: 0, cells: [] }, 0];
  let [rowsFilled, lastFilled] = [0, -1];
  let written: string | undefined;
  let cell: { attributes: Attributes; stored?: string; isFormula?: boolean } = { attributes: {} };

  /** Rows are told apart by their numbers, so one that is out of order could be lost among the titles, or read twice. */
  function checkNumber({ number }: StoredRow): void {
    // Some programs write on past the last row that a spreadsheet has.
    if (!Number.isInteger(number) || number <= lastFilled || number > LAST_ROW + ++rowsFilled) {
      const after = lastFilled < 0 ? "first" : `after row ${lastFilled}`;
      throw new Unreadable(
        `is a damaged workbook: a row numbered ${quote(written ?? String(number))} comes ${after}`,
      );
    }
    lastFilled = number;
  }

  function endRow(): void {
    const { number, cells, far } = row;
    const isFilled = cells.length > 0 || far !== undefined;
    count.imply(carried.length);
    carried = carried.filter(({ lastRow }) => lastRow >= number);
    if (isFilled) {
      checkNumber(row);
      for (const { column, cell } of carried) store(row, column, typeof cell === "number" ? MERGED : cell);
      rows.push(row);
    }
    for (const merge of merges.get(number) ?? [])
      carried.push({ ...merge, cell: cells[merge.column] ?? far?.get(merge.column)?.cell ?? "" });
    merges.delete(number);
  }

  const parser = xmlParser({
    open(element, attributes) {
      if (element === "c")
        [cell, column] = [{ attributes }, attributes.r ? columnOf(attributes.r) : column + 1];
      else if (element === "row")
        [row, column, written] = [
          { number: Number(attributes.r ?? row.number + 1), cells: [] },
          -1,
          attributes.r,
        ];
      else rich.open(element);
    },
    close(element, text) {
      if (element === "v") cell.stored = text;
      else if (element === "f") cell.isFormula = true;
      else if (element === "is") cell.stored = rich.take();
      else if (element === "c") {
        const value = cellOf(workbook, cell.attributes, cell.stored, cell.isFormula ?? false);
        if (value === "") return;
        if (column < 0)
          throw new Unreadable(`is a damaged workbook: a cell is said to be at ${quote(cell.attributes.r!)}`);
        if (row.far?.has(column) || (row.cells[column] ?? "") !== "")
          throw new Unreadable(
            `is a damaged workbook: row ${row.number} has two cells in column ${columnLetters(column)}`,
          );
        const format = typeof value === "number" && workbook.formats[Number(cell.attributes.s ?? 0)];
        store(row, column, value, typeof format === "object" ? format : undefined);
        count.filled++;
      } else if (element === "row") endRow();
      else rich.close(element, text);
    },
  });

  const decoder = new TextDecoder();
  for (let start = 0; start < xml.length; start += SLICE_BYTES) {
    parser.write(decoder.decode(xml.subarray(start, start + SLICE_BYTES), { stream: true }));
    yield rows.splice(0);
  }
  parser.close();
}

function filledFarColumns(workbook: Workbook, xml: Uint8Array): Set<number> {
  const columns = new Set<number>();
  for (const rows of storedRows(workbook, xml, new CellCount()))
    for (const { far } of rows) for (const column of far?.keys() ?? []) columns.add(column);
  return columns;
}

function* readLines(workbook: Workbook, xml: Uint8Array, columns: ColumnMap): Generator<Line[]> {
  const count = new CellCount();
  function lineOf(row: StoredRow): Line {
    if (!row.far) return row;
    const line: StoredRow = { number: row.number, cells: [...row.cells], displays: row.displays?.slice() };
    for (const [column, { cell, display }] of row.far) put(line, columns.positionOf(column), cell, display);
    count.imply(Math.max(0, line.cells.length - FIRST_FAR_COLUMN - row.far.size));
    return line;
  }
  for (const rows of storedRows(workbook, xml, count)) {
    // Wide lines are made a few at a time, since often only the head of a sheet is wanted.
    const step = rows.some(({ far }) => far) ? HEAD_LINES : rows.length;
    for (let start = 0; start < rows.length; start += step) yield rows.slice(start, start + step).map(lineOf);
  }
}

export async function sheetGrid(
  workbook: Workbook,
  sheet: Workbook["sheets"][number],
  file: string,
): Promise<Grid> {
  const xml = sheet.xml();
  const columns = withoutEmptyFarColumns(() => filledFarColumns(workbook, xml));
  const lines = (): Generator<Line[]> => readLines(workbook, xml, columns);
  return {
    name: workbook.sheets.length > 1 ? `${file}, sheet ${sheet.name}` : file,
    sheet: sheet.name,
    head: await headOf(lines()),
    lines,
    columns,
    is1904: workbook.is1904,
  };
}
