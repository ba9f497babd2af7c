// A table of figures beside the movement. Every one is stored, verified and shown in the same way.
import { Decimal, toCents } from "../core/money.js";

/** A ratio is shown as a percentage. */
export type FigureKind = "amount" | "ratio" | "number";

export interface ExhibitColumn {
  readonly id: string;
  readonly label: string;
  readonly kind: FigureKind;
}

export interface ExhibitRow {
  readonly id: string;
  readonly label: string;
  /** By column. One that is absent does not apply or cannot be computed, which is not the same as nil. */
  readonly figures: Readonly<Partial<Record<string, Decimal>>>;
  /** Where it is not its columns'. */
  readonly kind?: FigureKind | undefined;
  /** The rows that it is the sum of. */
  readonly sums?: readonly string[] | undefined;
  readonly note?: string | undefined;
}

export interface Exhibit {
  readonly id: string;
  /** Its segment or currency. Absent for the total. */
  readonly subject?: string | undefined;
  readonly title: string;
  readonly currency?: string | undefined;
  readonly columns: readonly ExhibitColumn[];
  readonly rows: readonly ExhibitRow[];
  readonly note?: string | undefined;
}

export type Given = Decimal | number | null | undefined;
export type RowDraft = Omit<ExhibitRow, "figures"> & {
  readonly figures?: Readonly<Partial<Record<string, Given>>>;
};

export const columnsLabelled = (
  labels: Readonly<Record<string, string>>,
  kind: FigureKind = "amount",
): ExhibitColumn[] => Object.entries(labels).map(([id, label]) => ({ id, label, kind }));

/** Rounds each figure once, and casts the rows that are sums from the rounded ones. */
export function exhibitOf(draft: Omit<Exhibit, "rows"> & { readonly rows: readonly RowDraft[] }): Exhibit {
  const rows: ExhibitRow[] = [];
  for (const row of draft.rows) {
    const parts = row.sums?.map((id) => rows.find((one) => one.id === id)!);
    const figures = draft.columns.flatMap(({ id, kind }) => {
      const addends = parts?.flatMap(({ figures }) => figures[id] ?? []);
      const given = addends?.length ? Decimal.sum(...addends) : row.figures?.[id];
      if (given === undefined || given === null) return [];
      // Adding nil turns −0 into 0.
      return [
        [
          id,
          (row.kind ?? kind) === "amount" ? toCents(given) : new Decimal(given).toDecimalPlaces(6).plus(0),
        ] as const,
      ];
    });
    rows.push({ ...row, figures: Object.fromEntries(figures) });
  }
  return { ...draft, rows };
}

export const kindAt = (row: ExhibitRow, column: ExhibitColumn): FigureKind => row.kind ?? column.kind;
