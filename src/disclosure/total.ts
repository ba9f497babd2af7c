import { type Exhibit, exhibitOf, kindAt } from "../model/exhibit.js";
import { type Decimal, sum, toCents } from "../model/money.js";

/**
 * Like exhibits added up in one currency. A figure that any of them lacks is absent, since a part would pass for
 * the whole. `isNil` says where lacking one means nil.
 */
export function totalOf(
  exhibits: readonly Exhibit[],
  currency: string,
  rateOf: (currency: string) => Decimal | number,
  isNil: (exhibit: Exhibit, column: string) => boolean = () => false,
): Exhibit {
  const { id, title, columns, rows } = exhibits[0]!;
  return exhibitOf({
    id,
    title,
    currency,
    columns,
    rows: rows
      .filter((row) => columns.every((column) => kindAt(row, column) === "amount"))
      .map(({ id, label, sums }) => {
        const figures = columns.map(({ id: column }): [string, Decimal | undefined] => {
          const parts = exhibits
            .filter((one) => !isNil(one, column))
            .map((one) =>
              one.rows.find((row) => row.id === id)?.figures[column]?.times(rateOf(one.currency!)),
            );
          return [
            column,
            parts.length && parts.every((part) => part !== undefined) ? sum(parts.map(toCents)) : undefined,
          ];
        });
        return {
          id,
          label,
          sums,
          figures: Object.fromEntries(figures),
          note: figures.some(([, figure]) => figure) ? undefined : "Not computed for every segment",
        };
      }),
  });
}
