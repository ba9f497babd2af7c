import { InputError } from "../errors.js";
import { notOneOf } from "../input/wording.js";
import { parseReference } from "../model/provenance.js";
import type { Db } from "../store/tables.js";
import { type StoredVersion, findVersion, storedNames } from "../store/versions.js";

/** Why NAME or NAME@N found nothing. */
export async function whyNotStored(db: Db, kind: "run" | "close", reference: string): Promise<string> {
  const { name, version } = parseReference(reference);
  const latest = version === undefined ? undefined : await findVersion(db, kind, name);
  if (latest) return `the ${kind} ${name} has no version ${version}. Its latest is ${latest.version}`;
  return notOneOf(name, `a stored ${kind}`, await storedNames(db, kind));
}

export async function lookUp(db: Db, kind: "run" | "close", reference: string): Promise<StoredVersion> {
  const found = await findVersion(db, kind, reference);
  if (!found) throw new InputError([{ message: await whyNotStored(db, kind, reference) }]);
  return found;
}
