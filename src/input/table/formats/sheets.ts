// Which sheets of a workbook hold a table, and whether the table goes on in another.
import type { Warning } from "../../../core/checks.js";
import { Unreadable } from "../../files.js";
import { listOf, notOneOf, quote } from "../../problems.js";
import {
  type Cell,
  EVERY_COLUMN,
  FIRST_FAR_COLUMN,
  type Grid,
  type Line,
  checkRows,
  filledTexts,
  isEmpty,
  textOf,
} from "../grid.js";
import { type Header, findHeader, headingKey } from "../header.js";
import type { Shape } from "../shape.js";
import type { TableSource } from "../source.js";
import type { Workbook } from "./workbook.js";
import { sheetGrid } from "./worksheet.js";

type SheetOfBook = Workbook["sheets"][number];

interface Book {
  readonly workbook: Workbook;
  readonly source: TableSource;
  readonly shape: Shape;
}

const gridOf = ({ workbook, source }: Book, sheet: SheetOfBook): Promise<Grid> =>
  sheetGrid(workbook, sheet, source.shown);

function listedIn(...lists: (readonly string[] | undefined)[]): (sheet: SheetOfBook) => boolean {
  const names = new Set(lists.flatMap((list) => list?.map(headingKey) ?? []));
  return ({ name }) => names.has(headingKey(name));
}

function sheetNamed({ workbook: { sheets }, source }: Book, wanted: string): SheetOfBook {
  const sheet =
    sheets.find(({ name }) => name === wanted) ??
    sheets.find(({ name }) => headingKey(name) === headingKey(wanted));
  if (sheet) return sheet;
  const names = sheets.map(({ name }) => name);
  throw new Unreadable(notOneOf(wanted, `a sheet of ${source.shown}`, names), source.origin);
}

function soundHeader({ shape, source }: Book, grid: Grid): Header | undefined {
  const header = findHeader(shape, source, grid.head);
  return header?.faults.length === 0 ? header : undefined;
}

async function bestSheet(book: Book): Promise<Grid> {
  const { workbook, source, shape } = book;
  const candidates: { grid: Grid; fit: number }[] = [];
  const isListed = listedIn(source.continued_on, source.ignore);
  for (const sheet of workbook.sheets) {
    if (sheet.isHidden || isListed(sheet)) continue;
    const grid = await gridOf(book, sheet);
    const header = findHeader(shape, source, grid.head);
    const fits = shape.layout?.recognises(grid) || header?.faults.length === 0;
    candidates.push({ grid, fit: fits ? Infinity : (header?.positions.size ?? 0) });
  }
  const fitting = candidates.filter(({ fit }) => fit === Infinity).map(({ grid }) => quote(grid.sheet!));
  if (fitting.length > 1)
    throw new Unreadable(
      `has such a table on the sheets ${listOf(fitting)}. Name one under sheet, or if they are parts of one table, set continued_on: [${listOf(fitting.slice(1))}]`,
    );
  const [best] = candidates.sort((a, b) => (a.fit === b.fit ? 0 : b.fit - a.fit));
  if (!best) throw new Unreadable("has only hidden sheets. Name one under sheet");
  return best.grid;
}

/** Makes a later sheet's lines have their cells under the first sheet's headings. */
function aligner(order: readonly number[] | undefined): (line: Line) => Line {
  if (!order) return (line) => line;
  // By the length of a line, how far its cells can move, so that a short line stays short under a wide header.
  const reach = Array<number>(order.reduce((most, from) => Math.max(most, from), 0) + 2).fill(0);
  order.forEach((from, to) => from >= 0 && (reach[from + 1] = to + 1));
  for (let length = 1; length < reach.length; length++)
    reach[length] = Math.max(reach[length]!, reach[length - 1]!);
  return (line) => {
    const { cells, displays } = line;
    const used = order.slice(0, reach[cells.length]);
    return {
      ...line,
      cells: used.map((from) => cells[from] ?? ""),
      displays: displays && used.map((from) => displays[from]),
    };
  };
}

function orderOf(first: Header, later: Header, grid: Grid): number[] {
  const [ours, theirs] = [first, later].map(({ line }) =>
    line.cells.map((cell) => headingKey(textOf(cell))),
  ) as [string[], string[]];
  const isOurs = new Set(ours);
  const firstPlaces = new Map(theirs.map((heading, at) => [heading, at] as const).reverse());
  const odd = [...first.line.cells, ...later.line.cells]
    .map(textOf)
    .find((heading) => heading && !(isOurs.has(headingKey(heading)) && firstPlaces.has(headingKey(heading))));
  if (odd)
    throw new Unreadable(`does not have the columns of the first sheet: only one has ${quote(odd)}`, {
      file: grid.name,
    });
  return ours.map((heading, position) =>
    theirs[position] === heading ? position : (firstPlaces.get(heading) ?? -1),
  );
}

/** Aligns a sheet that has no header. A far column's position depends on which others are filled in its own sheet. */
function sameColumns(first: Grid, { line }: Header, other: Grid): number[] | undefined {
  if (line.cells.length <= FIRST_FAR_COLUMN) return undefined;
  const [ours, theirs] = [first.columns ?? EVERY_COLUMN, other.columns ?? EVERY_COLUMN];
  return line.cells.map((_, position) => {
    const column = ours.columnAt(position);
    return theirs.columnAt(theirs.positionOf(column)) === column ? theirs.positionOf(column) : -1;
  });
}

/** The database keeps a row's number as an integer. */
const LAST_ROW_NUMBER = 2e9;

/** One grid whose rows are numbered on through the sheets. A message still gives the sheet's own row. */
function joined(book: Book, first: Grid, header: Header, later: readonly Grid[]): Grid {
  const parts = [first, ...later].map((grid) => {
    const own = grid === first ? undefined : findHeader(book.shape, book.source, grid.head);
    const hasHeader = own && 2 * own.positions.size > header.positions.size;
    const order = hasHeader
      ? orderOf(header, own, grid)
      : grid === first
        ? undefined
        : sameColumns(first, header, grid);
    return {
      grid,
      header: hasHeader ? own : undefined,
      aligned: aligner(order),
      before: grid === first ? 0 : Infinity,
    };
  });
  async function* lines(): AsyncGenerator<Line[]> {
    let last = 0;
    for (const part of parts) {
      const before = (part.before = last);
      for await (const batch of part.grid.lines()) {
        last = before + (batch.at(-1)?.number ?? last - before);
        checkRows(last, LAST_ROW_NUMBER);
        yield batch.map((line): Line => {
          const number = before + line.number;
          if (!part.header || line.number > part.header.line.number) return { ...part.aligned(line), number };
          return {
            ...line,
            number,
            nonData: line.number < part.header.rows[0]!.number ? "note" : "repeated header",
          };
        });
      }
    }
  }
  return {
    ...first,
    sheet: parts.map(({ grid }) => grid.sheet).join(", "),
    lines,
    placeOf(row) {
      const { grid, before } = parts.findLast((part) => part.before < row) ?? parts[0]!;
      return { file: grid.name, row: row - before };
    },
  };
}

/** "A101" and "N7" are alike, as are any two numbers and any two short names. */
function kindOf(cell: Cell | undefined): string {
  const text = textOf(cell);
  if (/^-?[\d.,]+$/.test(text)) return "9";
  if (!/\d/.test(text)) return text && (text.split(" ").length > 3 ? "prose" : "A");
  return text.replace(/\p{L}+/gu, "A").replace(/\d+/g, "9");
}

function looksLikeMoreRows(grid: Grid, header: Header, head: readonly Line[]): boolean {
  const positions = [...header.positions.values()];
  const body = grid.head.filter(({ number }) => number > header.line.number);
  const kinds = positions.map((position) => new Set(body.map(({ cells }) => kindOf(cells[position]))));
  const isLike = ({ cells }: Line): boolean => {
    const unlike = positions.filter((position, index) => !kinds[index]!.has(kindOf(cells[position])));
    return unlike.length <= Math.floor(positions.length / 4);
  };
  const [start] = head.filter(
    ({ cells }) => cells.filter((cell) => !isEmpty(cell)).length >= Math.min(2, positions.length),
  );
  return start !== undefined && isLike(start);
}

/** A sheet that the YAML file does not name. With no header of its own, its head is under the table's columns. */
interface OtherSheet {
  readonly head: readonly Line[];
  readonly own: Header | undefined;
}

/**
 * Another version of a table, such as last year's or a draft, has mostly the same keys. A continuation has new ones.
 * The test that this makes reads the table at most once, however many sheets there are.
 */
function newKeysTest(
  { shape }: Book,
  grid: Grid,
  header: Header,
  others: readonly OtherSheet[],
): (other: OtherSheet) => Promise<boolean> {
  const columns = header.positions.has("policy_id")
    ? ["policy_id"]
    : [shape.required[0]!, "segment", "item", "business", "sex", "month", "amount"].filter((column) =>
        header.positions.has(column),
      );
  const keyIn = ({ positions }: Header, { cells }: Line): string =>
    columns.map((column) => textOf(cells[positions.get(column) ?? -1])).join("\n");
  const sampleOf = ({ head, own }: OtherSheet): string[] => [
    ...new Set(
      head.filter(({ number }) => number > (own?.line.number ?? 0)).map((line) => keyIn(own ?? header, line)),
    ),
  ];
  let newKeys: Set<string> | undefined;
  return async (other) => {
    if (!newKeys) {
      newKeys = new Set(others.flatMap(sampleOf));
      for await (const batch of grid.lines()) for (const line of batch) newKeys.delete(keyIn(header, line));
    }
    const sample = sampleOf(other);
    return 2 * sample.filter((key) => newKeys!.has(key)).length > sample.length;
  };
}

/** A sheet named for another year, or as the opening or a draft, is another version whatever its keys. */
const versionIn = (name = ""): string | undefined =>
  /(?<!\d)(?:19|20)\d\d(?!\d)|(?<=fy ?)\d\d|\b(?:opening|closing|prior|previous|draft|old)\b/.exec(
    name.toLowerCase().replaceAll("_", " "),
  )?.[0];

/** Looks through the sheets that the YAML file does not name, for more of the table and for a word on its units. */
async function withOtherSheets(book: Book, grid: Grid, header: Header, read: readonly Grid[]): Promise<Grid> {
  const { workbook, source } = book;
  const warnings: Warning[] = [];
  const hints: { text: string; where: string }[] = [];
  const visible = workbook.sheets.filter(({ isHidden }) => !isHidden);
  const namesRead = new Set(read.map(({ sheet }) => sheet));
  const isListed = listedIn(source.namedSheets, source.ignore);
  const others = new Map<SheetOfBook, OtherSheet>();
  for (const sheet of visible.filter((one) => !namesRead.has(one.name) && !isListed(one))) {
    const other = await gridOf(book, sheet);
    const own = soundHeader(book, other);
    const order = own ? undefined : sameColumns(read[0]!, header, other);
    others.set(sheet, { own, head: other.head.map(aligner(order)) });
  }
  const hasNewKeys = newKeysTest(book, grid, header, [...others.values()]);
  const headless: string[] = [];
  let followsTable = false;
  for (const sheet of visible) {
    const other = others.get(sheet);
    if (!other) {
      followsTable = namesRead.has(sheet.name);
      continue;
    }
    const { own } = other;
    const isLike: boolean = own
      ? versionIn(sheet.name) === versionIn(read[0]!.sheet)
      : followsTable && looksLikeMoreRows(grid, header, other.head);
    // Rows of several columns, with no header, are no version of anything.
    const isSure = !own && header.positions.size > 2;
    followsTable = isLike && (isSure || (await hasNewKeys(other)));
    if (followsTable && !own) headless.push(quote(sheet.name));
    else if (followsTable) {
      const name = quote(sheet.name);
      const message = `is read without the sheet ${name}, which has the same columns and other rows. If that is more of the table, set continued_on: [${name}], and if not, ignore: [${name}]`;
      warnings.push({ id: "unread_sheet", message });
    } else if (
      !other.head.some(({ cells }) => cells.filter((cell) => typeof cell === "number").length > 1) &&
      !own
    ) {
      for (const text of other.head.flatMap(({ cells }) => filledTexts(cells)))
        hints.push({ text, where: `the sheet ${quote(sheet.name)}` });
    }
  }
  if (headless.length) {
    const all = [...(source.continued_on ?? []).map(quote), ...headless];
    throw new Unreadable(
      `seems to go on, with no header, in the sheet ${headless.join(" and ")}. If so, set continued_on: [${all.join(", ")}], and if not, ignore: [${headless.join(", ")}]`,
    );
  }
  return { ...grid, warnings, hints };
}

export async function tableInWorkbook(workbook: Workbook, source: TableSource, shape: Shape): Promise<Grid> {
  const book = { workbook, source, shape };
  const first =
    source.sheet === undefined ? await bestSheet(book) : await gridOf(book, sheetNamed(book, source.sheet));
  const later: Grid[] = [];
  for (const name of source.continued_on ?? []) {
    const sheet = sheetNamed(book, name);
    if ([first, ...later].some((grid) => grid.sheet === sheet.name))
      throw new Unreadable(`under continued_on, the sheet ${quote(name)} would be read twice`, source.origin);
    later.push(await gridOf(book, sheet));
  }
  const header = source.range ? undefined : soundHeader(book, first);
  if (!header) {
    if (later.length && (source.range || shape.layout?.recognises(first)))
      throw new Unreadable("continued_on is for a plain table with a header, and no range", source.origin);
    return first;
  }
  const whole = later.length ? joined(book, first, header, later) : first;
  return withOtherSheets(book, whole, header, [first, ...later]);
}
