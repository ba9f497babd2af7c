import { Readable, pipeline } from "node:stream";
import { CsvError, parse } from "csv-parse";
import { formatCount } from "../../../core/money.js";
import { type InputFile, Unreadable, readText } from "../../files.js";
import { LIMITS } from "../../limits.js";
import { type Grid, type Line, headOf } from "../grid.js";
import type { Reading } from "../source.js";

const DELIMITERS = [",", ";", "\t", "|"];

const TOO_LONG = `the row is over ${formatCount(LIMITS.lineCharacters)} characters long`;

const CSV_FAULTS: Partial<Record<string, string>> = {
  CSV_QUOTE_NOT_CLOSED: "a quotation mark is opened and never closed",
  CSV_MAX_RECORD_SIZE: `${TOO_LONG}. Is a quotation mark left open?`,
};

/** The delimiter under which one of the first lines looks most like the header, or else the commonest. */
export function delimiterOf(start: string, headerScore: (cells: string[]) => number): string {
  const lines = start.split(/\r\n?|\n/, 60);
  const ranked = DELIMITERS.map((delimiter) => {
    const rows = lines.map((line) => line.split(delimiter));
    const score = Math.max(...rows.map(headerScore));
    // One heading alone may be a title.
    return { delimiter, score: score > 1 ? score : 0, cells: rows.flat().length };
  });
  return ranked.sort((a, b) => b.score - a.score || b.cells - a.cells)[0]!.delimiter;
}

/** The parser's own limit counts what is in the cells, so a line of empty ones would never reach it. */
async function* withinLimit(text: AsyncIterable<string>, rowsRead: () => number): AsyncGenerator<string> {
  let [rows, since] = [rowsRead(), 0];
  for await (const piece of text) {
    if (rowsRead() > rows) [rows, since] = [rowsRead(), 0];
    if (since > 2 * LIMITS.lineCharacters) throw new Unreadable(TOO_LONG, { row: rows + 1 });
    since += piece.length;
    yield piece;
  }
}

async function* quotedLines(
  text: AsyncIterable<string>,
  delimiter: string,
  before: number,
): AsyncGenerator<Line[]> {
  const parser = parse({
    delimiter,
    record_delimiter: ["\n", "\r\n", "\r"],
    relax_column_count: true,
    relax_quotes: true,
    trim: delimiter !== "\t",
    max_record_size: LIMITS.lineCharacters,
  });
  // A failure upstream destroys the parser, and so is thrown by the loop below.
  pipeline(Readable.from(withinLimit(text, () => before + parser.info.records)), parser, () => {});
  let number = before;
  try {
    for await (const cells of parser as AsyncIterable<string[]>) {
      const lines = [{ number: ++number, cells }];
      while (parser.readableLength > 0 && !parser.destroyed)
        lines.push({ number: ++number, cells: parser.read() as string[] });
      yield lines;
    }
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    throw new Unreadable(CSV_FAULTS[error.code] ?? `is not valid CSV: ${error.message}`, {
      row: before + Number(error.records) + 1,
    });
  }
}

async function* startingWith(start: string, more: AsyncIterable<string>): AsyncGenerator<string> {
  yield start;
  yield* more;
}

/** Splits a row as `split` does, but faster on short text. */
function cellsIn(row: string, delimiter: string): string[] {
  const cells: string[] = [];
  let start = 0;
  for (let end = row.indexOf(delimiter); end >= 0; end = row.indexOf(delimiter, start)) {
    cells.push(row.slice(start, end));
    start = end + delimiter.length;
  }
  cells.push(row.slice(start));
  return cells;
}

/** Up to the first quotation mark, which most extracts never have, splitting is enough and several times quicker. */
async function* readLines(text: AsyncGenerator<string>, delimiter: string): AsyncGenerator<Line[]> {
  let [number, rest] = [0, ""];
  const linesIn = (whole: string): Line[] => {
    const isPadded = delimiter !== "\t" && /[^\S\r\n]/.test(whole);
    const rows = whole.split(whole.includes("\r") ? /\r\n?|\n/ : "\n");
    if (rows.at(-1) === "") rows.pop();
    return rows.map((row) => {
      if (row.length > LIMITS.lineCharacters) throw new Unreadable(TOO_LONG, { row: number + 1 });
      const cells = cellsIn(row, delimiter);
      return { number: ++number, cells: isPadded ? cells.map((cell) => cell.trim()) : cells };
    });
  };
  for await (const piece of text) {
    rest += piece;
    if (piece.includes('"')) {
      yield* quotedLines(startingWith(rest, text), delimiter, number);
      return;
    }
    // A carriage return at the very end may be half of a line's end.
    const end = Math.max(rest.lastIndexOf("\n"), rest.slice(0, -1).lastIndexOf("\r")) + 1;
    if (end) yield linesIn(rest.slice(0, end));
    rest = rest.slice(end);
    if (rest.length > LIMITS.lineCharacters + 1) throw new Unreadable(TOO_LONG, { row: number + 1 });
  }
  if (rest) yield linesIn(rest);
}

export async function delimitedGrid(
  file: InputFile,
  reading: Reading,
  encoding: string,
  delimiter: string,
): Promise<Grid> {
  const lines = (): AsyncGenerator<Line[]> => readLines(readText(file, reading, encoding), delimiter);
  return {
    name: file.shown,
    head: await headOf(lines()),
    lines,
    isText: true,
    // Where commas are decimal marks, spreadsheets part cells with something else.
    usualMark: delimiter === "," ? "point" : undefined,
  };
}
