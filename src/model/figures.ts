import { type Decimal, ZERO, sum } from "./money.js";
import { recordOf } from "./records.js";

export const TEMPLATE_COLUMNS = ["fs", "rc", "vif", "mcev"] as const;
export const VIF_PARTS = ["pvfp", "tvfog", "fcrc", "crnhr"] as const;
export const COLUMNS = [...TEMPLATE_COLUMNS, ...VIF_PARTS] as const;
export type Column = (typeof COLUMNS)[number];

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
export type Figures = Readonly<Record<Column, Decimal>>;

export const NIL: Figures = recordOf(COLUMNS, () => ZERO);

export function addFigures(all: readonly Figures[]): Figures {
  return recordOf(COLUMNS, (column) => sum(all.map((figures) => figures[column])));
}

export function subtractFigures(after: Figures, before: Figures): Figures {
  return recordOf(COLUMNS, (column) => after[column].minus(before[column]));
}

/** As JSON and the database take them: text with two decimals. */
export function figuresAsText(figures: Figures): Record<Column, string> {
  return recordOf(COLUMNS, (column) => figures[column].toFixed(2));
}
