// The commands that need only the database, and the check on text that goes into the audit log.
import { badInput } from "../core/errors.js";
import { Fault, parseName } from "../input/values/values.js";
import { type LogEntry, readLog } from "../store/audit/audit-log.js";
import { ROLES, setUpRoles } from "../store/audit/roles.js";
import { serverUrl } from "../store/connection/database.js";
import { missingTemporaryRight, requireCreateRole } from "../store/connection/rights.js";
import { type Listing, listStored } from "../store/list.js";
import type { Session } from "./session.js";

/** A reason or a person's name on one line, as the audit log will keep it. */
export function textForLog(key: string, text: string | undefined): string | undefined {
  const line = text === undefined ? undefined : parseName(text.replace(/\s+/g, " ").trim(), 2000);
  if (line instanceof Fault) throw badInput(line.message, { key });
  return line;
}

export const listVersions = async (session: Session): Promise<Listing> =>
  listStored(await session.database());

export async function logEntries(
  session: Session,
  name: string | undefined,
): Promise<{ entries: LogEntry[] }> {
  return {
    entries: (await readLog(await session.database())).filter((entry) => !name || entry.name === name),
  };
}

export async function rolesCommand(
  session: Session,
  applied: boolean,
): Promise<{ applied: boolean; sql: string[] }> {
  // The queue's tables must exist before rights can be granted on them.
  if (serverUrl(session.location))
    await (await import("./tasks/queue.js")).withQueue(session, "mcev roles", () => Promise.resolve());
  const db = await session.database();
  if (applied) await requireCreateRole(db, Object.keys(ROLES));
  const sql = await setUpRoles(db, applied);
  const missing = applied && (await missingTemporaryRight(db, "mcev_preparer"));
  if (missing) session.log.warn(missing);
  return { applied, sql };
}
