// Writing, reading and hashing many rows at once.
import { CompiledQuery, type InsertObject, type RawBuilder, sql } from "kysely";
import { CopyData } from "./connection/driver.js";
import { requireTemporaryTables } from "./connection/rights.js";
import type { Db, Tables } from "./tables.js";
import { runSql } from "./transactions.js";

/** Keeps a statement well under the protocol's limit on parameters. */
const ROWS_A_STATEMENT = 1000;

export async function insertAll<Table extends keyof Tables>(
  tx: Db,
  table: Table,
  rows: readonly InsertObject<Tables, Table>[],
): Promise<void> {
  for (let start = 0; start < rows.length; start += ROWS_A_STATEMENT) {
    await tx
      .insertInto(table)
      .values(rows.slice(start, start + ROWS_A_STATEMENT))
      .execute();
  }
}

const ESCAPES: Readonly<Record<string, string>> = { "\\": "\\\\", "\t": "\\t", "\n": "\\n", "\r": "\\r" };

export function copyText(text: string): string {
  return /[\\\t\n\r]/.test(text) ? text.replace(/[\\\t\n\r]/g, (character) => ESCAPES[character]!) : text;
}

export const COPY_NULL = "\\N";

const CHARACTERS_A_COPY = 2_000_000;

let stagedTables = 0;

/**
 * Streams rows into a table that lasts as long as the transaction, where they can be checked and hashed before
 * anything is stored. `format` gives a row's fields in the order of `columns`, parted by tabs.
 */
export async function stage<Row>(
  tx: Db,
  columns: string,
  batches: AsyncIterable<readonly Row[]> | Iterable<readonly Row[]>,
  format: (row: Row) => string,
): Promise<RawBuilder<unknown>> {
  const table = `pg_temp.staged_${++stagedTables}`;
  await requireTemporaryTables(tx);
  await sql.raw(`create temporary table ${table} (${columns}) on commit drop`).execute(tx);
  // The next piece is read while the last is sent. Between pieces the connection is free for a source's cursor.
  let [pending, sending] = ["", Promise.resolve<unknown>(undefined)];
  const send = async (): Promise<void> => {
    await sending;
    sending = tx.executeQuery(CompiledQuery.raw(table, [new CopyData(pending)]));
    sending.catch(() => {});
    pending = "";
  };
  for await (const batch of batches) {
    if (batch.length) pending += `${batch.map(format).join("\n")}\n`;
    if (pending.length >= CHARACTERS_A_COPY) await send();
  }
  if (pending) await send();
  await sending;
  await sql.raw(`analyze ${table}`).execute(tx);
  return sql.raw(table);
}

/**
 * The hash of a table's rows in any order, and their number. Each row's SHA-256 goes into one of 256 sorted
 * buckets, so that no value grows with the whole table.
 */
export async function hashRows(
  db: Db,
  rows: RawBuilder<unknown>,
  rowText: RawBuilder<unknown>,
): Promise<{ hash: string; records: number }> {
  const result = await sql<{ hash: string; records: number }>`
    select encode(sha256(coalesce(string_agg(digest, '' order by bucket), '')), 'hex') as hash,
      coalesce(sum(records), 0)::integer as records
    from (
      select get_byte(digest, 0) as bucket, sha256(string_agg(digest, '' order by digest)) as digest, count(*) as records
      from (select sha256(convert_to(${rowText}, 'UTF8')) as digest from ${rows} r offset 0) digests
      group by 1
    ) buckets`.execute(db);
  return result.rows[0]!;
}

export interface Findings<Finding> {
  readonly listed: readonly Finding[];
  readonly found: number;
}

/** Runs a query for faults, which has a `source_row`, and fetches the first few. */
export async function firstFindings<Finding>(
  db: Db,
  query: RawBuilder<Finding>,
  most: number,
): Promise<Findings<Finding>> {
  const rows = await runSql<Finding & { found: number }>(db)`
    select *, count(*) over ()::integer as found from (${query}) findings order by source_row limit ${most}`;
  return { listed: rows, found: rows[0]?.found ?? 0 };
}

let cursors = 0;

/** A query's rows in batches, within a transaction. An error in the query leaves the transaction usable. */
export async function* cursorRows<Row>(
  tx: Db,
  query: RawBuilder<Row>,
  rowsAFetch: number = 10_000,
): AsyncGenerator<Row[]> {
  const cursor = sql.raw(`rows_${++cursors}`);
  await runSql(tx)`savepoint ${cursor}`;
  try {
    await runSql(tx)`declare ${cursor} no scroll cursor for ${query}`;
    const fetch = (): Promise<Row[]> => {
      const fetching = sql<Row>`fetch ${sql.lit(rowsAFetch)} from ${cursor}`
        .execute(tx)
        .then(({ rows }) => rows);
      // The fetch may fail while the caller is busy, and is then thrown when it is awaited.
      fetching.catch(() => {});
      return fetching;
    };
    // The server works on the next batch while the caller works on this one.
    for (let next = fetch(), rows = await next; rows.length; rows = await next) {
      next = fetch();
      yield rows;
    }
    await runSql(tx)`close ${cursor}`;
    await runSql(tx)`release ${cursor}`;
  } catch (error) {
    await runSql(tx)`rollback to ${cursor}`;
    throw error;
  }
}
