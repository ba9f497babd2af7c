// Exhibits with a single column of amounts, as most disclosures are.
import { Decimal } from "../core/money.js";
import { type Exhibit, type RowDraft, columnsLabelled, exhibitOf } from "../movement/exhibit.js";
import type { Labelled } from "../valuation/run/disclosure-inputs.js";

export const amountRow = (id: string, label: string, amount: Decimal | number | undefined): RowDraft => ({
  id,
  label,
  figures: { amount },
});

/** An exhibit with some rows left blank, and the reason in its note. */
export function withoutFigures(
  exhibit: Exhibit,
  isUnknown: (row: string) => boolean,
  reason: string,
): Exhibit {
  const rows = exhibit.rows.map((row) =>
    isUnknown(row.id) ? { ...row, figures: {}, sums: undefined, note: undefined } : row,
  );
  const note = `${exhibit.note ?? ""} The blank figures are not computed, since ${reason}.`.trimStart();
  return { ...exhibit, rows, note };
}

export const labelledRows = (
  prefix: string,
  items: readonly Labelled[],
  times: Decimal | number = 1,
): RowDraft[] =>
  items.map(({ label, amount }, index) =>
    amountRow(`${prefix}_${index + 1}`, label, new Decimal(amount).times(times)),
  );

export function amountExhibit(
  { name, currency }: Record<"name" | "currency", string>,
  draft: Pick<Exhibit, "id" | "title" | "note"> & { readonly rows: readonly RowDraft[] },
): Exhibit {
  const { id, title, ...rest } = draft;
  return exhibitOf({
    id,
    subject: name,
    title,
    currency,
    columns: columnsLabelled({ amount: "Amount" }),
    ...rest,
  });
}
