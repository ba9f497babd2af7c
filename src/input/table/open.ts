// From a source to the grid that holds its table. A file's format is judged by its bytes, and not by its name.
import {
  GUESSED_ENCODING,
  type InputFile,
  Unreadable,
  encodingOf,
  isZip,
  readBytes,
  readText,
  readWholeText,
} from "../files.js";
import { LIMITS } from "../limits.js";
import { Fault } from "../values/values.js";
import { delimitedGrid, delimiterOf } from "./formats/delimited.js";
import { withoutProphetMarks } from "./formats/prophet.js";
import { tableInWorkbook } from "./formats/sheets.js";
import { openWorkbook } from "./formats/workbook.js";
import {
  type Cell,
  type ColumnMap,
  type Display,
  EVERY_COLUMN,
  type Grid,
  type Line,
  filledTexts,
  headOf,
  textOf,
} from "./grid.js";
import { headerScore } from "./header.js";
import type { Shape } from "./shape.js";
import type { CellRange, Reading, TableSource } from "./source.js";

async function openText(file: InputFile, source: TableSource, reading: Reading, shape: Shape): Promise<Grid> {
  const encoding = source.encoding ?? (await encodingOf(file));
  if (source.sheet !== undefined || source.continued_on)
    throw new Unreadable("is not a workbook, so it has no sheets");
  let start = "";
  for await (start of readText(file, reading, encoding)) break;

  if (/^\s*<[?!a-z]/i.test(start) && /<\/|<\?xml/.test(start)) {
    if (!shape.layout?.fromXml) throw new Unreadable("is XML or HTML. Expected CSV, TSV or .xlsx");
    const xml = await readWholeText(file, reading, encoding, LIMITS.xmlCharacters);
    return { ...shape.layout.fromXml(xml, file.shown), isXml: true };
  }
  const delimiter = delimiterOf(start, (cells) => headerScore(shape, source, cells));
  const grid = await delimitedGrid(file, reading, encoding, delimiter);
  return { ...grid, guessedEncoding: !source.encoding && encoding === GUESSED_ENCODING };
}

const OUTSIDE_LAYOUT = "empty, or a title or note of the file's layout";

/** A layout drops lines and moves cells, so the file's length and its number formats are noted as it is read. */
function withRowsNoted(
  grid: Grid,
  formatted: Map<number, Line> | undefined,
): { grid: Grid; lastRow: () => number } {
  let last = grid.head.at(-1)?.number ?? 0;
  async function* lines(): AsyncGenerator<readonly Line[]> {
    for await (const batch of grid.lines()) {
      last = Math.max(last, batch.at(-1)?.number ?? 0);
      if (formatted) for (const line of batch) if (line.displays) formatted.set(line.number, line);
      yield batch;
    }
  }
  return { grid: { ...grid, lines }, lastRow: () => last };
}

/** Gives each number that a layout has moved the format of the same number in the row that it came from. */
function withDisplays(grid: Grid, formatted: ReadonlyMap<number, Line>): Grid {
  // A layout may make many lines of one wide row, and they come together.
  let byCell: { of: Line["cells"]; displays: Map<Cell, Display | undefined> } | undefined;
  const restored = (line: Line): Line => {
    const { cells, displays } = formatted.get(line.number) ?? {};
    if (line.displays || !cells || !displays) return line;
    if (byCell?.of !== cells)
      byCell = { of: cells, displays: new Map(cells.map((cell, at) => [cell, displays[at]])) };
    return { ...line, displays: line.cells.map((cell) => byCell!.displays.get(cell)) };
  };
  async function* lines(): AsyncGenerator<Line[]> {
    for await (const batch of grid.lines()) yield batch.map(restored);
  }
  return formatted.size ? { ...grid, lines } : grid;
}

export async function openGrid(source: TableSource, reading: Reading, shape: Shape): Promise<Grid> {
  const { file } = source;
  if (!file) {
    if (source.range) throw new Unreadable("is not a file, so it has no range. Select its rows under where");
    return reading.openRelation!(source, reading);
  }
  if (source.time_zone) throw new Unreadable("is a file, and time_zone is only for a table of Postgres");
  const workbook = (await isZip(file)) && openWorkbook(await readBytes(file, reading));
  const opened = workbook
    ? await tableInWorkbook(source.formulas ? { ...workbook, isStale: false } : workbook, source, shape)
    : await openText(file, source, reading, shape);
  if (opened.isXml) return opened;
  const formatted = new Map<number, Line>();
  const { grid: whole, lastRow } = withRowsNoted(opened, shape.layout && formatted);
  const grid = source.range ? await withinRange(whole, source.range) : whole;
  const hasLayout = shape.layout?.recognises(grid);
  const arranged = hasLayout ? await shape.layout!.rearrange(grid, source) : withoutProphetMarks(grid);
  if (arranged.lines === grid.lines)
    return source.range ? { ...arranged, original: { unseen: "empty or outside range", lastRow } } : arranged;
  // Prophet's layout keeps only the header of the file's first lines.
  const above = hasLayout ? [] : grid.head.filter(({ number }) => number < arranged.head[0]!.number);
  const statements = above.flatMap(({ cells }) => cells.map(textOf));
  return { statements, ...withDisplays(arranged, formatted), original: { unseen: OUTSIDE_LAYOUT, lastRow } };
}

/** Why a header may not have been found: a formula in its place that has no result. */
export function faultInHead({ name, head }: Grid): Unreadable | undefined {
  for (const { number, cells } of head) {
    const fault = cells.find((cell) => cell instanceof Fault);
    if (fault) return new Unreadable(`a cell ${fault.message}`, { file: name, row: number });
  }
  return undefined;
}

/** The part of a sheet or a file that `range` chooses, where tables stand beside or below one another. */
async function withinRange(grid: Grid, { columns, rows }: CellRange): Promise<Grid> {
  const whole = grid.columns ?? EVERY_COLUMN;
  const start = whole.positionOf(columns[0]);
  // A line that ends within the range needs no look for the range's end, which in a sheet costs a reading.
  const endIn = ({ length }: Line["cells"]): number =>
    whole.columnAt(length - 1) <= columns[1] ? length : whole.positionOf(columns[1] + 1);
  const cut = ({ number, cells, displays }: Line): Line => ({
    number,
    cells: cells.slice(start, endIn(cells)),
    displays: displays?.slice(start, endIn(cells)),
  });
  const within: ColumnMap = {
    columnAt: (position) => whole.columnAt(start + position) - columns[0],
    positionOf: (column) => whole.positionOf(columns[0] + column) - start,
  };
  async function* lines(): AsyncGenerator<Line[]> {
    for await (const batch of grid.lines())
      yield batch.filter(({ number }) => number >= rows[0] && number <= rows[1]).map(cut);
  }
  // A title outside the range may still give the unit of the table within it.
  const hints = grid.head.flatMap(({ number, cells }) => {
    const texts = filledTexts(cells);
    return texts.length === 1 ? [{ text: texts[0]!, where: `row ${number}` }] : [];
  });
  return { ...grid, head: await headOf(lines()), lines, hints, columns: within };
}
