// The currency that a table gives its amounts, by a title, a heading, a column or a sign, against the segment's.
import type { Place } from "../../../core/errors.js";
import { type Problems, quote } from "../../problems.js";
import { COMMON_CODE, CURRENCY_HEADING, canAgree, canMean, isCurrency } from "../../values/currencies.js";
import { wordsOf } from "../../values/units.js";
import { type Grid, type Line, lettersAt, textOf } from "../grid.js";
import { type Header, headingKey } from "../header.js";
import type { TableShape } from "../shape.js";
import type { TableSource } from "../source.js";

interface CheckedTable {
  readonly grid: Grid;
  readonly header: Header;
  readonly shape: TableShape;
  readonly source: TableSource;
  readonly problems: Problems;
  readonly valuedPositions: readonly number[];
  place(row: number): Place;
}

export class CurrencyCheck {
  /** The currency codes and signs that hold for every row, and the place that gives each. */
  readonly #stated: { mark: string; where: string }[] = [];
  #columns: { position: number; heading: string }[] | undefined;
  /** The currencies that rows have had to be in. */
  readonly #expected = new Set<string | undefined>();
  readonly #checked = new Set<string>();
  #last: string | undefined;
  #first: string | undefined;

  constructor(private readonly table: CheckedTable) {}

  noteStated(mark: string | undefined, where: string): void {
    if (mark) this.#stated.push({ mark, where });
  }

  /** Checks the currency of a row that is read. */
  checkRow({ number, cells }: Line, expected: string | undefined): void {
    if (expected !== this.#last || !this.#columns) this.#expected.add((this.#last = expected));
    for (const { position, heading } of (this.#columns ??= this.#currencyColumns(cells))) {
      if (position >= cells.length) break;
      const mark = textOf(cells[position]);
      if (mark === expected) continue;
      const message = mark && this.fault(mark, expected, heading);
      if (message) this.table.problems.add({ ...this.table.place(number), key: heading }, message);
    }
  }

  /** Checks the stated currencies, once the notes below the table are known too. */
  checkStated(): void {
    for (const { mark, where } of this.#stated) {
      for (const expected of this.#expected) {
        const message = this.fault(mark, expected);
        if (message) this.table.problems.add({ file: this.table.grid.name }, `in ${where}, ${message}`);
      }
    }
  }

  /** A column of currencies shows by its heading, or by the code in the first row that is read. */
  #currencyColumns(first: Line["cells"]): { position: number; heading: string }[] {
    const { grid, header, shape, source, valuedPositions } = this.table;
    const ignored = new Set(source.ignore?.map(headingKey));
    if (shape.currency === undefined && !shape.amounts?.length) return [];
    return first.concat(header.line.cells.slice(first.length).map(() => "")).flatMap((cell, position) => {
      const heading = textOf(header.line.cells[position]) || lettersAt(grid, position);
      const isLeftOut = valuedPositions.includes(position) || ignored.has(headingKey(heading));
      const isCurrencies = COMMON_CODE.test(textOf(cell)) || CURRENCY_HEADING.test(wordsOf(heading));
      return isCurrencies && !isLeftOut ? [{ position, heading }] : [];
    });
  }

  /** What is wrong with a currency code or sign, the first time that it is met. `heading` is that of a column of currencies. */
  fault(mark: string, expected: string | undefined, heading?: string): string | undefined {
    if (/\d/.test(mark)) return undefined;
    const key = `${mark} ${expected} ${heading}`;
    if (this.#checked.has(key)) return undefined;
    this.#checked.add(key);
    if (!isCurrency(mark) || this.table.source.ignore?.includes(mark)) return undefined;
    const setting = `ignore: [${quote(heading || mark)}]`;
    if (expected) {
      if (canMean(mark, expected)) return undefined;
      return `${quote(mark)} is not the segment's currency, ${expected}. Give amounts in ${expected}, and other currencies in segments of their own. If these are in ${expected} already, set ${setting}`;
    }
    // Where each row names its segment, each may have its own currency.
    if (this.table.shape.required.includes("segment") || canAgree((this.#first ??= mark), mark))
      return undefined;
    return `${quote(mark)} is another currency than ${quote(this.#first)}, which the table also has. Give every amount in the segment's currency. If they are in it already, set ${setting}`;
  }
}
