// Prophet's model point files and .fac tables: "!" marks the header and "*" each row of data.
import { Unreadable } from "../../files.js";
import { type Grid, type Line, filledTexts, isEmpty, textOf } from "../grid.js";

const markOf = ({ cells }: Line): string => textOf(cells[0]);
const isHeader = (line: Line): boolean => /^!\d*$/.test(markOf(line));

/** A line above Prophet's header that is a setting, such as NUMLINES, or a count of columns. Any other line is a title. */
const SETTING = /^(?:\d+|NUMLINES|VARIABLE_TYPES|OUTPUT_FORMAT)$/i;

function setting(grid: Grid, name: string): string[] {
  return (
    grid.head
      .find((line) => markOf(line).toUpperCase() === name)
      ?.cells.slice(1)
      .map(textOf) ?? []
  );
}

function declaredDateOrder(grid: Grid): Grid["dateOrder"] {
  const firsts = new Set(setting(grid, "VARIABLE_TYPES").flatMap((type) => /^D([dm])/.exec(type)?.[1] ?? []));
  if (firsts.size !== 1) return undefined;
  return firsts.has("d") ? "day_first" : "month_first";
}

async function* dataLines(grid: Grid, header: Line): AsyncGenerator<Line[]> {
  let rows = 0;
  let end: Line | undefined;
  const isData = (line: Line): boolean => {
    if (line.number <= header.number) return line.number === header.number;
    const mark = markOf(line);
    if (isHeader(line))
      throw new Unreadable("starts a second table. Expected one in a file", { row: line.number });
    if (line.cells.every(isEmpty) || (mark === "&" && rows === 0)) return false;
    if (mark !== "*") end ??= line;
    if (!end) return ++rows > 0;
    // Notes may follow the table, but a whole row among them is one that would be lost.
    if (
      mark !== "*" ||
      line.cells.length < header.cells.length ||
      line.cells.slice(header.cells.length - 1).every(isEmpty)
    )
      return false;
    throw new Unreadable(`does not start with *, though row ${line.number} is more data`, {
      row: end.number,
    });
  };
  for await (const batch of grid.lines()) yield batch.filter(isData);

  const [declared] = setting(grid, "NUMLINES");
  if (declared && Number(declared) !== rows) {
    throw new Unreadable(`has ${rows} rows of data, and NUMLINES says ${declared}. Is it cut short?`, {});
  }
}

/** The header and data of a grid in Prophet's layout. Any other grid is left as it is. */
export function withoutProphetMarks(grid: Grid): Grid {
  const header = grid.head.find(isHeader);
  if (!header) return grid;
  const titles = grid.head
    .filter((line) => line.number < header.number && !SETTING.test(markOf(line)))
    .map(({ cells }) => filledTexts(cells).join(" "))
    .filter(Boolean);
  return {
    ...grid,
    head: [header],
    titles,
    statements: titles,
    lines: () => dataLines(grid, header),
    dateOrder: declaredDateOrder(grid),
  };
}
