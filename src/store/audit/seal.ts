// A content hash covers what the input means. A seal covers every stored row, table by table.
import { type RawBuilder, sql } from "kysely";
import { hashRows } from "../bulk.js";
import { SETTINGS } from "../connection/driver.js";
import type { Db } from "../tables.js";
import { runSql } from "../transactions.js";
import { type Kind, storedTables } from "./catalogue.js";

/** The content of these tables is hashed as it is loaded, so the seal needs only where each row came from. */
const LOCATORS: Readonly<Partial<Record<string, string>>> = {
  policy: "source_row + source_file * 4294967296",
  exit: "source_row",
  block_policy: "source_row",
};

/** The only table with floats. */
const FLOAT_TABLE = "scenario";

/** Up to 0.2.0, a seal had as few digits of each float as the server's extra_float_digits gave. */
const SHORT_FLOAT_DIGITS = [0, -1, -2, -3];

const ROW_TEXT = sql`jsonb_strip_nulls(to_jsonb(r))::text`;

/** Tries the seal with shortened floats, within a transaction. The run's content hash still covers every digit. */
async function matchesWithShortFloats(tx: Db, rows: RawBuilder<unknown>, sealed: string): Promise<boolean> {
  let matches = false;
  for (const digits of SHORT_FLOAT_DIGITS) {
    await runSql(tx)`set local extra_float_digits = ${sql.lit(digits)}`;
    matches = (await hashRows(tx, rows, ROW_TEXT)).hash === sealed;
    if (matches) break;
  }
  await runSql(tx)`set local extra_float_digits = ${sql.lit(SETTINGS.extra_float_digits)}`;
  return matches;
}

/**
 * The hash of each table's rows. Empty tables and null columns are left out, so that a migration which adds some breaks
 * no seal. To check a seal, give it as `stored`, within a transaction: rows that it sealed with short floats are then
 * hashed so.
 */
export async function sealOf(
  db: Db,
  kind: Kind,
  id: number,
  stored: Readonly<Record<string, string>> = {},
): Promise<Record<string, string>> {
  const seal: Record<string, string> = {};
  for (const { name, owner } of await storedTables(db)) {
    // Signatures come later, and have entries of their own.
    if (owner?.kind !== kind || name === "sign_off") continue;
    const own = sql`(select * from ${sql.id("mcev", name)} where ${sql.id(owner.column)} = ${id})`;
    const locator = LOCATORS[name];
    const rows = locator
      ? sql`(select sum(hashtextextended(segment || policy_id, ${sql.raw(locator)})) from ${own} p having count(*) > 0)`
      : own;
    const { hash, records } = await hashRows(db, rows, ROW_TEXT);
    if (!records) continue;
    const sealed = name === FLOAT_TABLE ? stored[name] : undefined;
    seal[name] =
      sealed && sealed !== hash && (await matchesWithShortFloats(db, rows, sealed)) ? sealed : hash;
  }
  return seal;
}
