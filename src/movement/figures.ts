// The figures of a row and of a table, and how they add up under a template.
import { type Decimal, ZERO, sum } from "../core/money.js";
import { recordOf } from "../core/records.js";
import {
  type Template,
  type TemplateColumn,
  type TemplateRow,
  balanceRow,
  bodyRows,
  columnIn,
  mainColumn,
  rowIn,
  takesSteps,
} from "./template.js";

/** A row's figures by column. An absent figure does not apply or was not worked out, which is not the same as nil. */
export type RowFigures = Readonly<Partial<Record<string, Decimal>>>;

/** A table's figures by row. */
export type TableFigures<Shape extends RowFigures = RowFigures> = Readonly<Record<string, Shape>>;

/** Figures for the columns that all the `shapes` have, since a part would otherwise pass for the whole. */
export function figuresLike<Shape extends RowFigures>(
  shapes: readonly Shape[],
  amount: (column: string) => Decimal,
): Shape {
  const shared = Object.keys(shapes[0]!).filter((column) => shapes.every((figures) => figures[column]));
  return recordOf(shared, amount) as Shape;
}

export const hasColumns = (figures: RowFigures, columns: readonly string[]): boolean =>
  columns.every((column) => figures[column]);

export const nilLike = <Shape extends RowFigures>(shape: Shape): Shape => figuresLike([shape], () => ZERO);

export const isNilRow = (figures: RowFigures): boolean =>
  Object.values(figures).every((one) => !one || one.isZero());

export function addFigures<Shape extends RowFigures>(all: readonly Shape[]): Shape {
  return figuresLike(all, (column) => sum(all.map((figures) => figures[column]!)));
}

export function subtractFigures<Shape extends RowFigures>(after: Shape, before: Shape): Shape {
  return figuresLike([after, before], (column) => after[column]!.minus(before[column]!));
}

export type FiguresAsText<Shape extends RowFigures = RowFigures> = {
  -readonly [Column in keyof Shape]: string;
};

/** Amounts as text with two decimals, since a JSON number cannot hold every cent. */
export function figuresAsText<Shape extends RowFigures>(figures: Shape): FiguresAsText<Shape> {
  const columns = Object.keys(figures).filter((column) => figures[column]);
  return recordOf(columns, (column) => figures[column]!.toFixed(2)) as FiguresAsText<Shape>;
}

/** A figure as it counts in a sum across the row. */
export const signed = (figures: RowFigures, { id, isCost }: TemplateColumn): Decimal =>
  isCost ? figures[id]!.negated() : figures[id]!;

/** Works out each column that is a sum, where the row has all its parts. */
export function castColumns<Shape extends RowFigures>(template: Template, figures: Shape): Shape {
  const cast: Record<string, Decimal | undefined> = { ...figures };
  for (const { id, sums } of template.columns)
    if (sums && hasColumns(cast, sums))
      cast[id] = sum(sums.map((part) => signed(cast, columnIn(template, part))));
  return cast as Shape;
}

/** A whole table, from the rows that are not subtotals. */
export function castRows<Shape extends RowFigures>(
  template: Template,
  entered: (row: TemplateRow) => Shape,
): TableFigures<Shape> {
  const lines: Record<string, Shape> = {};
  for (const row of bodyRows(template))
    lines[row.id] = row.sums ? addFigures(row.sums.map((part) => lines[part]!)) : entered(row);
  return lines;
}

/** A whole table, from its opening value and its steps. A step on a row that takes none would be lost, so it is refused. */
export function castSteps<Shape extends RowFigures>(
  template: Template,
  opening: Shape,
  steps: readonly { readonly row: string; readonly figures: Shape }[],
): TableFigures<Shape> {
  const stray = steps.find(({ row }) => !takesSteps(rowIn(template, row)));
  if (stray) throw new Error(`the row ${stray.row} of the template ${template.id} takes no steps`);
  return castRows(template, ({ id, role }) =>
    role === "opening"
      ? opening
      : addFigures([
          nilLike(opening),
          ...steps.filter(({ row }) => row === id).map(({ figures }) => figures),
        ]),
  );
}

export const addTables = <Shape extends RowFigures>(
  template: Template,
  all: readonly TableFigures<Shape>[],
): TableFigures<Shape> => castRows(template, ({ id }) => addFigures(all.map((lines) => lines[id]!)));

export const balanceOf = <Shape extends RowFigures>(
  template: Template,
  lines: TableFigures<Shape>,
  end: "opening" | "closing",
): Shape => lines[balanceRow(template, end).id]!;

export const mainFigure = (template: Template, figures: RowFigures): Decimal =>
  figures[mainColumn(template).id]!;

/** A row as a share of the opening value, not annualised. The share means nothing unless that value is positive. */
export function returnOnOpening(template: Template, lines: TableFigures, row: string): Decimal | null {
  const opening = mainFigure(template, balanceOf(template, lines, "opening"));
  return opening.gt(0) ? mainFigure(template, lines[row]!).div(opening) : null;
}
