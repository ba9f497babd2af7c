// The columns that are not read are still looked at, since one may say that the rows mean something else.
import { plainNumber } from "../../values/numbers.js";
import { factorIn, statesUnit, wordsOf } from "../../values/units.js";
import { isMissing } from "../../values/values.js";
import { listOf, quote } from "../../wording.js";
import { type Cell, type Line, isEmpty, lettersAt, textOf } from "../grid.js";
import { settingFor, squash } from "../header.js";
import { rowsWording } from "../log.js";
import type { Sheet } from "../sheet.js";
import { GENERAL_CONCERNS } from "./general-concerns.js";

/** A column with more values than this holds ids, names or amounts, and these are enough to judge it by. */
const MOST_VALUES = 64;

export interface Value {
  readonly text: string;
  /** In lower case, parted by spaces. */
  readonly words: string;
  readonly rows: number;
  readonly first: number;
  /** The flags that any of its rows has. */
  readonly flags: number;
}

/** A column that was not read, with the different values of its filled cells. */
export interface IgnoredColumn {
  readonly heading: string;
  readonly words: string;
  /** Whether the heading is one that the concern looks for. */
  readonly isNamed: boolean;
  readonly values: readonly Value[];
  /** Words some values for a message, with their rows where all were counted. */
  readonly describe: (values: readonly Value[]) => string;
}

export interface TableFacts {
  /** Whether the table may have a column, and neither the header nor `fixed` gives it. */
  readonly lacks: (column: string) => boolean;
  readonly isFixed: (column: string) => boolean;
  readonly isMapped: (column: string) => boolean;
  readonly headingOf: (column: string) => string | undefined;
  readonly headings: readonly string[];
}

export interface Finding {
  /** Follows the column's name, and ends with the advice if the column does matter. */
  readonly message: string;
  readonly isRefusal?: boolean;
}

/** One way in which a column can bear on the value. */
export interface Concern {
  /** Tried on the words of a heading. */
  readonly heading: RegExp;
  /** Whether columns of words are judged under any heading too. */
  readonly anyHeading?: boolean;
  judge(column: IgnoredColumn, table: TableFacts): Finding | string | false | undefined;
}

export const numberIn = ({ text }: Value): number =>
  Number(plainNumber(text, "point") ?? plainNumber(text, "comma"));

/** A value that says there is nothing of the kind. */
export const isNil = (value: Value): boolean =>
  numberIn(value) === 0 || /^(n|no|non|nein|f|false|nil|none)$/.test(value.words);

interface Watch {
  readonly position: number;
  readonly heading: string;
  readonly isNamed: boolean;
  readonly seen: Map<Cell, { rows: number; first: number; flags: number }>;
  isCut: boolean;
}

const UNIT_HEADING = /^(units?|scale|multiplier|denomination|(amounts?|rates?) (in|unit))$/;

/** "In EUR thousands" and "€m" speak of the table, where "Spread (bp)" heads a column. */
const HEADING_THAT_IS_A_NOTE =
  /^(in|all|amounts|figures|rates|notes?|thousands|millions|([kmt]?[a-z]{3} ?)?(k|m|mn|bn|000( s)?|thousands?|millions?)?$)/;

export class IgnoredColumns {
  readonly #concerns: readonly Concern[];
  readonly #all: Watch[];
  #open: Watch[];

  constructor(private readonly sheet: Sheet<string>) {
    const { header, grid, shape, source, selection } = sheet;
    this.#concerns = [...(shape.concerns ?? []), ...GENERAL_CONCERNS];
    // To name another heading for a column is to leave out the heading of that name.
    const [settled, leftOut] = [
      new Set([...sheet.valuedPositions, ...selection.positions]),
      new Set([...(source.ignore ?? []), ...Object.keys(source.columns ?? {})].map(squash)),
    ];
    const width = Math.max(header.line.cells.length, ...grid.head.map(({ cells }) => cells.length));
    this.#all = Array.from({ length: width }, (_, position) => {
      const heading = textOf(header.line.cells[position]) || lettersAt(grid, position);
      const words = wordsOf(textOf(header.line.cells[position]));
      const isNamed =
        UNIT_HEADING.test(words) || this.#concerns.some((concern) => concern.heading.test(words));
      return { position, heading, isNamed, seen: new Map(), isCut: false };
    }).filter(({ position, heading }) => !settled.has(position) && !leftOut.has(squash(heading)));
    this.#open = this.#all;
  }

  /** For each row that is read. */
  observe({ number, cells }: Line, flags: number): void {
    let isAnyCut = false;
    for (const watch of this.#open) {
      if (watch.position >= cells.length) break;
      const cell = cells[watch.position];
      if (cell === undefined || cell === "") continue;
      const value = watch.seen.get(cell);
      if (value) {
        value.rows++;
        value.flags |= flags;
        continue;
      }
      watch.seen.set(cell, { rows: 1, first: number, flags });
      const isPlainFigure = !watch.isNamed && watch.seen.size === 1 && !Number.isNaN(Number(cell));
      watch.isCut = isPlainFigure || watch.seen.size > MOST_VALUES;
      isAnyCut ||= watch.isCut;
    }
    if (isAnyCut) this.#open = this.#open.filter(({ isCut }) => !isCut);
  }

  /** A unit may stand as the heading of an empty column, as a note at the side, or in a column of its own. */
  noteUnits(): void {
    for (const { position, heading, seen, isCut } of this.#all) {
      const [texts, words] = [[...seen.keys()].map(textOf), wordsOf(heading)];
      if (!texts.length && HEADING_THAT_IS_A_NOTE.test(words)) this.sheet.noteStatement(heading);
      const isUnits = UNIT_HEADING.test(words);
      const isNotes =
        isEmpty(this.sheet.header.line.cells[position]) || /^(notes?|comments?|remarks?)$/.test(words);
      for (const text of !isCut && (isUnits || isNotes) ? texts : []) {
        const factor = isUnits && !statesUnit(text) && factorIn(text, "", "amount");
        // Each row of a ledger may have its own currency, which is checked with the row.
        this.sheet.noteStatement(factor ? `in ${factor}s` : text, texts.length === 1);
      }
    }
  }

  judge(): void {
    const { header, shape, source, log, problems } = this.sheet;
    const headings = header.line.cells.map(textOf);
    const table: TableFacts = {
      lacks: (column) => shape.optional.includes(column) && !this.sheet.columns.has(column),
      isFixed: (column) => settingFor(source.fixed, column) !== undefined,
      isMapped: (column) => settingFor(source.columns, column) !== undefined,
      headingOf: (column) => headings[header.positions.get(column) ?? -1],
      headings: [...header.positions.values()].map((position) => headings[position] ?? ""),
    };
    for (const watch of this.#all) {
      const finding = this.#findingFor(watch, table);
      if (!finding) continue;
      const column = `${headings[watch.position] ? "a column" : "a column with no heading,"} ${quote(watch.heading)}`;
      const message = `has ${column} ${finding.message}. If the column does not matter, set ignore: [${quote(watch.heading)}]`;
      if (finding.isRefusal) problems.add({ file: this.sheet.grid.name }, message);
      else log.warn("ignored_column", message);
    }
  }

  #findingFor({ heading, seen, isCut }: Watch, table: TableFacts): Finding | undefined {
    const values = [...seen]
      .map(([cell, count]) => ({ ...count, text: textOf(cell), words: wordsOf(textOf(cell)) }))
      .filter(({ text }) => text && !isMissing(text));
    const describe = (some: readonly Value[]): string => {
      const [texts, rows] = [
        listOf(
          some.map(({ text }) => quote(text)),
          4,
        ),
        some.reduce((sum, one) => sum + one.rows, 0),
      ];
      const first = Math.min(...some.map((one) => one.first));
      if (isCut) return `values such as ${quote(some[0]!.text)} in row ${first}`;
      return `${texts} in ${rows === 1 ? `row ${first}` : `${rowsWording(rows)} from row ${first}`}`;
    };
    const words = wordsOf(heading);
    for (const concern of values.length ? this.#concerns : []) {
      const isNamed = concern.heading.test(words);
      const finding =
        (isNamed || concern.anyHeading) &&
        concern.judge({ heading, words, isNamed, values, describe }, table);
      if (finding) return typeof finding === "string" ? { message: finding } : finding;
    }
    return undefined;
  }
}
