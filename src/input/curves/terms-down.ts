// A curve with a row for each term, whose terms may not be in years, in a file that may hold several dates.
import { type Grid, type Line, allLines, textOf, textsOf } from "../table/grid.js";
import type { Header } from "../table/header.js";
import { footnotesIn, withRows } from "../table/layouts.js";
import type { Layout } from "../table/shape.js";
import { statesUnit } from "../values/units.js";
import {
  type CurveFile,
  below,
  chooseDate,
  headerOf,
  isDate,
  quotesStatedIn,
  selectedRows,
  whereAdvice,
  withDate,
} from "./curve-file.js";
import { type TermUnit, statedQuotes, tenorInYears, termUnitIn } from "./quotes.js";

/** Each column of dates is compared down the whole table, and no real file has more than this many. */
const MOST_DATE_COLUMNS = 20;

/** The column that dates the curve. A column of maturity dates is not one, since it changes with the term. */
function dateColumn(header: Header, rows: readonly Line[], file: CurveFile): number {
  const used = [...header.positions.values()];
  const term = header.positions.get("term")!;
  const distinct = (...positions: number[]): number =>
    new Set(rows.map(({ cells }) => positions.map((at) => textOf(cells[at])).join("\n"))).size;
  const dated = header.line.cells
    .map((_, at) => at)
    .filter(
      (at) => !used.includes(at) && rows.slice(0, 3).some(({ cells }) => isDate(textOf(cells[at]), file)),
    )
    .slice(0, MOST_DATE_COLUMNS)
    .sort((a, b) => distinct(a) - distinct(b));
  const hasSeveralCurves = distinct(term) < rows.length;
  return (
    dated.find((at) => distinct(at, term) > distinct(term)) ??
    dated.find((at) => !hasSeveralCurves && distinct(at) === 1) ??
    -1
  );
}

/** Only the headings change, so the cells stay where the file has them. */
function withHeadings(grid: Grid, header: Line, body: readonly Line[]): Grid {
  return { ...withRows(grid, header, body), isText: grid.isText ?? false, columns: grid.columns };
}

/** The headings that are dates, where none names the rates. */
function datedHeadings({ line, positions }: Header, file: CurveFile): string[] {
  return positions.has("rate") || file.source.columns?.rate
    ? []
    : textsOf(line).filter((text) => isDate(text, file));
}

/** Picks the run's curve from a file. The date may head each column of rates, or be in a column of its own. */
function withOneDate(grid: Grid, header: Header, body: readonly Line[], file: CurveFile): Grid {
  const headings = textsOf(header.line);
  const dated = datedHeadings(header, file);
  if (dated.length) {
    const date = chooseDate(dated, file.runDate, (example) => `column: ${example}`);
    const cells = headings.map((heading) => (heading === date ? "rate" : heading));
    return withDate(withHeadings(grid, { ...header.line, cells }, body), file, date);
  }
  const rateHeading = headings[header.positions.get("rate") ?? -1] ?? "";
  if (isDate(rateHeading, file)) return withDate(grid, file, rateHeading);

  const rows = selectedRows(body, headings, file.source).filter(({ cells }) =>
    /\d/.test(textOf(cells[header.positions.get("term")!])),
  );
  const column = dateColumn(header, rows, file);
  if (column < 0) return grid;
  const dateOf = ({ cells }: Line): string => textOf(cells[column]);
  const date = chooseDate(rows.map(dateOf), file.runDate, whereAdvice(headings[column]!));
  file.otherRows = new Set(
    body.filter((row) => dateOf(row) !== date && dateOf(row)).map(({ number }) => number),
  );
  return withDate(grid, file, date);
}

/** Whether the column after the terms gives each one's unit, as in "6,M". */
const hasUnitColumn = (rows: readonly Line[], term: number): boolean =>
  rows.length > 0 &&
  rows.every(
    ({ cells }) => /^\p{L}/u.test(textOf(cells[term + 1])) && tenorInYears(`1 ${textOf(cells[term + 1])}`),
  );

/** The general reader takes whatever is in a heading's brackets for a unit, which "rate (continuous)" has not. */
function withBareHeading(grid: Grid, header: Header, body: readonly Line[], file: CurveFile): Grid {
  const position = header.positions.get("rate") ?? -1;
  const heading = textOf(header.line.cells[position]);
  const [, bare, brackets = ""] = /^(.+?) ?\((.+)\)$/.exec(heading) ?? [];
  if (!bare || file.source.columns?.rate || statesUnit(brackets) || !statedQuotes(brackets, "")) return grid;
  file.rateHeading = heading;
  const cells = header.line.cells.with(position, bare);
  const titles = [...(grid.titles ?? []), heading];
  return { ...withHeadings(grid, { ...header.line, cells }, body), titles };
}

const UNIT_IN_TITLE = /\b(?:terms?|tenors?|maturit(?:y|ies)) (?:is |are )?in (?:months|days)\b/i;

/** The terms' unit, from their heading, a row of units or a title. */
function termUnitOf(
  { head, titles = [] }: Grid,
  header: Header,
  body: readonly Line[],
): TermUnit | undefined {
  const term = header.positions.get("term")!;
  const units = textOf(body[0]?.cells[term]);
  const above = head.filter(({ number }) => number < header.line.number).flatMap(textsOf);
  const [inTitle = ""] = UNIT_IN_TITLE.exec([...titles, ...above, ...footnotesIn(body)].join("\n")) ?? [];
  return (
    termUnitIn(textOf(header.line.cells[term])) ??
    termUnitIn(/\d/.test(units) ? "" : units) ??
    termUnitIn(inTitle)
  );
}

/** The layout with a row for each term, which may state the terms' unit or hold several dates. */
export function termsDown(file: CurveFile): Layout {
  return {
    recognises(grid) {
      const header = headerOf(file, grid);
      if (!header?.positions.has("term")) return false;
      return !header.faults.length || datedHeadings(header, file).length > 0;
    },

    async rearrange(grid) {
      const header = headerOf(file, grid)!;
      const [headings, term] = [textsOf(header.line), header.positions.get("term")!];
      const body = below(await allLines(grid), header.line);
      file.termUnit = termUnitOf(grid, header, body);

      const rows = body.filter(({ cells }) => /^\d/.test(textOf(cells[term])));
      if (hasUnitColumn(rows, term))
        file.unitOfRow = new Map(rows.map(({ number, cells }) => [number, textOf(cells[term + 1])]));
      const stated = quotesStatedIn([
        ...selectedRows(rows, headings, file.source).flatMap(textsOf),
        ...footnotesIn(body),
      ]);
      const titled = { ...grid, titles: [...(grid.titles ?? []), ...stated] };
      return withOneDate(withBareHeading(titled, header, body, file), header, body, file);
    },
  };
}
