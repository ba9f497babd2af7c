// The rows that `where` selects, and the ones that it may have dropped by mistake.
import { Unreadable } from "../files.js";
import { isSlipFor, listOf, notOneOf, quote } from "../problems.js";
import { type Grid, type Line, textOf, textsOf } from "./grid.js";
import { type Header, headingKey } from "./header.js";
import { type TableLog, rowsWording } from "./log.js";
import type { TableSource } from "./source.js";

const MOST_VALUES_KEPT = 200;

/** "In force", "IN-FORCE" and "InForce" are one value, as are 1 and 1.0. The codes 01 and 1 are two. */
export function valueKey(text: string): string {
  const lower = text.normalize("NFKC").toLowerCase();
  return lower
    .replace(/(?<=\p{L})[\s_-]+(?=\p{L})/gu, "")
    .replace(/^(-?\d+)\.0+$|^(\d{4}-\d\d-\d\d)[ t]00:00:00(?:[+-][\d:]+)?$/, "$1$2");
}

interface Filter {
  readonly heading: string;
  readonly position: number;
  readonly wanted: ReadonlySet<string>;
  /** For each text in the column: whether it is wanted, and how many rows this filter alone has dropped for it. */
  readonly seen: Map<string, { isWanted: boolean; rows: number; first: number }>;
}

export class Selection {
  readonly #filters: Filter[];

  constructor(source: TableSource, grid: Grid, header: Header) {
    const headings = textsOf(header.line);
    this.#filters = Object.entries(source.where ?? {}).map(([name, values]) => {
      const position =
        header.positions.get(name) ??
        headings.findIndex((heading) => headingKey(heading) === headingKey(name));
      if (position < 0)
        throw new Unreadable(
          `under where, ${notOneOf(name, `a column of ${grid.name}`, headings.filter(Boolean))}`,
          source.origin,
        );
      return { heading: name, position, wanted: new Set(values.map(valueKey)), seen: new Map() };
    });
  }

  get positions(): number[] {
    return this.#filters.map(({ position }) => position);
  }

  selects({ number, cells }: Line): boolean {
    let [refusals, refusal] = [0, undefined as { rows: number; first: number } | undefined];
    for (const { position, wanted, seen } of this.#filters) {
      const text = textOf(cells[position]);
      const value = seen.get(text) ?? { isWanted: wanted.has(valueKey(text)), rows: 0, first: 0 };
      if (seen.size < MOST_VALUES_KEPT) seen.set(text, value);
      if (!value.isWanted) [refusals, refusal] = [refusals + 1, value];
    }
    if (refusal && refusals === 1 && refusal.rows++ === 0) refusal.first = number;
    return refusals === 0;
  }

  /** What the columns do hold, for a selection that found nothing. */
  found(): string {
    return this.#filters
      .map(({ heading, seen }) => `${heading} has ${listOf([...seen.keys()].map(quote), 8)}`)
      .join("; ");
  }

  /** A blank or a misspelling is not a choice that `where` was written to make. */
  warnOfSlips(log: TableLog): void {
    for (const { heading, wanted, seen } of this.#filters) {
      for (const [text, { rows, first }] of seen) {
        if (!rows || (text && ![...wanted].some((value) => isSlipFor(valueKey(text), value)))) continue;
        log.warn(
          "rows_not_selected",
          `has ${rowsWording(rows)}, from row ${first}, that where leaves out because ${heading} is ${text ? quote(text) : "blank"}. To read such rows, add ${quote(text)} to the values under where`,
        );
      }
    }
  }
}
