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
    const fetch = (): Promise<Row[]> => {
      const fetching = sql<Row>`fetch ${sql.lit(rowsAFetch)} from ${cursor}`
        .execute(tx)
        .then(({ rows }) => rows);
      // It may fail while the caller is busy, and is then thrown when it is awaited.
      fetching.catch(() => {});
      return fetching;
    };
    // The server works on the next batch while the caller works on this one.
    for (let next = fetch(), rows = await next; rows.length; rows = await next) {
      next = fetch();
      yield rows;
    }
    await sql`close ${cursor}`.execute(tx);
    await sql`release ${cursor}`.execute(tx);
  } catch (error) {
    await sql`rollback to ${cursor}`.execute(tx);
    throw error;
  }
}
