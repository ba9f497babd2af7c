import type { Worksheet } from "exceljs";
import { figureAt } from "../../movement/exhibit.js";
import type { Statement } from "../../movement/statement.js";
import type { TemplateRow } from "../../movement/template.js";
import type { Chart, Data } from "../excel/chart-xml.js";
import type { PlacedChart } from "../excel/package.js";
import { Sheet } from "../excel/sheet.js";
import { exhibitHeading } from "../json.js";
import type { Movement } from "../movement.js";
import type { UnitName } from "../units.js";
import { type Grid, ROUNDING_NOTE, headingCells, placeOfColumn, writeRows } from "./rows.js";

/** An exhibit on its sheet. */
export interface WrittenExhibit {
  readonly exhibit: Statement;
  /** Some consecutive rows' cells in a column, where each has a figure. With no column, the rows' labels. */
  readonly data: (rows: readonly TemplateRow[], column?: string) => Data;
}

/** A sheet that a basis lays out for some of its exhibits. Any other exhibit has a sheet named by its title. */
export interface ExhibitPage {
  readonly title: string;
  readonly exhibits: readonly string[];
  readonly unit?: UnitName;
  readonly isHidden?: boolean;
  /** Puts an exhibit's rows in the order that the chart needs. */
  readonly arrange?: (exhibit: Statement) => Statement;
  readonly chart?: (written: readonly WrittenExhibit[], unit: UnitName) => Chart | undefined;
}

const CHART_ROWS = 20;

function writeExhibit(sheet: Sheet, exhibit: Statement, unit: UnitName): WrittenExhibit {
  const { template, segment, currency, lines } = exhibit;
  const { title, columns, note } = template;
  sheet.section(exhibitHeading(title, segment, currency));
  sheet.add(["", ...headingCells(columns)], "header");
  const grid: Grid = { sheet, unit, template, columns, first: 2 };
  const span = sheet.columns - columns.length - 1;
  const written = writeRows(grid, {
    lines,
    cells: (row, cells) => [...cells, { value: row.note ?? "", look: "note", indent: 1, span }],
  });
  if (note) sheet.paragraph(note);
  const data: WrittenExhibit["data"] = (rows, column) => ({
    range: sheet.range(
      ...[rows[0]!, rows.at(-1)!].map(
        ({ id }) => [column ? placeOfColumn(grid, column) : 1, written.row(id)] as const,
      ),
    ),
    cached: rows.map(({ id, label }) => (column ? figureAt(exhibit, id, column)!.toFixed() : label)),
  });
  return { exhibit, data };
}

export function writeExhibitSheet(
  worksheet: Worksheet,
  movement: Movement,
  units: UnitName,
  page: ExhibitPage,
): PlacedChart[] {
  const { title, unit = units, chart: chartOf } = page;
  const exhibits = page.exhibits.flatMap((id) =>
    movement.result.exhibits.filter(({ template }) => template.id === id),
  );
  const currencies = new Set(exhibits.flatMap(({ currency }) => currency ?? []));
  const widest = Math.max(...exhibits.map(({ template }) => template.columns.length));
  const hasNotes = exhibits.some(({ template }) => template.rows.some(({ note }) => note));
  const sheet = new Sheet(worksheet, movement, {
    title,
    ...(currencies.size && {
      unit,
      currency: currencies.size > 1 ? "Currencies as headed" : [...currencies][0],
    }),
    widths: [62, ...Array.from({ length: widest }, () => 16), hasNotes ? 44 : 2],
    headings: [],
    orientation: widest > 4 ? "landscape" : "portrait",
  });
  const area = { top: sheet.next - 1, bottom: sheet.next - 1 + CHART_ROWS, right: sheet.columns };
  if (chartOf) sheet.next += CHART_ROWS;
  const written = exhibits.map((exhibit) => writeExhibit(sheet, page.arrange?.(exhibit) ?? exhibit, unit));
  const chart = chartOf?.(written, unit);
  sheet.skip();
  if (currencies.size && unit !== "cents") sheet.paragraph(ROUNDING_NOTE.replace(/ The Steps sheet.*/, ""));
  return chart ? [{ sheetId: worksheet.id, area, chart }] : [];
}
