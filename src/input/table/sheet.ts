// What the rows of one table share: where each column is, and what is known of its form.
import type { ExactSums } from "../../model/exact.js";
import { Unreadable } from "../files.js";
import { CURRENCY } from "../numbers.js";
import type { Problems } from "../problems.js";
import { notOneOf } from "../wording.js";
import { DateForm, NumberForm } from "./forms.js";
import { type Cell, type Grid, type Line, textOf } from "./grid.js";
import { type Header, allColumns, settingFor, squash } from "./header.js";
import { TableLog } from "./log.js";
import { NumberColumn } from "./number-column.js";
import type { Shape } from "./open.js";
import type { TableSource } from "./source.js";

export interface TableShape<Column extends string> extends Shape<Column> {
  readonly numbers: readonly Column[];
  /** The numbers that are money, which a title such as "EUR thousands" speaks of. */
  readonly amounts?: readonly Column[];
  readonly dates?: readonly Column[];
  /** The year that settles the century of a two-digit one. */
  readonly nearYear?: number | undefined;
  /** What to say of a column that is in thousands or the like, where `scale` is not the way. */
  readonly scaleAdvice?: string;
  /** The currency that the amounts must be in. */
  readonly currency?: string | undefined;
  /** The numbers that have a control total. By default they are the amounts and `count`. */
  readonly summed?: readonly Column[];
}

const HARMLESS_UNIT = new RegExp(
  `^(in )?(-|#|${CURRENCY}|decimal|number|no\\.?|count|units?|amount|p\\.?a\\.?|net)$`,
  "iu",
);

const MULTIPLE = "(?:[Tt]housand|[Mm]illion|[Bb]illion)s?";
const SCALE_IN_TITLE = new RegExp(
  `(?<!\\p{L})(?:${CURRENCY} ?(?:k|mn?|mln|[Mm]io|bn|['’]?000s?|${MULTIPLE})|[Ii]n ${MULTIPLE}|[kmT](?:EUR|USD|GBP|CHF))(?![\\p{L}\\d])`,
  "u",
);

/** What a title, or the corner of the header, says that the amounts are in. */
function scaleInTitle(
  { head }: Grid,
  { line, positions }: Header<string>,
  stub: string | undefined,
): string | undefined {
  const titles = head.filter(({ number }) => number < line.number).flatMap(({ cells }) => cells);
  return SCALE_IN_TITLE.exec(
    [...titles, line.cells[positions.get(stub ?? "") ?? -1]].map(textOf).join("\n"),
  )?.[0];
}

/** Anything else, such as "%", "EUR m" or a term in months, is not passed over. */
function isHarmless(unit: string, column: string): boolean {
  return (
    HARMLESS_UNIT.test(unit) ||
    (column.includes("month") ? /^(in )?months?$/i : /^(in )?(years?|yrs?)$/i).test(unit)
  );
}

export class Sheet<Column extends string> {
  readonly columns = new Map<Column, (cells: readonly Cell[]) => Cell | undefined>();
  readonly numbers = new Map<Column, NumberColumn>();
  readonly dates = new Map<Column, DateForm>();
  readonly doubted = new Set<Column>();
  readonly log: TableLog;
  readonly defaults = new Map<Column, { value: string; rows: number }>();
  /** Control totals that the table's own reader keeps, by name. */
  readonly ownTotals = new Map<string, ExactSums>();
  /** The column that tells one row from another. */
  readonly key: Column;
  readonly #filters: { position: number; values: Set<string> }[];

  constructor(
    readonly grid: Grid,
    readonly source: TableSource,
    readonly shape: TableShape<Column>,
    readonly header: Header<Column>,
    readonly problems: Problems,
  ) {
    this.log = new TableLog(source.sheet ? `${source.named}, sheet ${grid.sheet}` : source.named);
    for (const column of allColumns(shape)) this.#addColumn(column);
    const summed: readonly string[] = shape.summed ?? ["count", ...(shape.amounts ?? [])];
    const neighbours: NumberForm[] = [];
    for (const column of shape.numbers) {
      const form = new NumberForm(source, grid, neighbours);
      if (header.positions.has(column)) neighbours.push(form);
      this.numbers.set(
        column,
        new NumberColumn(form, settingFor(source.scale, column), summed.includes(column)),
      );
    }
    for (const column of shape.dates ?? [])
      this.dates.set(column, new DateForm(source, grid, shape.nearYear));
    const stated = scaleInTitle(grid, header, shape.stub) ?? "";
    for (const column of shape.amounts ?? []) this.noteUnit(column, stated);
    for (const [column, unit] of header.units) this.noteUnit(column, unit);
    this.key = shape.required.find((column) => column !== "segment")!;
    this.#filters = Object.entries(source.where ?? {}).map(([name, values]) => ({
      position: this.#positionOf(name),
      values: new Set(values),
    }));
  }

  /** A column as the user's file names it. */
  heading(column: Column): string {
    return settingFor(this.source.columns, column) ?? column;
  }

  noteDefault(column: Column, value: string): void {
    const used = this.defaults.get(column);
    if (used) used.rows++;
    else this.defaults.set(column, { value, rows: 1 });
  }

  scaleAdvice(column: Column): string {
    return this.shape.scaleAdvice ?? `Say what to multiply it by, as in scale: {${column}: 1000}`;
  }

  noteUnit(column: Column, unit: string): void {
    const state = this.numbers.get(column);
    if (state && unit && !isHarmless(unit, column)) state.unit = unit;
  }

  isSelected({ cells }: Line): boolean {
    return this.#filters.every(({ position, values }) =>
      values.has(textOf(cells[position]).normalize("NFC")),
    );
  }

  forms(): { column: Column; form: NumberForm | DateForm; position: number }[] {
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

  #addColumn(column: Column): void {
    const [fixed, position] = [settingFor(this.source.fixed, column), this.header.positions.get(column)];
    const codes = new Map(Object.entries(settingFor(this.source.codes, column) ?? {}));
    if (fixed !== undefined) this.columns.set(column, () => fixed);
    else if (position === undefined) return;
    else if (codes.size)
      this.columns.set(column, (cells) => codes.get(textOf(cells[position])) ?? cells[position]);
    else this.columns.set(column, (cells) => cells[position]);
  }

  #positionOf(name: string): number {
    const headings = this.header.line.cells.map(textOf);
    const position =
      this.header.positions.get(name as Column) ??
      headings.findIndex((heading) => squash(heading) === squash(name));
    if (position >= 0) return position;
    throw new Unreadable(
      `under where, ${notOneOf(name, `a column of ${this.grid.name}`, headings.filter(Boolean))}`,
      this.source.origin,
    );
  }
}
