import type { Place } from "../../core/errors.js";
import type { IsoDate } from "../../core/calendar.js";
import { type Exact, ExactSums } from "../../core/exact.js";
import { Decimal } from "../../core/money.js";
import { entry } from "../../core/records.js";
import { looksGarbled } from "../files.js";
import { currencyOf, isPartOfOne } from "../values/numbers.js";
import {
  Fault,
  type Range,
  checkNumber,
  isMissing,
  isWithin,
  notADate,
  parseName,
} from "../values/values.js";
import { nameAmong, notOneOf, quote } from "../problems.js";
import { type Cell, type Line, textOf } from "./grid.js";
import { headingKey } from "./header.js";
import type { OpenTable } from "./open-table.js";

export class Choices<Value extends string> {
  readonly #values: Map<string, Value>;

  constructor(
    readonly what: string,
    readonly names: readonly [Value, ...Value[]],
    synonyms: Readonly<Record<string, Value>> = {},
  ) {
    this.#values = new Map([
      ...names.map((name) => [headingKey(name), name] as const),
      ...Object.entries(synonyms),
    ]);
    for (const name of names) this.#values.set(name, name);
  }

  find(text: string): Value | undefined {
    return this.#values.get(text) ?? this.#values.get(headingKey(text));
  }
}

/** Rates for which a dash means nil: a surrender value in the first years, and an index that has not moved. */
const RATES_THAT_MAY_BE_NIL = ["value", "index_growth"];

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
  /** Bits of the table's own choosing, which its rules on ignored columns see beside the values. */
  flags = 0;
  /** The currency that the amounts must be in. A reader whose rows name their segments sets it first. */
  currency: string | undefined;

  constructor(
    private readonly line: Line,
    private readonly table: OpenTable,
  ) {
    this.number = line.number;
    this.currency = table.shape.currency;
  }

  place(column?: Column): Place {
    return this.table.place(this.number, column);
  }

  fail(column: Column | undefined, message: string): void {
    this.valid = false;
    const { grid, key, problems } = this.table;
    problems.add(
      this.place(column),
      grid.isUnordered ? `${message} (${key} ${quote(this.text(key as Column))})` : message,
    );
  }

  /** Rows with the same id and column share one warning. */
  warn(column: Column | undefined, id: string, message: string): void {
    this.table.log.warnOfRow(id, this.number, column && this.table.heading(column), message);
  }

  /** What `read` returns for a row that it does not want. `reason` follows a count of rows. */
  passOver(reason: string): undefined {
    this.reason = reason;
    return undefined;
  }

  /** Adds to a control total of the reader's own, such as one for each ledger item. */
  addToTotal(name: string, amount: Exact): void {
    const { ownTotals } = this.table;
    (ownTotals.get(name) ?? ownTotals.set(name, new ExactSums()).get(name)!).add(0, 1, amount);
  }

  /** Whether the cell is blank, in which case the row is counted as taking the default that `meaning` words. */
  takesDefault(column: Column, meaning: string): boolean {
    const isBlank = this.isBlank(column);
    if (isBlank) this.table.noteDefault(column, meaning);
    return isBlank;
  }

  hasColumn(column: Column): boolean {
    return this.table.columns.has(column);
  }

  text(column: Column): string {
    return textOf(this.cell(column));
  }

  /** NULL and the like are blanks too, except among names, where NA may be one. */
  isBlank(column: Column): boolean {
    const text = this.text(column);
    return (
      text === "" || (isMissing(text) && (this.table.numbers.has(column) || this.table.dates.has(column)))
    );
  }

  /** A name, spelt as `known` has it if only its case differs. */
  nameIn(column: Column, known: ReadonlyMap<string, unknown> | ReadonlySet<string>): string {
    const name = this.name(column);
    return known.has(name) ? name : (nameAmong(name, known.keys()) ?? name);
  }

  name(column: Column): string {
    const cell = this.cell(column);
    return this.accept(column, cell instanceof Fault ? cell : this.checkName(textOf(cell)), "");
  }

  label(column: Column): string {
    const cell = this.cell(column);
    const name = cell instanceof Fault ? cell : this.checkName(textOf(cell).replace(/\s+/g, " "));
    return this.accept(column, name, "");
  }

  /** Notes this row as the first with a key, or fails it if `seen` has an earlier one. A row that has failed is ignored. */
  checkUnique<Key>(
    seen: Map<Key, number>,
    key: Key,
    column: Column,
    what: string,
    advice: string = "",
  ): void {
    if (!this.valid) return;
    if (seen.has(key)) this.fail(column, `${what} is already in row ${seen.get(key)}${advice}`);
    else seen.set(key, this.number);
  }

  /** A policy's id, which a spreadsheet may have taken for a number. */
  id(column: Column): string {
    const id = this.name(column);
    if (/^\d(?:[.,]\d+)?e\+\d+$/i.test(id) || (id.length > 15 && typeof this.cell(column) === "number")) {
      this.fail(column, `${quote(id)} is an id that a spreadsheet has rounded. Export the column as text`);
    }
    const width = this.table.source.id_width;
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

  /** A short way to what `inFull` would give, for the usual cell. Any other cell gives NaN. */
  private simple(column: Column, cell: Cell, range: Range): number {
    this.isUsed = true;
    if (typeof cell !== "string" || cell === "") return NaN;
    const state = entry(this.table.numbers, column);
    const value = state.isAsWritten ? state.form.simple(cell) : NaN;
    if (!isWithin(value, range) || (range.whole && !Number.isInteger(value))) return NaN;
    state.sum += value;
    state.bare = range;
    state.take(value);
    return value;
  }

  private inFull(column: Column, cell: Cell, range: Range, ifBlank?: string): string {
    if (cell === "" || textOf(cell) === "" || (ifBlank !== undefined && this.isBlank(column))) {
      if (ifBlank !== undefined) this.table.noteDefault(column, ifBlank);
      if (ifBlank !== undefined && ifBlank !== "0") entry(this.table.numbers, column).take(ifBlank);
      return ifBlank ?? this.accept(column, new Fault("is blank. Expected a number"), "0");
    }
    const digits = this.digitsOf(column, cell, range);
    entry(this.table.numbers, column).take(digits);
    return digits;
  }

  private digitsOf(column: Column, cell: Cell, range: Range): string {
    const text = textOf(cell);
    if (cell instanceof Fault) return this.accept(column, cell, "0");

    const state = entry(this.table.numbers, column);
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
    if (digits === undefined) return this.accept(column, checkNumber(text, digits, range), "0");
    state.sum += Number(digits);
    const display = this.line.displays?.[this.table.header.positions.get(column) ?? -1];
    const mark = digits === text ? display?.currency : currencyOf(text);
    const foreign = mark && state.traits.isAmount && this.table.currencies.fault(mark, this.currency);
    if (foreign) this.fail(column, foreign);
    if (digits !== text && !/\d/.test(text) && !this.isDashNil(column, range)) {
      const advice = `If it is nil, set codes: {${column}: {${quote(text)}: 0}}. If not, give the figure or leave the row out`;
      return this.doubt(column, `${quote(text)} could be nil, or a figure that is missing. ${advice}`, "0");
    }
    if (digits !== text && isPartOfOne(text))
      return this.accept(column, checkNumber(text, digits, range), "0");

    const multiplier = state.multiplier(Number(digits), range, display);
    if (multiplier instanceof Fault) return this.doubt(column, multiplier.message, "0");
    if (!multiplier) return this.accept(column, checkNumber(text, digits, range, column), "0");
    // A scale of 1/12 is held to fifty digits, and 240 months must come to 20 years exactly.
    const scaled = new Decimal(digits).times(multiplier).toSignificantDigits(45).toString();
    return this.accept(column, checkNumber(scaled, scaled, range), "0");
  }

  /** Accountants write a dash for a nil amount, and publishers for a rate that they do not have. */
  private isDashNil(column: Column, range: Range): boolean {
    if (range.ratio) return RATES_THAT_MAY_BE_NIL.includes(column);
    if (column.endsWith("age") || column === "term") return false;
    // In the exits a blank count is the whole record.
    return column !== "count" || Boolean(this.table.shape.amounts);
  }

  date(column: Column): IsoDate | undefined {
    const cell = this.cell(column);
    const form = entry(this.table.dates, column);
    if (cell instanceof Fault) return this.accept(column, cell, undefined);
    const doubt = form.doubt();
    if (doubt) return this.doubt(column, doubt, undefined);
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
    return this.table.columns.get(column)?.(this.line.cells) ?? "";
  }

  private checkName(text: string): string | Fault {
    if (text.startsWith("#") && SPREADSHEET_ERROR.test(text))
      return new Fault(`${quote(text)} is a spreadsheet's error, not a name`);
    if (!this.table.grid.guessedEncoding || !looksGarbled(text)) return parseName(text);
    return new Fault(
      `${quote(text)} is neither UTF-8 nor, it seems, Windows-1252. Name the file's encoding under encoding`,
    );
  }

  /** One setting settles a whole column, so its doubt is reported once. */
  private doubt<Value>(column: Column, message: string, standIn: Value): Value {
    if (!this.table.uncertain.has(column)) this.fail(column, message);
    this.table.uncertain.add(column);
    this.valid = false;
    return standIn;
  }

  private accept<Value>(column: Column, value: Value | Fault, standIn: Value): Value {
    if (!(value instanceof Fault)) return value;
    this.fail(column, value.message);
    return standIn;
  }
}
