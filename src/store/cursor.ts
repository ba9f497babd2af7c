import { type RawBuilder, sql } from "kysely";
import type { Db } from "./tables.js";

let cursors = 0;

/** A query's rows in batches, within a transaction. An error in the query leaves the transaction usable. */
export async function* cursorRows<Row>(
  tx: Db,
  query: RawBuilder<Row>,
  rowsAFetch: number = 10_000,
): AsyncGenerator<Row[]> {
  const cursor = sql.raw(`rows_${++cursors}`);
  await sql`savepoint ${cursor}`.execute(tx);
  try {
    await sql`declare ${cursor} no scroll cursor for ${query}`.execute(tx);
    for (;;) {
      const { rows } = await sql<Row>`fetch ${sql.lit(rowsAFetch)} from ${cursor}`.execute(tx);
      if (!rows.length) break;
      yield rows;
    }
    await sql`close ${cursor}`.execute(tx);
    await sql`release ${cursor}`.execute(tx);
  } catch (error) {
    await sql`rollback to ${cursor}`.execute(tx);
    throw error;
  }
}
