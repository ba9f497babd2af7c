// What one load stored, in a form that can be compared with another load of the same files.
import { sql } from "kysely";
import type { Warning } from "../../core/checks.js";
import type { TableReading } from "../../core/reading.js";
import { hashRows } from "../bulk.js";
import type { Db } from "../tables.js";
import { runSql } from "../transactions.js";
import { type Kind, storedTables } from "./catalogue.js";

/** Columns of `run` and `close` that say when and why they were stored, and those that are compared on their own. */
const NOT_COMPARED = [
  "version",
  "product_version",
  "stored_at",
  "stored_in",
  "reason",
  "content_hash",
  "tables_read",
  "load_warnings",
];

export interface LoadedRows {
  readonly hash: string;
  readonly productVersion: string;
  readonly warnings: readonly Warning[];
  /** What was read from each table. mcev 0.1.0 kept no such record. */
  readonly readings: readonly TableReading[] | null;
  /** A hash of each table's rows, without the id that they belong to. */
  readonly tables: ReadonlyMap<string, string>;
}

export async function loadedRows(db: Db, kind: "run" | "close", id: number): Promise<LoadedRows> {
  const tables = new Map<string, string>();
  for (const { name, columns, owner } of await storedTables(db)) {
    if (owner?.kind !== kind) continue;
    const leftOut = [owner.column, ...(name === kind ? NOT_COMPARED : [])];
    const compared = columns.filter((column) => !leftOut.includes(column)).map((column) => sql.id(column));
    const rows = sql`(select * from ${sql.id("mcev", name)} where ${sql.id(owner.column)} = ${id})`;
    tables.set(name, (await hashRows(db, rows, sql`row(${sql.join(compared)})::text`)).hash);
  }
  const { content_hash, product_version, load_warnings, tables_read } = await db
    .selectFrom(kind)
    .select(["content_hash", "product_version", "load_warnings", "tables_read"])
    .where("id", "=", id)
    .executeTakeFirstOrThrow();
  return {
    hash: content_hash,
    productVersion: product_version,
    warnings: load_warnings ?? [],
    readings: tables_read,
    tables,
  };
}

export async function resultNodeVersions(db: Db): Promise<string[]> {
  const rows = await db.selectFrom("result").select("node_version").orderBy("id").execute();
  return rows.flatMap(({ node_version }) => node_version ?? []);
}

/** Empties tables, bypassing the triggers that keep stored rows from changing. Only for a pack's database in memory. */
export async function emptyScratchTables(db: Db, kinds: readonly Kind[]): Promise<void> {
  const tables = (await storedTables(db)).filter(({ owner }) => owner && kinds.includes(owner.kind));
  await db.transaction().execute(async (tx) => {
    await runSql(tx)`set local session_replication_role = replica`;
    await runSql(tx)`truncate ${sql.join(tables.map(({ name }) => sql.id("mcev", name)))} cascade`;
  });
}
