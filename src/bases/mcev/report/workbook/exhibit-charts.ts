import type { Exhibit } from "../../../../movement/exhibit.js";
import { UNITS, type UnitName } from "../../../../report/units.js";
import { amountFormat } from "../../../../report/excel/cells.js";
import type { Chart } from "../../../../report/excel/chart-xml.js";
import type { Written } from "../../../../report/workbook/exhibit-sheets.js";
import { COLOURS } from "../../../../report/excel/styles.js";

export function martingaleChart([first]: readonly Written[]): Chart | undefined {
  const { exhibit, data } = first!;
  const [bonds, equities] = [/^bond_/, /^equity_\d/].map((kind) =>
    exhibit.rows.filter(({ id }) => kind.test(id)),
  );
  if (!bonds?.length || !equities) return undefined;
  return {
    title: `${exhibit.subject}: the scenarios' price against the market's, by term in years`,
    format: "0.0%",
    categories: data(bonds, "years"),
    stacked: [],
    lines: [
      { name: "Zero-coupon bonds", values: data(bonds, "difference"), colour: COLOURS.navy },
      { name: "Equity", values: data(equities, "difference"), colour: COLOURS.gain },
    ],
    hasLegend: true,
  };
}

/** A chart would draw a blank between its bars as nil, so the shocks that were not computed go last. */
export function computedFirst(exhibit: Exhibit): Exhibit {
  const rows = [...exhibit.rows].sort((a, b) => Number(!a.figures.mcev) - Number(!b.figures.mcev));
  return { ...exhibit, rows };
}

/** Of the total or, where no shock is known for every segment, of the first segment that has any. */
export function tornadoChart(written: readonly Written[], unit: UnitName): Chart | undefined {
  const found = written.find(({ exhibit }) => exhibit.rows.some(({ figures }) => figures.mcev));
  if (!found) return undefined;
  const { exhibit, data } = found;
  const rows = exhibit.rows.filter(({ figures }) => figures.mcev);
  return {
    title: `Change in MCEV${exhibit.subject ? ` of ${exhibit.subject}` : ""}, ${exhibit.currency}${UNITS[unit].suffix}`,
    format: amountFormat(unit),
    categories: data(rows),
    stacked: [{ name: "MCEV", values: data(rows, "mcev"), colour: COLOURS.navy }],
    isTornado: true,
  };
}
