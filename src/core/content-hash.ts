import { createHash } from "node:crypto";
import { Decimal } from "./money.js";

/** JSON with sorted keys and no undefined values, so that a key added later leaves old hashes as they are. */
function canonical(value: unknown): string {
  if (value instanceof Decimal) return JSON.stringify(value.toFixed());
  if (value instanceof Float64Array || value instanceof Int32Array) return canonical([...value]);
  if (Array.isArray(value)) return `[${value.map(canonical).join(",")}]`;
  if (typeof value !== "object" || value === null) return JSON.stringify(value);
  const entries = value instanceof Map ? [...(value as Map<string, unknown>)] : Object.entries(value);
  const members = entries
    .filter(([, member]) => member !== undefined)
    .map(([key, member]) => `${JSON.stringify(key)}:${canonical(member)}`);
  return `{${members.sort().join(",")}}`;
}

/** SHA-256 of what a value means, however it was spelt in its file. */
export function contentHash(value: unknown): string {
  return createHash("sha256").update(canonical(value)).digest("hex");
}

/** The content hash of a table whose rows may come in any order. */
export function rowsHash(rows: readonly unknown[]): string {
  return contentHash(rows.map(canonical).sort());
}
