// Printed totals and counts of rows, checked against the rows. Only a table that has some is read a second time.
import { formatCount } from "../../../core/money.js";
import { MOST_FOR_ONE_FILE, quote } from "../../problems.js";
import { plainNumber } from "../../values/numbers.js";
import { type Cell, type Line, filledTexts, isEmpty, textOf, textsOf } from "../grid.js";
import { rowsWording } from "../log.js";
import type { OpenTable } from "../open-table.js";
import { valueKey } from "../selection.js";
import { BARE_TOTAL, TOTAL, statedRows, wordPositions } from "../titles-and-footnotes.js";

/** A subtotal with a name of its own, such as "Total claims", may cover just the last few rows above it. */
const MOST_ROWS_IN_A_RUN = 50;
const MOST_GROUPS = 500;
const UNCHECKED = "totals: unchecked";

/** A column that a totals row may have a figure in. */
interface Measure {
  readonly column: string | undefined;
  readonly position: number;
  /** The place of the last digit in the column's rows, such as 0.01. */
  unit: number;
}

/** The sums of some rows: for each weight, that of the weights themselves and then that of each measure. */
type Sums = Float64Array;

/** Sums over the rows that were read, and over those together with the ones that were not selected. */
type Totals = readonly [Sums, Sums];

function lastPlace(digits: string): number {
  const [, fraction = "", power = "0"] = /(?:\.(\d*))?(?:e([+-]?\d+))?$/i.exec(digits)!;
  return 10 ** (Number(power) - fraction.length);
}

class TotalsCheck {
  readonly #measures: Measure[];
  readonly #weights: ((line: Line) => number)[];
  readonly #count: number;

  constructor(private readonly table: OpenTable) {
    const { header, shape } = table;
    const added = ["count", ...(shape.amounts ?? [])].filter((column) => header.positions.has(column));
    this.#measures = [
      ...added.map((column) => ({ column, position: header.positions.get(column)!, unit: 1 })),
      ...wordPositions(table).map((position) => ({ column: undefined, position, unit: 1 })),
    ];
    this.#count = added.indexOf("count");
    const count = this.#measures[this.#count];
    const textIn =
      ({ cells }: Line) =>
      (column: string) =>
        textOf(table.columns.get(column)?.(cells));
    this.#weights = [
      () => 1,
      ...(count ? [({ cells }: Line) => Number(this.#digits(count, cells) ?? 1)] : []),
      ...(shape.totalWeights ?? []).map((weight) => (line: Line) => weight(textIn(line))),
    ];
  }

  printed({ cells }: Line): { index: number; digits: string }[] {
    return this.#measures.flatMap((measure, index) => {
      const text = textOf(cells[measure.position]);
      const isYear = !measure.column && /^(19|20)\d\d$/.test(text);
      const digits = /\d/.test(text) && !isYear ? this.#digits(measure, cells) : undefined;
      return digits === undefined ? [] : [{ index, digits }];
    });
  }

  /** The usual case, a single total of all that was read, needs no second reading. */
  isRunningSum(line: Line): boolean {
    return this.printed(line).every(({ index, digits }) => {
      const state = this.table.numbers.get(this.#measures[index]!.column ?? "");
      return state && Math.abs(Number(digits) - state.sum) <= 0.005;
    });
  }

  empty(): Totals {
    const length = this.#weights.length * (this.#measures.length + 1);
    return [new Float64Array(length), new Float64Array(length)];
  }

  add(totals: Totals, line: Line, isRead: boolean): void {
    const values = this.#measures.map((measure) => {
      const digits = this.#digits(measure, line.cells) ?? "0";
      if (measure.column) measure.unit = Math.min(measure.unit, lastPlace(digits));
      return Number(digits);
    });
    let at = 0;
    for (const weightOf of this.#weights) {
      const weight = weightOf(line);
      for (let index = -1; index < values.length; index++, at++) {
        const value = index < 0 ? Math.abs(weight) : weight * values[index]!;
        totals[1][at]! += value;
        if (isRead) totals[0][at]! += value;
      }
    }
  }

  /** The printed figures that some rows do not come to, under any weight. */
  misses(line: Line, sums: Sums): { index: number; digits: string }[] {
    const [rows = 0, stride] = [sums[0], this.#measures.length + 1];
    const comesTo = (index: number, digits: string): boolean => {
      const [{ column, unit }, total] = [this.#measures[index]!, Number(digits)];
      const isWhole = (!column || column === "count") && unit === 1;
      return this.#weights.some((_, weight) => {
        // Each row may be out by half its last place, but in many rows the errors mostly cancel.
        const rounding = (unit * Math.min(rows / 2, 2 * Math.sqrt(rows)) * sums[weight * stride]!) / rows;
        const sum = sums[weight * stride + index + 1]!;
        const allowed = (isWhole ? 0 : rounding + lastPlace(digits) / 2) + 1e-11 * Math.abs(sum);
        return Math.abs(weight ? Math.abs(total) - Math.abs(sum) : total - sum) <= allowed;
      });
    };
    return this.printed(line).filter(({ index, digits }) => {
      const total = Number(digits);
      if (this.#measures[index]!.column) return !comesTo(index, digits);
      // A figure under ids or names counts the rows, or belongs to the column that its label names.
      return total !== rows && !this.#measures.some((_, other) => comesTo(other, digits));
    });
  }

  agrees(line: Line, to: Totals, from: Totals = this.empty()): boolean {
    return ([0, 1] as const).some((which) => {
      const sums = to[which].map((sum, at) => sum - from[which][at]!);
      return sums[0]! > 0 && this.misses(line, sums).length === 0;
    });
  }

  report(line: Line, candidates: readonly Sums[]): void {
    const { table } = this;
    const distance = (sums: Sums): number =>
      Math.min(
        ...this.misses(line, sums).map(({ index, digits }) => Math.abs(Number(digits) - sums[index + 1]!)),
      );
    const [sums = candidates[0]!] = candidates
      .filter((one) => one[0]! > 0)
      .sort((a, b) => this.misses(line, a).length - this.misses(line, b).length || distance(a) - distance(b));
    const [{ index, digits } = this.printed(line)[0]!] = this.misses(line, sums);
    const { column } = this.#measures[index]!;
    const label = textsOf(line).find((text) => TOTAL.test(text) && !BARE_TOTAL.test(text));
    const sum = Number(sums[index + 1]!.toPrecision(13));
    const found = column
      ? `the ${rowsWording(sums[0]!)} that it covers come${sums[0] === 1 ? "s" : ""} to ${sum}`
      : `no column of the ${rowsWording(sums[0]!)} that it covers comes to that`;
    const asData = label && column ? ` If the row is data, say under codes what ${quote(label)} means.` : "";
    table.problems.add(
      table.place(line.number, column),
      `the printed total is ${digits}, but ${found}. Are rows missing or repeated?${asData} If the total is not meant to agree, set ${UNCHECKED}`,
    );
  }

  #digits({ column, position }: Measure, cells: readonly Cell[]): string | undefined {
    const cell = cells[position];
    if (typeof cell === "number") return String(cell);
    const [text, form] = [textOf(cell), this.table.numbers.get(column ?? "")?.form];
    if (!form) return /^\d[\d,.]*$/.test(text) ? plainNumber(text, "point") : undefined;
    return form.isPlain(text) ? text : isEmpty(cell) ? undefined : form.readings(text)[0];
  }
}

async function* dataLines({ grid, log }: OpenTable): AsyncGenerator<{ line: Line; isRead: boolean }[]> {
  for await (const batch of grid.lines())
    yield batch
      .filter(({ number }) => log.isData(number))
      .map((line) => ({ line, isRead: log.isRead(line.number) }));
}

/** The names that a subtotal gives besides the word "total": TERM in "TERM Total". */
function groupOf({ cells }: Line): string[] {
  return cells
    .map((cell) =>
      textOf(cell)
        .replace(TOTAL, "")
        .replace(/^[\s:-]*(?:(?:for|of) )?|[\s:]+$/g, ""),
    )
    .filter((text) => /\p{L}/u.test(text))
    .map(valueKey);
}

/** The totals that are not the sum of the rows between them and another total, or an end of the table. */
async function unmatchedByPosition(
  table: OpenTable,
  check: TotalsCheck,
  lines: readonly Line[],
): Promise<{ line: Line; candidates: Sums[] }[]> {
  const running = check.empty();
  const copy = (): Totals => [running[0].slice(), running[1].slice()];
  const [bounds, runs] = [[copy()], lines.map((): Totals[] => [])];
  for await (const batch of dataLines(table)) {
    for (const { line, isRead } of batch) {
      while (line.number > (lines[bounds.length - 1]?.number ?? Infinity)) bounds.push(copy());
      const next = lines[bounds.length - 1];
      if (next && next.number - line.number <= MOST_ROWS_IN_A_RUN) runs[bounds.length - 1]!.push(copy());
      check.add(running, line, isRead);
    }
  }
  while (bounds.length < lines.length + 2) bounds.push(running);

  const unmatched: { line: Line; candidates: Sums[] }[] = [];
  for (const [index, line] of lines.entries()) {
    const here = bounds[index + 1]!;
    const isPartial = groupOf(line).length > 0 || line.cells.some((cell) => /^sub/i.test(textOf(cell)));
    let agrees =
      check.agrees(line, running) ||
      (isPartial && runs[index]!.some((from) => check.agrees(line, here, from)));
    for (let away = 1; !agrees && away < bounds.length; away++) {
      const [before, after] = [bounds[index + 1 - away], bounds[index + 1 + away]];
      agrees = Boolean(
        (before && check.agrees(line, here, before)) || (after && check.agrees(line, after, here)),
      );
    }
    const sinceLast = here[1].map((sum, at) => sum - bounds[index]![1][at]!);
    if (!agrees && unmatched.push({ line, candidates: [running[1], sinceLast] }) > MOST_GROUPS) break;
  }
  return unmatched;
}

/** "Total benefit: 680,000" in one cell, with its figure moved to where a figure of no one column is looked for. */
function withFigureApart(table: OpenTable, line: Line): Line {
  const [texts, [position]] = [filledTexts(line.cells), wordPositions(table)];
  const figure = texts.length === 1 ? /[:=] ?(\d[\d,.]*)$/.exec(texts[0]!)?.[1] : undefined;
  return figure && position !== undefined
    ? { ...line, cells: [...Array<string>(position).fill(""), figure] }
    : line;
}

export async function checkTotals(table: OpenTable, totalsRows: readonly Line[]): Promise<void> {
  const check = new TotalsCheck(table);
  const lines = totalsRows
    .map((line) => withFigureApart(table, line))
    .filter((line) => check.printed(line).length);
  if (!lines.length || (lines.length === 1 && check.isRunningSum(lines[0]!))) return;
  const unmatched = (await unmatchedByPosition(table, check, lines)).map((one) => ({
    ...one,
    names: groupOf(one.line),
    group: check.empty(),
  }));

  // A summary at the foot of a table has a total for each product or segment, wherever their rows are.
  const named = unmatched.filter(({ names }) => names.length);
  for await (const batch of named.length ? dataLines(table) : []) {
    for (const { line, isRead } of batch) {
      const texts = line.cells.map((cell) => valueKey(textOf(cell)));
      for (const { names, group } of named)
        if (names.every((name) => texts.includes(name))) check.add(group, line, isRead);
    }
  }
  const failures = unmatched.filter(({ line, group }) => !check.agrees(line, group));
  for (const { line, candidates, group } of failures.slice(0, MOST_FOR_ONE_FILE))
    check.report(line, group[1][0] ? [group[1]] : candidates);
}

/** A count may be of the whole table or of the rows since the last count, and of rows or of policies. */
export function checkRowCounts(table: OpenTable, counts: readonly Line[]): void {
  if (!counts.length) return;
  const { log, header } = table;
  const [all, read] = [log.countData(), log.countData(0, Infinity, true)];
  let last = 0;
  for (const line of counts) {
    const [stated, text] = [statedRows(line)!, textsOf(line).join(" ")];
    const possible = [all, read, log.countData(last, line.number)];
    if (/polic|contract|^count/i.test(text) && header.positions.has("count"))
      possible.push(table.numbers.get("count")!.sum);
    // Some systems count their header and trailer records too.
    if (/^(trailer|trl|footer)|lines/i.test(text)) possible.push(line.number);
    last = line.number;
    if (stated > 0 ? possible.includes(stated) : all === 0) continue;
    table.problems.add(
      table.place(line.number),
      `gives a count of ${formatCount(stated)}, but the table has ${rowsWording(all)} of data. Is it cut short? If the count is not meant to agree, set ${UNCHECKED}`,
    );
  }
}
