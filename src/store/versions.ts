// The stored versions of a run or a close, and the record of what each version's load read and warned of.
import { type LoadRecord, type SourceFile, type Version, parseReference } from "../core/provenance.js";
import type { TableReading } from "../core/reading.js";
import { asJsonb } from "./format1/keys.js";
import type { Db } from "./tables.js";

export interface StoredVersion extends Version {
  readonly id: number;
}

/** A version that a load stored, or found to be there already. */
export interface Saved extends StoredVersion {
  readonly isNew: boolean;
}

/** What NAME or NAME@N refers to. */
export function findVersion(
  db: Db,
  kind: "run" | "close",
  reference: string,
): Promise<StoredVersion | undefined> {
  const { name, version } = parseReference(reference);
  return db
    .selectFrom(kind)
    .select(["id", "name", "version", "content_hash as hash"])
    .where("name", "=", name)
    .$if(version !== undefined, (query) => query.where("version", "=", version!))
    .orderBy("version", "desc")
    .limit(1)
    .executeTakeFirst();
}

export async function storedNames(db: Db, kind: "run" | "close"): Promise<string[]> {
  const rows = await db.selectFrom(kind).select("name").distinct().execute();
  return rows.map(({ name }) => name).sort();
}

export function sourcesFrom(
  rows: readonly { path: string; sha256: string; bytes: string; keys: readonly string[] }[],
): SourceFile[] {
  return rows
    .map(({ path, sha256, bytes, keys }) => ({ path, sha256, bytes: Number(bytes), keys }))
    .sort((a, b) => (a.path < b.path ? -1 : 1));
}

export function loadColumns(record: LoadRecord): Record<"tables_read" | "load_warnings", string> {
  return { tables_read: asJsonb(record.tables), load_warnings: asJsonb(record.warnings) };
}

/** Puts the keys of a stored record back in the order for reading, since jsonb sorts keys by length. */
export function tablesFrom(stored: readonly TableReading[] | null): { tables?: TableReading[] } {
  if (!stored) return {};
  return {
    tables: stored.map(({ key, file, sheet, titles, rows_read, passed_over, columns, ...rest }) => ({
      key,
      file,
      ...(sheet !== undefined && { sheet }),
      titles,
      rows_read,
      passed_over,
      columns,
      ...rest,
    })),
  };
}
