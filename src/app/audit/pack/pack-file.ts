// A pack is read in memory and never unpacked, so no name in it can lead anywhere.
import { readFile } from "node:fs/promises";
import { type UnzipFileInfo, strFromU8, unzipSync } from "fflate";
import { InputError, errorCode, errorMessage } from "../../../core/errors.js";
import { LIMITS } from "../../../input/limits.js";
import { quote } from "../../../input/problems.js";
import { isKnownMigration } from "../../../store/connection/migrate.js";
import { VERSION } from "../../../core/version.js";
import type { Findings } from "../findings.js";
import { MANIFEST, type Manifest, PACK_FORMATS, manifestText, parseManifest, sha256 } from "./manifest.js";

const LARGEST_MANIFEST = 1_000_000;
const SLICE_BYTES = 2_000_000;

export interface PackFile {
  readonly manifest: Manifest;
  read(path: string): Uint8Array;
}

/** Opens a pack, and reports each way in which its files differ from its manifest. */
export async function openPack(file: string, findings: Findings): Promise<PackFile> {
  const refuse = (message: string): InputError => new InputError([{ message: `${file} ${message}` }]);
  const zip = await readFile(file).catch((error: unknown) => {
    throw refuse(errorCode(error) === "ENOENT" ? "does not exist" : `cannot be read: ${errorMessage(error)}`);
  });
  const unzip = (filter: (entry: UnzipFileInfo) => boolean): Uint8Array[] => {
    try {
      return Object.values(unzipSync(zip, { filter }));
    } catch (error) {
      throw refuse(`is damaged, or is not a zip: ${errorMessage(error)}`);
    }
  };
  const entries: UnzipFileInfo[] = [];
  unzip((entry) => !entries.push(entry));
  const read = (path: string): Uint8Array => unzip(({ name }) => name === path)[0] ?? new Uint8Array();

  const isSmall = entries.every(
    ({ name, originalSize }) => name !== MANIFEST || originalSize <= LARGEST_MANIFEST,
  );
  const text = isSmall ? strFromU8(read(MANIFEST)) : "";
  const manifest = parseManifest(text);
  if (!manifest) throw refuse(`is not a pack of mcev's, or is damaged: it has no valid ${MANIFEST}`);
  const isKnownFormat = Object.values(PACK_FORMATS).some((format) => format === manifest.format);
  if (!isKnownFormat || !isKnownMigration(manifest.migration)) {
    throw refuse(
      `was packed by mcev ${quote(manifest.product_version)}, in a form that ${VERSION} does not know. Upgrade mcev to verify it`,
    );
  }
  if (manifestText(manifest) !== text) findings.add("pack", `${MANIFEST} has been altered`);

  const listed = new Map(Object.entries(manifest.files));
  const seen = new Set<string>();
  for (const { name, originalSize } of entries) {
    // Some tools add an entry for each folder when they zip the files again.
    if (name.endsWith("/") && originalSize === 0 && [...listed.keys()].some((path) => path.startsWith(name)))
      continue;
    const expected = listed.get(name);
    if (seen.has(name)) findings.add("pack", `${quote(name)} is in the pack twice`);
    else if (!expected && name !== MANIFEST) findings.add("pack", `${quote(name)} is not in the manifest`);
    else if (originalSize > LIMITS.unzippedBytes)
      throw refuse(
        `unzips ${quote(name)} to over ${LIMITS.unzippedBytes / 1e9} GB, which is too large to verify`,
      );
    else if (expected) {
      const found =
        originalSize === expected.bytes && entries.filter((one) => one.name === name).length === 1
          ? sha256(read(name))
          : undefined;
      findings.compareHashes(
        expected.sha256,
        found,
        "pack",
        `${quote(name)} is not the file that was packed`,
      );
    }
    seen.add(name);
  }
  for (const path of listed.keys()) if (!seen.has(path)) findings.add("pack", `${quote(path)} is missing`);
  return { manifest, read };
}

/** A file's lines in batches, since the whole may be too long for one string. */
export function* linesIn(bytes: Uint8Array): Generator<string[]> {
  for (let start = 0; start < bytes.length;) {
    const end = bytes.indexOf(10, start + SLICE_BYTES) + 1 || bytes.length;
    yield Buffer.from(bytes.subarray(start, end)).toString().split("\n").filter(Boolean);
    start = end;
  }
}
