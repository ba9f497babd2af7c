import { createHash } from "node:crypto";
import { createReadStream } from "node:fs";
import { Zip, ZipDeflate } from "fflate";
import { InputError, errorCode, errorMessage } from "../../../core/errors.js";
import { type Supersession, versionedName } from "../../../core/provenance.js";
import { keysOf, recordOf } from "../../../core/records.js";
import { VERSION } from "../../../core/version.js";
import { writeTogether } from "../../../disk/files.js";
import { readableTime } from "../../../report/status.js";
import { type LogEntry, readLog, storedSubjects } from "../../../store/audit/audit-log.js";
import { KINDS, storedTables } from "../../../store/audit/catalogue.js";
import { type Ids, dumpTable } from "../../../store/audit/dump.js";
import { LATEST_MIGRATION } from "../../../store/connection/migrate.js";
import { inSnapshot } from "../../../store/transactions.js";
import type { Db } from "../../../store/tables.js";
import { REPORT_FILES, readMovement, reportsOf } from "../../close/render.js";
import { defaultPackFile } from "../../default-paths.js";
import { lookUpResult } from "../../lookup.js";
import type { Session } from "../../session.js";
import { type FoundSources, findSources } from "./sources/find.js";
import { describeSources } from "./sources/inputs.js";
import { type PackSources, uncheckedSources } from "./sources/summary.js";
import { type Verification, subjectsOf, verify } from "../verify.js";
import { MANIFEST, type Manifest, PACK_FORMATS, manifestText, pathOf } from "./manifest.js";

export interface PackSettings {
  /** The zip file to write, by default NAME@N.zip. */
  readonly out?: string | undefined;
  /** One or more folders in which to find the original files. Without any, the pack holds none. */
  readonly sources?: string | readonly string[] | undefined;
}

export interface Packed extends Verification {
  sources: PackSources;
  file: string;
  /** The zip's hash, which should reach the recipient by another route than the zip. */
  sha256: string;
}

/** Node reads no larger file whole, so a larger pack could not be verified. */
const LARGEST_PACK = 2 ** 31 - 1;

type Pieces = AsyncIterable<string | Uint8Array> | readonly (string | Uint8Array)[];

/** Compresses each file as it comes, and hashes it for the manifest. */
class PackWriter {
  readonly files: Manifest["files"] = {};
  readonly chunks: Uint8Array[] = [];
  readonly #zip = new Zip((error, chunk) => {
    if (error) throw error;
    this.chunks.push(chunk);
    this.bytes += chunk.length;
  });
  bytes = 0;

  async add(path: string, pieces: Pieces): Promise<void> {
    const [file, hash] = [new ZipDeflate(path, { level: 3 }), createHash("sha256")];
    // A zip holds local times, so a local date gives the same bytes in every time zone.
    file.mtime = new Date(2000, 0, 1, 12);
    this.#zip.add(file);
    let bytes = 0;
    for await (const piece of pieces) {
      const data = typeof piece === "string" ? Buffer.from(piece) : piece;
      hash.update(data);
      bytes += data.length;
      file.push(data);
    }
    file.push(new Uint8Array(), true);
    this.files[path] = { sha256: hash.digest("hex"), bytes };
  }

  async finish(manifest: Omit<Manifest, "files">): Promise<void> {
    await this.add(MANIFEST, [manifestText({ ...manifest, files: this.files })]);
    this.#zip.end();
  }
}

export async function idsOf(db: Db, name: string): Promise<Ids> {
  const subjects = subjectsOf(await storedSubjects(db), name);
  return recordOf(KINDS, (kind) =>
    subjects.filter((one) => one.kind === kind).map(({ subject_id }) => subject_id),
  );
}

export function packedAtNote(log: readonly LogEntry[]): string {
  const last = log.at(-1);
  const end = last ? `, and its log ends with entry ${last.position} of ${readableTime(last.at)}` : "";
  return `a pack knows only what had happened when it was packed${end}. Only the database can say whether the close has been superseded since`;
}

interface PackContents {
  readonly chunks: Uint8Array[];
  /** The log as the pack holds it, since another version may have been loaded while the close was being verified. */
  readonly log: readonly LogEntry[];
  readonly supersession: Supersession;
}

/** Each file is hashed again as it goes in, since it may have been edited since it was found. */
async function addSources(writer: PackWriter, { files }: FoundSources): Promise<void> {
  for (const [inPack, { onDisk, sha256 }] of files) {
    const refuse = (why: string): InputError =>
      new InputError([{ message: `${onDisk} ${why}. Nothing was written` }]);
    await writer.add(inPack, createReadStream(onDisk)).catch((error: unknown) => {
      throw errorCode(error) ? refuse(`can no longer be read: ${errorMessage(error)}`) : error;
    });
    if (writer.files[inPack]!.sha256 !== sha256) throw refuse("changed while it was being packed");
    if (writer.bytes > LARGEST_PACK) throw refuse("takes the pack past 2 GiB, which is too large to verify");
  }
}

async function packRows(tx: Db, name: string, sources: FoundSources | undefined): Promise<PackContents> {
  const [writer, close, ids] = [new PackWriter(), await lookUpResult(tx, name), await idsOf(tx, name)];
  for (const table of await storedTables(tx)) await writer.add(pathOf(table), dumpTable(tx, table, ids));
  const [movement, log] = [await readMovement(tx, close), await readLog(tx)];
  const reports = (await reportsOf(movement)).files;
  for (const report of keysOf(REPORT_FILES))
    await writer.add(`reports/${REPORT_FILES[report]}`, [reports[report]]);
  if (sources) await addSources(writer, sources);
  await writer.finish({
    format: sources ? PACK_FORMATS.withSources : PACK_FORMATS.rowsOnly,
    close: name,
    close_hash: close.stored.origin.hash,
    product_version: VERSION,
    migration: LATEST_MIGRATION,
    log_hash: log.at(-1)?.hash ?? null,
  });
  return { chunks: writer.chunks, log, supersession: movement.provenance.supersession };
}

/** A close that does not verify is still packed, as evidence, and the result says so. */
export async function pack(session: Session, reference: string, settings: PackSettings): Promise<Packed> {
  const [out, folders] = [settings.out, [settings.sources ?? []].flat()];
  if (out !== undefined && !/\.zip$/i.test(out))
    throw new InputError([{ file: out, message: "is not a pack's name, which ends in .zip" }]);
  const db = await session.database();
  const { stored } = await lookUpResult(db, reference);
  const name = versionedName(stored.origin);
  // A missing file is reported before the close is re-performed, which can take minutes.
  const sources = folders.length ? await findSources(session, stored, folders) : undefined;
  const verification = await verify(session, name);
  return session.stage("pack", async () => {
    const file = out ?? (await defaultPackFile(session, name));
    const { chunks, log, supersession } = await inSnapshot(db, (tx) => packRows(tx, name, sources));
    await writeTogether([[file, chunks]]);
    return {
      ...verification,
      ...supersession,
      notes: [...verification.notes, packedAtNote(log)],
      sources: sources ? describeSources(sources.inputs) : uncheckedSources(false),
      file,
      sha256: chunks.reduce((hash, chunk) => hash.update(chunk), createHash("sha256")).digest("hex"),
    };
  });
}
