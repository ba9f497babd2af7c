import { ownMember } from "../../core/records.js";
import { listOf, nearest, quote } from "../problems.js";
import { CURRENCY } from "../values/numbers.js";
import { statesUnit } from "../values/units.js";
import { type Cell, FIRST_FAR_COLUMN, type Line, columnLetters, isEmpty, textOf, textsOf } from "./grid.js";
import { type Columns, allColumns } from "./shape.js";
import type { TableSource } from "./source.js";

/** "Issue Age", "issue-age" and "IssueAge" are one heading, and "Death claims" is death_claims. */
export function headingKey(text: string): string {
  // Most cells that are tried as headings are plain figures or words, and have nothing to remove.
  if (/^[a-z0-9.]*$/.test(text)) return text;
  return text
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[\s_"\u200b\ufeff\p{Pd}]/gu, "");
}

const LONGEST_HEADING = 200;

const UNIT = new RegExp(
  `^(.+?)\\s*(?:[([](.+)[)\\]]|[ _](?:in )?(%|${CURRENCY}(?: ?(?:m|k|bn|'?000s?))?))$`,
  "su",
);

/** Trying every ending as a unit would slow the start of each command. */
const UNIT_IN_WORDS =
  /^(\D+?)[\s_,]+((?:in|per|eur|usd|gbp|chf)[ _].+|pct|percent|bps?|thousands|millions|[kmt](?:eur|usd|gbp|chf)|[^\s\d]*(?:000|\p{Sc}|‰)[^\s\d]*)$/isu;

/** "Benefit (EUR)" is the heading "Benefit" with a unit. */
function splitUnit(heading: string): { bare: string; unit?: string } {
  const [, bare = heading, bracketed, trailing] =
    (heading.length < LONGEST_HEADING && UNIT.exec(heading)) || [];
  if (bracketed ?? trailing) return { bare, unit: bracketed ?? trailing };
  const [, before, after] = (heading.length < LONGEST_HEADING && UNIT_IN_WORDS.exec(heading)) || [];
  return before && statesUnit(after!) ? { bare: before, unit: after!.replaceAll("_", " ") } : { bare };
}

export interface Header {
  /** The header as one line, with the number of the last of `rows`. */
  readonly line: Line;
  /** The one or two lines of the file that make the header. */
  readonly rows: readonly Line[];
  readonly positions: ReadonlyMap<string, number>;
  /** The units that the headings state. */
  readonly units: ReadonlyMap<string, string>;
  readonly faults: readonly string[];
}

/** Each column's places among the headings, by the most exact rule that finds any. */
function locate(columns: Columns, source: TableSource, headings: readonly string[]): Map<string, number[]> {
  const labels =
    columns.labels?.map((column) => headingKey(ownMember(source.columns, column) ?? column)) ?? [];
  const ignored = new Set(source.ignore?.map(headingKey).filter((name) => !labels.includes(name)));
  const kept = headings.map((heading) => (ignored.has(headingKey(heading)) ? "" : heading));
  const [whole, bare] = [kept.map(headingKey), kept.map((heading) => headingKey(splitUnit(heading).bare))];
  const mapped = Object.values(source.columns ?? {}).map(headingKey);
  const found = new Map<string, number[]>();
  for (const column of allColumns(columns)) {
    if (ownMember(source.fixed, column) !== undefined) continue;
    const theirs = ownMember(source.columns, column);
    const names = theirs
      ? [headingKey(theirs)]
      : [headingKey(column), ...(ownMember<readonly string[]>(columns.aliases, column) ?? [])].filter(
          (name) => !mapped.includes(name),
        );
    const name = names.find((one) => whole.includes(one) || bare.includes(one));
    if (name === undefined) continue;
    const forms = whole.includes(name) ? whole : bare;
    found.set(
      column,
      forms.flatMap((form, place) => (form === name ? [place] : [])),
    );
  }
  return found;
}

/** How many of a table's columns a row names. */
export function headerScore(columns: Columns, source: TableSource, cells: readonly Cell[]): number {
  return locate(columns, source, cells.map(textOf)).size;
}

function missingColumn(
  columns: Columns,
  source: TableSource,
  column: string,
  unused: readonly string[],
  headings: readonly string[],
): string | undefined {
  const theirs = ownMember(source.columns, column);
  const misspelt = unused.find((heading) => nearest(headingKey(heading), [headingKey(theirs ?? column)]));
  if (theirs || columns.required.includes(column) || columns.alsoRequired?.includes(column)) {
    const has = `It has ${listOf(headings.filter(Boolean).map(quote))}`;
    const hint = misspelt ? `Is ${quote(misspelt)} meant?` : theirs ? has : `${has}. Name one under columns`;
    return `the header has no ${theirs ? quote(theirs) : column} column. ${hint}`;
  }
  // Other columns are ignored, so a misspelt optional one would silently take its default.
  // Short names have too many innocent neighbours: count and country.
  const lookalike = unused.find((heading) =>
    ownMember<readonly string[]>(columns.lookalikes, column)?.includes(headingKey(heading)),
  );
  const suspect = lookalike ?? (column.length >= 8 ? misspelt : undefined);
  return (
    suspect &&
    `the header has ${quote(suspect)} but no ${column}. Name it under columns if that is meant, or else under ignore`
  );
}

const isFigure = (cell: Cell | undefined): boolean => /^[^\p{L}]*\d[^\p{L}]*$/u.test(textOf(cell));

/** The column of labels is the first with a heading, unless that one holds figures and labels stand before it. */
function labelColumnPosition(
  headings: readonly string[],
  used: ReadonlySet<number>,
  body: readonly Line[],
): number {
  const count = (position: number, test: (cell: Cell | undefined) => boolean): number =>
    body.filter(({ cells }) => test(cells[position])).length;
  const isLabel = (cell: Cell | undefined): boolean => !isEmpty(cell) && !isFigure(cell);
  const first = headings.findIndex(Boolean);
  if (!used.has(first) && count(first, isFigure) <= count(first, isLabel)) return first;
  const labels = headings.slice(0, first).findLastIndex((_, position) => count(position, isLabel) > 0);
  return labels >= 0 ? labels : used.has(first) ? first - 1 : first;
}

/** A table of rates may leave the corner above its ages or terms empty. Row numbers there are not terms. */
function unheadedKey(
  key: string,
  headings: readonly string[],
  used: ReadonlySet<number>,
  body: readonly Line[],
): number | undefined {
  const position = headings.findIndex(Boolean) - 1;
  if (position < 0 || !["age", "term", "month", "year"].includes(key)) return undefined;
  const values = body.map(({ cells }) => textOf(cells[position])).filter(Boolean);
  const isRowNumber = ["0,1", "1,2"].includes(values.slice(0, 2).join());
  const isOnlyChoice = headings.every((heading, place) => !heading || used.has(place));
  return isOnlyChoice && /^\d/.test(values[0] ?? "") && (key === "age" || !isRowNumber)
    ? position
    : undefined;
}

/** Where every required column comes again, the second table starts at the first that does. */
function sideBySideAdvice(
  required: readonly string[],
  repeated: ReadonlyMap<string, readonly number[]>,
): string {
  if (!required.every((column) => repeated.has(column))) return "";
  const second = Math.min(...[...repeated.values()].map((places) => places[1]!));
  if (second > FIRST_FAR_COLUMN) return ". If tables stand side by side, choose one under range";
  return `. If tables stand side by side, choose one, as in range: A:${columnLetters(second - 1)}`;
}

function matchHeader(
  columns: Columns,
  source: TableSource,
  { line, rows }: Pick<Header, "line" | "rows">,
  body: readonly Line[],
): Header {
  const headings = textsOf(line);
  const found = locate(columns, source, headings);
  const used = new Set([...found.values()].flat());
  const { labelColumn, oneOf } = columns;
  const key = labelColumn ?? columns.required[0]!;
  if (
    !found.has(key) &&
    !ownMember(source.columns, key) &&
    !ownMember(source.fixed, key) &&
    used.size &&
    !used.has(0)
  ) {
    const position = labelColumn
      ? labelColumnPosition(headings, used, body)
      : unheadedKey(key, headings, used, body);
    if (position !== undefined) found.set(key, [position]);
  }
  const ignored = new Set(source.ignore?.map(headingKey));
  const unused = headings.filter(
    (heading, place) => heading && !used.has(place) && !ignored.has(headingKey(heading)),
  );
  const repeated = new Map([...found].filter(([, places]) => places.length > 1));
  const isGiven = (column: string): boolean =>
    found.has(column) || ownMember(source.fixed, column) !== undefined;

  const faults = allColumns(columns).flatMap((column) => {
    if (repeated.has(column))
      return `the header has ${column} twice${sideBySideAdvice(columns.required, repeated)}`;
    return isGiven(column) ? [] : (missingColumn(columns, source, column, unused, headings) ?? []);
  });
  if (oneOf && !oneOf.some(isGiven))
    faults.push(`the header has neither ${oneOf.join(" nor ")}. Name one under columns`);

  const positions = new Map([...found].map(([column, [place]]) => [column, place!]));
  const units = [...positions].flatMap(([column, place]) => {
    const { unit } = splitUnit(headings[place]!);
    return unit ? [[column, unit] as const] : [];
  });
  return { line, rows, positions, units: new Map(units), faults };
}

/** Two lines as one header. A heading may be in either, or run over both, as "Annual" above "premium" does. */
function twoRows(columns: Columns, source: TableSource, upper: Line, lower: Line): Line {
  const names = (text: string): boolean => headerScore(columns, source, [text]) > 0;
  const isHeadings = headerScore(columns, source, upper.cells) > 1;
  let group = "";
  const cells = Array.from({ length: Math.max(upper.cells.length, lower.cells.length) }, (_, position) => {
    const [above, below] = [textOf(upper.cells[position]), textOf(lower.cells[position])];
    // A long text names no group, and would be gone through again for every column after it.
    if (above) group = above.length < LONGEST_HEADING ? above : "?";
    if (!below || above === below) return above;
    // Under a heading that names a column, other words are its unit.
    const withUnit = /^[([]/.test(below) ? `${above} ${below}` : `${above} (${below})`;
    const joined = `${above} ${below}`.trim();
    return (
      [joined, `${group} ${below}`, `${below} ${group}`, below, isHeadings ? withUnit : ""].find(names) ??
      joined
    );
  });
  return { number: lower.number, cells };
}

/** The line that names the most columns, if it names enough to be taken for the header. */
export function findHeader(columns: Columns, source: TableSource, head: readonly Line[]): Header | undefined {
  const needed = columns.required.filter((column) => ownMember(source.fixed, column) === undefined).length;
  const scored = (line: Line, rows: readonly Line[]) => ({
    line,
    rows,
    score: headerScore(columns, source, line.cells),
  });
  const filled = ({ cells }: Line): number => cells.filter((cell) => textOf(cell)).length;
  // A title such as "Rate" is not the header of a curve.
  const singles = head.filter((line) => needed < 2 || filled(line) > 1).map((line) => scored(line, [line]));
  const pairs = head.flatMap((lower, index) => {
    const upper = head[index - 1];
    const isPair =
      upper?.number === lower.number - 1 &&
      [upper, lower].every((line) => filled(line) && !line.cells.some(isFigure));
    return isPair && filled(upper) > 1
      ? [scored(twoRows(columns, source, upper, lower), [upper, lower])]
      : [];
  });
  // The sort is stable, so two lines are taken only where they name more than any one does.
  const [best] = [...singles, ...pairs].filter(({ score }) => score > 0).sort((a, b) => b.score - a.score);
  const body = head.filter(({ number }) => number > (best?.line.number ?? 0));
  return best && matchHeader(columns, source, best, body);
}
