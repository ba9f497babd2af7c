import type { Worksheet } from "exceljs";
import { COLUMN_WORDING, type Column, VALUE_PARTS, hasColumns } from "../../movement/figures.js";
import type { ClosedPeriod } from "../../movement/periods/closed-period.js";
import type { Series } from "../../movement/periods/series.js";
import { SHORTEST_RUN, runWording, variancesOf } from "../../movement/periods/trends.js";
import { UNITS, type UnitName, shownAmount } from "../units.js";
import { capitalised } from "../wording.js";
import { amountCell, amountFormat, right } from "../excel/cells.js";
import type { Data, Series as ChartSeries } from "../excel/chart-xml.js";
import type { PlacedChart } from "../excel/package.js";
import { type Masthead, Sheet } from "../excel/sheet.js";
import { COLOURS } from "../excel/styles.js";

const CHART_ROWS = 18;
const PART_COLOURS = [COLOURS.gain, COLOURS.rule, COLOURS.navy];

function writeVariances(sheet: Sheet, periods: readonly ClosedPeriod[], unit: UnitName): void {
  let segment: string | undefined;
  for (const variance of variancesOf(periods)) {
    if (segment !== variance.segment)
      sheet.section(`Variances in MCEV: ${(segment = variance.segment)}, ${variance.currency}`);
    sheet.add(
      [
        { value: variance.label, indent: variance.step ? 2 : 0, look: variance.step ? undefined : "bold" },
        ...variance.amounts.map((amount) => amount && amountCell(amount, unit)),
        { value: capitalised(runWording(variance)), indent: 1 },
      ],
      variance.run ? "marked" : "ruled",
    );
  }
  sheet.skip();
  sheet.paragraph(
    `A variance is marked where its last ${SHORTEST_RUN} or more periods have one sign, which suggests a stale assumption.`,
  );
}

/** The closing value period by period as a chart, and the variances with those that keep their sign marked. */
export function writeTrendSheet(
  worksheet: Worksheet,
  masthead: Masthead,
  unit: UnitName,
  { periods, currency }: Series,
  closingCell: (period: ClosedPeriod, column: Column) => string,
): PlacedChart {
  const dates = periods.map(({ close }) => close.period.to);
  const sheet = new Sheet(worksheet, masthead, {
    title: "Trends",
    unit,
    currency,
    widths: [48, ...periods.map(() => 13), 62],
    headings: ["Period to", ...dates.map(right), ""],
    orientation: "landscape",
  });
  const closings = periods.map(({ result }) => result.total.closing);
  const across = (row: number, cached: readonly string[]): Data => ({
    range: sheet.range([2, row], [periods.length + 1, row]),
    cached,
  });
  const write = (column: Column, colour?: string): ChartSeries => {
    const cells = periods.map((period, index) =>
      amountCell(closings[index]![column]!, unit, closingCell(period, column)),
    );
    const row = sheet.add([COLUMN_WORDING[column], ...cells], column === "mcev" ? "total" : "plain");
    const values = across(
      row,
      closings.map((figures) => figures[column]!.toFixed()),
    );
    return { name: { range: sheet.range([1, row]), cached: [COLUMN_WORDING[column]] }, values, colour };
  };
  const hasParts = closings.every((figures) => hasColumns(figures, VALUE_PARTS));
  const parts = hasParts ? VALUE_PARTS.map((column, index) => write(column, PART_COLOURS[index])) : [];
  const total = write("mcev", COLOURS.navy);

  sheet.skip();
  const area = { top: sheet.next - 1, bottom: sheet.next - 1 + CHART_ROWS, right: sheet.columns };
  sheet.next += CHART_ROWS;
  sheet.pageBreak();
  writeVariances(sheet, periods, unit);
  const chart = {
    title: `Closing MCEV, ${currency}${UNITS[unit].suffix}`,
    format: amountFormat(unit),
    categories: across(sheet.headerRow, dates),
    stacked: hasParts ? parts : [total],
    labelled: {
      heights: total,
      labels: { ...total.values, cached: closings.map(({ mcev }) => shownAmount(mcev, unit)) },
    },
    hasLegend: hasParts,
  };
  return { sheetId: worksheet.id, area, chart };
}
