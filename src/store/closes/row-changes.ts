// The policies, exits and blocks' policies in which two versions differ, found in the database.
import { type RawBuilder, sql } from "kysely";
import { STANDARD_COLUMNS } from "../../valuation/policies/columns.js";
import { storedPolicies } from "../runs/policies.js";
import type { Db } from "../tables.js";
import { storedBlocks } from "./blocks.js";
import { storedExits } from "./exits.js";

const MOST_LISTED = 20;

/** Counted by policy. */
export interface RowChanges {
  readonly added: number;
  readonly removed: number;
  readonly altered: number;
  /** The first few of each kind, in order of id. */
  readonly examples: readonly { readonly policy_id: string; readonly change: string }[];
}

/** Each relation has one row for each `policy_id`. */
async function rowChanges(
  db: Db,
  [before, after]: RawBuilder<unknown>[],
  columns: readonly string[],
): Promise<RowChanges> {
  const all = (alias: string): RawBuilder<unknown> =>
    sql.join(columns.map((column) => sql.id(alias, column)));
  const alterations = columns.map(
    (column) => sql`case when ${sql.id("a", column)} is distinct from ${sql.id("b", column)} then
      concat(${column}::text, ' ', coalesce(${sql.id("a", column)}::text, 'blank'), ' to ', coalesce(${sql.id("b", column)}::text, 'blank')) end`,
  );
  const { rows } = await sql<{ policy_id: string; kind: string; change: string; records: number }>`
    select * from (
      select *, count(*) over (partition by kind)::integer as records, row_number() over (partition by kind order by policy_id) as place
      from (
        select policy_id, concat_ws('; ', ${sql.join(alterations)}) as change,
          case when a.policy_id is null then 'added' when b.policy_id is null then 'removed' else 'altered' end as kind
        from ${before} a full join ${after} b using (policy_id)
        where (a.policy_id, ${all("a")}) is distinct from (b.policy_id, ${all("b")})
      ) changed
    ) counted where place <= ${MOST_LISTED} order by kind desc, place`.execute(db);
  const count = (kind: string): number => rows.find((row) => row.kind === kind)?.records ?? 0;
  return {
    added: count("added"),
    removed: count("removed"),
    altered: count("altered"),
    examples: rows.map(({ policy_id, kind, change }) => ({
      policy_id,
      change: kind === "altered" ? change : kind,
    })),
  };
}

type Pair = readonly [before: number, after: number];

/** A policy that has only grown older with the run's date has not changed. */
export function policyChanges(
  db: Db,
  runIds: Pair,
  segment: string,
  monthsApart: number,
): Promise<RowChanges> {
  const rows = runIds.map(
    (id, later) =>
      sql`(select *, duration_months + ${later ? 0 : monthsApart}::integer as months_run from ${storedPolicies(id, segment)} p)`,
  );
  const columns = STANDARD_COLUMNS.filter((name) => name !== "policy_id").map((name) =>
    name === "duration_months" ? "months_run" : name,
  );
  return rowChanges(db, rows, [...columns, "balances", "tags"]);
}

export function exitChanges(db: Db, closeIds: Pair, segment: string): Promise<RowChanges> {
  const rows = closeIds.map(
    (id) => sql`(
      select policy_id, string_agg(concat_ws(' ', trim_scale(count), cause, 'on', date), ', ' order by date, cause, count) as exits
      from ${storedExits(id)} e where segment = ${segment} group by policy_id)`,
  );
  return rowChanges(db, rows, ["exits"]);
}

export function blockChanges(db: Db, closeIds: Pair, segment: string): Promise<RowChanges> {
  const rows = closeIds.map(
    (id) => sql`(select policy_id, block from ${storedBlocks(id)} b where segment = ${segment})`,
  );
  return rowChanges(db, rows, ["block"]);
}
