// The currency that a table gives its amounts, by a title, a heading, a column or a sign, against the segment's.
import { COMMON_CODE, canAgree, canMean, isCurrency } from "../../values/currencies.js";
import { wordsOf } from "../../values/units.js";
import { quote } from "../../wording.js";
import { type Line, lettersAt, textOf } from "../grid.js";
import { squash } from "../header.js";
import type { Sheet } from "../sheet.js";

export const CURRENCY_HEADING = /\b(currency|ccy|curr?|cury|wahrung|waehrung|devise|valuta|moneda|divisa)\b/;

export class CurrencyCheck {
  /** The marks that hold for every row, and the place that gives each. */
  readonly #stated: { mark: string; where: string }[] = [];
  #columns: { position: number; heading: string }[] | undefined;
  /** The currencies that rows have had to be in. */
  readonly #expected = new Set<string | undefined>();
  readonly #judged = new Set<string>();
  #last: string | undefined;
  #first: string | undefined;

  constructor(private readonly sheet: Sheet<string>) {}

  noteStated(mark: string | undefined, where: string): void {
    if (mark) this.#stated.push({ mark, where });
  }

  /** For each row that is read. */
  checkRow({ number, cells }: Line, expected: string | undefined): void {
    if (expected !== this.#last || !this.#columns) this.#expected.add((this.#last = expected));
    for (const { position, heading } of (this.#columns ??= this.#currencyColumns(cells))) {
      if (position >= cells.length) break;
      const mark = textOf(cells[position]);
      if (mark === expected) continue;
      const message = mark && this.fault(mark, expected, heading);
      if (message) this.sheet.problems.add({ ...this.sheet.place(number), key: heading }, message);
    }
  }

  /** Once the notes below the table are known too. */
  checkStated(): void {
    for (const { mark, where } of this.#stated) {
      for (const expected of this.#expected) {
        const message = this.fault(mark, expected);
        if (message) this.sheet.problems.add({ file: this.sheet.grid.name }, `in ${where}, ${message}`);
      }
    }
  }

  /** A column of currencies shows by its heading, or by the code in the first row that is read. */
  #currencyColumns(first: Line["cells"]): { position: number; heading: string }[] {
    const { grid, header, shape, source, valuedPositions } = this.sheet;
    const ignored = new Set(source.ignore?.map(squash));
    if (shape.currency === undefined && !shape.amounts?.length) return [];
    return first.concat(header.line.cells.slice(first.length).map(() => "")).flatMap((cell, position) => {
      const heading = textOf(header.line.cells[position]) || lettersAt(grid, position);
      const isLeftOut = valuedPositions.includes(position) || ignored.has(squash(heading));
      const isCurrencies = COMMON_CODE.test(textOf(cell)) || CURRENCY_HEADING.test(wordsOf(heading));
      return isCurrencies && !isLeftOut ? [{ position, heading }] : [];
    });
  }

  /** What is wrong with a mark, the first time that it is met. `heading` is that of a column of currencies. */
  fault(mark: string, expected: string | undefined, heading?: string): string | undefined {
    if (/\d/.test(mark)) return undefined;
    const key = `${mark} ${expected} ${heading}`;
    if (this.#judged.has(key)) return undefined;
    this.#judged.add(key);
    if (!isCurrency(mark) || this.sheet.source.ignore?.includes(mark)) return undefined;
    const setting = `ignore: [${quote(heading || mark)}]`;
    if (expected) {
      if (canMean(mark, expected)) return undefined;
      return `${quote(mark)} is not the segment's currency, ${expected}. Give amounts in ${expected}, and other currencies in segments of their own. If these are in ${expected} already, set ${setting}`;
    }
    // Where each row names its segment, each may have its own currency.
    if (this.sheet.shape.required.includes("segment") || canAgree((this.#first ??= mark), mark))
      return undefined;
    return `${quote(mark)} is another currency than ${quote(this.#first)}, which the table also has. Give every amount in the segment's currency. If they are in it already, set ${setting}`;
  }
}
