import { type Kysely, sql } from "kysely";
import { MIGRATIONS } from "../../../migrations/index.js";
import { EnvironmentError, errorMessage, fromDatabase, isOutage } from "../../core/errors.js";
import { VERSION } from "../../core/version.js";
import type { Db } from "../tables.js";
import { exclusively, runSql } from "../transactions.js";
import { prepareSchema, requireUsage } from "./rights.js";

/** The tables of Kysely's Migrator. The Migrator itself takes a session's lock, which a pooler would pass to others. */
const BOOKKEEPING = [
  'create table if not exists mcev.migration (name varchar(255) not null primary key, "timestamp" varchar(255) not null)',
  "create table if not exists mcev.migration_lock (id varchar(255) not null primary key, is_locked integer default 0 not null)",
  "insert into mcev.migration_lock values ('migration_lock', 0) on conflict do nothing",
];

/** Lists the migrations that have run, which needs no right to change anything. */
async function appliedMigrations(db: Db): Promise<string[]> {
  // Unlike to_regclass, a query of the catalogue sees a table that was made while this transaction waited for a lock.
  const table =
    await sql`select from pg_tables where schemaname = 'mcev' and tablename = 'migration'`.execute(db);
  if (!table.rows.length) return [];
  await requireUsage(db, "mcev");
  const rows = await runSql<{ name: string }>(db)`select name from mcev.migration order by name`;
  const unknown = rows.find(({ name }) => !isKnownMigration(name));
  if (unknown) {
    throw new EnvironmentError(
      `the database is newer than mcev ${VERSION}: it has the migration ${unknown.name}. Upgrade mcev to use it`,
    );
  }
  return rows.map(({ name }) => name);
}

export const LATEST_MIGRATION: string = Object.keys(MIGRATIONS).at(-1)!;

export const isKnownMigration = (name: string): boolean => Object.hasOwn(MIGRATIONS, name);

export function whileMigrating(db: Db, work: (tx: Db) => Promise<void>): Promise<void> {
  return exclusively(db, "migrate", work);
}

/** Another encoding cannot hold every name, and sorts policy ids differently. */
async function requireUtf8(db: Db): Promise<void> {
  const rows = await runSql<{ encoding: string }>(db)`select current_setting('server_encoding') as encoding`;
  const { encoding } = rows[0]!;
  if (encoding === "UTF8") return;
  throw new EnvironmentError(
    `the database's encoding is ${encoding}, and mcev needs UTF8. Make one with: create database mcev encoding 'UTF8' template template0`,
  );
}

async function applyMigrations(tx: Db, wanted: readonly string[]): Promise<void> {
  const applied = await appliedMigrations(tx);
  const pending = Object.entries(MIGRATIONS).filter(
    ([name]) => wanted.includes(name) && !applied.includes(name),
  );
  if (!pending.length) return;
  if (!applied.length) await requireUtf8(tx);
  await prepareSchema(tx, "mcev");
  for (const statement of BOOKKEEPING) await sql.raw(statement).execute(tx);
  for (const [name, migration] of pending) {
    await migration.up(tx as Kysely<unknown>);
    await runSql(tx)`insert into mcev.migration values (${name}, ${new Date().toISOString()})`;
  }
}

/** Brings the tables up to date or, for a pack whose rows fit the tables as they then were, up to `upTo`. */
export async function migrate(db: Db, upTo: string = LATEST_MIGRATION): Promise<void> {
  if (!isKnownMigration(upTo))
    throw new EnvironmentError(`cannot set up the database: there is no migration ${upTo}`);
  const wanted = Object.keys(MIGRATIONS).filter((name) => name <= upTo);
  const applied = await appliedMigrations(db);
  if (wanted.every((name) => applied.includes(name))) return;
  await whileMigrating(db, (tx) => applyMigrations(tx, wanted)).catch((error: unknown) => {
    const why = errorMessage(isOutage(error) ? error : fromDatabase(error));
    throw new EnvironmentError(`cannot set up the database: ${why}`, { cause: error });
  });
}
