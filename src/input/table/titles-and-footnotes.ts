// Lines below a header that are not data: units, notes, totals, counts of rows and the header again.
import { Decimal } from "../../core/money.js";
import { statesUnit } from "../values/units.js";
import { type Cell, FIRST_FAR_COLUMN, type Line, filledTexts, isEmpty, textOf } from "./grid.js";
import type { OpenTable } from "./open-table.js";

/** The kinds of line that are not data, as the record words them. Loose text is a note only where no data follows. */
export type NonDataLine =
  "repeated header" | "repeated title" | "ruled line" | "note" | "loose text" | "row count" | "total";

const TOTAL_WORD =
  "(?:grand |sub[- ]?|control )?(?:totals?|totaal|totale|totaux|sum|summe|somme|gesamt(?:summe|ergebnis)?)";
export const BARE_TOTAL = new RegExp(`^[*= ]*${TOTAL_WORD}[*=: ]*$`, "iu");
export const TOTAL = new RegExp(`^[*= ]*${TOTAL_WORD}(?![\\p{L}\\d_])|\\s(?:sub-?)?total:?$`, "iu");
const NOTE =
  /^(?:#(?![\w-]+$)|```|\p{Cc}$|(?:notes?|sources?)\b|page \d+(?: of \d+)?$|[-*=<# ]*(?:end of \w|(?:end|eof)[-*=># ]*$))/iu;
const RULE = /^[-=_+*]+$/;

const THINGS = "(?:rows?|records?|lines?|policies|policy|contracts?|entries|items)(?:\\(s\\))?";
const FIGURE = "(\\d{1,3}(?:[,.' ]\\d{3})+|\\d+)";
const ROW_COUNTS = [
  `^(?:total:? \\(?)?${FIGURE} ${THINGS}(?: (?:affected|selected|exported|returned|written|listed|processed|in set.*))?$`,
  `^(?:(?:total )?(?:number|no\\.?|count) of ${THINGS}|total ${THINGS}|(?:${THINGS}[ _]?)?count|${THINGS}(?: exported| written)?)[:= ]+${FIGURE}$`,
  `^(?:trailer|trl|footer|eof|end(?: of \\w+)?)[-:=*, ]+(?:${THINGS}[:= ]+)?${FIGURE}(?![-/.\\d])`,
].map((pattern) => new RegExp(pattern, "i"));

/** The number of rows that a line such as "(4 rows affected)" or "TRAILER,4" states. */
export function statedRows({ cells }: Line): number | undefined {
  const text = filledTexts(cells).join(": ");
  if (text.length > 200) return undefined;
  // A trailer may carry the extract's date besides its count.
  const bare = text
    .replace(/^[-#*( ]+|[-*). ]+$/g, "")
    .replace(/:? (?:19|20)\d\d-?[01]\d-?[0-3]\d(?!\d)/, "");
  const figure = ROW_COUNTS.map((pattern) => pattern.exec(bare)?.[1]).find(Boolean);
  // "2026 policies" is a title.
  const isYear =
    /^(19|20)\d\d$/.test(figure ?? "") && !/row|record|number|total|trailer|trl|count\W*[:=]/i.test(text);
  return figure && !isYear ? Number(figure.replace(/\D/g, "")) : undefined;
}

/** The required columns that hold words or dates. A row of data has them all, and a subtotal only its segment. */
export function wordPositions({ shape, header, numbers }: OpenTable): number[] {
  return shape.required.flatMap((column) =>
    numbers.has(column) || column === "segment" ? [] : (header.positions.get(column) ?? []),
  );
}

/** Takes note of a line of units under the header, and says whether it is one. */
export function readUnits({ cells }: Line, table: OpenTable): boolean {
  const texts = cells.map(textOf);
  const key = texts[table.header.positions.get(table.key) ?? -1] ?? "";
  const isUnit = (text: string): boolean => !/\d/.test(text) || statesUnit(text);
  if (cells.some((cell) => typeof cell !== "string") || !texts.every(isUnit)) return false;
  if (!table.numbers.has(table.key) && !/^(-*|text|[([].*[)\]])$/i.test(key) && !statesUnit(key))
    return false;
  // One unit alone, or one that stands under no number, is the whole table's.
  const isAlone = texts.filter(Boolean).length === 1;
  const columns = new Map([...table.header.positions].map(([column, position]) => [position, column]));
  texts.forEach((text, position) => {
    const column = columns.get(position);
    const isOwn =
      column && table.numbers.has(column) && !(isAlone && column === table.key && statesUnit(text));
    if (isOwn) table.noteUnit(column, text.replace(/^[([](.*)[)\]]$/, "$1"));
    if (isAlone || (column && !isOwn)) table.noteStatement(text);
  });
  return true;
}

/** Half a unit in the last place of a figure as it is printed, and at most half a cent. */
const roundingOf = (figure: number | string): number =>
  0.5 * 10 ** -Math.max(2, new Decimal(figure).decimalPlaces());

function addsUp({ cells }: Line, { numbers, header, log }: OpenTable): boolean {
  const sums = [...numbers].flatMap(([column, { form, sum, traits }]) => {
    const cell = cells[header.positions.get(column) ?? -1];
    if (isEmpty(cell)) return [];
    // A rate that has lost its term or its age is often within half a cent of the few rates above it.
    const isRate = !traits.isAmount && column !== "count";
    if (isRate && log.linesRead < 2) return [false];
    const isSum = (total: number | string): boolean =>
      Math.abs(Number(total) - sum) <= (isRate ? roundingOf(total) : 0.005) + 1e-9 * Math.abs(sum);
    return [(typeof cell === "number" ? [cell] : form.readings(textOf(cell))).some(isSum)];
  });
  return sums.length > 0 && sums.every(Boolean);
}

const hasNoFigure = (texts: readonly string[]): boolean => texts.every((text) => /\p{L}/u.test(text));
const isProse = (text: string): boolean =>
  /\p{L}{2}/u.test(text) && (/\S\s+\S+\s+\S|^\W|:/.test(text) || statesUnit(text));
const withoutDigits = (texts: readonly string[]): string => texts.join(" ").replace(/\d+/g, "");

/** Makes one table's test for a line that is not data. It runs on every line, so the usual case comes first. */
export function nonDataLineTest(
  table: OpenTable,
  isStatement: boolean,
): (line: Line) => NonDataLine | undefined {
  const { header, grid, shape, source } = table;
  const words = wordPositions(table);
  const key = header.positions.get(table.key);
  const headerRows = header.rows.map(({ cells }) => cells.map(textOf));
  const labelled = words.length || key === undefined ? words : [key];
  const figures = shape.numbers.flatMap((column) => header.positions.get(column) ?? []);
  const titles = new Set(
    grid.head
      .filter(({ number }) => number < header.rows[0]!.number)
      .map(({ cells }) => withoutDigits(filledTexts(cells))),
  );
  const coded = new Set(
    Object.values(source.codes ?? {}).flatMap((codes) =>
      Object.keys(codes).map((code) => code.toLowerCase()),
    ),
  );
  // With no amounts to check a total by, an id such as SUM-01 or a scenario called "Total return" is data.
  const total =
    shape.amounts?.length || shape.numbers.includes("count") || !words.length ? TOTAL : BARE_TOTAL;
  const isTotal = (text: string): boolean => total.test(text) && !coded.has(text.toLowerCase());
  const headings = header.line.cells;
  // A sheet leaves out the empty cells at the end of a row, but a short line of text may be a trailer.
  const fullWidth = grid.isText ? Math.max(...header.positions.values()) + 1 : 0;
  const farFromTable =
    Math.max(...header.positions.values()) < FIRST_FAR_COLUMN ? FIRST_FAR_COLUMN : Infinity;
  const isCode = (cell: Cell | undefined): boolean =>
    typeof cell === "number" ||
    (typeof cell === "string" && /^[A-Za-z]*\d+$/.test(cell) && cell !== headings[words[0]!]);

  return (line) => {
    const { cells } = line;
    if (
      words.length > 1 &&
      cells.length >= fullWidth &&
      words.every((position) => isWord(cells[position], headings[position]))
    )
      return undefined;
    const hasFigures = figures.every((position) => startsWithDigit(cells[position]));
    if (
      hasFigures &&
      (words.length
        ? words.length === 1 && isCode(cells[words[0]!]) && (figures.length > 1 || cells.length === 1)
        : figures.length > 1)
    )
      return undefined;
    const texts = cells.map(textOf);
    if (headerRows.some((row) => row.every((heading, position) => heading === (texts[position] ?? ""))))
      return "repeated header";
    const filled = texts.filter(Boolean);
    if (filled.every((text) => RULE.test(text)) && filled.some((text) => text.length > 2))
      return "ruled line";
    if (filled.length === 1 && NOTE.test(filled[0]!) && statedRows(line) === undefined) return "note";
    // Text that stands alone, hundreds of columns from the table, is neither a row nor a heading over rows.
    if (filled.length === 1 && texts.findIndex(Boolean) >= farFromTable) return "note";
    if (isStatement) return undefined;

    const isComplete =
      shape.required.length > 1 &&
      shape.required.every((column) => !isEmpty(table.columns.get(column)?.(cells)));
    if (!(isComplete && words.length) && statedRows(line) !== undefined) return "row count";
    // Commas in a note split it into cells.
    const isText = figures.length > 0 && hasNoFigure(filled) && (!isComplete || !words.length);
    if (isText && NOTE.test(filled[0]!)) return "note";
    if (isText && titles.has(withoutDigits(filled))) return "repeated title";

    const labels = labelled.map((position) => texts[position] ?? "").filter(Boolean);
    if (labels.length ? labels.some(isTotal) : filled.some(isTotal) || addsUp(line, table)) return "total";
    const isOneText = filled.length === 1 || (grid.isText && cells.length < Math.min(4, headings.length));
    return isText && isOneText && isProse(filled[0]!) && !isUnsplitRow(filled[0]!, headings.length)
      ? "loose text"
      : undefined;
  };
}

/** A row that was appended with another separator, or quoted whole, is all in one cell. */
function isUnsplitRow(text: string, width: number): boolean {
  return [/[,;|\t]/, /\s+/].some((separator) => {
    const cells = text.split(separator);
    return cells.length >= width && cells.length <= width + 2 && startsWithDigit(cells.at(-1)?.trim());
  });
}

function isWord(cell: Cell | undefined, heading: Cell | undefined): boolean {
  if (typeof cell !== "string") return cell !== undefined;
  return cell !== heading && !isEmpty(cell) && !cell.startsWith("--") && !cell.startsWith("==");
}

function startsWithDigit(cell: Cell | undefined): boolean {
  return typeof cell === "number" || (typeof cell === "string" && /^-?\d/.test(cell));
}
