// The template with a column for each period, and one for each year to date.
import type { Worksheet } from "exceljs";
import { COLUMN_WORDING, type Column, VALUE_PARTS } from "../../movement/figures.js";
import { versionedName } from "../../core/provenance.js";
import type { Lines } from "../../movement/result.js";
import { LINES, LINE_WORDING, type LineId, SUBTOTALS, isSubtotal } from "../../movement/template.js";
import type { ClosedPeriod } from "../../movement/periods/closed-period.js";
import type { Reconciliation } from "../../movement/periods/reconciliation.js";
import { type Series, type YearToDate, byFinancialYear, yearToDate } from "../../movement/periods/series.js";
import type { UnitName } from "../units.js";
import { type Cell, address, amountCell, inCents, right } from "../excel/cells.js";
import { lookOf } from "../workbook/lines.js";
import { type Masthead, Sheet } from "../excel/sheet.js";
import { widthFor } from "../excel/text.js";

const BETWEEN = "Restatements and breaks between periods";
type Row = LineId | "between";
const ROWS: readonly Row[] = [...LINES.slice(0, -1), "between", "closing"];

/** The total, or one segment. */
export interface Subject {
  readonly title: string;
  readonly currency: string;
  readonly segment?: string;
  readonly linesIn: (period: ClosedPeriod) => Lines | undefined;
}

interface PeriodColumn extends Partial<YearToDate> {
  readonly heading: string;
  readonly lines: Lines;
  readonly period?: ClosedPeriod;
  /** For a year to date: how many of the columns to its left it adds. */
  readonly adds?: number;
}

function columnsOf({ periods, others }: Series, { linesIn }: Subject, yearEnd: number): PeriodColumn[] {
  const own = (period: ClosedPeriod, note: string = ""): PeriodColumn => {
    const { from, to } = period.close.period;
    return { heading: `${versionedName(period)}${note}\n${from}\nto ${to}`, lines: linesIn(period)!, period };
  };
  const years = [...byFinancialYear(periods.filter(linesIn), yearEnd)].flatMap(([end, some]) => {
    const [from, to] = [some[0]!.close.period.from, some.at(-1)!.close.period.to];
    const total = {
      heading: `Year to date\n${from}\nto ${to}`,
      adds: some.length,
      ...yearToDate(some.map((one) => linesIn(one)!)),
    };
    return [...some.map((one) => own(one)), ...(some.length > 1 || to !== end ? [total] : [])];
  });
  return [...years, ...others.filter(linesIn).map((one) => own(one, " (overlaps)"))];
}

function formulaOf({ adds }: PeriodColumn, column: number, row: Row, top: number): string | undefined {
  const at = (line: Row, left: number = 0): string => address(column - left, top + ROWS.indexOf(line));
  if (row !== "between" && isSubtotal(row))
    return inCents(
      [...SUBTOTALS[row], ...(row === "closing" && adds ? ["between" as const] : [])]
        .map((part) => at(part))
        .join("+"),
    );
  if (!adds) return undefined;
  if (row === "opening") return at(row, adds);
  if (row !== "between") return inCents(`SUM(${at(row, adds)}:${at(row, 1)})`);
  return adds > 1
    ? inCents(
        `SUM(${at("opening", adds - 1)}:${at("opening", 1)})-SUM(${at("closing", adds)}:${at("closing", 2)})`,
      )
    : undefined;
}

/** Returns where each period's closing figures are. */
export function writePeriodsSheet(
  worksheet: Worksheet,
  masthead: Masthead,
  unit: UnitName,
  { series, subject, reconciliation }: { series: Series; subject: Subject; reconciliation: Reconciliation },
): (period: ClosedPeriod, column: Column) => string {
  const columns = columnsOf(series, subject, reconciliation.yearEnd);
  const sheet = new Sheet(worksheet, masthead, {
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

  const closings = new Map<Column, number>();
  for (const figure of (["mcev", ...VALUE_PARTS] as const).filter((one) =>
    columns.some(({ lines }) => lines.opening[one]),
  )) {
    if (closings.size) sheet.pageBreak();
    sheet.section(COLUMN_WORDING[figure]);
    const top = sheet.next;
    for (const row of ROWS) {
      const cells = columns.map((column, index): Cell => {
        const amount = (row === "between" ? column.between : column.lines[row])?.[figure];
        if (!amount) return { value: "" };
        const look = row === "between" && !amount.isZero() ? "marked" : column.adds ? "bold" : undefined;
        return { ...amountCell(amount, unit, formulaOf(column, index + 2, row, top)), look };
      });
      const look = row === "between" ? "plain" : lookOf(row, false);
      const wording =
        row === "between" ? BETWEEN : LINE_WORDING[row].replace(figure === "mcev" ? "" : " MCEV", "");
      closings.set(figure, sheet.add([{ value: wording, indent: Number(look === "plain") }, ...cells], look));
    }
    if (figure !== "mcev") continue;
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
