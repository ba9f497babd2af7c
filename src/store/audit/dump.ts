// One close's rows as lines of JSON, and back. Each line is an array of text, under a first line of column names.
import { CompiledQuery, type RawBuilder, sql } from "kysely";
import { COPY_NULL, copyText, cursorRows } from "../bulk.js";
import { CopyData } from "../connection/driver.js";
import type { Db } from "../tables.js";
import { runSql } from "../transactions.js";
import type { Kind, TableOf } from "./catalogue.js";

export type Ids = Readonly<Record<Kind, readonly number[]>>;

function within({ owner }: TableOf, ids: Ids): RawBuilder<unknown> {
  return owner ? sql`${sql.id(owner.column)} = any(${ids[owner.kind]}::integer[])` : sql`true`;
}

/** Dumps a table's rows, within a transaction. The whole log is dumped, since only then can its chain be checked. */
export async function* dumpTable(tx: Db, table: TableOf, ids: Ids): AsyncGenerator<string> {
  const columns = table.columns.map((column) => sql.id(column));
  const cells = sql.join(columns.map((column) => sql`${column}::text`));
  const query = sql<{ line: string }>`
    select to_json(array[${cells}])::text as line from ${sql.id("mcev", table.name)} t
    where ${within(table, ids)} order by ${sql.join(columns.map((column) => sql`t.${column}`))}`;
  yield `${JSON.stringify(table.columns)}\n`;
  for await (const rows of cursorRows(tx, query)) yield rows.map(({ line }) => `${line}\n`).join("");
}

function fieldsOf(line: string): (string | null)[] {
  const fields: unknown = JSON.parse(line);
  if (Array.isArray(fields) && fields.every((field) => field === null || typeof field === "string"))
    return fields as (string | null)[];
  throw new Error("a line is not an array of text");
}

/** Restores a table into a scratch database, bypassing the triggers that would date the rows anew. */
export async function restoreTable(
  db: Db,
  table: TableOf,
  batches: Iterable<readonly string[]>,
): Promise<void> {
  await runSql(db)`set session_replication_role = replica`;
  let target: string | undefined;
  for (const batch of batches) {
    const rows = batch.map(fieldsOf);
    if (!target && rows.length) {
      const named = rows.shift()!;
      if (named.join() !== table.columns.join())
        throw new Error(`its columns are not those of ${table.name}`);
      target = `mcev."${table.name}" (${table.columns.map((column) => `"${column}"`).join(", ")})`;
    }
    const text = rows
      .map(
        (fields) => `${fields.map((field) => (field === null ? COPY_NULL : copyText(field))).join("\t")}\n`,
      )
      .join("");
    if (target && text) await db.executeQuery(CompiledQuery.raw(target, [new CopyData(text)]));
  }
  await runSql(db)`reset session_replication_role`;
}

export async function hasOtherRows(db: Db, table: TableOf, ids: Ids): Promise<boolean> {
  const rows = await runSql(
    db,
  )`select from ${sql.id("mcev", table.name)} where not (${within(table, ids)}) limit 1`;
  return rows.length > 0;
}
