// From a source to the grid that holds its table. What a file is shows in its bytes, whatever it is called.
import {
  GUESSED_ENCODING,
  type InputFile,
  type Reading,
  Unreadable,
  encodingOf,
  isZip,
  readBytes,
  readText,
  readWholeText,
} from "../files.js";
import { LIMITS } from "../limits.js";
import { Fault } from "../values.js";
import { listOf, notOneOf, quote } from "../wording.js";
import { delimitedGrid, delimiterOf } from "./delimited.js";
import type { Grid, Line } from "./grid.js";
import { type Columns, findHeader, headerScore, squash } from "./header.js";
import { withoutProphetMarks } from "./prophet.js";
import type { TableSource } from "./source.js";
import { openWorkbook } from "./workbook.js";
import { sheetGrid } from "./worksheet.js";

/** A publisher's own arrangement of one kind of table. */
export interface Layout {
  recognises(grid: Grid): boolean;
  /** As a grid with a header row. */
  rearrange(grid: Grid, source: TableSource): Promise<Grid>;
  fromXml?(xml: string, name: string): Grid;
}

export interface Shape<Column extends string> extends Columns<Column> {
  readonly layout?: Layout;
}

async function openSheet(
  file: InputFile,
  source: TableSource,
  reading: Reading,
  shape: Shape<string>,
): Promise<Grid> {
  const opened = openWorkbook(await readBytes(file, reading));
  const workbook = source.formulas ? { ...opened, isStale: false } : opened;
  const { sheets } = workbook;
  const names = sheets.map(({ name }) => name);
  if (source.sheet !== undefined) {
    const wanted = source.sheet;
    const sheet =
      sheets.find(({ name }) => name === wanted) ??
      sheets.find(({ name }) => squash(name) === squash(wanted));
    if (!sheet) throw new Unreadable(notOneOf(wanted, `a sheet of ${file.shown}`, names), source.origin);
    return sheetGrid(workbook, sheet, file.shown);
  }

  const candidates: { grid: Grid; fit: number }[] = [];
  for (const sheet of sheets.filter(({ isHidden }) => !isHidden)) {
    const grid = await sheetGrid(workbook, sheet, file.shown);
    const header = findHeader(shape, source, grid.head);
    const fit =
      shape.layout?.recognises(grid) || header?.faults.length === 0
        ? Infinity
        : (header?.positions.size ?? 0);
    candidates.push({ grid, fit });
  }
  const fitting = candidates.filter(({ fit }) => fit === Infinity).map(({ grid }) => quote(grid.sheet!));
  if (fitting.length > 1)
    throw new Unreadable(`has such a table on the sheets ${listOf(fitting)}. Name one under sheet`);
  const [best] = candidates.sort((a, b) => (a.fit === b.fit ? 0 : b.fit - a.fit));
  if (!best) throw new Unreadable("has only hidden sheets. Name one under sheet");
  return best.grid;
}

async function openText(
  file: InputFile,
  source: TableSource,
  reading: Reading,
  shape: Shape<string>,
): Promise<Grid> {
  const encoding = source.encoding ?? (await encodingOf(file));
  if (source.sheet !== undefined) throw new Unreadable("is not a workbook, so it has no sheets");
  let start = "";
  for await (start of readText(file, reading, encoding)) break;

  if (/^\s*<[?!a-z]/i.test(start) && /<\/|<\?xml/.test(start)) {
    if (!shape.layout?.fromXml) throw new Unreadable("is XML or HTML. Expected CSV, TSV or .xlsx");
    const xml = await readWholeText(file, reading, encoding, LIMITS.xmlCharacters);
    const lastRow = (): number => xml.trimEnd().split("\n").length;
    return { ...shape.layout.fromXml(xml, file.shown), original: { unseen: OUTSIDE_LAYOUT, lastRow } };
  }
  const delimiter = delimiterOf(start, (cells) => headerScore(shape, source, cells));
  const grid = await delimitedGrid(file, reading, encoding, delimiter);
  return { ...grid, guessedEncoding: !source.encoding && encoding === GUESSED_ENCODING };
}

const OUTSIDE_LAYOUT = "title, heading or note of the publisher's layout";

/** A layout drops lines, so the file's length is noted as the layout reads it. */
function withLastRow(grid: Grid): { counted: Grid; lastRow: () => number } {
  let last = grid.head.at(-1)?.number ?? 0;
  async function* lines(): AsyncGenerator<readonly Line[]> {
    for await (const batch of grid.lines()) {
      last = Math.max(last, batch.at(-1)?.number ?? 0);
      yield batch;
    }
  }
  return { counted: { ...grid, lines }, lastRow: () => last };
}

export async function openGrid(source: TableSource, reading: Reading, shape: Shape<string>): Promise<Grid> {
  const { file } = source;
  if (!file) return reading.openRelation!(source, reading);
  const grid = await ((await isZip(file)) ? openSheet : openText)(file, source, reading, shape);
  const { counted, lastRow } = withLastRow(grid);
  const arranged = shape.layout?.recognises(counted)
    ? await shape.layout.rearrange(counted, source)
    : withoutProphetMarks(counted);
  return arranged === counted ? grid : { ...arranged, original: { unseen: OUTSIDE_LAYOUT, lastRow } };
}

/** Why a header may not have been found: a formula in its place that has no result. */
export function faultInHead({ name, head }: Grid): Unreadable | undefined {
  for (const { number, cells } of head) {
    const fault = cells.find((cell) => cell instanceof Fault);
    if (fault) return new Unreadable(`a cell ${fault.message}`, { file: name, row: number });
  }
  return undefined;
}
