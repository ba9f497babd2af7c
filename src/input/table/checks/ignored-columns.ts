// The columns that are not read are still looked at, since one may say that the rows mean something else.
import { ownMember } from "../../../core/records.js";
import { listOf, quote } from "../../problems.js";
import { factorIn, statesUnit, wordsOf } from "../../values/units.js";
import { isMissing } from "../../values/values.js";
import { type Cell, type Line, isEmpty, lettersAt, textOf, textsOf } from "../grid.js";
import { headingKey } from "../header.js";
import { rowsWording } from "../log.js";
import type { OpenTable } from "../open-table.js";
import {
  type Finding,
  GENERAL_RULES,
  type IgnoredColumnRule,
  type TableFacts,
  type Value,
} from "./ignored-column-rules.js";

/** A column with more values than this holds ids, names or amounts, and this many are enough to judge it by. */
const MOST_VALUES = 64;

interface SampledColumn {
  readonly position: number;
  readonly heading: string;
  readonly isNamed: boolean;
  readonly seen: Map<Cell, { rows: number; first: number; flags: number }>;
  isSampleFull: boolean;
}

const UNIT_HEADING = /^(units?|scale|multiplier|denomination|(amounts?|rates?) (in|unit))$/;

/** "In EUR thousands" and "€m" speak of the table, where "Spread (bp)" heads a column. */
const HEADING_THAT_IS_A_NOTE =
  /^(in|all|amounts|figures|rates|notes?|thousands|millions|([kmt]?[a-z]{3} ?)?(k|m|mn|bn|000( s)?|thousands?|millions?)?$)/;

export class IgnoredColumns {
  readonly #rules: readonly IgnoredColumnRule[];
  readonly #all: SampledColumn[];
  #open: SampledColumn[];

  constructor(private readonly table: OpenTable) {
    const { header, grid, shape, source, selection } = table;
    this.#rules = [...(shape.ignoredColumnRules ?? []), ...GENERAL_RULES];
    // To name another heading for a column is to leave out the heading of that name.
    const settled = new Set([...table.valuedPositions, ...selection.positions]);
    const leftOut = new Set([...(source.ignore ?? []), ...Object.keys(source.columns ?? {})].map(headingKey));
    const width = Math.max(header.line.cells.length, ...grid.head.map(({ cells }) => cells.length));
    this.#all = Array.from({ length: width }, (_, position) => {
      const heading = textOf(header.line.cells[position]) || lettersAt(grid, position);
      const words = wordsOf(textOf(header.line.cells[position]));
      const isNamed = UNIT_HEADING.test(words) || this.#rules.some((rule) => rule.heading.test(words));
      return { position, heading, isNamed, seen: new Map(), isSampleFull: false };
    }).filter(({ position, heading }) => !settled.has(position) && !leftOut.has(headingKey(heading)));
    this.#open = this.#all;
  }

  /** Samples the values of a row that is read. */
  observe({ number, cells }: Line, flags: number): void {
    let isAnyFull = false;
    for (const sample of this.#open) {
      if (sample.position >= cells.length) break;
      const cell = cells[sample.position];
      if (cell === undefined || cell === "") continue;
      const value = sample.seen.get(cell);
      if (value) {
        value.rows++;
        value.flags |= flags;
        continue;
      }
      sample.seen.set(cell, { rows: 1, first: number, flags });
      const isPlainFigure = !sample.isNamed && sample.seen.size === 1 && !Number.isNaN(Number(cell));
      sample.isSampleFull = isPlainFigure || sample.seen.size > MOST_VALUES;
      isAnyFull ||= sample.isSampleFull;
    }
    if (isAnyFull) this.#open = this.#open.filter(({ isSampleFull }) => !isSampleFull);
  }

  /** A unit may stand as the heading of an empty column, as a note at the side, or in a column of its own. */
  noteUnits(): void {
    for (const { position, heading, seen, isSampleFull } of this.#all) {
      const [texts, words] = [[...seen.keys()].map(textOf), wordsOf(heading)];
      if (!texts.length && HEADING_THAT_IS_A_NOTE.test(words)) this.table.noteStatement(heading);
      const isUnits = UNIT_HEADING.test(words);
      const isNotes =
        isEmpty(this.table.header.line.cells[position]) || /^(notes?|comments?|remarks?)$/.test(words);
      for (const text of !isSampleFull && (isUnits || isNotes) ? texts : []) {
        const factor = isUnits && !statesUnit(text) && factorIn(text, "", "amount");
        // Each row of a ledger may have its own currency, which is checked with the row.
        this.table.noteStatement(factor ? `in ${factor}s` : text, texts.length === 1);
      }
    }
  }

  check(): void {
    const { header, shape, source, log, problems } = this.table;
    const headings = textsOf(header.line);
    const facts: TableFacts = {
      lacks: (column) => shape.optional.includes(column) && !this.table.columns.has(column),
      isFixed: (column) => ownMember(source.fixed, column) !== undefined,
      isMapped: (column) => ownMember(source.columns, column) !== undefined,
      headingOf: (column) => headings[header.positions.get(column) ?? -1],
      headings: [...header.positions.values()].map((position) => headings[position] ?? ""),
    };
    for (const sample of this.#all) {
      const finding = this.#findingFor(sample, facts);
      if (!finding) continue;
      const column = `${headings[sample.position] ? "a column" : "a column with no heading,"} ${quote(sample.heading)}`;
      const message = `has ${column} ${finding.message}. If the column does not matter, set ignore: [${quote(sample.heading)}]`;
      if (finding.isRefusal) problems.add({ file: this.table.grid.name }, message);
      else log.warn("ignored_column", message);
    }
  }

  #findingFor({ heading, seen, isSampleFull }: SampledColumn, facts: TableFacts): Finding | undefined {
    const values = [...seen]
      .map(([cell, count]) => ({ ...count, text: textOf(cell), words: wordsOf(textOf(cell)) }))
      .filter(({ text }) => text && !isMissing(text));
    const describe = (some: readonly Value[]): string => {
      const texts = listOf(
        some.map(({ text }) => quote(text)),
        4,
      );
      const rows = some.reduce((sum, one) => sum + one.rows, 0);
      const first = Math.min(...some.map((one) => one.first));
      if (isSampleFull) return `values such as ${quote(some[0]!.text)} in row ${first}`;
      return `${texts} in ${rows === 1 ? `row ${first}` : `${rowsWording(rows)} from row ${first}`}`;
    };
    const words = wordsOf(heading);
    for (const rule of values.length ? this.#rules : []) {
      const isNamed = rule.heading.test(words);
      const finding =
        (isNamed || rule.anyHeading) && rule.check({ heading, words, isNamed, values, describe }, facts);
      if (finding) return typeof finding === "string" ? { message: finding } : finding;
    }
    return undefined;
  }
}
