import { Readable, pipeline } from "node:stream";
import { CsvError, parse } from "csv-parse";
import { type InputFile, type Reading, Unreadable, readText } from "../files.js";
import { type Grid, type Line, headOf } from "./grid.js";

const DELIMITERS = [",", ";", "\t", "|"];
const LONGEST_ROW = 1_000_000;

const CSV_FAULTS: Partial<Record<string, string>> = {
  CSV_QUOTE_NOT_CLOSED: "a quotation mark is opened and never closed",
  CSV_MAX_RECORD_SIZE: "the row is over a million characters long. Is a quotation mark left open?",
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

async function* readLines(text: AsyncIterable<string>, delimiter: string): AsyncGenerator<Line[]> {
  const parser = parse({
    delimiter,
    record_delimiter: ["\n", "\r\n", "\r"],
    relax_column_count: true,
    relax_quotes: true,
    trim: delimiter !== "\t",
    max_record_size: LONGEST_ROW,
  });
  // A failure upstream destroys the parser, and so is thrown by the loop below.
  pipeline(Readable.from(text), parser, () => {});
  let number = 0;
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
      row: Number(error.records) + 1,
    });
  }
}

/** A CSV or TSV file, streamed. */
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
