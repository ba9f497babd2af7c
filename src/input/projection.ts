import { type Point, type Projection, VECTORS, projectionOf } from "../model/projection.js";
import { keysOf } from "../model/records.js";
import type { Reading } from "./files.js";
import { LIMITS } from "./limits.js";
import type { TableSource } from "./table/source.js";
import { readTable } from "./table/table.js";
import { AMOUNT, POSITIVE_AMOUNT, type Range } from "./values.js";
import { listOf, quote } from "./wording.js";

export const MONTH: Range = { min: 0, max: LIMITS.projectionMonths, whole: true };

/** One segment's vectors. In a table with a segment column, the other segments' rows are passed over. */
export async function readProjection(
  source: TableSource,
  reading: Reading,
  segment: string,
): Promise<Projection | undefined> {
  const rowOfMonth = new Map<number, number>();
  const others = new Set<string>();
  const { rows, clean } = await readTable(source, reading, {
    required: ["month", "profit"],
    optional: ["reserve", "required_capital", "non_hedgeable_capital", "tvfog", "segment"],
    numbers: ["month", ...keysOf(VECTORS)],
    amounts: keysOf(VECTORS),
    aliases: {
      reserve: ["reserves"],
      required_capital: ["rc"],
      non_hedgeable_capital: ["nhc"],
      tvfog: ["tvog"],
    },
    lookalikes: { required_capital: ["capital", "reqcap", "scr"], reserve: ["statreserve", "mathres"] },
    fullRows: true,
    read(row): Point | undefined {
      const owner = row.hasColumn("segment") && !source.where ? row.name("segment") : segment;
      // `--cashflows` puts an apostrophe before a name that starts like a formula.
      if (owner !== segment && owner !== `'${segment}`) return void others.add(owner);

      const month = row.float("month", MONTH);
      if (row.valid && rowOfMonth.has(month))
        row.fail("month", `${month} is already in row ${rowOfMonth.get(month)}`);
      else if (row.valid) rowOfMonth.set(month, row.number);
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
        reserve: row.float("reserve", AMOUNT, "0"),
        required_capital: row.float("required_capital", POSITIVE_AMOUNT, "0"),
        non_hedgeable_capital: row.float("non_hedgeable_capital", POSITIVE_AMOUNT, "0"),
        tvfog: row.float("tvfog", AMOUNT, "0"),
      };
    },
  });
  if (!clean) return undefined;
  if (rowOfMonth.has(0)) return projectionOf(rows);

  const fault =
    others.size && !rows.length
      ? `has no rows for the segment ${quote(segment)}, only for ${listOf([...others].map(quote))}. To read one of those, give where: {segment: NAME}`
      : "has no row for month 0. Expected one with the reserve and capital at the valuation date";
  reading.problems.add({ file: source.shown }, fault);
  return undefined;
}
