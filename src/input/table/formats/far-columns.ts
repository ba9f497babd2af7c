// A sheet stores only its filled cells, so one in column XFD must not cost the 16,383 empty ones before it.
// From column IW on, a line has one empty cell for each run of columns that are empty all the way down the sheet.

/** Up to this one, a column's position in a line is its place in the sheet. */
export const FIRST_FAR_COLUMN = 256;

/** Both count from 0. */
export interface ColumnMap {
  /** The sheet's column at a position in a line. */
  columnAt(position: number): number;
  /** The position of the first column that lines have, from this one on. */
  positionOf(column: number): number;
}

export const EVERY_COLUMN: ColumnMap = { columnAt: (position) => position, positionOf: (column) => column };

function keptColumns(filled: Iterable<number>): number[] {
  const kept: number[] = [];
  for (const column of [...filled].sort((a, b) => a - b)) {
    const next = (kept.at(-1) ?? FIRST_FAR_COLUMN - 1) + 1;
    if (column > next) kept.push(next);
    kept.push(column);
  }
  return kept;
}

/** `findFilled` reads the whole sheet, so it is called only once a far column is asked about. */
export function withoutEmptyFarColumns(findFilled: () => Iterable<number>): ColumnMap {
  let found: number[] | undefined;
  const kept = (): number[] => (found ??= keptColumns(findFilled()));
  return {
    columnAt(position) {
      if (position < FIRST_FAR_COLUMN) return position;
      const [columns, index] = [kept(), position - FIRST_FAR_COLUMN];
      return columns[index] ?? (columns.at(-1) ?? FIRST_FAR_COLUMN - 1) + index - columns.length + 1;
    },
    positionOf(column) {
      if (column < FIRST_FAR_COLUMN) return column;
      const columns = kept();
      let [low, high] = [0, columns.length];
      while (low < high) {
        const middle = (low + high) >> 1;
        if (columns[middle]! < column) low = middle + 1;
        else high = middle;
      }
      return FIRST_FAR_COLUMN + low;
    },
  };
}
