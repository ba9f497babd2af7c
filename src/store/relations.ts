// A user's own table or view, read as text through a cursor.
// A view may cast a time to a date, or text to a date, so it is read under the database's own settings and not mcev's.
import { Kysely, PostgresDialect, type RawBuilder, sql } from "kysely";
import { cursorRows } from "./bulk.js";
import { SETTINGS_OF_MEANING, asPool } from "./connection/driver.js";
import type { Db, Tables } from "./tables.js";
import { runSql } from "./transactions.js";

interface RelationColumn {
  readonly name: string;
  readonly isNumber: boolean;
  /** The function that prints the column's type, as `date_out` does. A domain has that of its base type. */
  readonly output: string;
}

export interface Relation {
  readonly schema: string;
  readonly name: string;
  readonly columns: readonly RelationColumn[];
  /** The zone in which the table is read. The zone is `assumed` where it is only the database's default. */
  readonly timeZone: { readonly name: string; readonly assumed: boolean };
}

/** A read-only transaction on another server, in which nothing is migrated or stored. */
export async function openForReading(url: string): Promise<{ db: Db; end(): Promise<void> }> {
  const { serverDriver } = await import("./connection/server/server.js");
  const server = new Kysely<Tables>({ dialect: new PostgresDialect({ pool: asPool(serverDriver(url)) }) });
  try {
    const db = await server.startTransaction().setAccessMode("read only").execute();
    return {
      db,
      end: () =>
        db
          .rollback()
          .execute()
          .finally(() => server.destroy()),
    };
  } catch (error) {
    await server.destroy();
    throw error;
  }
}

/** Applies settings until the transaction ends. Null restores the default of the server, the database or the role. */
async function applySettings(tx: Db, settings: Readonly<Record<string, string | null>>): Promise<void> {
  const calls = Object.entries(settings).map(
    ([name, value]) => sql`pg_catalog.set_config(${name}, ${value}, true)`,
  );
  await runSql(tx)`select ${sql.join(calls)}`;
}

function applySourceSettings(tx: Db, timeZone: string | undefined): Promise<void> {
  const defaults = Object.fromEntries(Object.keys(SETTINGS_OF_MEANING).map((name) => [name, null]));
  return applySettings(tx, { ...defaults, timezone: timeZone ?? null });
}

/** Finds NAME or SCHEMA.NAME, as spelt or else in lower case, within a transaction. The name is compared, never run. */
export async function findRelation(
  tx: Db,
  reference: string,
  timeZone: string | undefined,
): Promise<Relation | undefined> {
  const bare = reference.replaceAll('"', "");
  await runSql(tx)`savepoint find_relation`;
  try {
    await applySourceSettings(tx, timeZone);
    // A login named mcev has our schema first on its path, and its own ledger must not be taken for ours.
    const rows = await runSql<Relation>(tx)`
      select n.nspname as schema, c.relname as name,
        (select coalesce(json_agg(json_build_object('name', a.attname, 'isNumber', t.typcategory = 'N', 'output', p.proname) order by a.attnum), '[]')
          from pg_attribute a join pg_type t on t.oid = a.atttypid join pg_proc p on p.oid = t.typoutput
          where a.attrelid = c.oid and a.attnum > 0 and not a.attisdropped) as columns,
        json_build_object('name', current_setting('timezone'), 'assumed', ${sql.lit(timeZone === undefined)}) as "timeZone"
      from pg_class c join pg_namespace n on n.oid = c.relnamespace,
        unnest(array[${bare}, ${bare.toLowerCase()}]::text[]) with ordinality spelt (name, rank)
      where c.relkind in ('r', 'v', 'm', 'p', 'f')
        and (n.nspname || '.' || c.relname = spelt.name or c.relname::text = spelt.name and n.nspname = any(current_schemas(true)))
      order by n.nspname = 'mcev', spelt.rank, array_position(current_schemas(true), n.nspname) limit 1`;
    return rows[0];
  } finally {
    await runSql(tx)`rollback to find_relation`;
    await runSql(tx)`release find_relation`;
  }
}

/** JSON has dates and times in ISO 8601, whatever the DateStyle. */
const isoText = (value: RawBuilder<unknown>): RawBuilder<unknown> =>
  sql`translate(to_json(${value})::text, 'T"', ' ')`;

function cellText({ name, output }: RelationColumn, isZoneAssumed: boolean): RawBuilder<unknown> {
  const value = sql.id(name);
  if (output === "cash_out") return sql`${value}::numeric::text`;
  if (output === "date_out" || output === "timestamp_out") return isoText(value);
  if (output !== "timestamptz_out") return sql`${value}::text`;
  const local = isoText(sql`${value}::timestamp`);
  // A time other than midnight may be midnight in the data's true zone. It keeps its offset, and so is refused as a date.
  return isZoneAssumed
    ? sql`case when ${value}::time = '00:00' then ${local} else ${isoText(value)} end`
    : local;
}

/** Streams a table's rows within a transaction, which has mcev's settings again afterwards. */
export async function* relationRows(
  tx: Db,
  { schema, name, columns, timeZone }: Relation,
): AsyncGenerator<(string | null)[][]> {
  const cells = columns.map(
    (column, index) => sql`${cellText(column, timeZone.assumed)} as ${sql.id(`c${index}`)}`,
  );
  const query = sql<Record<string, string | null>>`select ${sql.join(cells)} from ${sql.id(schema, name)}`;
  await applySourceSettings(tx, timeZone.name);
  try {
    for await (const rows of cursorRows(tx, query)) yield rows.map((row) => Object.values(row));
  } finally {
    await applySettings(tx, SETTINGS_OF_MEANING);
  }
}
