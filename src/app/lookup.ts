import { FORMAT1_TEMPLATES } from "../bases/mcev/basis.js";
import { InputError } from "../core/errors.js";
import { parseReference, versionedName } from "../core/provenance.js";
import { notOneOf } from "../input/problems.js";
import { type StoredClose, readClose } from "../store/closes/read-close.js";
import { type StoredResult, latestResult, readStoredResult } from "../store/results/read-result.js";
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

export interface ClosedClose {
  readonly stored: StoredClose;
  readonly resultId: number;
}

/** A close with its latest result. */
export async function lookUpResult(db: Db, reference: string): Promise<ClosedClose> {
  const found = await lookUp(db, "close", reference);
  const result = await latestResult(db, found.id);
  if (!result)
    throw new InputError([
      { message: `${versionedName(found)} is loaded but not yet closed. Run mcev close first` },
    ]);
  return { stored: await readClose(db, found.id), resultId: result.id };
}

export const readResult = (db: Db, id: number): Promise<StoredResult> =>
  readStoredResult(db, id, FORMAT1_TEMPLATES);
