// A template filled in for one segment or for the total, and the entries that it is stored and compared as.
import type { Decimal } from "../core/money.js";
import { groupBy, ownMember, recordOf } from "../core/records.js";
import type { RowFigures, TableFigures } from "./figures.js";
import type { Template } from "./template.js";

/** A null member holds what belongs to no member of that dimension. */
export type Dimensions = Readonly<Record<string, string | null>>;

/** Where in a statement some figures stand. */
export interface Place {
  readonly row: string;
  /** Absent for the row as a whole. */
  readonly step?: string | undefined;
  /** Absent for the segment as a whole. */
  readonly dimensions?: Dimensions | undefined;
}

export interface Detail extends Place {
  readonly figures: RowFigures;
}

export interface StatementStep<Shape extends RowFigures = RowFigures> {
  readonly id: string;
  readonly row: string;
  readonly label: string;
  readonly commentary?: string | undefined;
  readonly figures: Shape;
}

export interface StatementHeading {
  readonly template: Template;
  /** Absent for the total. The tests of a currency's scenarios have that currency here. */
  readonly segment?: string | undefined;
  readonly currency?: string | undefined;
  /** Whether this is a foreign segment's second statement, in the close's currency. */
  readonly isConverted?: boolean | undefined;
}

export interface Statement extends StatementHeading {
  readonly lines: TableFigures;
  readonly steps?: readonly StatementStep[] | undefined;
  /** Figures by dimension, and those about the steps of another statement. */
  readonly details?: readonly Detail[] | undefined;
}

/** One amount of a result. */
export interface Entry extends Place {
  readonly template: string;
  readonly segment: string | undefined;
  readonly isConverted: boolean;
  readonly column: string;
  readonly amount: Decimal;
}

export type PlacedAmount = Place & Pick<Entry, "column" | "amount">;

/** In the template's order: each row and then its steps, and after them all the details. */
export function entriesOf({
  template,
  segment,
  isConverted = false,
  lines,
  steps = [],
  details = [],
}: Statement): Entry[] {
  const rows = template.rows.flatMap(({ id: row }): Detail[] => [
    { row, figures: ownMember(lines, row) ?? {} },
    ...steps.filter((step) => step.row === row).map(({ id, figures }) => ({ row, step: id, figures })),
  ]);
  return [...rows, ...details].flatMap(({ row, step, dimensions, figures }) =>
    template.columns.flatMap(({ id: column }) => {
      const amount = ownMember(figures, column);
      return amount
        ? [{ template: template.id, segment, isConverted, row, step, dimensions, column, amount }]
        : [];
    }),
  );
}

/** The reverse of `entriesOf`. An amount outside the template would be hashed and shown nowhere, so it is refused. */
export function statementFrom(
  heading: StatementHeading,
  stepHeadings: readonly Omit<StatementStep, "figures">[],
  amounts: readonly PlacedAmount[],
): Statement {
  const { id, rows, columns } = heading.template;
  const [rowIds, columnIds] = [new Set(rows.map((row) => row.id)), columns.map((column) => column.id)];
  const keyOf = ({ row, step, dimensions }: Place): string => JSON.stringify([row, step, dimensions]);
  const places = new Map<string, Detail>();
  for (const [key, all] of groupBy(amounts, keyOf)) {
    const { row, step, dimensions } = all[0]!;
    const figures = columnIds.flatMap((column) => all.filter((one) => one.column === column));
    if (!rowIds.has(row) || new Set(figures.map(({ column }) => column)).size < all.length)
      throw new Error(`the entries at ${key} do not fit the template ${id}`);
    places.set(key, {
      row,
      step,
      dimensions,
      figures: Object.fromEntries(figures.map((one) => [one.column, one.amount])),
    });
  }
  const take = (place: Place): RowFigures => {
    const figures = places.get(keyOf(place))?.figures ?? {};
    places.delete(keyOf(place));
    return figures;
  };
  const lines = recordOf([...rowIds], (row) => take({ row }));
  const steps = stepHeadings.map((step) => ({ ...step, figures: take({ row: step.row, step: step.id }) }));
  return { ...heading, lines, steps, details: [...places.values()] };
}
