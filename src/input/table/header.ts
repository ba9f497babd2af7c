import { CURRENCY } from "../numbers.js";
import { listOf, nearest, quote } from "../wording.js";
import { type Cell, type Line, textOf } from "./grid.js";
import type { TableSource } from "./source.js";

export interface Columns<Column extends string> {
  readonly required: readonly Column[];
  readonly optional: readonly Column[];
  /** Required in the header, though their cells may be blank. */
  readonly alsoRequired?: readonly Column[];
  /** Columns of which the header needs at least one. */
  readonly oneOf?: readonly Column[];
  /** Other headings that can only mean a column. */
  readonly aliases?: Partial<Record<Column, readonly string[]>>;
  /** Headings that probably mean an optional column, but that are too loose to be read as it. */
  readonly lookalikes?: Partial<Record<Column, readonly string[]>>;
  /** A column that is the first one, if no heading names it. */
  readonly stub?: Column;
}

/** "Issue Age", "issue-age" and "IssueAge" are one heading, and "Death claims" is death_claims. */
export function squash(text: string): string {
  return text
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[\s_"\u200b\ufeff\p{Pd}]/gu, "");
}

const UNIT = new RegExp(
  `^(.+?)\\s*(?:[([](.+)[)\\]]|[ _](?:in )?(%|${CURRENCY}(?: ?(?:m|k|bn|'?000s?))?))$`,
  "su",
);

/** "Benefit (EUR)" is the heading "Benefit" with a unit. */
function splitUnit(heading: string): { bare: string; unit?: string | undefined } {
  const [, bare = heading, bracketed, trailing] = (heading.length < 200 && UNIT.exec(heading)) || [];
  return { bare, unit: bracketed ?? trailing };
}

export interface Header<Column extends string> {
  readonly line: Line;
  readonly positions: ReadonlyMap<Column, number>;
  /** As the headings state them. */
  readonly units: ReadonlyMap<Column, string>;
  readonly faults: readonly string[];
}

export const allColumns = <Column extends string>({
  required,
  optional,
  alsoRequired = [],
}: Columns<Column>): Column[] => [...new Set([...required, ...optional, ...alsoRequired])];

export function settingFor<Value>(
  settings: Readonly<Record<string, Value>> | undefined,
  key: string,
): Value | undefined {
  return settings && Object.hasOwn(settings, key) ? settings[key] : undefined;
}

/** Each column's places among the headings, by the most exact rule that finds any. */
function locate<Column extends string>(
  columns: Columns<Column>,
  source: TableSource,
  headings: readonly string[],
): Map<Column, number[]> {
  const [whole, bare] = [headings.map(squash), headings.map((heading) => squash(splitUnit(heading).bare))];
  const mapped = Object.values(source.columns ?? {}).map(squash);
  const found = new Map<Column, number[]>();
  for (const column of allColumns(columns)) {
    if (settingFor(source.fixed, column) !== undefined) continue;
    const theirs = settingFor(source.columns, column);
    const names = theirs
      ? [squash(theirs)]
      : [
          squash(column),
          ...(settingFor<readonly string[] | undefined>(columns.aliases, column) ?? []),
        ].filter((name) => !mapped.includes(name));
    const places = names
      .flatMap((name) =>
        [whole, bare].map((forms) => forms.flatMap((form, place) => (form === name ? [place] : []))),
      )
      .find((places) => places.length);
    if (places) found.set(column, places);
  }
  return found;
}

/** How many of a table's columns a row names. */
export function headerScore(columns: Columns<string>, source: TableSource, cells: readonly Cell[]): number {
  return locate(columns, source, cells.map(textOf)).size;
}

function missingColumn<Column extends string>(
  columns: Columns<Column>,
  source: TableSource,
  column: Column,
  unused: readonly string[],
  headings: readonly string[],
): string | undefined {
  const theirs = settingFor(source.columns, column);
  const misspelt = unused.find((heading) => nearest(squash(heading), [squash(theirs ?? column)]));
  if (theirs || columns.required.includes(column) || columns.alsoRequired?.includes(column)) {
    const has = `It has ${listOf(headings.filter(Boolean).map(quote))}`;
    const hint = misspelt ? `Is ${quote(misspelt)} meant?` : theirs ? has : `${has}. Name one under columns`;
    return `the header has no ${theirs ? quote(theirs) : column} column. ${hint}`;
  }
  // Other columns are ignored, so a misspelt optional one would silently take its default.
  // Short names have too many innocent neighbours: count and country.
  const lookalike = unused.find((heading) =>
    settingFor<readonly string[] | undefined>(columns.lookalikes, column)?.includes(squash(heading)),
  );
  const suspect = lookalike ?? (column.length >= 8 ? misspelt : undefined);
  return (
    suspect &&
    `the header has ${quote(suspect)} but no ${column}. Name it under columns if that is meant, or else give ${column} under fixed`
  );
}

function matchHeader<Column extends string>(
  columns: Columns<Column>,
  source: TableSource,
  line: Line,
): Header<Column> {
  const headings = line.cells.map(textOf);
  const found = locate(columns, source, headings);
  const used = new Set([...found.values()].flat());
  const { stub, oneOf } = columns;
  if (stub && !found.has(stub) && !settingFor(source.columns, stub) && used.size && !used.has(0)) {
    const first = headings.findIndex(Boolean);
    found.set(stub, [used.has(first) ? first - 1 : first]);
  }
  const unused = headings.filter((heading, place) => heading && !used.has(place));
  const isGiven = (column: Column): boolean =>
    found.has(column) || settingFor(source.fixed, column) !== undefined;

  const faults = allColumns(columns).flatMap((column) => {
    if ((found.get(column)?.length ?? 0) > 1) return `the header has ${column} twice`;
    return isGiven(column) ? [] : (missingColumn(columns, source, column, unused, headings) ?? []);
  });
  if (oneOf && !oneOf.some(isGiven))
    faults.push(`the header has neither ${oneOf.join(" nor ")}. Name one under columns`);

  const positions = new Map([...found].map(([column, [place]]) => [column, place!]));
  const units = [...positions].flatMap(([column, place]) => {
    const { unit } = splitUnit(headings[place]!);
    return unit ? [[column, unit] as const] : [];
  });
  return { line, positions, units: new Map(units), faults };
}

/** The line that names the most columns, if it names enough to be taken for the header. */
export function findHeader<Column extends string>(
  columns: Columns<Column>,
  source: TableSource,
  head: readonly Line[],
): Header<Column> | undefined {
  const needed = columns.required.filter((column) => settingFor(source.fixed, column) === undefined).length;
  const [best] = head
    .map((line) => ({ line, score: headerScore(columns, source, line.cells) }))
    // A title such as "Rate" is not the header of a curve.
    .filter(
      ({ line, score }) => score > 0 && (needed < 2 || line.cells.filter((cell) => textOf(cell)).length > 1),
    )
    .sort((a, b) => b.score - a.score);
  return best && matchHeader(columns, source, best.line);
}
