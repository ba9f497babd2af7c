// Helpers for layouts, which rearrange a publisher's own form of a curve or a mortality table into plain rows.
import { formatCount } from "../../core/money.js";
import { Unreadable } from "../files.js";
import { LIMITS } from "../limits.js";
import { withoutProphetMarks } from "./formats/prophet.js";
import { type Cell, type Grid, type Line, allLines, filledTexts, isEmpty, textsOf } from "./grid.js";
import type { Layout } from "./shape.js";

export function firstOf(...layouts: Layout[]): Layout {
  const ofXml = layouts.find((layout) => "fromXml" in layout);
  return {
    recognises: (grid) => layouts.some((layout) => layout.recognises(grid)),
    rearrange: (grid, source) => layouts.find((layout) => layout.recognises(grid))!.rearrange(grid, source),
    ...(ofXml && { fromXml: (xml, name) => ofXml.fromXml!(xml, name) }),
  };
}

/** A layout for files that may also be in Prophet's form. */
export function alsoInProphet(layout: Layout): Layout {
  return {
    recognises: (grid) => layout.recognises(withoutProphetMarks(grid)),
    rearrange: (grid, source) => layout.rearrange(withoutProphetMarks(grid), source),
  };
}

/** A grid with a new header and rows. The lines above the header stay, since a title may state the unit. */
export function withRows(grid: Grid, header: Line, rows: readonly Line[]): Grid {
  const head = [...grid.head.filter(({ number }) => number < header.number), header];
  return { ...grid, isText: false, columns: undefined, head, lines: () => [head, rows] };
}

/** A layout picks cells by position, so a row that a stray separator has shifted must be caught here. */
export async function rowsBelow(grid: Grid, header: Line): Promise<Line[]> {
  const headings = textsOf(header).join();
  const rows = (await allLines(grid)).filter(
    (line) => line.number > header.number && !line.nonData && textsOf(line).join() !== headings,
  );
  const width = header.cells.length;
  const long = grid.isText && rows.find(({ cells }) => !cells.slice(width).every(isEmpty));
  if (!long) return rows;
  throw new Unreadable(
    `has more cells than the header's ${width}. Does a value hold a separator without quotation marks?`,
    { row: long.number },
  );
}

/** Each rate becomes a line, even where a row is blank or cut short. */
export function checkRates(rows: number, durations: number): void {
  if (rows * durations <= LIMITS.heldRows) return;
  throw new Unreadable(
    `has ${formatCount(rows)} rows and ${formatCount(durations)} durations, which come to more than ${formatCount(LIMITS.heldRows)} rates`,
  );
}

/** A layout that makes a line for each column of rates repeats the row's other cells in each. */
export function checkCells(repeated: number): void {
  if (repeated > LIMITS.emptyCells.inAll)
    throw new Unreadable(
      "has too many other columns beside its columns of rates. Choose the table under range",
    );
}

/** A heading as it must be written within a YAML file's braces. */
export const inYaml = (text: string): string =>
  /^\p{L}[\p{L}\w ()]*$/u.test(text) ? text : JSON.stringify(text);

/** A line's cells at some rising positions. Those past its end are left out, so a short row stays short. */
export function cellsAt(cells: readonly Cell[], positions: readonly number[]): Cell[] {
  const past = positions.findIndex((position) => position >= cells.length);
  return (past < 0 ? positions : positions.slice(0, past)).map((position) => cells[position]!);
}

export const footnotesIn = (lines: readonly Line[]): string[] =>
  lines.map((line) => filledTexts(line.cells)).flatMap((texts) => (texts.length === 1 ? texts : []));

/** A cell that says there is no figure: blank, a dash, a dot, or N/A in one of its forms. */
export const isNoFigure = (text: string): boolean =>
  /^(?:|[\p{Pd}−.:…]+|#?n[/.]?[ad]\.?|nan|null|\\n)$/iu.test(text);
