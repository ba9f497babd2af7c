import { type Exhibit, type FigureKind, kindAt } from "../movement/exhibit.js";
import { type Decimal, formatPercent } from "../core/money.js";
import { groupBy } from "../core/records.js";
import { shownAmount } from "./units.js";

export interface ExhibitJson {
  title: string;
  currency: string | null;
  columns: Record<string, { label: string; kind: FigureKind }>;
  /** By row, each column's figure as text, or null where it has none. Ratios are decimals. */
  rows: Record<
    string,
    { label: string; figures: Record<string, string | null>; kind?: FigureKind; total?: true; note?: string }
  >;
  note?: string;
}

/** By id: the total's, and each segment's or currency's. */
export type ExhibitsJson = Record<string, { total?: ExhibitJson; by: Record<string, ExhibitJson> }>;

function exhibitJson({ title, currency, columns, rows, note }: Exhibit): ExhibitJson {
  const entries = rows.map((row) => {
    const figures = columns.map(
      (column) =>
        [
          column.id,
          row.figures[column.id]?.toFixed(kindAt(row, column) === "amount" ? 2 : 6) ?? null,
        ] as const,
    );
    return [
      row.id,
      {
        label: row.label,
        figures: Object.fromEntries(figures),
        ...(row.kind && { kind: row.kind }),
        ...(row.sums && { total: true as const }),
        ...(row.note && { note: row.note }),
      },
    ] as const;
  });
  return {
    title,
    currency: currency ?? null,
    columns: Object.fromEntries(columns.map(({ id, label, kind }) => [id, { label, kind }])),
    rows: Object.fromEntries(entries),
    ...(note && { note }),
  };
}

export function exhibitsJson(exhibits: readonly Exhibit[]): ExhibitsJson {
  return Object.fromEntries(
    [...groupBy(exhibits, ({ id }) => id)].map(([id, own]) => {
      const total = own.find(({ subject }) => subject === undefined);
      const by = own.flatMap((one) =>
        one.subject === undefined ? [] : [[one.subject, exhibitJson(one)] as const],
      );
      return [id, { ...(total && { total: exhibitJson(total) }), by: Object.fromEntries(by) }];
    }),
  );
}

export function exhibitHeading(
  title: string,
  subject: string | undefined,
  currency: string | null | undefined,
): string {
  return `${title}${subject === undefined ? "" : `: ${subject}`}${currency ? `, ${currency}` : ""}`;
}

export function shownFigure(figure: Decimal, kind: FigureKind): string {
  if (kind === "amount") return shownAmount(figure, "cents");
  return kind === "ratio" ? formatPercent(figure) : figure.toFixed();
}
