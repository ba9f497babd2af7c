import { figureAt, withRowOrder } from "../../../../movement/exhibit.js";
import type { Statement } from "../../../../movement/statement.js";
import type { TemplateRow } from "../../../../movement/template.js";
import { amountFormat } from "../../../../report/excel/cells.js";
import type { Chart } from "../../../../report/excel/chart-xml.js";
import { COLOURS } from "../../../../report/excel/styles.js";
import { UNITS, type UnitName } from "../../../../report/units.js";
import type { WrittenExhibit } from "../../../../report/workbook/exhibit-sheets.js";

export function martingaleChart([first]: readonly WrittenExhibit[]): Chart | undefined {
  const { exhibit, data } = first!;
  const [bonds, equities] = [/^bond_/, /^equity_\d/].map((kind) =>
    exhibit.template.rows.filter(({ id }) => kind.test(id)),
  );
  if (!bonds?.length || !equities) return undefined;
  return {
    title: `${exhibit.segment}: the scenarios' price against the market's, by term in years`,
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

const computedRows = (exhibit: Statement): TemplateRow[] =>
  exhibit.template.rows.filter(({ id }) => figureAt(exhibit, id, "mcev"));

/** A chart would draw a blank between its bars as nil, so the shocks that were not computed go last. */
export const computedFirst = (exhibit: Statement): Statement =>
  withRowOrder(exhibit, [...new Set([...computedRows(exhibit), ...exhibit.template.rows])]);

/** Charts the total or, where no shock is known for every segment, the first segment that has any. */
export function tornadoChart(written: readonly WrittenExhibit[], unit: UnitName): Chart | undefined {
  const found = written.find(({ exhibit }) => computedRows(exhibit).length);
  if (!found) return undefined;
  const { exhibit, data } = found;
  const rows = computedRows(exhibit);
  return {
    title: `Change in MCEV${exhibit.segment ? ` of ${exhibit.segment}` : ""}, ${exhibit.currency}${UNITS[unit].suffix}`,
    format: amountFormat(unit),
    categories: data(rows),
    stacked: [{ name: "MCEV", values: data(rows, "mcev"), colour: COLOURS.navy }],
    isTornado: true,
  };
}
