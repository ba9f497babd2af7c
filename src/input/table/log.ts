// What became of each row of one table, and what the reader has to say about the table.
import type { Warning } from "../../core/checks.js";
import { formatCount } from "../../core/money.js";
import type { PassedOver } from "../../core/reading.js";

const FIRST_ROWS_LISTED = 5;
const [UNSEEN, READ] = [0, 1];
const PAGE_ROWS = 4096;

export const rowsWording = (rows: number): string => `${formatCount(rows)} ${rows === 1 ? "row" : "rows"}`;

export class TableLog {
  readonly titles: string[] = [];
  readonly warnings: Warning[] = [];
  linesRead = 0;
  /**
   * One code for each row number, so that a row which a layout splits into several is counted once. The codes are in
   * pages, so that the empty rows above a cell at the foot of a sheet take no room.
   */
  readonly #pages: (Uint8Array | undefined)[] = [];
  readonly #warned = new Set<string>();
  readonly #reasons = ["", ""];
  readonly #dataCodes = new Set([READ]);
  #lastRow = 0;
  readonly #repeated = new Map<string, { index: number; rows: number; message: string }>();

  /** `name` is the table as the YAML file names it, which is the same on every machine. */
  constructor(private readonly name: string) {}

  read(row: number): void {
    this.linesRead++;
    this.#set(row, READ);
  }

  /** `reason` follows a count of rows, as "title" or "not selected by where" do. */
  passOver(row: number, reason: string): void {
    if (this.isRead(row)) return;
    const known = this.#reasons.indexOf(reason, READ + 1);
    this.#set(row, known < 0 ? this.#reasons.push(reason) - 1 : known);
  }

  /** Records a row of data that is not wanted, which a printed total may still cover. */
  leaveOut(row: number, reason: string): void {
    this.passOver(row, reason);
    this.#dataCodes.add(this.#code(row));
  }

  isRead(row: number): boolean {
    return this.#code(row) === READ;
  }

  isData(row: number): boolean {
    return this.#dataCodes.has(this.#code(row));
  }

  /** How many rows of data lie between two rows. */
  countData(after: number = 0, before: number = Infinity, onlyRead: boolean = false): number {
    let rows = 0;
    for (const { code, length } of this.#runs(after + 1, Math.min(before - 1, this.#lastRow)))
      if (onlyRead ? code === READ : this.#dataCodes.has(code)) rows += length;
    return rows;
  }

  /** `message` follows the table's name, as in "has no rate after 20 years". */
  warn(id: string, message: string): void {
    const text = `${this.name} ${message}`;
    if (!this.#warned.has(text)) this.warnings.push({ id, message: text });
    this.#warned.add(text);
  }

  /** Rows with the same id and column share one warning, which quotes the first and counts the others. */
  warnOfRow(id: string, row: number, heading: string | undefined, message: string): void {
    const key = `${id} ${heading}`;
    const first = this.#repeated.get(key);
    if (first) {
      const more = `${first.message} (and ${rowsWording(first.rows++)} more)`;
      this.warnings[first.index] = { id, message: more };
      return;
    }
    const text = `${this.name}, row ${row}${heading ? `, ${heading}` : ""}: ${message}`;
    this.#repeated.set(key, { index: this.warnings.push({ id, message: text }) - 1, rows: 1, message: text });
  }

  /** Accounts for every row up to `lastRow`. `unseen` is the reason for the rows that never reached the reader. */
  rows(unseen: string, lastRow: number): { rows_read: number; passed_over: PassedOver[] } {
    const passed = new Map<string, { reason: string; rows: number; first: number[] }>();
    let read = 0;
    for (const { first, code, length } of this.#runs(1, Math.max(lastRow, this.#lastRow))) {
      if (code === READ) {
        read += length;
        continue;
      }
      const reason = code === UNSEEN ? unseen : this.#reasons[code]!;
      const group = passed.get(reason) ?? passed.set(reason, { reason, rows: 0, first: [] }).get(reason)!;
      group.rows += length;
      for (let row = first; row < first + length && group.first.length < FIRST_ROWS_LISTED; row++)
        group.first.push(row);
    }
    return { rows_read: read, passed_over: [...passed.values()] };
  }

  /** Stretches of rows that have one code, from one row to another. */
  *#runs(from: number, to: number): Generator<{ first: number; code: number; length: number }> {
    for (let row = from; row <= to;) {
      const [first, code] = [row, this.#code(row)];
      while (row <= to && this.#code(row) === code)
        row += this.#pages[Math.floor(row / PAGE_ROWS)] ? 1 : PAGE_ROWS - (row % PAGE_ROWS);
      yield { first, code, length: Math.min(row, to + 1) - first };
    }
  }

  #code(row: number): number {
    return this.#pages[Math.floor(row / PAGE_ROWS)]?.[row % PAGE_ROWS] ?? UNSEEN;
  }

  #set(row: number, code: number): void {
    (this.#pages[Math.floor(row / PAGE_ROWS)] ??= new Uint8Array(PAGE_ROWS))[row % PAGE_ROWS] = code;
    if (row > this.#lastRow) this.#lastRow = row;
  }
}
