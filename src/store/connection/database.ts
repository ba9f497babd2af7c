import { Kysely, PostgresDialect } from "kysely";
import { badInput } from "../../core/errors.js";
import type { Db, Tables } from "../tables.js";
import { type Driver, asPool } from "./driver.js";
import { migrate } from "./migrate.js";

const DEFAULT_FOLDER = ".mcev";

const chosen = (location: string | undefined): string =>
  location || process.env.DATABASE_URL || DEFAULT_FOLDER;

/** The server's URL, or nothing if the database is the embedded one. */
export function serverUrl(location: string | undefined): string | undefined {
  return /^postgres(ql)?:\/\//i.test(chosen(location)) ? chosen(location) : undefined;
}

async function driverFor(location: string, onWait: (message: string) => void): Promise<Driver> {
  if (serverUrl(location)) return (await import("./server/server.js")).serverDriver(location);
  // A mistyped URL must not become a folder, least of all one named after a password.
  if (/^[a-z][a-z0-9+.-]+:|\b(host|dbname|password)=/i.test(location) || /:[^/\\]*@/.test(location)) {
    throw badInput("the database is neither a postgres:// URL nor a folder");
  }
  return (await import("./embedded.js")).embeddedDriver(location, onWait);
}

const onDriver = (driver: Driver): Db =>
  new Kysely<Tables>({ dialect: new PostgresDialect({ pool: asPool(driver) }) }).withSchema("mcev");

export async function scratchDatabase(): Promise<Db> {
  return onDriver(await (await import("./embedded.js")).scratchDriver());
}

/** Opens a Postgres URL or an embedded database's folder, and brings its tables up to date. */
export async function connect(location: string | undefined, onWait: (message: string) => void): Promise<Db> {
  const driver = await driverFor(chosen(location), onWait);
  const db = onDriver(driver);
  try {
    await migrate(db);
    return db;
  } catch (error) {
    await driver.end();
    throw error;
  }
}
