import type { Place } from "../errors.js";
import type { IsoDate } from "../model/calendar.js";
import type { DecimalMarks } from "./decimal-mark.js";
import { squash } from "./header.js";
import type { Problems } from "./problems.js";
import { Fault, type Range, parseDate, parseName, parseNumber } from "./values.js";
import { notOneOf } from "./wording.js";

/** What the rows of one table share. */
export interface Sheet<Column extends string> {
  readonly file: string;
  readonly positions: ReadonlyMap<Column, number>;
  readonly problems: Problems;
  readonly decimalMarks: DecimalMarks | undefined;
  /** A million policies have only a few thousand dates, and parsing one is slow. */
  readonly dates: Map<string, IsoDate | Fault>;
}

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

/**
 * One row of a table. A bad cell is reported and gives a stand-in value, so that the rest of the row is still
 * checked; the row is then no longer `valid`.
 */
export class Row<Column extends string> {
  valid = true;

  constructor(
    readonly number: number,
    private readonly cells: readonly string[],
    private readonly sheet: Sheet<Column>,
  ) {}

  place(column?: Column): Place {
    return { file: this.sheet.file, row: this.number, ...(column && { key: column }) };
  }

  fail(column: Column | undefined, message: string): void {
    this.valid = false;
    this.sheet.problems.add(this.place(column), message);
  }

  hasColumn(column: Column): boolean {
    return this.sheet.positions.has(column);
  }

  text(column: Column): string {
    const position = this.sheet.positions.get(column);
    return position === undefined ? "" : (this.cells[position]?.trim() ?? "");
  }

  isBlank(column: Column): boolean {
    return this.text(column) === "";
  }

  name(column: Column): string {
    return this.accept(column, parseName(this.text(column)), "");
  }

  /** A number as exact decimal text. */
  decimal(column: Column, range: Range, ifBlank?: string): string {
    const text = this.text(column);
    if (text === "") return ifBlank ?? this.accept(column, new Fault("is blank. Expected a number"), "0");
    const digits = this.sheet.decimalMarks?.read(text, () => this.place(column)) ?? text;
    return this.accept(column, parseNumber(digits, range), "0");
  }

  float(column: Column, range: Range): number {
    return Number(this.decimal(column, range));
  }

  date(column: Column): IsoDate | undefined {
    const text = this.text(column);
    let date = this.sheet.dates.get(text);
    if (!date) this.sheet.dates.set(text, (date = parseDate(text)));
    return this.accept<IsoDate | undefined>(column, date, undefined);
  }

  choice<Value extends string>(column: Column, choices: Choices<Value>): Value {
    const text = this.text(column);
    const value = choices.find(text) ?? new Fault(notOneOf(text, choices.what, choices.names));
    return this.accept(column, value, choices.names[0]);
  }

  private accept<Value>(column: Column, value: Value | Fault, standIn: Value): Value {
    if (!(value instanceof Fault)) return value;
    this.fail(column, value.message);
    return standIn;
  }
}
