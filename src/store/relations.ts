// A user's own table or view, read as text through a cursor.
import { Kysely, PostgresDialect, sql } from "kysely";
import { cursorRows } from "./cursor.js";
import { asPool } from "./driver.js";
import type { Db, Tables } from "./tables.js";

export interface Relation {
  readonly schema: string;
  readonly name: string;
  readonly columns: readonly {
    readonly name: string;
    readonly isNumber: boolean;
    readonly isMoney: boolean;
  }[];
}

/** A read-only transaction on another server, in which nothing is migrated or stored. */
export async function openForReading(url: string): Promise<{ db: Db; end(): Promise<void> }> {
  const { serverDriver } = await import("./server.js");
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

/** NAME or SCHEMA.NAME, as it is spelt or else in lower case. It is only ever compared, never run. */
export async function findRelation(db: Db, reference: string): Promise<Relation | undefined> {
  // A login named mcev has our schema first on its path, and its own ledger must not be taken for ours.
  const bare = reference.replaceAll('"', "");
  const { rows } = await sql<Relation>`
    select n.nspname as schema, c.relname as name,
      (select coalesce(json_agg(json_build_object('name', a.attname, 'isNumber', t.typcategory = 'N', 'isMoney', t.typname = 'money') order by a.attnum), '[]')
        from pg_attribute a join pg_type t on t.oid = a.atttypid
        where a.attrelid = c.oid and a.attnum > 0 and not a.attisdropped) as columns
    from pg_class c join pg_namespace n on n.oid = c.relnamespace,
      unnest(array[${bare}, lower(${bare})]::text[]) with ordinality spelt (name, rank)
    where c.relkind in ('r', 'v', 'm', 'p', 'f')
      and (n.nspname || '.' || c.relname = spelt.name or c.relname::text = spelt.name and n.nspname = any(current_schemas(true)))
    order by n.nspname = 'mcev', spelt.rank, array_position(current_schemas(true), n.nspname) limit 1`.execute(
    db,
  );
  return rows[0];
}

/** Within a transaction. */
export async function* relationRows(
  tx: Db,
  { schema, name, columns }: Relation,
): AsyncGenerator<(string | null)[][]> {
  const cells = columns.map(
    (column, index) =>
      sql`${sql.id(column.name)}${sql.raw(column.isMoney ? "::numeric" : "")}::text as ${sql.id(`c${index}`)}`,
  );
  const query = sql<Record<string, string | null>>`select ${sql.join(cells)} from ${sql.id(schema, name)}`;
  for await (const rows of cursorRows(tx, query)) yield rows.map((row) => Object.values(row));
}
