import type { PostgresPool, PostgresPoolClient } from "kysely";

/** Rows in COPY's text format. As a query's only parameter, it makes that query a COPY of them. */
export class CopyData {
  constructor(readonly rows: string) {}
}

/** What the server and the embedded database each provide. */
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

/** One statement, or one whole transaction, on any free connection. */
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
