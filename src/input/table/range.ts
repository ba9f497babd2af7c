// The part of a sheet or a file that `range` chooses, where tables stand beside or below one another.
import { type Grid, type Line, headOf, isEmpty, textOf } from "./grid.js";
import type { CellRange } from "./source.js";

export async function withinRange(grid: Grid, { columns, rows }: CellRange): Promise<Grid> {
  const cut = ({ number, cells, displays }: Line): Line => ({
    number,
    cells: cells.slice(columns[0], columns[1] + 1),
    displays: displays?.slice(columns[0], columns[1] + 1),
  });
  async function* lines(): AsyncGenerator<Line[]> {
    for await (const batch of grid.lines())
      yield batch.filter(({ number }) => number >= rows[0] && number <= rows[1]).map(cut);
  }
  // A title outside the range may still give the unit of the table within it.
  const hints = grid.head.flatMap(({ number, cells }) =>
    cells.filter((cell) => !isEmpty(cell)).length === 1
      ? cells.map((cell) => ({ text: textOf(cell), where: `row ${number}` }))
      : [],
  );
  return { ...grid, head: await headOf(lines()), lines, hints };
}
