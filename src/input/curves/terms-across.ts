// A curve as central banks publish it: a column for each term, and a row for each date.
import type { Warning } from "../../core/checks.js";
import { Unreadable } from "../files.js";
import { listOf, quote } from "../problems.js";
import { type Grid, type Line, allLines, isEmpty, textOf, textsOf } from "../table/grid.js";
import { headingKey } from "../table/header.js";
import { cellsAt, checkCells, footnotesIn, withRows } from "../table/layouts.js";
import type { Layout } from "../table/shape.js";
import { plainNumber } from "../values/numbers.js";
import {
  type CurveFile,
  below,
  chooseDate,
  datesIn,
  headerOf,
  isDate,
  marketDates,
  quotesStatedIn,
  selectedRows,
  whereAdvice,
  withDate,
} from "./curve-file.js";
import { tenorInYears, termUnitIn } from "./quotes.js";

interface TermColumn {
  readonly position: number;
  /** The term as a tenor, or as a bare number. */
  readonly term: string;
  /** The code before the tenor, as in SR_10Y. */
  readonly series: string;
  readonly unit: string;
}

const positionsOf = (terms: readonly TermColumn[]): number[] => terms.map(({ position }) => position);

const CORNER_HEADING = /^(?:date|term|tenor|maturity|years?|months?|days?)\b/i;

function tenorColumn(heading: string, position: number): TermColumn[] {
  const [, bare = heading, unit = ""] = /^(.{1,60}?) ?(\(.*\))$/.exec(heading) ?? [];
  const [, series = "", rest = ""] = /^(\D{1,40})[_ ](\d.*)$/.exec(bare) ?? [];
  if (tenorInYears(bare) !== undefined) return [{ position, term: bare, series: "", unit }];
  return tenorInYears(rest) === undefined ? [] : [{ position, term: rest, series, unit }];
}

/** The terms in a line's headings: tenors, or rising numbers after a word such as "years". */
function termColumns(line: Line): TermColumn[] {
  const headings = textsOf(line);
  const tenors = headings.flatMap(tenorColumn);
  if (tenors.length > 1) return tenors;
  const numbers = headings.flatMap((term, position) => {
    const value = Number(plainNumber(term, "comma") ?? plainNumber(term, "point"));
    return value >= 0 ? [{ position, term, series: "", unit: "", value }] : [];
  });
  const rises = numbers.every(({ value }, index) => index === 0 || value > numbers[index - 1]!.value);
  const areYears = numbers.every(({ value }) => value > 1900 && value < 2200);
  return numbers.length > 2 && rises && !areYears && CORNER_HEADING.test(headings.find(Boolean)!)
    ? numbers
    : [];
}

/** A heading among the terms that is not understood would otherwise drop a point of the curve unseen. */
function checkTermColumns(header: Line, terms: readonly TermColumn[]): void {
  const series = [...new Set(terms.map(({ series }) => series))];
  if (series.length > 1)
    throw new Unreadable(
      `has several series across its columns: ${listOf(series.map(quote))}. Keep one's columns`,
    );
  const positions = new Set(positionsOf(terms));
  const odd = textsOf(header).find(
    (text, at) => at > terms[0]!.position && /\d/.test(text) && !positions.has(at),
  );
  if (odd)
    throw new Unreadable(`${quote(odd)} is not a term. Expected one such as 6M or 10Y`, {
      row: header.number,
    });
}

const RATE_UNIT = /%|per ?cent|basis points|\bbps?\b/i;

/** The Bank of England states its short terms in months, and again below in years. */
function headerIn({ head }: Grid): Line | undefined {
  const first = head.findIndex((line) => termColumns(line).length);
  const next = head[first + 1];
  return first >= 0 && next && termUnitIn(textOf(next.cells[0])) && termColumns(next).length
    ? next
    : head[first];
}

/** The columns that are not terms, and so say which curve a row holds. */
interface Labels {
  readonly positions: readonly number[];
  /** The headings by position, as `where` must name them. */
  readonly headings: readonly string[];
  readonly dateAt: number | undefined;
}

function labelColumns(
  header: Line,
  terms: readonly TermColumn[],
  curves: readonly Line[],
  file: CurveFile,
): Labels {
  const ofTerms = new Set(positionsOf(terms));
  const positions = header.cells.flatMap((_, at) => (ofTerms.has(at) ? [] : [at]));
  const dateAt = positions.find((at) =>
    curves.slice(0, 20).some(({ cells }) => isDate(textOf(cells[at]), file)),
  );
  const headings = textsOf(header).map((text, at) => {
    // A corner such as "years:" describes the terms, and not the column below it.
    const isOwn = text && (!CORNER_HEADING.test(text) || /^date/i.test(text));
    if (isOwn || ofTerms.has(at)) return text;
    if (at === dateAt) return "date";
    return at === positions[0] ? "row" : "";
  });
  return { positions, headings, dateAt };
}

/** The one row that `where` and the run's date leave. With none, the general reader says why. */
function chooseRow(
  curves: readonly Line[],
  { positions, headings, dateAt = -1 }: Labels,
  file: CurveFile,
): { chosen: Line | undefined; date: string | undefined } {
  const dateOf = ({ cells }: Line): string => textOf(cells[dateAt]);
  const selected = selectedRows(curves, headings, file.source);
  const date = selected.some((line) => isDate(dateOf(line), file))
    ? chooseDate(selected.map(dateOf), file.runDate, whereAdvice(headings[dateAt]!))
    : undefined;
  const [chosen, second] = selected.filter((line) => date === undefined || dateOf(line) === date);
  if (!chosen || !second) return { chosen, date };

  const at = positions.find(
    (one) => headings[one] && textOf(chosen.cells[one]) !== textOf(second.cells[one]),
  );
  const example = at !== undefined && whereAdvice(headings[at]!)(JSON.stringify(textOf(chosen.cells[at])));
  const advice = example ? `Choose one, as in ${example}` : "Keep one";
  throw new Unreadable(`has a curve in row ${chosen.number} and another in row ${second.number}. ${advice}`);
}

/** A term whose heading is not understood, and has no digit or stands first, looks like a label with a figure under it. */
function unreadTerms(
  chosen: Line,
  terms: readonly TermColumn[],
  labels: Labels,
  { source }: CurveFile,
): Warning[] {
  const settled = new Set([...(source.ignore ?? []), ...Object.keys(source.where ?? {})].map(headingKey));
  const isAmongTerms = (at: number): boolean => at > terms[0]!.position && at < terms.at(-1)!.position;
  const isLikeTerm = (heading: string): boolean =>
    /^\d/.test(heading) || tenorInYears(heading.replace(/^(?:\S+ )?(?=\p{L}{2,3}$)/u, "1 ")) !== undefined;
  const headings = labels.positions.flatMap((at) => {
    const [heading, cell] = [labels.headings[at]!, textOf(chosen.cells[at])];
    const isFigure = at !== labels.dateAt && /^-?\d*[.,]\d+ ?%?$/.test(cell);
    return isFigure && !settled.has(headingKey(heading)) && (isAmongTerms(at) || isLikeTerm(heading))
      ? [quote(heading)]
      : [];
  });
  const message = `has a figure under ${listOf(headings)}, which is not read as a term. If it is one, head it in the form 6M or 10Y. If not, list it under ignore`;
  return headings.length ? [{ id: "missing_rate", message }] : [];
}

/** The run's own curve may be in a row whose date cannot be read, and another date's would then serve. */
function unreadDates(
  curves: readonly Line[],
  date: string | undefined,
  labels: Labels,
  file: CurveFile,
): Warning[] {
  const { runDate, source } = file;
  if (!date || datesIn(date, runDate).some((one) => marketDates(runDate).includes(one))) return [];
  const dateOf = ({ cells }: Line): string => textOf(cells[labels.dateAt!]);
  const undated = selectedRows(curves, labels.headings, source).find((line) => !isDate(dateOf(line), file));
  if (!undated) return [];
  const message = `has a curve in row ${undated.number} whose date, ${quote(dateOf(undated))}, cannot be read, so that of ${date} is used. Mend the date, or choose a curve with where`;
  return [{ id: "dates", message }];
}

function checkWidth({ number, cells }: Line, header: Line, terms: readonly TermColumn[]): void {
  if (cells.findLastIndex((cell) => !isEmpty(cell)) >= header.cells.length)
    throw new Unreadable(`has more cells than the header's ${header.cells.length}`, { row: number });
  if (cells.length <= terms.at(-1)!.position)
    throw new Unreadable("has fewer cells than the header. Is it cut short?", { row: number });
}

async function asTermsDown(grid: Grid, file: CurveFile): Promise<Grid> {
  const header = headerIn(grid)!;
  const terms = termColumns(header);
  checkTermColumns(header, terms);
  const body = below(await allLines(grid), header);
  const termPositions = positionsOf(terms);
  const figuresOf = ({ cells }: Line): string[] => cellsAt(cells, termPositions).map(textOf);
  const curves = body.filter((line) => figuresOf(line).some((text) => /^[^\p{L}]*\d|^\?$/u.test(text)));
  const labels = labelColumns(header, terms, curves, file);
  const { chosen, date } = chooseRow(curves, labels, file);
  if (chosen && grid.isText) checkWidth(chosen, header, terms);
  file.termUnit = termUnitIn(textsOf(header).find(Boolean)!);
  file.isAcross = true;
  file.otherRows = new Set(curves.filter((line) => line !== chosen).map(({ number }) => number));

  const labelsOf = ({ cells }: Line): string[] => cellsAt(cells, labels.positions).map(textOf);
  if (chosen) checkCells(terms.length * labelsOf(chosen).length);
  // Each other curve keeps one line, so that the record says why its row is passed over.
  const rows = curves.flatMap((line): Line[] =>
    (line === chosen ? terms : terms.slice(0, 1)).map(({ term, position }) => ({
      number: line.number,
      cells: [term, line.cells[position] ?? "", ...labelsOf(line)],
    })),
  );
  const subheadings = body
    .filter(({ number }) => number < (curves[0]?.number ?? 0))
    .map((line) => figuresOf(line)[0] ?? "");
  const unitRow = subheadings.find((text) => RATE_UNIT.test(text));
  const unit = terms.find(({ unit }) => unit)?.unit ?? (unitRow ? `(${unitRow})` : "");
  const cells = ["term", `rate ${unit}`.trim(), ...labels.positions.map((at) => labels.headings[at]!)];
  const footnotes = footnotesIn(body);
  const described = [
    terms[0]!.series,
    ...subheadings,
    ...quotesStatedIn(footnotes),
    ...(chosen ? labelsOf(chosen) : []),
  ];
  const titles = [...(grid.titles ?? []), ...described.filter((text) => text && text !== date)];
  const statements = [...(grid.statements ?? []), ...footnotes];
  const warnings = [
    ...(grid.warnings ?? []),
    ...(chosen ? unreadTerms(chosen, terms, labels, file) : []),
    ...unreadDates(curves, date, labels, file),
  ];
  return withDate(
    { ...withRows(grid, { number: header.number, cells }, rows), titles, statements, warnings },
    file,
    date,
  );
}

export function termsAcross(file: CurveFile): Layout {
  return {
    recognises: (grid) =>
      !file.source.columns && headerOf(file, grid)?.faults.length !== 0 && headerIn(grid) !== undefined,
    rearrange: (grid) => asTermsDown(grid, file),
  };
}
