import { isUtf8 } from "node:buffer";
import { createHash } from "node:crypto";
import { createReadStream } from "node:fs";
import { open, readFile } from "node:fs/promises";
import path from "node:path";
import { type Place, errorCode, errorMessage } from "../core/errors.js";
import { formatCount } from "../core/money.js";
import type { SourceFile } from "../core/provenance.js";
import type { Problems } from "./problems.js";

export interface InputFile {
  readonly path: string;
  /** The path from the working folder, for messages. */
  readonly shown: string;
  /** The path as it was named, for the record, which must be the same on every machine. */
  readonly named: string;
  /** The YAML key that names the file. */
  readonly origin?: Place;
  /** A pack's files. If they are given, this file and all that it names are looked up here, and never on disk. */
  readonly inMemory?: ReadonlyMap<string, Uint8Array>;
}

/** The problems that have been found, and the hash of each file that has been read, for one run or one close. */
export interface FilesRead {
  readonly problems: Problems;
  readonly sources: Map<string, SourceFile>;
}

export function inputFile(file: string): InputFile {
  return { path: path.resolve(file), shown: file, named: path.basename(file) };
}

/** A file within a pack. The path is empty, so that no name within a pack can lead to a file on disk. */
export function fileInMemory(named: string, inMemory: ReadonlyMap<string, Uint8Array>): InputFile {
  return { path: "", shown: named, named, inMemory };
}

/** A file that a YAML file names. The path is from that file's folder, with either kind of slash. */
export function fileNamedIn(parent: InputFile, name: string, origin: Place): InputFile {
  const named = name.replaceAll("\\", "/");
  const shown = path.isAbsolute(named) ? named : path.join(path.dirname(parent.shown), named);
  if (parent.inMemory) return { ...fileInMemory(named, parent.inMemory), origin };
  return { path: path.resolve(path.dirname(parent.path), named), shown, named, origin };
}

/** Why a file, or a table within it, cannot be read at all. */
export class Unreadable extends Error {
  constructor(
    message: string,
    /** The place of the fault, if it is not in the file as a whole. */
    readonly place?: Place,
  ) {
    super(message);
  }
}

function bytesInMemory({ inMemory, named }: InputFile): Buffer | undefined {
  if (inMemory && !inMemory.has(named)) throw new Unreadable("is not among the files that were loaded");
  const bytes = inMemory?.get(named);
  return bytes && Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** A file in memory is cut into chunks of a stream's size, because a table's delimiter is judged by the first chunk. */
const CHUNK_BYTES = 65_536;

function chunksOf(file: InputFile): AsyncIterable<Buffer> | Buffer[] {
  const bytes = bytesInMemory(file);
  if (!bytes) return createReadStream(file.path, { highWaterMark: CHUNK_BYTES });
  return Array.from({ length: Math.ceil(bytes.length / CHUNK_BYTES) }, (_, index) =>
    bytes.subarray(index * CHUNK_BYTES, (index + 1) * CHUNK_BYTES),
  );
}

export async function isZip(file: InputFile): Promise<boolean> {
  if (file.inMemory) return bytesInMemory(file)!.toString("latin1", 0, 4) === "PK\x03\x04";
  const handle = await open(file.path);
  const { buffer } = await handle.read(Buffer.alloc(4), 0, 4).finally(() => handle.close());
  return buffer.toString("latin1") === "PK\x03\x04";
}

export function recordSource(
  { sources }: FilesRead,
  { named, origin }: Pick<InputFile, "named" | "origin">,
  sha256: string,
  bytes: number,
): void {
  const key = origin?.key !== undefined && !/\.ya?ml$/i.test(named) ? [origin.key] : [];
  sources.set(named, {
    path: named,
    sha256,
    bytes,
    keys: [...new Set([...(sources.get(named)?.keys ?? []), ...key])],
  });
}

export async function readBytes(file: InputFile, reading: FilesRead): Promise<Buffer> {
  const bytes = bytesInMemory(file) ?? (await readFile(file.path));
  const sha256 = createHash("sha256").update(bytes).digest("hex");
  recordSource(reading, file, sha256, bytes.length);
  return bytes;
}

function encodingByStart(start: Buffer): string | undefined {
  const opening = start.toString("latin1", 0, 4);
  if (opening === "PK\x03\x04") throw new Unreadable("is a workbook or a zip, not text");
  if (opening === "\xd0\xcf\x11\xe0") {
    throw new Unreadable("is an old .xls workbook, or has a password. Save it as .xlsx with none, or as CSV");
  }
  if (opening.startsWith("\xff\xfe") || (start[1] === 0 && start[0] !== 0)) return "utf-16le";
  if (opening.startsWith("\xfe\xff") || (start[0] === 0 && start[1] !== 0)) return "utf-16be";
  return undefined;
}

/** Excel's plain CSV on Windows is Windows-1252, which shows only as bytes that are not UTF-8. */
export async function encodingOf(file: InputFile): Promise<string> {
  let carried: Buffer | undefined;
  let fallback = GUESSED_ENCODING;
  for await (const chunk of chunksOf(file)) {
    const marked = carried ? undefined : encodingByStart(chunk);
    if (marked) return marked;
    if (!carried && chunk.toString("latin1", 0, 3) === "\xef\xbb\xbf") fallback = "utf-8";
    const bytes: Buffer = carried?.length ? Buffer.concat([carried, chunk]) : chunk;
    // A chunk may end within a character, so its last one waits for the next.
    let last = bytes.length - 1;
    while (last > 0 && last > bytes.length - 4 && (bytes[last]! & 0xc0) === 0x80) last--;
    if (!isUtf8(bytes.subarray(0, last))) return fallback;
    carried = bytes.subarray(last);
  }
  return !carried || isUtf8(carried) ? "utf-8" : fallback;
}

export const GUESSED_ENCODING = "windows-1252";

/** What another alphabet, or UTF-8, looks like when it is read as Windows-1252. */
export function looksGarbled(text: string): boolean {
  return /[^ -~\s]{3}|[ÂÃ][\x80-\xbf]|[\x80-\x9f]/.test(text);
}

/** A file's text, piece by piece. The hash is recorded from the very bytes that were read. */
export async function* readText(
  file: InputFile,
  reading: FilesRead,
  encoding?: string,
): AsyncGenerator<string> {
  const decoder = new TextDecoder(encoding ?? (await encodingOf(file)), { fatal: true });
  const hash = createHash("sha256");
  let bytes = 0;
  for await (const chunk of chunksOf(file)) {
    hash.update(chunk);
    bytes += chunk.length;
    const text = decoder.decode(chunk, { stream: true });
    if (text.includes("\0")) throw new Unreadable("is not a text file: it has NUL bytes");
    yield text;
  }
  yield decoder.decode();
  recordSource(reading, file, hash.digest("hex"), bytes);
}

export async function readWholeText(
  file: InputFile,
  reading: FilesRead,
  encoding: string,
  longest: number,
): Promise<string> {
  let text = "";
  for await (const piece of readText(file, reading, encoding)) {
    text += piece;
    if (text.length > longest) throw new Unreadable(`is over ${formatCount(longest)} characters long`);
  }
  return text;
}

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: "does not exist",
  ENOTDIR: "does not exist",
  EISDIR: "is a folder, not a file",
  EACCES: "cannot be read: permission denied",
  ERR_ENCODING_INVALID_ENCODED_DATA: "has bytes that are not in its declared encoding. Save it as UTF-8",
};

/** Reports an error from reading a file, and throws any other. */
export function reportUnreadable(
  file: Pick<InputFile, "shown" | "origin">,
  error: unknown,
  problems: Problems,
): void {
  if (error instanceof Unreadable && error.place)
    return problems.add({ file: file.shown, ...error.place }, error.message);
  const code = errorCode(error);
  if (!code && !(error instanceof Unreadable)) throw error;
  const cause = code ? (CAUSES[code] ?? `cannot be read: ${errorMessage(error)}`) : errorMessage(error);
  if (file.origin) problems.add(file.origin, `${file.shown} ${cause}`);
  else problems.add({ file: file.shown }, cause);
}
