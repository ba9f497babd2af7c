import { keysOf } from "../../core/records.js";
import {
  type Point,
  type Projection,
  STOCKS,
  type Stock,
  VECTORS,
  projectionOf,
} from "../../valuation/run/projection.js";
import { LIMITS } from "../limits.js";
import { listOf, quote } from "../problems.js";
import type { Row } from "../table/row.js";
import type { Reading, TableSource } from "../table/source.js";
import { readTable } from "../table/table.js";
import { AMOUNT, POSITIVE_AMOUNT, type Range } from "../values/values.js";

export const MONTH: Range = { min: 0, max: LIMITS.projectionMonths, whole: true };

/** The run that another is compared with, and what a message calls it. */
export interface Earlier {
  readonly projection: Projection;
  /** The run's name in a message, such as "the opening run". */
  readonly called: string;
}

/** A blank is not nil: a stock given only at month 0 would all be released in the first step. */
function readStock(row: Row<string>, column: Stock, range: Range): number {
  if (!row.hasColumn(column) || !row.isBlank(column)) return row.float(column, range, "0");
  row.fail(column, "is blank. Expected the amount still held at this month, or 0 where it is nil");
  return 0;
}

/** A column that one run lacks is refused, because reading it as nil would pass for a movement in value. */
function lostStocks(given: readonly Stock[], { projection, called }: Earlier): string[] {
  return STOCKS.filter((stock) => !given.includes(stock) && projection[VECTORS[stock]].some(Boolean)).map(
    (stock) =>
      `has no ${stock} column, and ${called} has one. Add it, or name its heading under columns. If it is truly nil in this run, give fixed: {${stock}: 0}`,
  );
}

/**
 * One segment's vectors. In a table with a segment column, the other segments' rows are passed over.
 * With `earlier`, the table is refused if it lacks the column of a stock that the earlier run holds.
 */
export async function readProjection(
  source: TableSource,
  reading: Reading,
  { name: segment, currency }: { name: string; currency: string },
  earlier?: Earlier,
): Promise<Projection | undefined> {
  const rowOfMonth = new Map<number, number>();
  const own = new Set([segment]);
  const others = new Set<string>();
  let given: Stock[] | undefined;
  const { rows, clean } = await readTable(source, reading, {
    required: ["month", "profit"],
    optional: ["reserve", "required_capital", "non_hedgeable_capital", "tvfog", "segment"],
    numbers: ["month", ...keysOf(VECTORS)],
    amounts: keysOf(VECTORS),
    currency,
    aliases: {
      reserve: ["reserves"],
      required_capital: ["rc"],
      non_hedgeable_capital: ["nhc"],
      tvfog: ["tvog"],
    },
    lookalikes: { required_capital: ["capital", "reqcap", "scr"], reserve: ["statreserve", "mathres"] },
    fullRows: true,
    read(row): Point | undefined {
      const owner = row.hasColumn("segment") && !source.where ? row.nameIn("segment", own) : segment;
      // `--cashflows` puts an apostrophe before a name that starts like a formula.
      if (owner !== segment && owner !== `'${segment}`) return void others.add(owner);

      given ??= STOCKS.filter((stock) => row.hasColumn(stock));
      const month = row.float("month", MONTH);
      row.checkUnique(rowOfMonth, month, "month", `${month}`);
      const profit = row.float("profit", AMOUNT, month === 0 ? "0" : undefined);
      if (row.valid && month === 0 && profit !== 0) {
        row.fail(
          "profit",
          `${profit} at month 0 would not be valued. Put it in net_worth, or at the month when it is paid`,
        );
      }
      return {
        month,
        profit,
        reserve: readStock(row, "reserve", AMOUNT),
        required_capital: readStock(row, "required_capital", POSITIVE_AMOUNT),
        non_hedgeable_capital: readStock(row, "non_hedgeable_capital", POSITIVE_AMOUNT),
        tvfog: readStock(row, "tvfog", AMOUNT),
      };
    },
  });
  const lost = given && earlier ? lostStocks(given, earlier) : [];
  for (const fault of lost) reading.problems.add({ file: source.shown }, fault);
  if (!clean || lost.length) return undefined;
  if (rowOfMonth.has(0)) return projectionOf(rows);

  const fault =
    others.size && !rows.length
      ? `has no rows for the segment ${quote(segment)}, only for ${listOf([...others].map(quote))}. To read one of those, give where: {segment: NAME}`
      : "has no row for month 0. Expected one with the reserve and capital at the valuation date";
  reading.problems.add({ file: source.shown }, fault);
  return undefined;
}
