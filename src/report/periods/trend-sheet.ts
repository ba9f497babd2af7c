import type { Worksheet } from "exceljs";
import { balanceOf, hasColumns } from "../../movement/figures.js";
import type { ClosedPeriod } from "../../movement/periods/closed-period.js";
import type { Series } from "../../movement/periods/series.js";
import { SHORTEST_RUN, runWording, variancesOf } from "../../movement/periods/trends.js";
import { type TemplateColumn, columnIn, mainColumn } from "../../movement/template.js";
import { amountCell, amountFormat, right } from "../excel/cells.js";
import type { Data, Series as ChartSeries } from "../excel/chart-xml.js";
import type { PlacedChart } from "../excel/package.js";
import { type SheetHeader, Sheet } from "../excel/sheet.js";
import { COLOURS } from "../excel/styles.js";
import { capitalised } from "../status.js";
import { UNITS, type UnitName, shownAmount } from "../units.js";

const CHART_ROWS = 18;
const PART_COLOURS = [COLOURS.gain, COLOURS.rule, COLOURS.navy];

function writeVariances(sheet: Sheet, { periods, template }: Series, unit: UnitName): void {
  let segment: string | undefined;
  for (const variance of variancesOf(periods)) {
    if (segment !== variance.segment)
      sheet.section(
        `Variances in ${mainColumn(template).label}: ${(segment = variance.segment)}, ${variance.currency}`,
      );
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
  header: SheetHeader,
  unit: UnitName,
  series: Series,
  closingCell: (period: ClosedPeriod, column: string) => string,
): PlacedChart {
  const { periods, currency, template } = series;
  const main = mainColumn(template);
  const dates = periods.map(({ close }) => close.period.to);
  const sheet = new Sheet(worksheet, header, {
    title: "Trends",
    unit,
    currency,
    widths: [48, ...periods.map(() => 13), 62],
    headings: ["Period to", ...dates.map(right), ""],
    orientation: "landscape",
  });
  const closings = periods.map(({ result }) => balanceOf(result.template, result.total, "closing"));
  const across = (row: number, cached: readonly string[]): Data => ({
    range: sheet.range([2, row], [periods.length + 1, row]),
    cached,
  });
  const write = ({ id: column, label }: TemplateColumn, colour?: string): ChartSeries => {
    const cells = periods.map((period, index) =>
      amountCell(closings[index]![column]!, unit, closingCell(period, column)),
    );
    const row = sheet.add([label, ...cells], column === main.id ? "total" : "plain");
    const values = across(
      row,
      closings.map((figures) => figures[column]!.toFixed()),
    );
    return { name: { range: sheet.range([1, row]), cached: [label] }, values, colour };
  };
  const hasParts = main.sums && closings.every((figures) => hasColumns(figures, main.sums!));
  const parts = hasParts
    ? main.sums.map((part, index) =>
        write(columnIn(template, part), PART_COLOURS[index % PART_COLOURS.length]),
      )
    : [];
  const total = write(main, COLOURS.navy);

  sheet.skip();
  const area = { top: sheet.next - 1, bottom: sheet.next - 1 + CHART_ROWS, right: sheet.columns };
  sheet.next += CHART_ROWS;
  sheet.pageBreak();
  writeVariances(sheet, series, unit);
  const chart = {
    title: `Closing ${main.label}, ${currency}${UNITS[unit].suffix}`,
    format: amountFormat(unit),
    categories: across(sheet.headerRow, dates),
    stacked: hasParts ? parts : [total],
    labelled: {
      heights: total,
      labels: { ...total.values, cached: closings.map((figures) => shownAmount(figures[main.id]!, unit)) },
    },
    hasLegend: Boolean(hasParts),
  };
  return { sheetId: worksheet.id, area, chart };
}
