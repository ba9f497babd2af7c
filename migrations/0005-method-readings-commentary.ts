import { type Kysely, sql } from "kysely";

// Columns, and no new table, so that the rights already granted cover them. They are null in rows stored earlier,
// which leaves those rows' seals as they were.
const CHANGES = [
  `alter table mcev.result add column method_version integer check (method_version > 0), add column node_version text`,
  ...["run", "close"].map(
    (table) => `alter table mcev.${table} add column tables_read jsonb, add column load_warnings jsonb`,
  ),
  `alter table mcev.commentary add column amount mcev.amount`,
];

export async function up(db: Kysely<unknown>): Promise<void> {
  for (const statement of CHANGES) await sql.raw(statement).execute(db);
}
