import { existsSync } from "node:fs";
import { rename, rm } from "node:fs/promises";
import { userInfo } from "node:os";
import path from "node:path";
import { PGlite } from "@electric-sql/pglite";
import { settingsSql } from "./settings.js";
import { type Connection, DATE_TYPE, type Driver } from "./driver.js";
import { lockFolder } from "./folder-lock.js";
import { openFailure } from "./open-failure.js";

const PATIENCE_MS = 10 * 60_000;

/** There are no roles here, so the log takes the word of the operating system. */
function systemUser(): string {
  try {
    return userInfo().username;
  } catch {
    return `user ${process.getuid?.() ?? "unknown"}`;
  }
}

/** With no folder, the database is in memory. */
async function open(folder?: string): Promise<PGlite> {
  const postgres = await PGlite.create({
    ...(folder && { dataDir: folder }),
    parsers: { [DATE_TYPE]: (text) => text },
  });
  await postgres.exec(settingsSql("session"));
  await postgres.query("select set_config('mcev.person', $1, false)", [systemUser()]);
  return postgres;
}

async function start(folder: string): Promise<PGlite> {
  const data = path.resolve(folder, "pgdata");
  if (!existsSync(data)) {
    // Made aside, so that a process killed now leaves no half-made database.
    const draft = `${data}.new`;
    await rm(draft, { recursive: true, force: true });
    await (await PGlite.create(draft)).close();
    await rename(draft, data);
  }
  return open(data);
}

export async function embeddedDriver(folder: string, onWait: (message: string) => void): Promise<Driver> {
  let unlock: (() => Promise<void>) | undefined;
  let postgres: PGlite;
  try {
    unlock = await lockFolder(folder, PATIENCE_MS, onWait);
    postgres = await start(folder);
  } catch (error) {
    await unlock?.().catch(() => {});
    throw await openFailure(folder, error);
  }

  return driverOf(postgres, unlock);
}

/** A database that lasts only until it is closed, and writes no file. */
export async function scratchDriver(): Promise<Driver> {
  return driverOf(await open());
}

function driverOf(postgres: PGlite, unlock?: () => Promise<void>): Driver {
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
        copy: async (target, rows) =>
          void (await postgres.query(`copy ${target} from '/dev/blob'`, [], { blob: new Blob([rows]) })),
        release,
      };
    },
    async end() {
      await free;
      await postgres.close().finally(unlock);
    },
  };
}
