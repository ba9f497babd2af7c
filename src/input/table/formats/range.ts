// The part of a sheet or a file that `range` chooses, where tables stand beside or below one another.
import { type ColumnMap, EVERY_COLUMN } from "./far-columns.js";
import { type Grid, type Line, headOf, textOf } from "../grid.js";
import type { CellRange } from "../source.js";

export async function withinRange(grid: Grid, { columns, rows }: CellRange): Promise<Grid> {
  const whole = grid.columns ?? EVERY_COLUMN;
  const start = whole.positionOf(columns[0]);
  // A line that ends within the range needs no look for the range's end, which in a sheet costs a reading.
  const endIn = ({ length }: Line["cells"]): number =>
    whole.columnAt(length - 1) <= columns[1] ? length : whole.positionOf(columns[1] + 1);
  const cut = ({ number, cells, displays }: Line): Line => ({
    number,
    cells: cells.slice(start, endIn(cells)),
    displays: displays?.slice(start, endIn(cells)),
  });
  const within: ColumnMap = {
    columnAt: (position) => whole.columnAt(start + position) - columns[0],
    positionOf: (column) => whole.positionOf(columns[0] + column) - start,
  };
  async function* lines(): AsyncGenerator<Line[]> {
    for await (const batch of grid.lines())
      yield batch.filter(({ number }) => number >= rows[0] && number <= rows[1]).map(cut);
  }
  // A title outside the range may still give the unit of the table within it.
  const hints = grid.head.flatMap(({ number, cells }) => {
    const texts = cells.map(textOf).filter(Boolean);
    return texts.length === 1 ? [{ text: texts[0]!, where: `row ${number}` }] : [];
  });
  return { ...grid, head: await headOf(lines()), lines, hints, columns: within };
}
