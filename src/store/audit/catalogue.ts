import type { Db } from "../tables.js";
import { runSql } from "../transactions.js";

export const KINDS = ["run", "close", "result"] as const;
export type Kind = (typeof KINDS)[number];

export interface TableOf {
  readonly name: string;
  readonly columns: readonly string[];
  /** The kind of thing that the table's rows belong to, and the column that says which one. The log belongs to none. */
  readonly owner?: { readonly kind: Kind; readonly column: string };
}

function ownerOf(name: string, columns: readonly string[]): TableOf["owner"] {
  const itself = KINDS.find((kind) => kind === name);
  if (itself) return { kind: itself, column: "id" };
  const kind = KINDS.find((one) => columns[0] === `${one}_id`);
  return kind && { kind, column: columns[0]! };
}

/** The tables that hold runs, closes, results and the log, from the database itself, so that none is missed. */
export async function storedTables(db: Db): Promise<TableOf[]> {
  const rows = await runSql<{ name: string; columns: string[] }>(db)`
    select c.relname as name, json_agg(a.attname order by a.attnum) as columns
    from pg_class c join pg_attribute a on a.attrelid = c.oid and a.attnum > 0 and not a.attisdropped
    where c.relnamespace = 'mcev'::regnamespace and c.relkind = 'r'
    group by c.relname order by c.relname`;
  return rows
    .map((table) => ({ ...table, owner: ownerOf(table.name, table.columns) }))
    .filter(({ name, owner }) => owner || name === "audit_log");
}
