import type { Place } from "../../errors.js";
import type { IsoDate } from "../../model/calendar.js";
import { type Exact, ExactSums } from "../../model/exact.js";
import { Decimal } from "../../model/money.js";
import { entry } from "../../model/records.js";
import { looksGarbled } from "../files.js";
import { isPartOfOne } from "../numbers.js";
import { Fault, type Range, checkNumber, isWithin, notADate, parseName } from "../values.js";
import { notOneOf, quote } from "../wording.js";
import { type Cell, type Line, textOf } from "./grid.js";
import { squash } from "./header.js";
import type { Sheet } from "./sheet.js";

/** The spellings that a column may hold, and what each means. */
export class Choices<Value extends string> {
  readonly #values: Map<string, Value>;

  constructor(
    readonly what: string,
    readonly names: readonly [Value, ...Value[]],
    synonyms: Readonly<Record<string, Value>> = {},
  ) {
    this.#values = new Map([
      ...names.map((name) => [squash(name), name] as const),
      ...Object.entries(synonyms),
    ]);
    for (const name of names) this.#values.set(name, name);
  }

  find(text: string): Value | undefined {
    return this.#values.get(text) ?? this.#values.get(squash(text));
  }
}

const SPREADSHEET_ERROR = /^#(N\/A|REF!|VALUE!|NAME\?|DIV\/0!|NUM!|NULL!)$/;

/**
 * One row of a table. A bad cell is reported and gives a stand-in value, so that the rest of the row is still
 * checked; the row is then no longer `valid`.
 */
export class Row<Column extends string> {
  valid = true;
  readonly number: number;
  /** Whether a figure has been taken from the row. */
  isUsed = false;
  /** Why the table's reader did not want the row, if it has said. */
  reason: string | undefined;

  constructor(
    private readonly line: Line,
    private readonly sheet: Sheet<Column>,
  ) {
    this.number = line.number;
  }

  place(column?: Column): Place {
    return {
      file: this.sheet.grid.name,
      row: this.number,
      ...(column && { key: this.sheet.heading(column) }),
    };
  }

  fail(column: Column | undefined, message: string): void {
    this.valid = false;
    const { grid, key, problems } = this.sheet;
    problems.add(
      this.place(column),
      grid.isUnordered ? `${message} (${key} ${quote(this.text(key))})` : message,
    );
  }

  /** Rows with the same id and column share one warning. */
  warn(column: Column | undefined, id: string, message: string): void {
    this.sheet.log.warnOfRow(id, this.number, column && this.sheet.heading(column), message);
  }

  /** What `read` returns for a row that it does not want. `reason` follows a count of rows. */
  passOver(reason: string): undefined {
    this.reason = reason;
    return undefined;
  }

  /** Adds to a control total of the reader's own, such as one for each ledger item. */
  addToTotal(name: string, amount: Exact, count: Exact = 1): void {
    const { ownTotals } = this.sheet;
    (ownTotals.get(name) ?? ownTotals.set(name, new ExactSums()).get(name)!).add(0, count, amount);
  }

  /** Whether the cell is blank, in which case the row is counted as taking the default that `meaning` words. */
  takesDefault(column: Column, meaning: string): boolean {
    const isBlank = this.isBlank(column);
    if (isBlank) this.sheet.noteDefault(column, meaning);
    return isBlank;
  }

  hasColumn(column: Column): boolean {
    return this.sheet.columns.has(column);
  }

  text(column: Column): string {
    return textOf(this.cell(column));
  }

  isBlank(column: Column): boolean {
    return this.text(column) === "";
  }

  name(column: Column): string {
    const cell = this.cell(column);
    return this.accept(column, cell instanceof Fault ? cell : this.checkName(textOf(cell)), "");
  }

  /** Text that a spreadsheet may have wrapped over lines. */
  label(column: Column): string {
    const cell = this.cell(column);
    return this.accept(
      column,
      cell instanceof Fault ? cell : this.checkName(textOf(cell).replace(/\s+/g, " ")),
      "",
    );
  }

  /** A policy's id, which a spreadsheet may have taken for a number. */
  id(column: Column): string {
    const id = this.name(column);
    if (/^\d(?:[.,]\d+)?e\+\d+$/i.test(id) || (id.length > 15 && typeof this.cell(column) === "number")) {
      this.fail(column, `${quote(id)} is an id that a spreadsheet has rounded. Export the column as text`);
    }
    const width = this.sheet.source.id_width;
    return width && /^\d+$/.test(id) ? id.padStart(width, "0") : id;
  }

  /** A number as exact decimal text. */
  decimal(column: Column, range: Range, ifBlank?: string): string {
    const cell = this.cell(column);
    return Number.isNaN(this.simple(column, cell, range))
      ? this.inFull(column, cell, range, ifBlank)
      : (cell as string);
  }

  float(column: Column, range: Range, ifBlank?: string): number {
    const cell = this.cell(column);
    const value = this.simple(column, cell, range);
    return Number.isNaN(value) ? Number(this.inFull(column, cell, range, ifBlank)) : value;
  }

  /** A short way to what `inFull` would give, for the usual cell. It is NaN for any other. */
  private simple(column: Column, cell: Cell, range: Range): number {
    this.isUsed = true;
    if (typeof cell !== "string" || cell === "") return NaN;
    const state = entry(this.sheet.numbers, column);
    const value = state.scale || state.unit ? NaN : state.form.simple(cell);
    if (!isWithin(value, range) || (range.whole && !Number.isInteger(value))) return NaN;
    state.sum += value;
    state.take(value);
    return value;
  }

  private inFull(column: Column, cell: Cell, range: Range, ifBlank?: string): string {
    if (textOf(cell) === "") {
      if (ifBlank !== undefined) this.sheet.noteDefault(column, ifBlank);
      return ifBlank ?? this.accept(column, new Fault("is blank. Expected a number"), "0");
    }
    const digits = this.digitsOf(column, cell, range);
    entry(this.sheet.numbers, column).take(digits);
    return digits;
  }

  private digitsOf(column: Column, cell: Cell, range: Range): string {
    const text = textOf(cell);
    if (cell instanceof Fault) return this.accept(column, cell, "0");

    const state = entry(this.sheet.numbers, column);
    const { form, scale } = state;
    let digits = typeof cell === "number" || form.isPlain(text) ? text : undefined;
    if (digits === undefined) {
      const all = form.readings(text);
      const possible =
        all.length > 1
          ? all.filter((one) => scale || !(checkNumber(text, one, range) instanceof Fault))
          : all;
      if (possible.length > 1)
        return this.doubt(
          column,
          `${quote(text)} is ambiguous: it could be ${possible.map(Number).join(" or ")}. ${form.advice}`,
          "0",
        );
      digits = possible[0] ?? all[0];
    }
    if (digits !== undefined) state.sum += Number(digits);
    if (digits === undefined || !(scale || state.unit) || isPartOfOne(text))
      return this.accept(column, checkNumber(text, digits, range), "0");
    if (!scale)
      return this.doubt(
        column,
        `is said to be in ${quote(state.unit!)}. ${this.sheet.scaleAdvice(column)}`,
        "0",
      );
    const scaled = new Decimal(digits).times(scale).toString();
    return this.accept(column, checkNumber(scaled, scaled, range), "0");
  }

  date(column: Column): IsoDate | undefined {
    const cell = this.cell(column);
    const form = entry(this.sheet.dates, column);
    if (cell instanceof Fault) return this.accept(column, cell, undefined);
    const dates = form.datesIn(cell);
    if (dates.length < 2)
      return this.accept<IsoDate | undefined>(column, dates[0] ?? notADate(textOf(cell)), undefined);
    return this.doubt(
      column,
      `${quote(textOf(cell))} is ambiguous: it could be ${dates.join(" or ")}. ${form.advice}`,
      undefined,
    );
  }

  choice<Value extends string>(column: Column, choices: Choices<Value>): Value {
    const cell = this.cell(column);
    const text = textOf(cell);

    const found = cell instanceof Fault ? cell : choices.find(text);
    const advice = !found && /^\d+$/.test(text) ? ". Say what each number means under codes" : "";
    const value = found ?? new Fault(notOneOf(text, choices.what, choices.names) + advice);
    return this.accept(column, value, choices.names[0]);
  }

  private cell(column: Column): Cell {
    return this.sheet.columns.get(column)?.(this.line.cells) ?? "";
  }

  private checkName(text: string): string | Fault {
    if (text.startsWith("#") && SPREADSHEET_ERROR.test(text))
      return new Fault(`${quote(text)} is a spreadsheet's error, not a name`);
    if (!this.sheet.grid.guessedEncoding || !looksGarbled(text)) return parseName(text);
    return new Fault(
      `${quote(text)} is neither UTF-8 nor, it seems, Windows-1252. Name the file's encoding under encoding`,
    );
  }

  /** One setting settles a whole column, so its doubt is reported once. */
  private doubt<Value>(column: Column, message: string, standIn: Value): Value {
    if (!this.sheet.doubted.has(column)) this.fail(column, message);
    this.sheet.doubted.add(column);
    this.valid = false;
    return standIn;
  }

  private accept<Value>(column: Column, value: Value | Fault, standIn: Value): Value {
    if (!(value instanceof Fault)) return value;
    this.fail(column, value.message);
    return standIn;
  }
}
