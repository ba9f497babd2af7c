import { listOf, nearest, quote } from "./wording.js";

export interface Columns<Column extends string> {
  readonly required: readonly Column[];
  readonly optional: readonly Column[];
  /** Headings that probably mean an optional column, but that are too loose to be read as it. */
  readonly lookalikes?: Partial<Record<Column, readonly string[]>>;
}

/** "Issue Age", "issue-age" and "IssueAge" are one heading, and "Death claims" is death_claims. */
export function squash(text: string): string {
  return text.toLowerCase().replace(/[\s_"-]/g, "");
}

/** How many of a table's columns a row names. */
export function headerScore({ required, optional }: Columns<string>, cells: readonly string[]): number {
  const headings = cells.map(squash);
  return [...required, ...optional].filter((column) => headings.includes(squash(column))).length;
}

/** Each column's position in the header, and what is wrong with the header. */
export function matchHeader<Column extends string>(
  columns: Columns<Column>,
  cells: readonly string[],
): { positions: Map<Column, number>; faults: string[] } {
  const all = [...columns.required, ...columns.optional];
  const headings = cells.map(squash);
  const unused = cells.filter((cell) => cell && !all.some((column) => squash(column) === squash(cell)));
  const positions = new Map<Column, number>();
  const faults: string[] = [];

  for (const column of all) {
    const position = headings.indexOf(squash(column));
    if (position >= 0) {
      positions.set(column, position);
      if (headings.lastIndexOf(squash(column)) > position) faults.push(`the header has ${column} twice`);
      continue;
    }
    const misspelt = unused.find((cell) => nearest(squash(cell), [squash(column)]));
    if (columns.required.includes(column)) {
      const hint = misspelt
        ? `Is ${quote(misspelt)} meant?`
        : `It has ${listOf(cells.filter(Boolean).map(quote))}`;
      faults.push(`the header has no ${column} column. ${hint}`);
      continue;
    }
    // Other columns are ignored, so a misspelt optional one would silently take its default.
    // Short names have too many innocent neighbours: count and country.
    const lookalike = unused.find((cell) => columns.lookalikes?.[column]?.includes(squash(cell)));
    const suspect = lookalike ?? (column.length >= 8 ? misspelt : undefined);
    if (suspect) {
      faults.push(
        `the header has ${quote(suspect)} but no ${column}. Rename it if that is meant, or else add an empty ${column} column`,
      );
    }
  }
  return { positions, faults };
}
