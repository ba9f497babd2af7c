// The template with a column for each period, and one for each year to date.
import type { Worksheet } from "exceljs";
import { versionedName } from "../../core/provenance.js";
import { SIDES } from "../../movement/close.js";
import { type TableFigures, balanceOf } from "../../movement/figures.js";
import type { ClosedPeriod } from "../../movement/periods/closed-period.js";
import type { Reconciliation } from "../../movement/periods/breaks.js";
import { type Series, type YearToDate, byFinancialYear, yearToDate } from "../../movement/periods/series.js";
import {
  type Template,
  type TemplateRow,
  balanceRow,
  bodyColumns,
  bodyRows,
  mainColumn,
  takesSteps,
  withoutMainLabel,
} from "../../movement/template.js";
import { type Cell, address, amountCell, inCents, right } from "../excel/cells.js";
import { type SheetHeader, Sheet } from "../excel/sheet.js";
import { widthFor } from "../excel/text.js";
import type { UnitName } from "../units.js";
import { lookOf } from "../workbook/rows.js";

const BETWEEN: TemplateRow = { id: "", role: "adjustment", label: "Restatements and breaks between periods" };

const rowsOf = (template: Template): TemplateRow[] =>
  bodyRows(template).flatMap((row) => (row.role === "closing" ? [BETWEEN, row] : row));

/** The total, or one segment. */
export interface Subject {
  readonly title: string;
  readonly currency: string;
  readonly segment?: string;
  readonly linesIn: (period: ClosedPeriod) => TableFigures | undefined;
}

interface PeriodColumn extends Partial<YearToDate> {
  readonly heading: string;
  readonly lines: TableFigures;
  readonly period?: ClosedPeriod;
  /** How many of the columns to its left a year to date adds. */
  readonly adds?: number;
}

function columnsOf(
  { template, periods, others }: Series,
  { linesIn }: Subject,
  yearEnd: number,
): PeriodColumn[] {
  const own = (period: ClosedPeriod, note: string = ""): PeriodColumn => {
    const { from, to } = period.close.period;
    return { heading: `${versionedName(period)}${note}\n${from}\nto ${to}`, lines: linesIn(period)!, period };
  };
  const years = [...byFinancialYear(periods.filter(linesIn), yearEnd)].flatMap(([end, some]) => {
    const [from, to] = [some[0]!.close.period.from, some.at(-1)!.close.period.to];
    const total = {
      heading: `Year to date\n${from}\nto ${to}`,
      adds: some.length,
      ...yearToDate(
        template,
        some.map((one) => linesIn(one)!),
      ),
    };
    return [...some.map((one) => own(one)), ...(some.length > 1 || to !== end ? [total] : [])];
  });
  return [...years, ...others.filter(linesIn).map((one) => own(one, " (overlaps)"))];
}

function formulaOf(
  template: Template,
  { adds }: PeriodColumn,
  column: number,
  row: TemplateRow,
  top: number,
): string | undefined {
  const at = (line: string, left: number = 0): string =>
    address(column - left, top + rowsOf(template).findIndex(({ id }) => id === line));
  const across = (line: string, from: number, to: number): string => `SUM(${at(line, from)}:${at(line, to)})`;
  if (row.sums)
    return inCents(
      [...row.sums, ...(row.role === "closing" && adds ? [BETWEEN.id] : [])]
        .map((part) => at(part))
        .join("+"),
    );
  if (!adds) return undefined;
  if (row.role === "opening") return at(row.id, adds);
  if (row !== BETWEEN) return inCents(across(row.id, adds, 1));
  const [opening, closing] = SIDES.map((end) => balanceRow(template, end).id);
  return adds > 1 ? inCents(`${across(opening!, adds - 1, 1)}-${across(closing!, adds, 2)}`) : undefined;
}

/** Returns where each period's closing figures are. */
export function writePeriodsSheet(
  worksheet: Worksheet,
  header: SheetHeader,
  unit: UnitName,
  { series, subject, reconciliation }: { series: Series; subject: Subject; reconciliation: Reconciliation },
): (period: ClosedPeriod, column: string) => string {
  const [{ template }, main] = [series, mainColumn(series.template)];
  const columns = columnsOf(series, subject, reconciliation.yearEnd);
  const sheet = new Sheet(worksheet, header, {
    title: subject.title,
    unit,
    currency: subject.currency,
    widths: [62, ...columns.map(({ period }) => widthFor(period?.name ?? "", 16))],
    headings: ["", ...columns.map(({ heading }) => right(heading))],
    orientation: "landscape",
  });
  worksheet.views = [{ state: "frozen", xSplit: 1, ySplit: sheet.headerRow, showGridLines: false }];
  const statusOf = ({ period }: PeriodColumn): Cell =>
    period
      ? {
          ...right(period.result.status.replace("_", " ")),
          look: period.result.status === "reconciled" ? "good" : "bad",
        }
      : right("");
  sheet.add(["The close's own checks", ...columns.map(statusOf)], "muted");

  const closings = new Map<string, number>();
  for (const figure of new Set([main, ...bodyColumns(template)])) {
    if (!columns.some(({ lines }) => balanceOf(template, lines, "opening")[figure.id])) continue;
    if (closings.size) sheet.pageBreak();
    sheet.section(figure.label);
    const top = sheet.next;
    for (const row of rowsOf(template)) {
      const cells = columns.map((column, index): Cell => {
        const amount = (row === BETWEEN ? column.between : column.lines[row.id])?.[figure.id];
        if (!amount) return { value: "" };
        const look = row === BETWEEN && !amount.isZero() ? "marked" : column.adds ? "bold" : undefined;
        return { ...amountCell(amount, unit, formulaOf(template, column, index + 2, row, top)), look };
      });
      const label = figure === main ? row.label : withoutMainLabel(template, row.label);
      const written = sheet.add([{ value: label, indent: Number(takesSteps(row)) }, ...cells], lookOf(row));
      if (row.role === "closing") closings.set(figure.id, written);
    }
    if (figure !== main) continue;
    sheet.skip();
    for (const { accepted, message, closes, segment } of reconciliation.breaks) {
      const isHere =
        (subject.segment ?? segment) === segment &&
        columns.some(({ period }) => period?.id === closes[0]!.id);
      if (isHere)
        sheet.paragraph(
          accepted ? `Restatement: ${message}. Reason: ${accepted.reason}` : `Break: ${message}`,
          accepted ? "commentary" : "bad",
        );
    }
  }
  return (period, column) =>
    sheet.reference(2 + columns.findIndex((one) => one.period === period), closings.get(column)!);
}
