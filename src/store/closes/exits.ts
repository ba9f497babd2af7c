import { type RawBuilder, sql } from "kysely";
import { COUNT_SLACK, type Exit } from "../../valuation/policies/policy-entry.js";
import { COPY_NULL, type Findings, copyText, firstFindings, hashRows, stage } from "../bulk.js";
import type { PolicyRows } from "../runs/policies.js";
import type { Db } from "../tables.js";

/** A close's exits as a relation, whether they are only staged or already stored. */
export type ExitRows = RawBuilder<unknown>;

export function storedExits(closeId: number): ExitRows {
  return sql`(select * from mcev.exit where close_id = ${closeId})`;
}

export function stageExits(
  tx: Db,
  batches: AsyncIterable<readonly Exit[]> | readonly Exit[][],
): Promise<ExitRows> {
  return stage(
    tx,
    `segment text, policy_id text collate "C", date date, cause text, count numeric, source_row integer`,
    batches,
    (e) =>
      `${copyText(e.segment)}\t${copyText(e.policyId)}\t${e.date}\t${e.cause}\t${e.count ?? COPY_NULL}\t${e.row}`,
  );
}

export async function hashExits(db: Db, exits: ExitRows): Promise<string> {
  const text = sql`concat_ws(chr(9), segment, policy_id, date, cause, coalesce(trim_scale(count)::text, ''))`;
  return (await hashRows(db, exits, text)).hash;
}

export async function insertExits(tx: Db, closeId: number, staged: ExitRows): Promise<void> {
  await sql`
    insert into mcev.exit (close_id, segment, policy_id, date, cause, count, source_row)
    select ${closeId}, segment, policy_id, date, cause, count, source_row from ${staged} e`.execute(tx);
}

/** Deaths, lapses and maturities for each opening policy that has any. A blank count is the whole record. */
function exitsByPolicy(exits: ExitRows, segment: string, opening: PolicyRows): RawBuilder<unknown> {
  const total = (cause: Exit["cause"]): RawBuilder<unknown> =>
    sql`coalesce(sum(coalesce(e.count, o.count)) filter (where e.cause = ${cause}), 0)`;
  return sql`(
    select o.policy_id, o.count, ${total("death")} as deaths, ${total("lapse")} as lapses,
      ${total("maturity")} as maturities, max(e.source_row) as source_row
    from ${exits} e join ${opening} o using (policy_id)
    where e.segment = ${segment}
    group by o.policy_id, o.source_file, o.source_row, o.count)`;
}

export interface ExcessExit {
  readonly policy_id: string;
  readonly source_row: number;
  readonly count: string;
  readonly exits: string;
}

/** Maturities are judged apart, since a blank count on one means whatever is left of a model point. */
export function excessExits(
  db: Db,
  exits: ExitRows,
  segment: string,
  opening: PolicyRows,
  most: number,
): Promise<Findings<ExcessExit>> {
  const query = sql<ExcessExit>`
    select policy_id, source_row, count, greatest(deaths + lapses, maturities) as exits
    from ${exitsByPolicy(exits, segment, opening)} o
    where greatest(deaths + lapses, maturities) > o.count + ${sql.lit(COUNT_SLACK.absolute)} + ${sql.lit(COUNT_SLACK.relative)} * o.count`;
  return firstFindings(db, query, most);
}

/** Exits of no opening policy, whose id is one's but for leading zeros. */
export function exitsWithLostZeros(
  db: Db,
  exits: ExitRows,
  segment: string,
  opening: PolicyRows,
): Promise<Findings<{ policy_id: string; opening_id: string; source_row: number }>> {
  const query = sql<{ policy_id: string; opening_id: string; source_row: number }>`
    with unknown as materialized (
      select * from ${exits} e
      where segment = ${segment} and policy_id ~ '^[0-9]+$' and not exists (select from ${opening} o where o.policy_id = e.policy_id))
    select e.policy_id, o.policy_id as opening_id, e.source_row
    from unknown e join ${opening} o on ltrim(o.policy_id, '0') = ltrim(e.policy_id, '0')
    where exists (select from unknown)`;
  return firstFindings(db, query, 1);
}
