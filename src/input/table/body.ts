// The lines below a header. Each is read as a row or passed over for a reason, and then the whole table is checked.
import path from "node:path";
import { Unreadable } from "../files.js";
import { quote } from "../problems.js";
import { IgnoredColumns } from "./checks/ignored-columns.js";
import { RowWidths } from "./checks/stray-cells.js";
import { checkRowCounts, checkTotals } from "./checks/totals.js";
import type { NumberColumn } from "./columns/number-column.js";
import { type Cell, type Line, checkRows, filledTexts, isEmpty, textOf } from "./grid.js";
import type { OpenTable } from "./open-table.js";
import { Row } from "./row.js";
import type { TableShape } from "./shape.js";
import {
  BARE_TOTAL,
  type NonDataLine,
  nonDataLineTest,
  readUnits,
  statedRows,
} from "./titles-and-footnotes.js";

export interface TableReader<Column extends string, Value> extends TableShape<Column> {
  /** Whether a row must have every cell. Where blanks have defaults, a row cut short would otherwise pass as valid. */
  readonly fullRows?: boolean;
  /** Whether the table is a printed statement, whose totals are data and whose rows with no figures are headings. */
  readonly isStatement?: boolean;
  /** Reads one row. For a row that is not wanted it returns nothing, best through `row.passOver`. */
  readonly read: (row: Row<Column>) => Value | undefined;
}

function widthFault(
  cells: readonly Cell[],
  width: number,
  fullRows: boolean | undefined,
): string | undefined {
  if (cells.length > width && !cells.slice(width).every(isEmpty)) {
    return `has more cells than the header's ${width}. Does a value hold a separator without quotation marks?`;
  }
  return fullRows && cells.length < width
    ? `has ${cells.length} cells, and the header has ${width}. Is it cut short?`
    : undefined;
}

const textOfLine = ({ cells }: Line): string => filledTexts(cells).join(" ");

export class Body<Value> {
  readonly #nonDataKind: (line: Line) => NonDataLine | undefined;
  readonly #ignored: IgnoredColumns;
  readonly #rowWidths: RowWidths;
  readonly #width: number;
  readonly #weighted: NumberColumn[];
  readonly #count: NumberColumn | undefined;
  readonly #totals: Line[] = [];
  readonly #counts: Line[] = [];
  #looseText: Line | undefined;
  #rows = 0;
  #selected = 0;
  #hasUnits = false;

  constructor(
    private readonly table: OpenTable,
    private readonly reader: TableReader<string, Value>,
    private readonly mostRows: number,
  ) {
    this.#nonDataKind = nonDataLineTest(table, reader.isStatement ?? false);
    this.#ignored = new IgnoredColumns(table);
    this.#rowWidths = new RowWidths(table.header.line);
    this.#weighted = table.weighted.map((column) => table.numbers.get(column)!);
    this.#count = table.numbers.get("count");
    this.#width = table.header.line.cells.findLastIndex((cell) => !isEmpty(cell)) + 1;
  }

  /** Where a cell can be read two ways, the whole table is looked through first. */
  async *values(): AsyncGenerator<Value[]> {
    const { table } = this;
    const { grid, header, problems } = table;
    const isBody = ({ number, cells }: Line): boolean => number > header.line.number && !cells.every(isEmpty);
    const reportsBefore = problems.reports;
    let isScanned = false;
    for await (const batch of grid.lines()) {
      const lines = batch.filter((line) => isBody(line) || this.#noteUnread(line));
      if (!isScanned) table.observe(lines);
      if (!isScanned && table.forms().some(({ form }) => form.isInDoubt)) {
        for await (const ahead of grid.lines()) table.observe(ahead.filter(isBody));
        isScanned = true;
      }
      const values: Value[] = [];
      for (const line of lines) {
        const value = this.#skipsNonData(line) ? undefined : this.#read(line);
        if (value !== undefined) values.push(value);
      }
      yield values;
    }
    await this.#checkWhole(problems.reports === reportsBefore);
  }

  #noteUnread(line: Line): false {
    const { header, log } = this.table;
    const text = textOfLine(line);
    const isTitle = text !== "" && line.number < header.rows[0]!.number;
    log.passOver(line.number, !text ? "empty" : isTitle ? "title" : "header");
    if (isTitle) log.titles.push(text);
    if (!isTitle || this.reader.isStatement) return false;
    if (statedRows(line) !== undefined) this.#counts.push(line);
    else if (line.cells.some((cell) => BARE_TOTAL.test(textOf(cell)))) this.#totals.push(line);
    return false;
  }

  #skipsNonData(line: Line): boolean {
    const { table } = this;
    const nonData = line.nonData ?? this.#nonDataKind(line);
    const mayBeUnits =
      !this.#rows && !this.#hasUnits && !table.grid.isUnordered && (!nonData || nonData === "loose text");
    if (mayBeUnits && readUnits(line, table)) {
      table.log.passOver(line.number, "units");
      return (this.#hasUnits = true);
    }
    if (!nonData) return false;
    table.log.passOver(line.number, nonData === "loose text" ? "note" : nonData);
    if (nonData === "total") checkRows(this.#totals.push(line), this.mostRows);
    else if (nonData === "row count") checkRows(this.#counts.push(line), this.mostRows);
    if (nonData === "loose text") this.#looseText ??= line;
    if (nonData === "note" || nonData === "loose text") table.noteLine(line);
    return true;
  }

  #read(line: Line): Value | undefined {
    const { table, reader } = this;
    const { log } = table;
    this.#rows++;
    if (this.#looseText) this.#refuseLooseText(this.#looseText);
    const fault = table.grid.isText ? widthFault(line.cells, this.#width, reader.fullRows) : undefined;
    if (!fault && table.source.where && !table.selection.selects(line)) {
      log.leaveOut(line.number, "not selected by where");
      return undefined;
    }
    checkRows(++this.#selected, this.mostRows);
    const row = new Row(line, table);
    if (fault) row.fail(undefined, fault);
    const value = fault ? undefined : reader.read(row);
    if (value !== undefined || (row.isUsed && !row.reason)) {
      log.read(line.number);
      for (const column of this.#weighted) column.addWeighted(this.#count!);
      this.#ignored.observe(line, row.flags);
      table.unheaded.observe(line);
      if (table.grid.isText) this.#rowWidths.observe(line);
      if (reader.isStatement) table.noteStatement(row.text(table.key), false);
      table.currencies.checkRow(line, row.currency);
    } else {
      log.leaveOut(
        line.number,
        row.reason ?? (table.columns.has("segment") ? "of another segment" : "not needed"),
      );
      if (
        reader.isStatement &&
        line.cells.filter((cell) => !isEmpty(cell)).every((cell) => /\p{L}/u.test(textOf(cell)))
      )
        table.noteLine(line);
    }
    return row.valid ? value : undefined;
  }

  /** A heading such as "Lapsed in the year" would otherwise let the rows below it pass as more of the same. */
  #refuseLooseText(line: Line): void {
    this.#looseText = undefined;
    this.table.problems.add(
      this.table.place(line.number),
      `${quote(textOfLine(line))} stands among the rows, so those below it may be of another kind. If they are not, start it with # to mark it as a note`,
    );
  }

  async #checkWhole(isClean: boolean): Promise<void> {
    const { table } = this;
    const { source, problems, selection, log } = table;
    for (const { column, form } of table.forms()) {
      const conflict = form.conflict();
      if (conflict) problems.add(table.place(conflict.row, column), conflict.message);
    }
    if (source.where && this.#rows > 0 && this.#selected === 0)
      throw new Unreadable(`has no row with the values under where: ${selection.found()}`);
    selection.warnOfSlips(log);
    for (const [column, form] of table.dates) {
      const warning = form.warning();
      if (warning) log.warn("dates", `has, under ${table.heading(column)}, ${warning}`);
    }
    this.#rowWidths.check(log);
    this.#ignored.noteUnits();
    checkUnits(table);
    table.currencies.checkStated();
    this.#ignored.check();
    // A bad cell would put the totals out too.
    if (!isClean || source.totals) return;
    checkRowCounts(table, this.#counts);
    await checkTotals(table, this.#totals);
  }
}

/** A bare "thousands" or "percent" in a file's name may be about anything. */
const UNIT_IN_FILE_NAME = /\b(in|per) |000|eur|usd|gbp|chf|\p{Sc}/iu;

function checkUnits(table: OpenTable): void {
  const { grid, source, log, problems } = table;
  const name = source.file ? path.parse(source.named).name.replace(/[-_]/g, " ") : "";
  const hints = [
    ...(UNIT_IN_FILE_NAME.test(name) ? [{ text: name, where: "its name" }] : []),
    ...(grid.hints ?? []),
  ];
  for (const [column, state] of table.numbers) {
    if (table.uncertain.has(column) || !table.header.positions.has(column)) continue;
    const [heading, doubt] = [table.heading(column), state.lateDoubt()];
    if (doubt) {
      problems.add({ file: grid.name, key: heading }, doubt.message);
      continue;
    }
    const { contradicted } = state;
    if (contradicted) {
      log.warn(
        "unit",
        `says that ${heading} is in ${quote(contradicted.text)}, which is a factor of ${contradicted.factor}, but it is multiplied by ${state.scale!.toString()}. Correct the setting or the file`,
      );
    }
    for (const { text, where } of hints) {
      const unit = state.openUnitIn(text);
      if (!unit) continue;
      log.warn(
        "unit",
        `says ${quote(unit.text)} in ${where}, and ${heading} is read as it stands. ${state.advice(unit)}`,
      );
      break;
    }
  }
}
