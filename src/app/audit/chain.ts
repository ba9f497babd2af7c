// The log's chain is checked here and not by the database, whose functions a superuser could replace.
import { createHash } from "node:crypto";
import type { LogEntry } from "../../store/audit/audit-log.js";

const START_OF_CHAIN = "0".repeat(64);

const HASHED = [
  "position",
  "at",
  "person",
  "action",
  "kind",
  "subject_id",
  "name",
  "version",
  "content_hash",
  "detail",
  "seal",
  "previous_hash",
] as const;

export function entryHash(entry: Omit<LogEntry, "hash">): string {
  const fields = HASHED.map((field) => String(entry[field]));
  return createHash("sha256")
    .update(fields.map((field) => `${Buffer.byteLength(field)}:${field}`).join(""))
    .digest("hex");
}

export function chainFaults(log: readonly LogEntry[]): string[] {
  return log.flatMap((entry, index) => {
    const { position, hash } = log[index - 1] ?? { position: 0, hash: START_OF_CHAIN };
    if (entryHash(entry) !== entry.hash)
      return [`entry ${entry.position} does not match its hash, so it has been altered`];
    if (entry.position !== position + 1) return [`entry ${position + 1} is missing`];
    return entry.previous_hash === hash
      ? []
      : [`entry ${entry.position} does not follow from entry ${position}, so one of them has been replaced`];
  });
}
