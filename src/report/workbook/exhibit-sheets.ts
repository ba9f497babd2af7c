import type { Worksheet } from "exceljs";
import type { Disclosure } from "../../valuation/run/disclosure-inputs.js";
import { type Exhibit, type ExhibitRow, kindAt } from "../../movement/exhibit.js";
import { entry, groupBy } from "../../core/records.js";
import { exhibitHeading } from "../exhibits.js";
import type { Movement } from "../movement.js";
import type { UnitName } from "../units.js";
import { type Cell, amountCell, inCents, percentCell, rangesOf, right } from "../excel/cells.js";
import type { Chart, Data } from "../excel/chart-xml.js";
import { computedFirst, martingaleChart, tornadoChart } from "../../bases/mcev/report/workbook/exhibit-charts.js";
import { ROUNDING_NOTE } from "./lines.js";
import type { PlacedChart } from "../excel/package.js";
import { Sheet } from "../excel/sheet.js";

/** An exhibit on its sheet. */
export interface Written {
  readonly exhibit: Exhibit;
  /** Some consecutive rows' cells in a column, where each has a figure, or with no column their labels. */
  readonly data: (rows: readonly ExhibitRow[], column?: string) => Data;
}

interface Page {
  readonly title: string;
  readonly exhibits: readonly string[];
  readonly unit?: UnitName;
  /** Every close has its figures, so it is shown only on request, or once the close discloses anything else. */
  readonly onRequest?: Disclosure;
  /** Its rows in the order that its chart needs. */
  readonly arrange?: (exhibit: Exhibit) => Exhibit;
  readonly chart?: (written: readonly Written[], unit: UnitName) => Chart | undefined;
}

const PAGES: Readonly<Record<string, Page>> = {
  Accounts: { title: "Movement in account values", exhibits: ["accounts"] },
  "Standard errors": {
    title: "Standard errors of the simulated figures",
    exhibits: ["standard_errors"],
    unit: "units",
  },
  Scenarios: {
    title: "Martingale and repricing tests",
    exhibits: ["closing_scenarios", "opening_scenarios"],
    chart: martingaleChart,
  },
  Sensitivities: {
    title: "Sensitivities of MCEV and of new business value",
    exhibits: ["sensitivities"],
    arrange: computedFirst,
    chart: tornadoChart,
  },
  "New business": { title: "New business", exhibits: ["new_business"], onRequest: "new_business" },
  Pricing: { title: "Pricing measures of new business", exhibits: ["pricing"] },
  Traditional: {
    title: "Traditional and European embedded value",
    exhibits: ["traditional", "traditional_movement"],
  },
  "Solvency II": { title: "Solvency II", exhibits: ["solvency2"] },
  IFRS: { title: "Reconciliation to IFRS", exhibits: ["ifrs"] },
  "Balance sheet": {
    title: "The balance-sheet presentation",
    exhibits: ["balance_sheet"],
    onRequest: "balance_sheet",
  },
  Earnings: {
    title: "Earnings, returns and their timing",
    exhibits: ["gross_earnings", "returns", "distributable_earnings"],
    onRequest: "earnings",
  },
};

export const EXHIBIT_SHEETS = Object.keys(PAGES);

const CHART_ROWS = 20;

function writeExhibit(sheet: Sheet, exhibit: Exhibit, unit: UnitName): Written {
  const { title, subject, currency, columns, rows, note } = exhibit;
  sheet.section(exhibitHeading(title, subject, currency));
  sheet.add(["", ...columns.map(({ label }) => right(label))], "header");
  const first = sheet.next;
  const places = groupBy(rows.keys(), (index) => rows[index]!.id);
  const rowOf = (id: string): number => first + entry(places, id)[0]!;
  for (const row of rows) {
    const cells = columns.map((column, index): Cell => {
      const [figure, kind] = [row.figures[column.id], kindAt(row, column)];
      if (!figure) return { value: "" };
      if (kind === "ratio") return percentCell(figure.toNumber(), 2, 2);
      if (kind === "number")
        return { value: figure.toNumber(), format: figure.isInteger() ? "#,##0_)" : "#,##0.0#####_)" };
      const isSum = row.sums?.some((id) => rows[rowOf(id) - first]!.figures[column.id]);
      return amountCell(
        figure,
        unit,
        isSum ? inCents(`SUM(${rangesOf(index + 2, row.sums!.map(rowOf))})`) : undefined,
      );
    });
    const remark: Cell = {
      value: row.note ?? "",
      look: "note",
      indent: 1,
      span: sheet.columns - columns.length - 1,
    };
    // A row's id names its parent before a point.
    sheet.add(
      [{ value: row.label, indent: row.id.includes(".") ? 2 : 0 }, ...cells, remark],
      row.sums ? "subtotal" : "ruled",
    );
  }
  if (note) sheet.paragraph(note);

  const data: Written["data"] = (some, column) => {
    const place = 2 + columns.findIndex(({ id }) => id === column);
    return {
      range: sheet.range([place, rowOf(some[0]!.id)], [place, rowOf(some.at(-1)!.id)]),
      cached: some.map((row) => (column ? row.figures[column]!.toFixed() : row.label)),
    };
  };
  return { exhibit, data };
}

/** A sheet for each page that has any exhibit. Returns their charts. */
export function writeExhibitSheets(
  addSheet: (name: string) => Worksheet,
  movement: Movement,
  units: UnitName,
): PlacedChart[] {
  const byId = groupBy(movement.result.exhibits, ({ id }) => id);
  const isFull = ["sensitivities", "traditional", "solvency2", "ifrs"].some((id) => byId.has(id));
  return Object.entries(PAGES).flatMap(([name, { title, unit = units, chart: chartOf, ...page }]) => {
    const exhibits = page.exhibits.flatMap((id) => byId.get(id) ?? []);
    if (
      !exhibits.length ||
      (page.onRequest && !isFull && !movement.close.options.disclosures?.[page.onRequest])
    )
      return [];
    const currencies = new Set(exhibits.flatMap(({ currency }) => currency ?? []));
    const widest = Math.max(...exhibits.map(({ columns }) => columns.length));
    const worksheet = addSheet(name);
    const sheet = new Sheet(worksheet, movement, {
      title,
      ...(currencies.size && {
        unit,
        currency: currencies.size > 1 ? "Currencies as headed" : [...currencies][0],
      }),
      widths: [
        62,
        ...Array.from({ length: widest }, () => 16),
        exhibits.some(({ rows }) => rows.some(({ note }) => note)) ? 44 : 2,
      ],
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
  });
}
