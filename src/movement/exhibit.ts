// A statement beside the movement, written with its figures in its rows.
import { Decimal, sum, toCents } from "../core/money.js";
import { entry, ownMember } from "../core/records.js";
import type { Labelled } from "../valuation/run/disclosure-inputs.js";
import type { RowFigures } from "./figures.js";
import type { Statement } from "./statement.js";
import { type FigureKind, type Template, type TemplateRow, columnsLabelled, kindAt } from "./template.js";

export type Given = Decimal | number | null | undefined;

export interface RowDraft extends Omit<TemplateRow, "role"> {
  readonly figures?: Readonly<Partial<Record<string, Given>>>;
}

export interface ExhibitDraft extends Pick<Template, "id" | "title" | "columns" | "note"> {
  /** A segment or a currency. Absent for the total. */
  readonly subject?: string | undefined;
  readonly currency?: string | undefined;
  readonly rows: readonly RowDraft[];
}

/** Adding nil turns −0 into 0. */
const rounded = (given: Decimal | number, kind: FigureKind): Decimal =>
  kind === "amount" ? toCents(given) : new Decimal(given).toDecimalPlaces(6).plus(0);

/** Rounds each figure once, and casts the rows that are sums from the rounded ones. */
export function exhibitOf({
  id,
  title,
  columns,
  note,
  subject,
  currency,
  rows: drafts,
}: ExhibitDraft): Statement {
  const lines = new Map<string, RowFigures>();
  const rows = drafts.map(({ figures = {}, ...row }): TemplateRow => {
    const own = columns.flatMap(({ id, kind }) => {
      const addends = row.sums?.flatMap((part) => ownMember(entry(lines, part), id) ?? []);
      const given = addends?.length ? sum(addends) : ownMember(figures, id);
      return given === undefined || given === null ? [] : [[id, rounded(given, row.kind ?? kind)] as const];
    });
    if (lines.has(row.id)) throw new Error(`the exhibit ${id} has the row ${row.id} twice`);
    lines.set(row.id, Object.fromEntries(own));
    return { ...row, role: row.sums ? "subtotal" : "figure" };
  });
  return {
    template: { id, use: "exhibit", title, columns, rows, note },
    segment: subject,
    currency,
    lines: Object.fromEntries(lines),
  };
}

export const figureAt = (
  { lines }: Pick<Statement, "lines">,
  row: string,
  column: string,
): Decimal | undefined => ownMember(ownMember(lines, row), column);

/** The same statement with its rows in another order. */
export const withRowOrder = (statement: Statement, rows: readonly TemplateRow[]): Statement => ({
  ...statement,
  template: { ...statement.template, rows },
});

interface TotalSettings {
  /** Says where lacking a figure means nil. */
  readonly isNil?: (exhibit: Statement, column: string) => boolean;
  /** A row's note names the segments that lack this column, by default the first. */
  readonly mainColumn?: string;
}

/** Like exhibits added up in one currency. A figure that any of them lacks is absent, since a part would pass for the whole. */
export function totalOf(
  exhibits: readonly Statement[],
  currency: string,
  rateOf: (currency: string) => Decimal | number,
  { isNil = () => false, mainColumn }: TotalSettings = {},
): Statement {
  const { id, title, columns, rows } = exhibits[0]!.template;
  const counted = (column: string): Statement[] => exhibits.filter((one) => !isNil(one, column));
  const lacking = (row: string, column: string): Statement[] =>
    counted(column).filter((one) => !figureAt(one, row, column));
  const added = (row: string, column: string): Decimal | undefined =>
    counted(column).length && !lacking(row, column).length
      ? sum(counted(column).map((one) => toCents(figureAt(one, row, column)!.times(rateOf(one.currency!)))))
      : undefined;
  const totals = rows
    .filter((row) => columns.every((column) => kindAt(row, column) === "amount"))
    .map(({ id, label, sums }) => {
      const without = lacking(id, mainColumn ?? columns[0]!.id).map(({ segment }) => segment);
      const figures = Object.fromEntries(columns.map((column) => [column.id, added(id, column.id)]));
      return {
        id,
        label,
        sums,
        figures,
        note: without.length ? `Not computed for ${without.join(", ")}` : undefined,
      };
    });
  return exhibitOf({ id, title, currency, columns, rows: totals });
}

// Exhibits with a single column of amounts, as most disclosures are.

export const amountRow = (id: string, label: string, amount: Decimal | number | undefined): RowDraft => ({
  id,
  label,
  figures: { amount },
});

/** An exhibit with some rows left blank, and the reason in its note. */
export function withoutFigures(
  exhibit: Statement,
  isUnknown: (row: string) => boolean,
  reason: string,
): Statement {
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
): Statement {
  return exhibitOf({ ...draft, subject: name, currency, columns: columnsLabelled({ amount: "Amount" }) });
}
