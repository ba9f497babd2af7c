// "1,234" and "01/02/2026" can each be read two ways. A column's other cells usually rule one out.
import {
  DECIMAL_MARKS,
  type DecimalMark,
  PLAIN_NUMBER,
  plainNumber,
  simpleNumber,
} from "../../values/numbers.js";
import { quote } from "../../problems.js";
import { type Cell, type Grid } from "../grid.js";
import type { TableSource } from "../source.js";

interface ExampleCell {
  readonly row: number;
  readonly text: string;
}

const FORM_WORDING: Readonly<Record<string, string>> = {
  comma: "decimal comma",
  day_first: "day first",
  month_first: "month first",
  year_first: "year first",
};

export abstract class ColumnForm<Form extends string> {
  protected readonly ruledOut = new Map<Form, ExampleCell>();
  #hasTwoReadings = false;
  #isNeeded = false;

  constructor(
    protected readonly forms: readonly Form[],
    /** The setting that settles an ambiguous column. */
    readonly advice: string,
  ) {}

  protected abstract readIn(text: string, form: Form): string | undefined;
  /** Whether a cell is sure to say nothing new. Nearly all are, so this is quick. */
  protected abstract isRoutine(text: string): boolean;
  /** The form to take where the column itself leaves several. */
  protected abstract preferred(text: string): Form | undefined;

  get left(): Form[] {
    return this.forms.filter((form) => !this.ruledOut.has(form));
  }

  /** Whether later cells could change how one already seen is read. */
  get isInDoubt(): boolean {
    return this.#hasTwoReadings && this.left.length > 1;
  }

  observe(cell: Cell | undefined, row: number): void {
    if (typeof cell !== "string" || this.isRoutine(cell)) return;
    const text = cell.trim();
    const readings = this.forms.map((form) => this.readIn(text, form));
    const distinct = new Set(readings.filter(Boolean)).size;
    this.#hasTwoReadings ||= distinct > 1;
    this.#isNeeded ||= distinct > 0;
    this.forms.forEach((form, index) => {
      if (distinct && !readings[index] && !this.ruledOut.has(form)) this.ruledOut.set(form, { row, text });
    });
  }

  /** What a cell can mean in this column: nothing, one thing, or several. */
  readings(text: string): string[] {
    const { left } = this;
    const open = left.length ? left : this.forms;
    const all = [...new Set(open.flatMap((form) => this.readIn(text, form) ?? []))];
    // A column in two forms is reported as such, and not cell by cell.
    if (all.length < 2 || !left.length) return all.slice(0, 1);
    const preferred = this.preferred(text);
    const reading = preferred && open.includes(preferred) && this.readIn(text, preferred);
    return reading ? [reading] : all;
  }

  /** The form that was taken, where the column's cells would read otherwise in another. */
  notes(): string[] {
    const { left } = this;
    return left.length === 1 && left[0] !== "point" && this.#isNeeded ? [FORM_WORDING[left[0]!]!] : [];
  }

  conflict(): { row: number; message: string } | undefined {
    if (this.left.length) return undefined;
    const sightings = [...this.ruledOut.values()].sort((a, b) => a.row - b.row);
    const [first, last] = [sightings[0]!, sightings.at(-1)!];
    const message = `${quote(last.text)} is in another form than ${quote(first.text)} in row ${first.row}. Use one throughout`;
    return { row: last.row, message };
  }
}

export class NumberForm extends ColumnForm<DecimalMark> {
  #isPoint = false;

  constructor(
    source: TableSource,
    private readonly grid: Grid,
    /** Every column of numbers in the table. */
    private readonly neighbours: readonly NumberForm[],
  ) {
    super(source.decimal ? [source.decimal] : DECIMAL_MARKS, "Set decimal: point or decimal: comma");
  }

  /** Whether text in the plain form of -1234.56 means just that. */
  isPlain(text: string): boolean {
    return this.#takesPoints(text) && PLAIN_NUMBER.test(text);
  }

  /** The value of a cell that needs no closer look, or else NaN. */
  simple(text: string): number {
    return this.#takesPoints(text) ? simpleNumber(text) : NaN;
  }

  #takesPoints(text: string): boolean {
    this.#isPoint ||=
      this.forms.length === 1
        ? this.forms[0] === "point"
        : this.ruledOut.size > 0 && this.ruledOut.has("comma");
    return this.#isPoint || !text.includes(".");
  }

  protected readIn(text: string, mark: DecimalMark): string | undefined {
    return plainNumber(text, mark);
  }

  protected isRoutine(text: string): boolean {
    return text === "" || this.simple(text) >= 0 || this.isPlain(text);
  }

  protected preferred(text: string): DecimalMark | undefined {
    const shown = new Set(this.neighbours.flatMap(({ left }) => (left.length === 1 ? left : [])));
    // Money that carries its symbol is not written to three decimal places.
    const asThousands = text.includes(",") ? "point" : "comma";
    if (shown.size === 0) return this.grid.usualMark ?? (/\p{Sc}/u.test(text) ? asThousands : undefined);
    return shown.size === 1 ? [...shown][0] : undefined;
  }
}
