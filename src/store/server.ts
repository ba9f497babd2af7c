import { pipeline } from "node:stream/promises";
import pg from "pg";
import { from as copyFrom } from "pg-copy-streams";
import { EnvironmentError, InputError, errorCode, errorMessage } from "../errors.js";
import { DATE_TYPE, type Driver, SESSION_SETTINGS } from "./driver.js";

const CONNECT_TIMEOUT_MS = 15_000;

/** Host, port and database, and never the password. */
function describe(url: string): string {
  try {
    const { host, port, database } = new pg.Client({ connectionString: url });
    return `${host}:${port}/${database ?? ""}`;
  } catch (error) {
    if (errorCode(error) === "ENOENT") throw new EnvironmentError(errorMessage(error), { cause: error });
    const message =
      "the database URL is not valid. Expected postgres://user:password@host:port/database, with any special characters percent-encoded";
    throw new InputError([{ message }]);
  }
}

export function serverPool(url: string): pg.Pool {
  const types = new pg.TypeOverrides();
  types.setTypeParser(DATE_TYPE, (text) => text);
  const pool = new pg.Pool({
    connectionString: url,
    connectionTimeoutMillis: CONNECT_TIMEOUT_MS,
    application_name: "mcev",
    keepAlive: true,
    types,
  });
  // A lost connection fails the query that is using it. With no listener it would also end the process.
  pool.on("error", () => {});
  pool.on("connect", (client) => client.on("error", () => {}));
  return pool;
}

export function serverDriver(url: string): Driver {
  const server = describe(url);
  const pool = serverPool(url);
  const configured = new WeakSet<pg.PoolClient>();
  return {
    end: () => pool.end(),
    async connect() {
      let client: pg.PoolClient | undefined;
      try {
        client = await pool.connect();
        if (!configured.has(client)) await client.query(SESSION_SETTINGS);
        configured.add(client);
      } catch (error) {
        client?.release(true);
        throw new EnvironmentError(`cannot connect to PostgreSQL at ${server}: ${errorMessage(error)}`, {
          cause: error,
        });
      }
      const ready = client;
      return {
        query: (sql, parameters) => ready.query(sql, parameters),
        copy: (target, rows) => pipeline([rows], ready.query(copyFrom(`copy ${target} from stdin`))),
        release: (broken) => ready.release(broken),
      };
    },
  };
}
