import { type Exhibit, exhibitOf, kindAt } from "./exhibit.js";
import { type Decimal, sum, toCents } from "../core/money.js";

interface TotalSettings {
  /** Says where lacking a figure means nil. */
  readonly isNil?: (exhibit: Exhibit, column: string) => boolean;
  /** A row's note names the segments that lack this column, by default the first. */
  readonly mainColumn?: string;
}

/**
 * Like exhibits added up in one currency. A figure that any of them lacks is absent, since a part would pass for
 * the whole.
 */
export function totalOf(
  exhibits: readonly Exhibit[],
  currency: string,
  rateOf: (currency: string) => Decimal | number,
  { isNil = () => false, mainColumn }: TotalSettings = {},
): Exhibit {
  const { id, title, columns, rows } = exhibits[0]!;
  const figureOf = (exhibit: Exhibit, row: string, column: string): Decimal | undefined =>
    exhibit.rows.find(({ id }) => id === row)?.figures[column];
  const counted = (column: string): Exhibit[] => exhibits.filter((one) => !isNil(one, column));
  const lacking = (row: string, column: string): Exhibit[] =>
    counted(column).filter((one) => !figureOf(one, row, column));
  const added = (row: string, column: string): Decimal | undefined =>
    counted(column).length && !lacking(row, column).length
      ? sum(counted(column).map((one) => toCents(figureOf(one, row, column)!.times(rateOf(one.currency!)))))
      : undefined;
  return exhibitOf({
    id,
    title,
    currency,
    columns,
    rows: rows
      .filter((row) => columns.every((column) => kindAt(row, column) === "amount"))
      .map(({ id, label, sums }) => {
        const without = lacking(id, mainColumn ?? columns[0]!.id);
        return {
          id,
          label,
          sums,
          figures: Object.fromEntries(columns.map((column) => [column.id, added(id, column.id)])),
          note: without.length
            ? `Not computed for ${without.map(({ subject }) => subject).join(", ")}`
            : undefined,
        };
      }),
  });
}
