// What became of each row of one table, and what the reader has to say about the table.
import { formatCount } from "../../model/money.js";
import type { PassedOver } from "../../model/reading.js";
import type { Warning } from "../../model/result.js";

const FIRST_ROWS_LISTED = 5;
const [UNSEEN, READ] = [0, 1];

export const rowsWording = (rows: number): string => `${formatCount(rows)} ${rows === 1 ? "row" : "rows"}`;

export class TableLog {
  readonly titles: string[] = [];
  readonly warnings: Warning[] = [];
  linesRead = 0;
  /** One code for each row number, so that a row which a layout splits into several is counted once. */
  #codes = new Uint8Array(1024);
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
    if (this.#codes[row] === READ) return;
    const known = this.#reasons.indexOf(reason, READ + 1);
    this.#set(row, known < 0 ? this.#reasons.push(reason) - 1 : known);
  }

  /** A row of data that is not wanted, which a printed total may still cover. */
  leaveOut(row: number, reason: string): void {
    this.passOver(row, reason);
    this.#dataCodes.add(this.#codes[row]!);
  }

  isRead(row: number): boolean {
    return this.#codes[row] === READ;
  }

  isData(row: number): boolean {
    return this.#dataCodes.has(this.#codes[row] ?? UNSEEN);
  }

  /** How many rows of data lie between two rows. */
  countData(after: number = 0, before: number = Infinity, onlyRead: boolean = false): number {
    let rows = 0;
    for (let row = after + 1; row < before && row <= this.#lastRow; row++)
      if (onlyRead ? this.isRead(row) : this.isData(row)) rows++;
    return rows;
  }

  /** `message` follows the table's name, as in "has no rate after 20 years". */
  warn(id: string, message: string): void {
    const text = `${this.name} ${message}`;
    if (!this.warnings.some((warning) => warning.message === text)) this.warnings.push({ id, message: text });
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

  /** Every row up to `lastRow`. `unseen` is the reason for the rows that never reached the reader. */
  rows(unseen: string, lastRow: number): { rows_read: number; passed_over: PassedOver[] } {
    const passed = new Map<string, { reason: string; rows: number; first: number[] }>();
    let read = 0;
    for (let row = 1; row <= Math.max(lastRow, this.#lastRow); row++) {
      const code = this.#codes[row] ?? UNSEEN;
      if (code === READ) {
        read++;
        continue;
      }
      const reason = code === UNSEEN ? unseen : this.#reasons[code]!;
      const group = passed.get(reason) ?? passed.set(reason, { reason, rows: 0, first: [] }).get(reason)!;
      if (group.rows++ < FIRST_ROWS_LISTED) group.first.push(row);
    }
    return { rows_read: read, passed_over: [...passed.values()] };
  }

  #set(row: number, code: number): void {
    if (row >= this.#codes.length) {
      const codes = new Uint8Array(2 * row);
      codes.set(this.#codes);
      this.#codes = codes;
    }
    this.#codes[row] = code;
    if (row > this.#lastRow) this.#lastRow = row;
  }
}
