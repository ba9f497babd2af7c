// Cells that stand beyond the header, or in a column that has no heading.
import { type Grid, type Line, isEmpty, lettersAt } from "../grid.js";
import type { Header } from "../header.js";
import { type TableLog, rowsWording } from "../log.js";

/** A separator within a value shifts the cells after it. Where the last column is blank, only the row's length shows it. */
export class RowWidths {
  #hasUsual = false;
  #longer = 0;
  #firstLonger = 0;

  constructor(private readonly header: Line) {}

  /** Notes the width of a row of a text file. */
  observe({ number, cells }: Line): void {
    if (cells.length === this.header.cells.length) this.#hasUsual = true;
    else if (cells.length > this.header.cells.length && !this.#longer++) this.#firstLonger = number;
  }

  /** Some programs end every row with a separator, which is no cause for doubt. */
  check(log: TableLog): void {
    if (!this.#longer || !this.#hasUsual) return;
    log.warn(
      "uneven_rows",
      `has more separators than its header in ${rowsWording(this.#longer)} from row ${this.#firstLonger}, and not in its other rows. ` +
        "If a value there holds a separator, put it in quotation marks, or the cells after it are read under the wrong headings. If not, remove the last separator",
    );
  }
}

/** Finds the columns that have cells and no heading, so that the record can list them as ignored. */
export class UnheadedColumns {
  /** The positions that are headed, read or already found. */
  readonly #settled: boolean[];
  readonly #firstOpen: number;
  readonly #found: number[] = [];

  constructor(
    private readonly grid: Grid,
    { line, positions }: Header,
  ) {
    this.#settled = line.cells.map((cell) => !isEmpty(cell));
    for (const position of positions.values()) this.#settled[position] = true;
    this.#firstOpen = [...this.#settled, false].indexOf(false);
  }

  observe({ cells }: Line): void {
    for (let position = this.#firstOpen; position < cells.length; position++) {
      if (this.#settled[position] || isEmpty(cells[position])) continue;
      this.#settled[position] = true;
      this.#found.push(position);
    }
  }

  names(): string[] {
    return this.#found.toSorted((a, b) => a - b).map((at) => `column ${lettersAt(this.grid, at)}`);
  }
}
