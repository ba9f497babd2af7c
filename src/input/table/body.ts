// The lines below a header: each is read as a row or passed over for a reason, and then the whole is checked.
import { Unreadable } from "../files.js";
import { quote } from "../wording.js";
import { type Aside, BARE_TOTAL, asideTest, readUnits, statedRows } from "./titles-and-footnotes.js";
import { IgnoredColumns } from "./checks/ignored-columns.js";
import { RowWidths } from "./checks/row-widths.js";
import { checkRowCounts, checkTotals } from "./checks/totals.js";
import { checkUnits } from "./checks/units.js";
import { type Cell, type Line, checkRows, isEmpty, textOf } from "./grid.js";
import type { NumberColumn } from "./number-column.js";
import { Row } from "./row.js";
import type { Sheet } from "./sheet.js";
import type { Table } from "./table.js";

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

const textOfLine = ({ cells }: Line): string => cells.map(textOf).filter(Boolean).join(" ");

export class Body<Column extends string, Value> {
  readonly #asideOf: (line: Line) => Aside | undefined;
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
    private readonly sheet: Sheet<Column>,
    private readonly table: Table<Column, Value>,
    private readonly mostRows: number,
  ) {
    this.#asideOf = asideTest(sheet, table.isStatement ?? false);
    this.#ignored = new IgnoredColumns(sheet);
    this.#rowWidths = new RowWidths(sheet.header.line);
    this.#weighted = sheet.weighted.map((column) => sheet.numbers.get(column)!);
    this.#count = sheet.numbers.get("count" as Column);
    this.#width = sheet.header.line.cells.findLastIndex((cell) => !isEmpty(cell)) + 1;
  }

  /** Where a cell can be read two ways, the whole table is looked through first. */
  async *values(): AsyncGenerator<Value[]> {
    const { sheet } = this;
    const { grid, header, problems } = sheet;
    const isBody = ({ number, cells }: Line): boolean => number > header.line.number && !cells.every(isEmpty);
    const reportsBefore = problems.reports;
    let isSurveyed = false;
    for await (const batch of grid.lines()) {
      const lines = batch.filter((line) => isBody(line) || this.#noteUnread(line));
      if (!isSurveyed) sheet.observe(lines);
      if (!isSurveyed && sheet.forms().some(({ form }) => form.isInDoubt)) {
        for await (const ahead of grid.lines()) sheet.observe(ahead.filter(isBody));
        isSurveyed = true;
      }
      const values: Value[] = [];
      for (const line of lines) {
        const value = this.#isAside(line) ? undefined : this.#read(line);
        if (value !== undefined) values.push(value);
      }
      yield values;
    }
    await this.#checkWhole(problems.reports === reportsBefore);
  }

  #noteUnread(line: Line): false {
    const { header, log } = this.sheet;
    const text = textOfLine(line);
    const isTitle = text !== "" && line.number < header.rows[0]!.number;
    log.passOver(line.number, !text ? "empty" : isTitle ? "title" : "header");
    if (isTitle) log.titles.push(text);
    if (!isTitle || this.table.isStatement) return false;
    if (statedRows(line) !== undefined) this.#counts.push(line);
    else if (line.cells.some((cell) => BARE_TOTAL.test(textOf(cell)))) this.#totals.push(line);
    return false;
  }

  #isAside(line: Line): boolean {
    const { sheet } = this;
    const aside = line.aside ?? this.#asideOf(line);
    const mayBeUnits =
      !this.#rows && !this.#hasUnits && !sheet.grid.isUnordered && (!aside || aside === "loose text");
    if (mayBeUnits && readUnits(line, sheet)) {
      sheet.log.passOver(line.number, "units");
      return (this.#hasUnits = true);
    }
    if (!aside) return false;
    sheet.log.passOver(line.number, aside === "loose text" ? "note" : aside);
    if (aside === "total") checkRows(this.#totals.push(line), this.mostRows);
    else if (aside === "row count") checkRows(this.#counts.push(line), this.mostRows);
    if (aside === "loose text") this.#looseText ??= line;
    if (aside === "note" || aside === "loose text") sheet.noteLine(line);
    return true;
  }

  #read(line: Line): Value | undefined {
    const { sheet, table } = this;
    const { log } = sheet;
    this.#rows++;
    if (this.#looseText) this.#refuseLooseText(this.#looseText);
    const fault = sheet.grid.isText ? widthFault(line.cells, this.#width, table.fullRows) : undefined;
    if (!fault && sheet.source.where && !sheet.selection.selects(line)) {
      log.leaveOut(line.number, "not selected by where");
      return undefined;
    }
    checkRows(++this.#selected, this.mostRows);
    const row = new Row(line, sheet);
    if (fault) row.fail(undefined, fault);
    const value = fault ? undefined : table.read(row);
    if (value !== undefined || (row.isUsed && !row.reason)) {
      log.read(line.number);
      for (const column of this.#weighted) column.weigh(this.#count!);
      this.#ignored.observe(line, row.flags);
      sheet.unheaded.observe(line);
      if (sheet.grid.isText) this.#rowWidths.observe(line);
      if (table.isStatement) sheet.noteStatement(row.text(sheet.key), false);
      sheet.currencies.checkRow(line, row.currency);
    } else {
      log.leaveOut(
        line.number,
        row.reason ?? (sheet.columns.has("segment" as Column) ? "of another segment" : "not needed"),
      );
      if (
        table.isStatement &&
        line.cells.filter((cell) => !isEmpty(cell)).every((cell) => /\p{L}/u.test(textOf(cell)))
      )
        sheet.noteLine(line);
    }
    return row.valid ? value : undefined;
  }

  /** A heading such as "Lapsed in the year" would otherwise let the rows below it pass as more of the same. */
  #refuseLooseText(line: Line): void {
    this.#looseText = undefined;
    this.sheet.problems.add(
      this.sheet.place(line.number),
      `${quote(textOfLine(line))} stands among the rows, so those below it may be of another kind. If they are not, start it with # to mark it as a note`,
    );
  }

  async #checkWhole(isClean: boolean): Promise<void> {
    const { sheet } = this;
    const { source, problems, selection, log } = sheet;
    for (const { column, form } of sheet.forms()) {
      const conflict = form.conflict();
      if (conflict) problems.add(sheet.place(conflict.row, column), conflict.message);
    }
    if (source.where && this.#rows > 0 && this.#selected === 0)
      throw new Unreadable(`has no row with the values under where: ${selection.found()}`);
    selection.warnOfSlips(log);
    for (const [column, form] of sheet.dates) {
      const warning = form.warning();
      if (warning) log.warn("dates", `has, under ${sheet.heading(column)}, ${warning}`);
    }
    this.#rowWidths.judge(log);
    this.#ignored.noteUnits();
    checkUnits(sheet);
    sheet.currencies.checkStated();
    this.#ignored.judge();
    // A bad cell would put the totals out too.
    if (!isClean || source.totals) return;
    checkRowCounts(sheet, this.#counts);
    await checkTotals(sheet, this.#totals);
  }
}
