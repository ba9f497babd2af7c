import type { PostgresPool, PostgresPoolClient } from "kysely";

/** Rows in COPY's text format. As a query's only parameter, it makes that query a COPY of them. */
export class CopyData {
  constructor(readonly rows: string) {}
}

export interface Connection {
  /** Behind a pooler, only a transaction keeps a connection with one server process. */
  readonly isPooled?: boolean;
  query(
    sql: string,
    parameters: unknown[],
  ): Promise<{ command?: string; rowCount?: number | null; rows: unknown[] }>;
  /** `target` is a table with its columns. */
  copy(target: string, rows: string): Promise<void>;
  release(broken?: boolean): void;
}

export interface Driver {
  connect(): Promise<Connection>;
  end(): Promise<void>;
}

/** The type id of `date`, which both drivers would otherwise turn into a Date in some time zone. */
export const DATE_TYPE = 1082;

export async function queryOnce(
  driver: Driver,
  sql: string,
  parameters: unknown[] = [],
): Promise<{ rows: unknown[] }> {
  const connection = await driver.connect();
  return connection.query(sql, parameters).finally(() => connection.release());
}

/** Lets Kysely's own Postgres dialect run on either driver, with COPY inside its transactions. */
export function asPool(driver: Driver): PostgresPool {
  return {
    end: () => driver.end(),
    async connect() {
      const connection = await driver.connect();
      const query = async (sql: string, parameters: unknown[]): Promise<object> => {
        const [first] = parameters;
        if (!(first instanceof CopyData)) return connection.query(sql, parameters);
        await connection.copy(sql, first.rows);
        return { rows: [] };
      };
      // The cast drops only the overload for cursors, which nothing here uses.
      return { query, release: (broken?: boolean) => connection.release(broken) } as PostgresPoolClient;
    },
  };
}

// The settings under which mcev's own SQL runs, whatever the defaults of the server, the database and the role.
// pg asks for the client encoding UTF8 as it connects. mcev's SQL uses no lc_ setting, and a DBA's time limits stand.

/** The settings that change what SQL means. A user's view is read with the database's own values of them. */
export const SETTINGS_OF_MEANING = {
  timezone: "UTC",
  datestyle: "ISO, YMD",
  intervalstyle: "postgres",
  // pg_catalog is searched first when the path leaves it out, so no function of another schema can hide a built-in one.
  search_path: "public",
  bytea_output: "hex",
  standard_conforming_strings: "on",
  array_nulls: "on",
  transform_null_equals: "off",
  quote_all_identifiers: "off",
} as const;

export const SETTINGS = {
  ...SETTINGS_OF_MEANING,
  // Any positive value prints a float with all the digits that it needs to be read back exactly.
  extra_float_digits: "1",
  // A statement that has waited for the log's lock must then see the log's last entry.
  default_transaction_isolation: "read committed",
  work_mem: "64MB",
  jit: "off",
} as const;

/** `local` settings end with the transaction. */
export function settingsSql(scope: "session" | "local"): string {
  return [
    ...Object.entries(SETTINGS).map(([name, value]) => `set ${scope} ${name} = '${value}'`),
    // What mcev reports as stored must outlast a crash. A stronger setting, which waits for a standby, is left alone.
    `select set_config('synchronous_commit', 'local', ${scope === "local"}) where current_setting('synchronous_commit') = 'off'`,
  ].join("; ");
}
