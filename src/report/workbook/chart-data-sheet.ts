import type { Worksheet } from "exceljs";
import { Decimal, ZERO } from "../../core/money.js";
import { type Template, mainColumn, shortLabel } from "../../movement/template.js";
import { type Bar, axisFloor, waterfall } from "../../movement/waterfall.js";
import { amountCell, amountFormat, inCents, right } from "../excel/cells.js";
import type { Chart, Series } from "../excel/chart-xml.js";
import { Sheet, currencyOf } from "../excel/sheet.js";
import { COLOURS } from "../excel/styles.js";
import type { Movement } from "../movement.js";
import { UNITS, type UnitName, shownAmount } from "../units.js";
import { ROUNDING_NOTE } from "./rows.js";
import type { WrittenPage } from "./template-sheet.js";

interface DataColumn {
  readonly name: string;
  readonly value: (bar: Bar) => Decimal;
  /** The formula for a bar in row r, where B is its amount, C its start and D its end. */
  readonly formula: (r: number, bar: Bar) => string | undefined;
  /** The colour of a stacked series. A null colour draws nothing. */
  readonly colour?: string | null;
}

const low = (r: number): string => `MIN(C${r},D${r})`;
const high = (r: number): string => `MAX(C${r},D${r})`;

function part(name: string, direction: 1 | -1, side: "above" | "below"): DataColumn {
  const size = (r: number): string =>
    side === "above" ? `MAX(0,${high(r)})-MAX(0,${low(r)})` : `MIN(0,${low(r)})-MIN(0,${high(r)})`;
  return {
    name,
    colour: direction > 0 ? COLOURS.gain : COLOURS.loss,
    value: (bar) => (!bar.isBalance && bar.amount.times(direction).gt(0) ? bar[side] : ZERO),
    formula: (r, bar) =>
      bar.isBalance ? undefined : `IF(B${r}${direction > 0 ? ">" : "<"}0,${inCents(size(r))},0)`,
  };
}

const DATA_COLUMNS: readonly DataColumn[] = [
  {
    name: "Start",
    value: (bar) => bar.start,
    formula: (r, bar) => (bar.isBalance ? undefined : `D${r - 1}`),
  },
  { name: "End", value: (bar) => bar.end, formula: (r) => inCents(`C${r}+B${r}`) },
  {
    name: "Gap from zero",
    colour: null,
    value: (bar) => bar.gap,
    formula: (r) => `MAX(0,${low(r)})+MIN(0,${high(r)})`,
  },
  {
    name: "Balance",
    colour: COLOURS.navy,
    value: (bar) => (bar.isBalance ? bar.amount : ZERO),
    formula: (r, bar) => (bar.isBalance ? `B${r}` : undefined),
  },
  part("Gain above zero", 1, "above"),
  part("Gain below zero", 1, "below"),
  part("Loss above zero", -1, "above"),
  part("Loss below zero", -1, "below"),
  { name: "Label height", value: (bar) => Decimal.max(bar.start, bar.end), formula: high },
];

function writeChartData(sheet: Sheet, template: Template, page: WrittenPage, unit: UnitName): Chart {
  const [{ title, currency }, main] = [page, mainColumn(template)];
  sheet.section(`${title}, ${currency}`);
  const bars = waterfall(template, page.lines);
  const categories = bars.map(({ row }) => shortLabel(row));
  const firstRow = sheet.next;
  bars.forEach((bar, index) => {
    const amount = amountCell(bar.amount, unit, page.sources.line(bar.row.id, main.id));
    const derived = DATA_COLUMNS.map(({ value, formula }) =>
      amountCell(value(bar), unit, formula(sheet.next, bar)),
    );
    sheet.add([categories[index], amount, ...derived], "ruled");
  });

  const range = (column: number): string => sheet.range([column, firstRow], [column, sheet.next - 1]);
  const series = DATA_COLUMNS.map(({ name, value, colour }, index): Series => ({
    name: { range: sheet.range([index + 3, sheet.headerRow]), cached: [name] },
    values: { range: range(index + 3), cached: bars.map((bar) => value(bar).toFixed()) },
    colour,
  }));
  const floor = axisFloor(bars);
  const cut = floor ? ` (the axis starts at ${shownAmount(floor, unit)})` : "";
  return {
    title: `From opening to closing ${main.label}, ${currency}${UNITS[unit].suffix}${cut}`,
    floor: floor?.toNumber(),
    format: amountFormat(unit),
    categories: { range: range(1), cached: categories },
    stacked: series.filter(({ colour }) => colour !== undefined),
    labelled: {
      heights: series.at(-1)!,
      labels: { range: range(2), cached: bars.map(({ amount }) => shownAmount(amount, unit)) },
    },
  };
}

/** The formulas that turn each table into the series of its waterfall. Returns the charts in the same order. */
export function writeChartDataSheet(
  worksheet: Worksheet,
  movement: Movement,
  unit: UnitName,
  pages: readonly WrittenPage[],
): Chart[] {
  const sheet = new Sheet(worksheet, movement, {
    title: "Workings for the waterfall charts",
    unit,
    currency: currencyOf(pages),
    widths: [28, 12, ...DATA_COLUMNS.map(() => 12)],
    headings: ["", right("Amount"), ...DATA_COLUMNS.map(({ name }) => right(name))],
    orientation: "landscape",
  });
  const charts = pages.map((page) => writeChartData(sheet, movement.result.template, page, unit));
  sheet.skip();
  sheet.paragraph(ROUNDING_NOTE);
  return charts;
}
