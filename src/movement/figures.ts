import { type Decimal, ZERO, sum } from "../core/money.js";
import { recordOf } from "../core/records.js";

export const VALUE_PARTS = ["fs", "rc", "vif"] as const;
export const TEMPLATE_COLUMNS = [...VALUE_PARTS, "mcev"] as const;
export const VIF_PARTS = ["pvfp", "tvfog", "fcrc", "crnhr"] as const;
export const COLUMNS = [...TEMPLATE_COLUMNS, ...VIF_PARTS] as const;
export type Column = (typeof COLUMNS)[number];

export function isVifPart(column: Column): boolean {
  return VIF_PARTS.some((part) => part === column);
}

export const COLUMN_WORDING: Readonly<Record<Column, string>> = {
  fs: "Free surplus",
  rc: "Required capital",
  vif: "VIF",
  mcev: "MCEV",
  pvfp: "PVFP",
  tvfog: "TVFOG",
  fcrc: "FCRC",
  crnhr: "CRNHR",
};

/** A value or a movement in whole cents. The three costs within VIF are positive. */
export type FullFigures = Readonly<Record<Column, Decimal>>;

/** A reported segment has only the columns that it was given, and a total those that all its segments have. */
export type Figures = Partial<FullFigures> & Pick<FullFigures, "mcev">;

export function columnsOf(...all: readonly Figures[]): Column[] {
  return COLUMNS.filter((column) => all.every((figures) => figures[column]));
}

export function hasColumns(figures: Figures, columns: readonly Column[]): boolean {
  return columns.every((column) => figures[column]);
}

/** Figures with the columns of some others. */
export function figuresLike<Shape extends Figures>(
  shapes: readonly Shape[],
  amount: (column: Column) => Decimal,
): Shape {
  return recordOf(columnsOf(...shapes), amount) as Shape;
}

export function nilLike<Shape extends Figures>(shape: Shape): Shape {
  return figuresLike([shape], () => ZERO);
}

export function addFigures<Shape extends Figures>(all: readonly Shape[]): Shape {
  return figuresLike(all, (column) => sum(all.map((figures) => figures[column]!)));
}

export function subtractFigures<Shape extends Figures>(after: Shape, before: Shape): Shape {
  return figuresLike([after, before], (column) => after[column]!.minus(before[column]!));
}

export type FiguresText = Partial<Record<Column, string>> & { mcev: string };

/** As JSON and the database take them: text with two decimals. */
export function figuresAsText(figures: FullFigures): Record<Column, string>;
export function figuresAsText(figures: Figures): FiguresText;
export function figuresAsText(figures: Figures): FiguresText {
  return recordOf(columnsOf(figures), (column) => figures[column]!.toFixed(2));
}
