import { Readable, pipeline } from "node:stream";
import { CsvError, parse } from "csv-parse";
import { type InputFile, type Reading, readText, reportUnreadable } from "./files.js";

export interface Records {
  readonly delimiter: string;
  /** The row of the first record, as a spreadsheet would number it. */
  readonly firstRow: number;
  readonly records: readonly string[][];
}

const DELIMITERS = [",", ";", "\t", "|"];
const LONGEST_ROW = 1_000_000;

const CSV_FAULTS: Partial<Record<string, string>> = {
  CSV_QUOTE_NOT_CLOSED: "a quotation mark is opened and never closed",
  CSV_MAX_RECORD_SIZE: "the row is over a million characters long. Is a quotation mark left open?",
};

/** The delimiter under which one of the first lines looks most like the header. */
function delimiterOf(start: string, headerScore: (cells: string[]) => number): string {
  const lines = start.split(/\r\n?|\n/, 50);
  const score = (delimiter: string): number =>
    Math.max(...lines.map((line) => headerScore(line.split(delimiter))));
  return DELIMITERS.reduce((best, delimiter) => (score(delimiter) > score(best) ? delimiter : best));
}

/** Streams a CSV or TSV file in batches. A file that cannot be read is reported, and ends the stream. */
export async function* readRecords(
  file: InputFile,
  reading: Reading,
  headerScore: (cells: string[]) => number,
): AsyncGenerator<Records> {
  const text = readText(file, reading);
  try {
    const first = await text.next();
    const start = first.done ? "" : first.value;
    const delimiter = delimiterOf(start, headerScore);
    const parser = parse({
      delimiter,
      record_delimiter: ["\n", "\r\n", "\r"],
      relax_column_count: true,
      relax_quotes: true,
      trim: delimiter !== "\t",
      max_record_size: LONGEST_ROW,
    });
    parser.write(start);
    // A failure upstream destroys the parser, and so is thrown by the loop below.
    pipeline(Readable.from(text), parser, () => {});

    let firstRow = 1;
    for await (const record of parser as AsyncIterable<string[]>) {
      const records = [record];
      while (parser.readableLength > 0 && !parser.destroyed) records.push(parser.read() as string[]);
      yield { delimiter, firstRow, records };
      firstRow += records.length;
    }
  } catch (error) {
    if (!(error instanceof CsvError)) return reportUnreadable(file, error, reading.problems);
    const place = { file: file.shown, row: Number(error.records) + 1 };
    reading.problems.add(place, CSV_FAULTS[error.code] ?? `is not valid CSV: ${error.message}`);
  }
}
