// EIOPA's term-structure workbook: a row of countries, rows of parameters, then a row for each term.
import type { IsoDate } from "../../core/calendar.js";
import { Unreadable } from "../files.js";
import { notOneOf, quote } from "../problems.js";
import { type Grid, type Line, allLines, rearranged, textOf } from "../table/grid.js";
import { headingKey } from "../table/header.js";
import { faultInHead } from "../table/open.js";
import type { Layout } from "../table/shape.js";

const labelledRow = ({ head }: Grid, label: string): Line | undefined =>
  head.find(({ cells }) => cells.slice(0, 2).some((cell) => headingKey(textOf(cell)) === label));

/** `onDate` is told the date in the curve's own id, such as EUR_31_12_2024_SWP. */
export function eiopaLayout(onDate: (date: IsoDate) => void): Layout {
  return {
    recognises: (grid) => ["llp", "ufr", "alpha"].every((label) => labelledRow(grid, label)),

    async rearrange(grid, source) {
      if (/^(va|shocks)$/i.test(grid.sheet ?? "")) {
        throw new Unreadable(
          `${quote(grid.sheet!)} is not one of EIOPA's sheets of spot rates, such as RFR_spot_no_VA`,
          source.origin,
        );
      }
      const ufr = labelledRow(grid, "ufr")!;
      const termColumn = ufr.cells.findIndex((cell) => headingKey(textOf(cell)) === "ufr");
      const [countries, ids] = grid.head.filter(({ cells }) => textOf(cells[termColumn + 1]));
      const stale = faultInHead({ ...grid, head: countries ? [countries] : [] });
      if (stale) throw stale;

      const names = countries?.cells.map(textOf) ?? [];
      const listed = names.slice(termColumn + 1).filter(Boolean);
      const wanted = source.columns?.rate;
      if (!wanted)
        throw new Unreadable(
          `is EIOPA's workbook, with a curve for each country. Name one under column, such as ${listed[0]}`,
        );
      const column = names.findIndex((name) => headingKey(name) === headingKey(wanted));
      if (column <= termColumn)
        throw new Unreadable(notOneOf(wanted, `a column of ${grid.name}`, listed), source.origin);

      const [, day, month, year] = /_(\d\d?)_(\d\d?)_(\d{4})_/.exec(textOf(ids?.cells[column])) ?? [];
      if (day && month) onDate(`${year}-${month.padStart(2, "0")}-${day.padStart(2, "0")}`);

      const terms = (await allLines(grid))
        .filter(({ number, cells }) => number > ufr.number && /^[\d?]/.test(textOf(cells[termColumn])))
        .map(({ number, cells }) => ({ number, cells: [cells[termColumn]!, cells[column] ?? ""] }));
      const titles = [textOf(ids?.cells[column])].filter(Boolean);
      return rearranged({ ...grid, titles }, [
        { number: countries!.number, cells: ["term", wanted] },
        ...terms,
      ]);
    },
  };
}
