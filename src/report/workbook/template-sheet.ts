// The sheet of the total's movement, or of one segment's.
import type { Worksheet } from "exceljs";
import { longDate } from "../../core/calendar.js";
import type { Check } from "../../core/checks.js";
import { formatAmount } from "../../core/money.js";
import { versionedName } from "../../core/provenance.js";
import { recordOf } from "../../core/records.js";
import { memoLabel } from "../../movement/currency.js";
import {
  type RowFigures,
  type TableFigures,
  balanceOf,
  mainFigure,
  returnOnOpening,
  subtractFigures,
} from "../../movement/figures.js";
import type { ClosedPeriod } from "../../movement/periods/closed-period.js";
import { type Template, balanceRow, bodyColumns, mainColumn } from "../../movement/template.js";
import { type Cell, address, amountCell, inCents, percentCell, right } from "../excel/cells.js";
import type { PlacedChart } from "../excel/package.js";
import { Sheet } from "../excel/sheet.js";
import { type Movement, shownColumns } from "../movement.js";
import { UNITS, type UnitName } from "../units.js";
import {
  type FigureSources,
  type Grid,
  ROUNDING_NOTE,
  headingCells,
  memosOf,
  placeOfColumn,
  writeMemo,
  writeRows,
} from "./rows.js";

const CHART_ROWS = 22;
const MOST_CHECKS_SHOWN = 4;

/** The movement in one currency, and the cells that it adds up. */
export interface ShownTable {
  readonly currency: string;
  readonly lines: TableFigures;
  readonly unexplained: RowFigures;
  readonly exchange_variance?: RowFigures | undefined;
  readonly parts: readonly FigureSources[];
  /** The comparative. */
  readonly prior?: TableFigures | undefined;
}

export interface TemplatePage {
  readonly title: string;
  /** A foreign segment has a second table, in the close's currency. */
  readonly tables: readonly ShownTable[];
  readonly failedChecks: readonly Check[];
  readonly note: string | undefined;
}

/** A written sheet, with its first table, which is the one that its chart shows. */
export interface WrittenPage extends TemplatePage, ShownTable {
  readonly sources: FigureSources;
  readonly inCloseCurrency: FigureSources;
  readonly worksheet: Worksheet;
  readonly chartArea: PlacedChart["area"];
}

function writeTable(grid: Grid, { lines, parts, prior, ...memos }: ShownTable): FigureSources {
  const { sheet, unit, template, columns } = grid;
  const total = (cellOf: (part: FigureSources) => string | undefined): string | undefined => {
    const cells = parts.flatMap((part) => cellOf(part) ?? []);
    return cells.length > 1 ? inCents(cells.join("+")) : cells[0];
  };
  const written = writeRows(grid, {
    lines,
    source:
      ({ id }) =>
      (column) =>
        total((part) => part.line(id, column)),
    cells:
      prior &&
      (({ id }, cells) => [
        ...cells,
        prior[id] ? { ...amountCell(mainFigure(template, prior[id]), unit), look: "muted" } : { value: "" },
      ]),
  });
  sheet.skip();
  const sources = recordOf(memosOf(template, Boolean(memos.exchange_variance)), (memo) =>
    writeMemo(grid, memoLabel(template, memo), memos[memo]!, (column) =>
      total((part) => part[memo]?.(column)),
    ),
  );
  const main = mainColumn(template);
  const at = (row: string): string => address(placeOfColumn(grid, main.id), written.row(row));
  const opening = at(balanceRow(template, "opening").id);
  for (const { label, row } of template.returns ?? []) {
    const value = returnOnOpening(template, lines, row)?.toNumber() ?? "n/a";
    const cell: Cell = {
      ...percentCell(0, 1),
      value,
      formula: `IF(${opening}>0,${at(row)}/${opening},"n/a")`,
      align: "right",
    };
    sheet.add([label, ...columns.map(({ id }) => (id === main.id ? cell : ""))], "ruled");
  }
  return { line: written.line, ...sources };
}

function writeFailedChecks(sheet: Sheet, failed: readonly Check[]): void {
  if (!failed.length) return;
  sheet.skip();
  for (const { message } of failed.slice(0, MOST_CHECKS_SHOWN)) sheet.paragraph(message, "bad");
  if (failed.length > MOST_CHECKS_SHOWN)
    sheet.paragraph(`And ${failed.length - MOST_CHECKS_SHOWN} more, on the Checks sheet.`, "bad");
}

function priorNote(
  template: Template,
  prior: ClosedPeriod,
  { lines, prior: before, currency }: ShownTable,
): string {
  const { from, to } = prior.close.period;
  const gap = mainFigure(
    template,
    subtractFigures(
      balanceOf(template, lines, "opening"),
      balanceOf(prior.result.template, before!, "closing"),
    ),
  );
  return [
    `The prior period is ${versionedName(prior)}, ${longDate(from)} to ${longDate(to)}.`,
    ...(prior.result.status === "reconciled" ? [] : ["It did not pass its own checks."]),
    ...(gap.isZero()
      ? []
      : [`This opening differs from its closing by ${formatAmount(gap)} ${currency}: see mcev reconcile.`]),
  ].join(" ");
}

export function writeTemplateSheet(
  worksheet: Worksheet,
  movement: Movement,
  unit: UnitName,
  page: TemplatePage,
): WrittenPage {
  const [{ title, tables, failedChecks, note }, { template }] = [page, movement.result];
  const columns = shownColumns(template, balanceOf(template, tables[0]!.lines, "opening"));
  const absent = bodyColumns(template).length - columns.length;
  const prior = tables[0]!.prior && movement.prior;
  const headings = [
    ...headingCells(columns),
    ...(prior ? [right(`Prior period\n${mainColumn(template).label}`)] : []),
  ];
  const sheet = new Sheet(worksheet, movement, {
    title,
    unit,
    currency: tables.map(({ currency }) => currency).join(", then "),
    widths: [62 + 15 * absent, ...headings.map(() => 15)],
    headings: ["", ...headings],
    orientation: "portrait",
  });
  const written = tables.map((table) => {
    if (tables.length > 1) sheet.section(`In ${table.currency}${UNITS[unit].suffix}`);
    return writeTable({ sheet, unit, template, columns, first: 2 }, table);
  });
  writeFailedChecks(sheet, failedChecks);

  sheet.skip();
  const notes = [
    note,
    template.note,
    template.returns && "Returns are for the period, and are not annualised.",
  ].filter(Boolean);
  if (notes.length) sheet.paragraph(notes.join(" "));
  if (prior) sheet.paragraph(priorNote(template, prior, tables[0]!));
  if (absent) sheet.paragraph("The other columns are not shown, as a reported table does not give them.");
  if (unit !== "cents") sheet.paragraph(ROUNDING_NOTE);
  sheet.skip();
  const chartArea = { top: sheet.next - 1, bottom: sheet.next - 1 + CHART_ROWS, right: sheet.columns };
  worksheet.pageSetup.fitToHeight = 1;
  return {
    ...page,
    ...tables[0]!,
    sources: written[0]!,
    inCloseCurrency: written.at(-1)!,
    worksheet,
    chartArea,
  };
}
