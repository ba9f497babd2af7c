import { existsSync } from "node:fs";
import { rename, rm } from "node:fs/promises";
import path from "node:path";
import { PGlite } from "@electric-sql/pglite";
import { EnvironmentError, errorMessage } from "../errors.js";
import { type Connection, DATE_TYPE, type Driver, SESSION_SETTINGS } from "./driver.js";
import { lockFolder } from "./folder-lock.js";

const PATIENCE_MS = 10 * 60_000;

/** PGlite takes COPY data as one blob, so a long stream goes in as several. */
const BLOB_CHARACTERS = 8_000_000;

async function start(folder: string): Promise<PGlite> {
  const data = path.resolve(folder, "pgdata");
  if (!existsSync(data)) {
    // Made aside, so that a process killed now leaves no half-made database.
    const draft = `${data}.new`;
    await rm(draft, { recursive: true, force: true });
    await (await PGlite.create(draft)).close();
    await rename(draft, data);
  }
  const postgres = await PGlite.create(data, { parsers: { [DATE_TYPE]: (text) => text } });
  await postgres.exec(SESSION_SETTINGS);
  return postgres;
}

async function copy(postgres: PGlite, target: string, chunks: AsyncIterable<string>): Promise<void> {
  let pending = "";
  const send = async (): Promise<void> => {
    await postgres.query(`copy ${target} from '/dev/blob'`, [], { blob: new Blob([pending]) });
    pending = "";
  };
  for await (const chunk of chunks) {
    pending += chunk;
    if (pending.length >= BLOB_CHARACTERS) await send();
  }
  if (pending) await send();
}

export async function embeddedDriver(folder: string, onWait: (message: string) => void): Promise<Driver> {
  let unlock: (() => Promise<void>) | undefined;
  let postgres: PGlite;
  try {
    unlock = await lockFolder(folder, PATIENCE_MS, onWait);
    postgres = await start(folder);
  } catch (error) {
    await unlock?.();
    throw new EnvironmentError(`cannot open the embedded database in ${folder}: ${errorMessage(error)}`);
  }

  // There is one session, so callers take turns, or their transactions would interleave.
  let free = Promise.resolve();
  return {
    async connect(): Promise<Connection> {
      const turn = free;
      let release!: () => void;
      free = new Promise((resolve) => (release = resolve));
      await turn;
      return {
        query: (sql, parameters) => postgres.query(sql, parameters),
        copy: (target, chunks) => copy(postgres, target, chunks),
        release,
      };
    },
    async end() {
      await free;
      await postgres.close().finally(unlock);
    },
  };
}
