import { Migrator, sql } from "kysely";
import { MIGRATIONS } from "../../migrations/index.js";
import { EnvironmentError, errorMessage } from "../errors.js";
import { VERSION } from "../version.js";
import { LOCKS } from "./locks.js";
import type { Db } from "./tables.js";

/** Whether every migration is applied. Asking needs no right to change anything. */
async function isCurrent(db: Db): Promise<boolean> {
  const table = await sql<{
    found: boolean;
  }>`select to_regclass('mcev.migration') is not null as found`.execute(db);
  if (!table.rows[0]?.found) return false;
  const { rows } = await sql<{ name: string }>`select name from mcev.migration order by name`.execute(db);
  const unknown = rows.find(({ name }) => !isKnownMigration(name));
  if (unknown) {
    throw new EnvironmentError(
      `the database is newer than mcev ${VERSION}: it has the migration ${unknown.name}. Upgrade mcev to use it`,
    );
  }
  return rows.length === Object.keys(MIGRATIONS).length;
}

export const LATEST_MIGRATION: string = Object.keys(MIGRATIONS).at(-1)!;

export const isKnownMigration = (name: string): boolean => Object.hasOwn(MIGRATIONS, name);

/** One process at a time may make schemas and tables. */
export function whileMigrating(db: Db, work: (session: Db) => Promise<void>): Promise<void> {
  return db.connection().execute(async (session) => {
    await sql`select pg_advisory_lock(${LOCKS.product}, ${LOCKS.migrate})`.execute(session);
    try {
      await work(session);
    } finally {
      await sql`select pg_advisory_unlock(${LOCKS.product}, ${LOCKS.migrate})`.execute(session);
    }
  });
}

/** An earlier migration is for a pack, whose rows fit the tables as they then were. */
export async function migrate(db: Db, upTo: string = LATEST_MIGRATION): Promise<void> {
  if (await isCurrent(db)) return;
  // Kysely locks while it migrates, but not while it makes the schema and its own tables.
  await whileMigrating(db, async (session) => {
    if (await isCurrent(session)) return;
    const { error } = await new Migrator({
      db: session,
      provider: { getMigrations: () => Promise.resolve({ ...MIGRATIONS }) },
      migrationTableSchema: "mcev",
      migrationTableName: "migration",
      migrationLockTableName: "migration_lock",
    }).migrateTo(upTo);
    if (error)
      throw new EnvironmentError(`cannot set up the database: ${errorMessage(error)}`, { cause: error });
  });
}
