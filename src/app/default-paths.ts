// Where a close's reports and pack go when --out does not say.
import path from "node:path";
import { parseReference } from "../core/provenance.js";
import { distinctName, folderName } from "../disk/names.js";
import { closeNamesInOrder } from "../store/closes/close-names.js";
import type { Session } from "./session.js";

/** NAME or NAME@N, as the close was referred to, in a form that no other close of the database has on any disk. */
async function nameOnDisk(session: Session, reference: string): Promise<string> {
  const { name: typed } = parseReference(reference);
  const all = await closeNamesInOrder(await session.database());
  const { name, lookAlike } = distinctName(typed, all);
  const onDisk = folderName(name + reference.slice(typed.length));
  if (lookAlike !== undefined)
    session.log.warn(
      `${reference} is written as ${onDisk}, because Windows and macOS would confuse its files with those of the close ${lookAlike}`,
    );
  return onDisk;
}

export async function defaultReportFolder(session: Session, reference: string): Promise<string> {
  return path.join("reports", await nameOnDisk(session, reference));
}

export async function defaultPackFile(session: Session, reference: string): Promise<string> {
  return `${await nameOnDisk(session, reference)}.zip`;
}
