// What the load of a run or a close read and warned of, as columns of its row.
import type { Warning } from "../core/checks.js";
import type { LoadRecord } from "../core/provenance.js";
import type { TableReading } from "../core/reading.js";

/** A heading may hold a NUL or half a surrogate pair, and jsonb takes neither. */
const asJsonb = (value: unknown): string =>
  JSON.stringify(value, (_, member: unknown) =>
    typeof member === "string" ? member.replace(/[\0\p{Cs}]/gu, "\ufffd") : member,
  );

export function loadColumns({
  tables,
  warnings,
}: LoadRecord): Record<"tables_read" | "load_warnings", string> {
  return { tables_read: asJsonb(tables), load_warnings: asJsonb(warnings) };
}

/**
 * The warnings are part of a version's content, or a file that is warned of could pass as an earlier one that was not.
 * With none, the hash is what it would be without this member.
 */
export function hashedWarnings(warnings: readonly Warning[]): Warning[] | undefined {
  return warnings.length ? (JSON.parse(asJsonb(warnings)) as Warning[]) : undefined;
}

/** jsonb sorts keys by length, and people read these too. */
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
