import { createHash } from "node:crypto";
import { z } from "zod";
import type { SourceFile } from "../../../core/provenance.js";
import { folderName } from "../../../disk/names.js";
import type { TableOf } from "../../../store/audit/catalogue.js";

export const MANIFEST = "manifest.json";
/** Format 2 makes an earlier release ask for an upgrade, where it would otherwise call the source files foreign. */
export const PACK_FORMATS = { rowsOnly: 1, withSources: 2 } as const;

const manifestSchema = z.object({
  format: z.number(),
  /** The close, as NAME@N. */
  close: z.string(),
  close_hash: z.string(),
  /** The release of mcev that wrote the pack. */
  product_version: z.string(),
  /** The last migration, which says what tables the rows are for. */
  migration: z.string(),
  log_hash: z.string().nullable(),
  files: z.record(z.string(), z.object({ sha256: z.string(), bytes: z.number() })),
});

export type Manifest = z.output<typeof manifestSchema>;

export const sha256 = (content: string | Uint8Array): string =>
  createHash("sha256").update(content).digest("hex");

/** The manifest ends with the hash of its other keys, so that a change to the manifest itself is seen. */
export function manifestText(manifest: Manifest): string {
  const ordered = manifestSchema.parse(manifest);
  return `${JSON.stringify({ ...ordered, manifest_hash: sha256(JSON.stringify(ordered)) }, null, 2)}\n`;
}

export function parseManifest(text: string): Manifest | undefined {
  try {
    return manifestSchema.parse(JSON.parse(text));
  } catch {
    return undefined;
  }
}

export function pathOf({ name, owner }: TableOf): string {
  const folder = !owner || name === "sign_off" ? "log" : owner.kind === "result" ? "results" : "inputs";
  return `${folder}/${name}.jsonl`;
}

export const SOURCES_FOLDER = "sources/";

/** A stored path may be absolute or climb out of its folder, so only its last part is kept, and made safe. */
export function sourcePathOf({ path, sha256 }: SourceFile): string {
  return `${SOURCES_FOLDER}${sha256}/${folderName(path.split("/").at(-1)!)}`;
}
