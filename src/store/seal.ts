// A content hash covers what the input means. A seal covers every stored row, table by table.
import { sql } from "kysely";
import { hashRows } from "./bulk.js";
import { type Kind, storedTables } from "./catalogue.js";
import type { Db } from "./tables.js";

/** Their content is hashed as it is loaded, so the seal needs only where each row came from. */
const LOCATORS: Readonly<Partial<Record<string, string>>> = {
  policy: "source_row + source_file * 4294967296",
  exit: "source_row",
  block_policy: "source_row",
};

/** By table. Empty tables and null columns are left out, so that a migration which adds some breaks no seal. */
export async function sealOf(db: Db, kind: Kind, id: number): Promise<Record<string, string>> {
  const seal: Record<string, string> = {};
  for (const { name, owner } of await storedTables(db)) {
    // Signatures come later, and have entries of their own.
    if (owner?.kind !== kind || name === "sign_off") continue;
    const own = sql`(select * from ${sql.id("mcev", name)} where ${sql.id(owner.column)} = ${id})`;
    const locator = LOCATORS[name];
    const rows = locator
      ? sql`(select sum(hashtextextended(segment || policy_id, ${sql.raw(locator)})) from ${own} p having count(*) > 0)`
      : own;
    const { hash, records } = await hashRows(db, rows, sql`jsonb_strip_nulls(to_jsonb(r))::text`);
    if (records) seal[name] = hash;
  }
  return seal;
}
