// Exhibits with a single column of amounts, as most disclosures are.
import { Decimal } from "../core/money.js";
import { type Exhibit, type RowDraft, exhibitOf } from "../movement/exhibit.js";
import { columnsLabelled } from "../movement/template.js";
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
  const { template, segment: subject, currency, lines } = exhibit;
  const rows = template.rows.map((row) =>
    isUnknown(row.id) ? { ...row, sums: undefined, note: undefined } : { ...row, figures: lines[row.id]! },
  );
  const note = `${template.note ?? ""} The blank figures are not computed, since ${reason}.`.trimStart();
  return exhibitOf({ ...template, subject, currency, rows, note });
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
  draft: Pick<Parameters<typeof exhibitOf>[0], "id" | "title" | "note" | "rows">,
): Exhibit {
  return exhibitOf({ ...draft, subject: name, currency, columns: columnsLabelled({ amount: "Amount" }) });
}
