// A curve with a row for each term, where its terms are not in years or the file holds several dates.
import { type Line, allLines, textOf } from "../table/grid.js";
import type { Header } from "../table/header.js";
import type { Layout } from "../table/open.js";
import { chooseDate, selectedRows, whereAdvice } from "./curve-dates.js";
import { type CurveColumn, type CurveFile, below, headerOf, isDate, withDate } from "./curve-file.js";
import { textsOf, withRows } from "./layouts.js";
import { termUnitIn } from "./tenors.js";

/** The column that dates the curve. A column of maturity dates is not one, since it changes with the term. */
function dateColumn(header: Header<CurveColumn>, rows: readonly Line[], file: CurveFile): number {
  const used = [...header.positions.values()];
  const term = header.positions.get("term")!;
  const distinct = (...positions: number[]): number =>
    new Set(rows.map(({ cells }) => positions.map((at) => textOf(cells[at])).join("\n"))).size;
  const dated = header.line.cells
    .map((_, at) => at)
    .filter(
      (at) => !used.includes(at) && rows.slice(0, 3).some(({ cells }) => isDate(textOf(cells[at]), file)),
    )
    .sort((a, b) => distinct(a) - distinct(b));
  const hasSeveralCurves = distinct(term) < rows.length;
  return (
    dated.find((at) => distinct(at, term) > distinct(term)) ??
    dated.find((at) => !hasSeveralCurves && distinct(at) === 1) ??
    -1
  );
}

/** A row for each term. A date may be in a column of its own, or be the heading of each column of rates. */
export function termsDown(file: CurveFile): Layout {
  const datedColumns = ({ line, positions }: Header<CurveColumn>): number[] =>
    positions.has("rate") || file.source.columns?.rate
      ? []
      : textsOf(line).flatMap((text, at) => (isDate(text, file) ? [at] : []));
  return {
    recognises(grid) {
      const header = headerOf(file, grid);
      if (!header?.positions.has("term")) return false;
      if (header.faults.length) return datedColumns(header).length > 0;
      const texts = [header.line, ...below(grid.head, header.line).slice(0, 3)].flatMap(textsOf);
      return texts.some((text) => isDate(text, file) || (termUnitIn(text) ?? "years") !== "years");
    },

    async rearrange(grid) {
      const header = headerOf(file, grid)!;
      const [headings, term] = [textsOf(header.line), header.positions.get("term")!];
      const body = below(await allLines(grid), header.line);
      const units = textOf(body[0]?.cells[term]);
      file.termUnit = termUnitIn(headings[term]!) ?? (/\d/.test(units) ? undefined : termUnitIn(units));

      const dated = datedColumns(header).map((at) => headings[at]!);
      if (dated.length) {
        const date = chooseDate(dated, file.runDate, (example) => `column: ${example}`);
        const cells = headings.map((heading) => (heading === date ? "rate" : heading));
        return withDate(
          { ...withRows(grid, { ...header.line, cells }, body), isText: grid.isText ?? false },
          file,
          date,
        );
      }
      const rateHeading = headings[header.positions.get("rate") ?? -1] ?? "";
      if (isDate(rateHeading, file)) return withDate(grid, file, rateHeading);

      const rows = selectedRows(body, headings, file.source).filter(({ cells }) =>
        /\d/.test(textOf(cells[term])),
      );
      const column = dateColumn(header, rows, file);
      if (column < 0) return grid;
      const dateOf = ({ cells }: Line): string => textOf(cells[column]);
      const date = chooseDate(rows.map(dateOf), file.runDate, whereAdvice(headings[column]!));
      file.otherRows = new Set(
        body.filter((row) => dateOf(row) !== date && dateOf(row)).map(({ number }) => number),
      );
      return withDate(grid, file, date);
    },
  };
}
