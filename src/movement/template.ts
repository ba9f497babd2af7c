// A table's rows, columns, subtotals and wording, as data. Every report, conversion and total works from these alone.

export const RATE_NAMES = ["opening", "average", "closing"] as const;
export type RateName = (typeof RATE_NAMES)[number];

/** A ratio is shown as a percentage. */
export type FigureKind = "amount" | "ratio" | "number";

/** The roles of the rows that steps move. A transfer moves value between columns, and leaves their total as it was. */
const MOVEMENT_ROLES = ["adjustment", "new_business", "expected", "transfer", "variance"] as const;

/** A `memo` repeats part of another row, and a `figure` is a row of a table that is not a movement. */
export type RowRole =
  (typeof MOVEMENT_ROLES)[number] | "opening" | "subtotal" | "closing" | "memo" | "figure";

export interface TemplateRow<Id extends string = string> {
  readonly id: Id;
  readonly label: string;
  /** The label for a bar or a narrow column. */
  readonly short?: string | undefined;
  readonly role: RowRole;
  /** The rows above this one that it adds. */
  readonly sums?: readonly Id[] | undefined;
  /** The exchange rate at which the row converts. A subtotal has one only if all its parts share it. */
  readonly rate?: RateName | undefined;
  /** The row that includes this memo. */
  readonly within?: Id | undefined;
  /** The kind of the row's figures, where that is not their columns' kind. */
  readonly kind?: FigureKind | undefined;
  readonly note?: string | undefined;
}

export interface TemplateColumn {
  readonly id: string;
  readonly label: string;
  readonly kind: FigureKind;
  /** The columns that this one adds. Any of them that is itself a sum comes before this one. */
  readonly sums?: readonly string[] | undefined;
  /** A cost is held as a positive amount. A sum subtracts it, and the workbook shows it as a deduction. */
  readonly isCost?: boolean | undefined;
  /** The two columns convert as one amount, so that a transfer between them stays nil. */
  readonly convertsWith?: string | undefined;
  /** Keeps the column's parts out of the main table, and gives them a sheet with this wording. */
  readonly partsApart?: { readonly title: string; readonly key: string } | undefined;
}

export interface Template {
  readonly id: string;
  /** A result has one `movement`. Any `exhibit` is drawn beside it, and `workings` only by their own basis. */
  readonly use: "movement" | "exhibit" | "workings";
  readonly title: string;
  readonly columns: readonly TemplateColumn[];
  readonly rows: readonly TemplateRow[];
  /** The column that charts and summaries show. By default it is the first. */
  readonly main?: string | undefined;
  /** Rows that are also shown as a share of the opening value. */
  readonly returns?:
    readonly { readonly id: string; readonly label: string; readonly row: string }[] | undefined;
  /** What holds for all the amounts, such as "net of tax". */
  readonly qualifier?: string | undefined;
  readonly note?: string | undefined;
}

export const columnsLabelled = (
  labels: Readonly<Record<string, string>>,
  kind: FigureKind = "amount",
): TemplateColumn[] => Object.entries(labels).map(([id, label]) => ({ id, label, kind }));

export const rowsLabelled = (labels: Readonly<Record<string, string>>): TemplateRow[] =>
  Object.entries(labels).map(([id, label]) => ({ id, label, role: "figure" }));

function found<Part>(template: Template, part: Part | undefined, what: string): Part {
  if (!part) throw new Error(`the template ${template.id} has no ${what}`);
  return part;
}

export const rowIn = (template: Template, id: string): TemplateRow =>
  found(
    template,
    template.rows.find((row) => row.id === id),
    `row ${id}`,
  );

export const columnIn = (template: Template, id: string): TemplateColumn =>
  found(
    template,
    template.columns.find((column) => column.id === id),
    `column ${id}`,
  );

export const balanceRow = (template: Template, role: "opening" | "closing"): TemplateRow =>
  found(
    template,
    template.rows.find((row) => row.role === role),
    `${role} row`,
  );

export const mainColumn = (template: Template): TemplateColumn =>
  columnIn(template, template.main ?? template.columns[0]!.id);

export const takesSteps = ({ role }: TemplateRow): boolean => MOVEMENT_ROLES.some((one) => one === role);

export const hasMemo = ({ rows }: Template, memo: string): boolean =>
  rows.some(({ id, role }) => id === memo && role === "memo");

/** The rows of the table itself, without its memos. */
export const bodyRows = ({ rows }: Template): TemplateRow[] => rows.filter(({ role }) => role !== "memo");

/** The columns of the table itself, without the parts that have a sheet of their own. */
export const bodyColumns = ({ columns }: Template): TemplateColumn[] =>
  columns.filter(({ id }) => !columns.some(({ partsApart, sums }) => partsApart && sums?.includes(id)));

export const kindAt = (row: TemplateRow, column: TemplateColumn): FigureKind => row.kind ?? column.kind;

export const shortLabel = ({ short, label }: TemplateRow): string => short ?? label;

/** "Total MCEV earnings" becomes "Total earnings", for a table of another column. */
export const withoutMainLabel = (template: Template, label: string): string =>
  label.replace(` ${mainColumn(template).label}`, "");
