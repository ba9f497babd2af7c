// A curve as central banks publish it: a column for each term, and a row for each date.
import { Unreadable } from "../files.js";
import { plainNumber } from "../numbers.js";
import { type Grid, type Line, allLines, isEmpty, textOf } from "../table/grid.js";
import type { Layout } from "../table/open.js";
import { listOf, quote } from "../wording.js";
import { chooseDate, selectedRows, whereAdvice } from "./curve-dates.js";
import { type CurveFile, below, headerOf, isDate, withDate } from "./curve-file.js";
import { textsOf, withRows } from "./layouts.js";
import { tenorInYears, termUnitIn } from "./tenors.js";

interface TermColumn {
  readonly position: number;
  /** As a tenor, or as a bare number. */
  readonly term: string;
  /** The code before the tenor, as in SR_10Y. */
  readonly series: string;
  readonly unit: string;
}

const STUB = /^(?:date|term|tenor|maturity|years?|months?|days?)\b/i;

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
  return numbers.length > 2 && rises && !areYears && STUB.test(headings.find(Boolean)!) ? numbers : [];
}

/** A heading among the terms that is not understood would otherwise drop a point of the curve unseen. */
function checkTermColumns(header: Line, terms: readonly TermColumn[]): void {
  const series = [...new Set(terms.map(({ series }) => series))];
  if (series.length > 1)
    throw new Unreadable(
      `has several series across its columns: ${listOf(series.map(quote))}. Keep one's columns`,
    );
  const odd = textsOf(header).find(
    (text, at) =>
      at > terms[0]!.position && /\d/.test(text) && !terms.some(({ position }) => position === at),
  );
  if (odd)
    throw new Unreadable(`${quote(odd)} is not a term. Expected one such as 6M or 10Y`, {
      row: header.number,
    });
}

const RATE_UNIT = /%|per ?cent|basis points|\bbps?\b/i;

/** A column for each term, and a row for each date. */
export function termsAcross(file: CurveFile): Layout {
  // The Bank of England states its short terms in months, and again below in years.
  const headerIn = ({ head }: Grid): Line | undefined => {
    const first = head.findIndex((line) => termColumns(line).length);
    const next = head[first + 1];
    return first >= 0 && next && termUnitIn(textOf(next.cells[0])) && termColumns(next).length
      ? next
      : head[first];
  };
  return {
    recognises: (grid) =>
      !file.source.columns && headerOf(file, grid)?.faults.length !== 0 && headerIn(grid) !== undefined,

    async rearrange(grid) {
      const header = headerIn(grid)!;
      const terms = termColumns(header);
      checkTermColumns(header, terms);
      const body = below(await allLines(grid), header);
      const figuresOf = ({ cells }: Line): string[] => terms.map(({ position }) => textOf(cells[position]));
      const quoted = body.filter((line) => figuresOf(line).some((text) => /^[^\p{L}]*\d|^\?$/u.test(text)));
      const labels = header.cells.flatMap((_, at) =>
        terms.some(({ position }) => position === at) ? [] : [at],
      );
      const dateAt = labels.find((at) =>
        quoted.slice(0, 20).some(({ cells }) => isDate(textOf(cells[at]), file)),
      );
      // The corner may describe the terms, and not the column below it.
      const headings = textsOf(header).map((text, at) =>
        !labels.includes(at) || (text && (!STUB.test(text) || /^date/i.test(text)))
          ? text
          : at === dateAt
            ? "date"
            : at === labels[0]
              ? "row"
              : "",
      );
      file.termUnit = termUnitIn(textsOf(header).find(Boolean)!);
      file.isAcross = true;

      const dateOf = ({ cells }: Line): string => textOf(cells[dateAt ?? -1]);
      const selected = selectedRows(quoted, headings, file.source);
      const date =
        dateAt === undefined || !selected.some((line) => isDate(dateOf(line), file))
          ? undefined
          : chooseDate(selected.map(dateOf), file.runDate, whereAdvice(headings[dateAt]!));
      const [chosen, second] = selected.filter((line) => date === undefined || dateOf(line) === date);
      if (chosen && second) {
        const at = labels.find(
          (one) => textOf(chosen.cells[one]) !== textOf(second.cells[one]) && headings[one],
        );
        const advice =
          at === undefined
            ? "Keep one"
            : `Choose one, as in ${whereAdvice(headings[at]!)(JSON.stringify(textOf(chosen.cells[at])))}`;
        throw new Unreadable(
          `has a curve in row ${chosen.number} and another in row ${second.number}. ${advice}`,
        );
      }
      if (
        chosen &&
        grid.isText &&
        chosen.cells.findLastIndex((cell) => !isEmpty(cell)) >= header.cells.length
      )
        throw new Unreadable(`has more cells than the header's ${header.cells.length}`, {
          row: chosen.number,
        });
      if (chosen && grid.isText && chosen.cells.length <= terms.at(-1)!.position)
        throw new Unreadable("has fewer cells than the header. Is it cut short?", { row: chosen.number });

      const labelsOf = ({ cells }: Line): string[] => labels.map((at) => textOf(cells[at]));
      const rows = quoted.flatMap((line): Line[] =>
        (line === chosen ? terms : terms.slice(0, 1)).map(({ term, position }) => ({
          number: line.number,
          cells: [term, line.cells[position] ?? "", ...labelsOf(line)],
        })),
      );
      file.otherRows = new Set(quoted.filter((line) => line !== chosen).map(({ number }) => number));
      const notes = body
        .filter(({ number }) => number < (quoted[0]?.number ?? 0))
        .map((line) => figuresOf(line)[0]!);
      const unitRow = notes.find((text) => RATE_UNIT.test(text));
      const unit = terms.find(({ unit }) => unit)?.unit ?? (unitRow ? `(${unitRow})` : "");
      const cells = ["term", `rate ${unit}`.trim(), ...labels.map((at) => headings[at]!)];
      const titles = [
        ...(grid.titles ?? []),
        terms[0]!.series,
        ...notes,
        ...(chosen ? labelsOf(chosen) : []),
      ].filter((text) => text && text !== date);
      return withDate({ ...withRows(grid, { number: header.number, cells }, rows), titles }, file, date);
    },
  };
}
