import type { Place } from "../../core/errors.js";
import type { ExactSums } from "../../core/exact.js";
import { ownMember } from "../../core/records.js";
import { type Problems, quote } from "../problems.js";
import { currenciesIn, statedCurrency } from "../values/currencies.js";
import { statesUnit } from "../values/units.js";
import { CurrencyCheck } from "./checks/currency.js";
import { UnheadedColumns } from "./checks/stray-cells.js";
import { DateForm } from "./columns/date-form.js";
import { NumberForm } from "./columns/forms.js";
import { NumberColumn } from "./columns/number-column.js";
import { type Cell, type Grid, type Line, filledTexts, textOf } from "./grid.js";
import type { Header } from "./header.js";
import { TableLog } from "./log.js";
import { Selection } from "./selection.js";
import { type TableShape, allColumns } from "./shape.js";
import type { TableSource } from "./source.js";

/** The most titles and notes that are kept, so that a file of nothing but notes is still read quickly. */
const MOST_STATEMENTS = 200;

export class OpenTable {
  readonly columns = new Map<string, (cells: readonly Cell[]) => Cell | undefined>();
  readonly numbers = new Map<string, NumberColumn>();
  readonly dates = new Map<string, DateForm>();
  readonly uncertain = new Set<string>();
  readonly log: TableLog;
  readonly selection: Selection;
  readonly currencies: CurrencyCheck;
  readonly unheaded: UnheadedColumns;
  readonly defaults = new Map<string, { value: string; rows: number }>();
  /** Control totals that the table's own reader keeps, by name. */
  readonly ownTotals = new Map<string, ExactSums>();
  /** The column that tells one row from another. */
  readonly key: string;
  readonly #statements = new Set<string>();

  constructor(
    readonly grid: Grid,
    readonly source: TableSource,
    readonly shape: TableShape,
    readonly header: Header,
    readonly problems: Problems,
  ) {
    this.log = new TableLog(source.sheet ? `${source.named}, sheet ${grid.sheet}` : source.named);
    this.key = shape.required.find((column) => column !== "segment")!;
    this.selection = new Selection(source, grid, header);
    this.currencies = new CurrencyCheck(this);
    this.unheaded = new UnheadedColumns(grid, header);
    for (const column of allColumns(shape)) this.#addColumn(column);
    const summed: readonly string[] = shape.summed ?? ["count", ...(shape.amounts ?? [])];
    const neighbours: NumberForm[] = [];
    for (const column of shape.numbers) {
      const form = new NumberForm(source, grid, neighbours);
      if (header.positions.has(column)) neighbours.push(form);
      const traits = {
        isAmount: Boolean(shape.amounts?.includes(column)),
        isSummed: summed.includes(column),
        scaleSetting: shape.scaleSetting,
      };
      this.numbers.set(column, new NumberColumn(column, form, ownMember(source.scale, column), traits));
    }
    for (const column of shape.dates ?? [])
      this.dates.set(column, new DateForm(source, grid, shape.nearYear));
    this.#noteHead();
  }

  get weighted(): string[] {
    const isGiven = (column: string): boolean => this.columns.has(column);
    return isGiven("count") ? (this.shape.perPolicy?.filter(isGiven) ?? []) : [];
  }

  /** The places of the columns that the value is worked from. */
  get valuedPositions(): number[] {
    return [...this.header.positions].flatMap(([column, position]) =>
      this.shape.labels?.includes(column) ? [] : position,
    );
  }

  heading(column: string): string {
    return ownMember(this.source.columns, column) ?? column;
  }

  place(row: number, column?: string): Place {
    return {
      ...(this.grid.placeOf?.(row) ?? { file: this.grid.name, row }),
      ...(column && { key: this.heading(column) }),
    };
  }

  noteDefault(column: string, value: string): void {
    const used = this.defaults.get(column);
    if (used) used.rows++;
    else this.defaults.set(column, { value, rows: 1 });
  }

  /** Notes a unit that is stated for one column alone. */
  noteUnit(column: string, unit: string): void {
    if (!unit) return;
    this.numbers.get(column)?.noteUnit(unit);
    this.#noteCurrencyOf(column, unit);
  }

  /** Notes a title or a note, which may state the unit or the currency of the whole table. */
  noteStatement(text: string, mayGiveCurrency: boolean = true): void {
    if (!text || this.#statements.has(text) || this.#statements.size > MOST_STATEMENTS) return;
    const hasUnit = statesUnit(text);
    const currency = mayGiveCurrency && this.shape.amounts?.length ? statedCurrency(text) : undefined;
    if (hasUnit || currency) this.#statements.add(text);
    this.currencies.noteStated(currency, quote(text));
    for (const [column, state] of hasUnit ? this.numbers : [])
      if (this.header.positions.has(column)) state.noteStatement(text);
  }

  forms(): { column: string; form: NumberForm | DateForm; position: number }[] {
    const all = [
      ...[...this.numbers].map(([column, { form }]) => ({ column, form })),
      ...[...this.dates].map(([column, form]) => ({ column, form })),
    ];
    return all.flatMap((one) =>
      this.header.positions.has(one.column)
        ? [{ ...one, position: this.header.positions.get(one.column)! }]
        : [],
    );
  }

  observe(lines: readonly Line[]): void {
    for (const { form, position } of this.forms()) {
      for (const { number, cells } of lines) form.observe(cells[position], number);
    }
  }

  #noteCurrencyOf(column: string, text: string): void {
    if (this.shape.amounts?.includes(column))
      this.currencies.noteStated(currenciesIn(text)[0], `the heading of ${this.heading(column)}`);
  }

  #noteHead(): void {
    const { grid, header, shape, source } = this;
    const titles = grid.head.filter(({ number }) => number < header.line.number);
    const corner = header.line.cells[header.positions.get(shape.labelColumn ?? "") ?? -1];
    for (const line of titles) this.noteLine(line);
    for (const text of [textOf(corner), grid.sheet ?? "", ...(grid.statements ?? [])])
      this.noteStatement(text);
    for (const [column, position] of header.positions) {
      this.noteUnit(column, header.units.get(column) ?? "");
      if (!ownMember(source.columns, column)) continue;
      this.numbers.get(column)?.noteHeading(textOf(header.line.cells[position]));
      this.#noteCurrencyOf(column, textOf(header.line.cells[position]));
    }
  }

  /** A statement may fill one cell, or run over several, as "Currency:" and "USD" do. */
  noteLine({ cells }: Line): void {
    const texts = filledTexts(cells);
    for (const text of texts) this.noteStatement(text);
    if (texts.length === 2 && !texts.some(statesUnit)) this.noteStatement(texts.join(" "));
  }

  #addColumn(column: string): void {
    const [fixed, position] = [ownMember(this.source.fixed, column), this.header.positions.get(column)];
    const given = Object.entries(ownMember(this.source.codes, column) ?? {});
    // Codes that differ only in their case stay apart.
    const codes = new Map([...given.map(([code, value]) => [code.toLowerCase(), value] as const), ...given]);
    if (fixed !== undefined) this.columns.set(column, () => fixed);
    else if (position === undefined) return;
    else if (codes.size) {
      this.columns.set(column, (cells) => {
        const text = textOf(cells[position]);
        return codes.get(text) ?? codes.get(text.toLowerCase()) ?? cells[position];
      });
    } else this.columns.set(column, (cells) => cells[position]);
  }
}
