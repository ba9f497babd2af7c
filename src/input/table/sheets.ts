// Which sheets of a workbook hold a table, and whether the table goes on in another.
import { Unreadable } from "../files.js";
import { listOf, notOneOf, quote } from "../wording.js";
import { type Cell, type Grid, type Line, isEmpty, textOf } from "./grid.js";
import { type Header, findHeader, squash } from "./header.js";
import type { Shape } from "./open.js";
import type { TableSource } from "./source.js";
import type { Workbook } from "./workbook.js";
import { sheetGrid } from "./worksheet.js";

type SheetOfBook = Workbook["sheets"][number];

interface Book {
  readonly workbook: Workbook;
  readonly source: TableSource;
  readonly shape: Shape<string>;
}

const gridOf = ({ workbook, source }: Book, sheet: SheetOfBook): Promise<Grid> =>
  sheetGrid(workbook, sheet, source.shown);

const isListed = (names: readonly string[] | undefined, { name }: SheetOfBook): boolean =>
  Boolean(names?.some((listed) => squash(listed) === squash(name)));

function sheetNamed({ workbook: { sheets }, source }: Book, wanted: string): SheetOfBook {
  const sheet =
    sheets.find(({ name }) => name === wanted) ?? sheets.find(({ name }) => squash(name) === squash(wanted));
  if (sheet) return sheet;
  const names = sheets.map(({ name }) => name);
  throw new Unreadable(notOneOf(wanted, `a sheet of ${source.shown}`, names), source.origin);
}

function soundHeader({ shape, source }: Book, grid: Grid): Header<string> | undefined {
  const header = findHeader(shape, source, grid.head);
  return header?.faults.length === 0 ? header : undefined;
}

async function bestSheet(book: Book): Promise<Grid> {
  const { workbook, source, shape } = book;
  const candidates: { grid: Grid; fit: number }[] = [];
  for (const sheet of workbook.sheets) {
    if (sheet.isHidden || isListed(source.continued_on, sheet) || isListed(source.ignore, sheet)) continue;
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

/** A later sheet's line with its cells under the first sheet's headings. */
function aligned(line: Line, order: readonly number[] | undefined): Line {
  if (!order) return line;
  const { cells, displays } = line;
  return {
    ...line,
    cells: order.map((from) => cells[from] ?? ""),
    displays: displays && order.map((from) => displays[from]),
  };
}

function orderOf(first: Header<string>, later: Header<string>, grid: Grid): number[] {
  const [ours, theirs] = [first, later].map(({ line }) => line.cells.map((cell) => squash(textOf(cell)))) as [
    string[],
    string[],
  ];
  const odd = [...first.line.cells, ...later.line.cells]
    .map(textOf)
    .find((heading) => heading && !(ours.includes(squash(heading)) && theirs.includes(squash(heading))));
  if (odd)
    throw new Unreadable(`does not have the columns of the first sheet: only one has ${quote(odd)}`, {
      file: grid.name,
    });
  return ours.map((heading, position) => (theirs[position] === heading ? position : theirs.indexOf(heading)));
}

/** One grid whose rows are numbered on through the sheets. A message still gives the sheet's own row. */
function joined(book: Book, first: Grid, header: Header<string>, later: readonly Grid[]): Grid {
  const parts = [first, ...later].map((grid) => {
    const own = grid === first ? undefined : findHeader(book.shape, book.source, grid.head);
    const hasHeader = own && 2 * own.positions.size > header.positions.size;
    return {
      grid,
      header: hasHeader ? own : undefined,
      order: hasHeader ? orderOf(header, own, grid) : undefined,
      before: grid === first ? 0 : Infinity,
    };
  });
  async function* lines(): AsyncGenerator<Line[]> {
    let last = 0;
    for (const part of parts) {
      const before = (part.before = last);
      for await (const batch of part.grid.lines()) {
        last = before + (batch.at(-1)?.number ?? last - before);
        yield batch.map((line): Line => {
          const number = before + line.number;
          if (!part.header || line.number > part.header.line.number)
            return { ...aligned(line, part.order), number };
          return {
            ...line,
            number,
            aside: line.number < part.header.rows[0]!.number ? "note" : "repeated header",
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

/** Whether a sheet with no header starts with rows like the table's own. */
function looksLikeMoreRows(grid: Grid, header: Header<string>, other: Grid): boolean {
  const positions = [...header.positions.values()];
  const body = grid.head.filter(({ number }) => number > header.line.number);
  const kinds = positions.map((position) => new Set(body.map(({ cells }) => kindOf(cells[position]))));
  const isLike = ({ cells }: Line): boolean => {
    const unlike = positions.filter((position, index) => !kinds[index]!.has(kindOf(cells[position])));
    return unlike.length <= Math.floor(positions.length / 4);
  };
  const [start] = other.head.filter(
    ({ cells }) => cells.filter((cell) => !isEmpty(cell)).length >= Math.min(2, positions.length),
  );
  return start !== undefined && isLike(start);
}

/** Another version of a table, such as last year's or a draft, has mostly the same keys. A continuation has new ones. */
async function hasNewKeys(
  { shape }: Book,
  grid: Grid,
  header: Header<string>,
  other: Grid,
  own: Header<string> | undefined,
): Promise<boolean> {
  const columns = header.positions.has("policy_id")
    ? ["policy_id"]
    : [shape.required[0]!, "segment", "item", "business", "sex", "month", "amount"].filter((column) =>
        header.positions.has(column),
      );
  const keyIn = ({ positions }: Header<string>, { cells }: Line): string =>
    columns.map((column) => textOf(cells[positions.get(column) ?? -1])).join("\n");
  const keys = new Set(
    other.head
      .filter(({ number }) => number > (own?.line.number ?? 0))
      .map((line) => keyIn(own ?? header, line)),
  );
  const sampled = keys.size;
  for await (const batch of grid.lines()) for (const line of batch) keys.delete(keyIn(header, line));
  return 2 * keys.size > sampled;
}

/** A sheet named for another year, or as the opening or a draft, is another version whatever its keys. */
const versionIn = (name = ""): string | undefined =>
  /(?<!\d)(?:19|20)\d\d(?!\d)|(?<=fy ?)\d\d|\b(?:opening|closing|prior|previous|draft|old)\b/.exec(
    name.toLowerCase().replaceAll("_", " "),
  )?.[0];

/** Looks through the sheets that the YAML file does not name, for more of the table and for a word on its units. */
async function withOtherSheets(
  book: Book,
  grid: Grid,
  header: Header<string>,
  read: readonly Grid[],
): Promise<Grid> {
  const { workbook, source } = book;
  const [warnings, hints] = [[], []] as [
    { id: string; message: string }[],
    { text: string; where: string }[],
  ];
  const visible = workbook.sheets.filter(({ isHidden }) => !isHidden);
  const headless: string[] = [];
  let followsTable = false;
  for (const sheet of visible) {
    const isRead = read.some((one) => one.sheet === sheet.name);
    if (isRead || isListed(source.namedSheets, sheet) || isListed(source.ignore, sheet)) {
      followsTable = isRead;
      continue;
    }
    const other = await gridOf(book, sheet);
    const own = soundHeader(book, other);
    const isLike: boolean = own
      ? versionIn(sheet.name) === versionIn(read[0]!.sheet)
      : followsTable && looksLikeMoreRows(grid, header, other);
    // Rows of several columns, with no header, are no version of anything.
    const isSure = !own && header.positions.size > 2;
    followsTable = isLike && (isSure || (await hasNewKeys(book, grid, header, other, own)));
    if (followsTable && !own) headless.push(quote(sheet.name));
    else if (followsTable) {
      const name = quote(sheet.name);
      const message = `is read without the sheet ${name}, which has the same columns and other rows. If that is more of the table, set continued_on: [${name}], and if not, ignore: [${name}]`;
      warnings.push({ id: "unread_sheet", message });
    } else if (
      !other.head.some(({ cells }) => cells.filter((cell) => typeof cell === "number").length > 1) &&
      !own
    ) {
      for (const cell of other.head.flatMap(({ cells }) => cells))
        hints.push({ text: textOf(cell), where: `the sheet ${quote(sheet.name)}` });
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

export async function tableInWorkbook(
  workbook: Workbook,
  source: TableSource,
  shape: Shape<string>,
): Promise<Grid> {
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
  return withOtherSheets(book, later.length ? joined(book, first, header, later) : first, header, [
    first,
    ...later,
  ]);
}
