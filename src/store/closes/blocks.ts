import { type RawBuilder, sql } from "kysely";
import type { BlockPolicy } from "../../valuation/policies/policy-entry.js";
import { type Findings, copyText, firstFindings, hashRows, stage } from "../bulk.js";
import type { PolicyRows } from "../runs/policies.js";
import type { Db } from "../tables.js";

/** The policies of a close's blocks as a relation, whether they are only staged or already stored. */
export type BlockRows = RawBuilder<unknown>;

export function storedBlocks(closeId: number): BlockRows {
  return sql`(select * from mcev.block_policy where close_id = ${closeId})`;
}

export function stageBlocks(
  tx: Db,
  batches: AsyncIterable<readonly BlockPolicy[]> | readonly never[],
): Promise<BlockRows> {
  return stage(tx, `segment text, block text, policy_id text collate "C", source_row integer`, batches, (b) =>
    [...[b.segment, b.block, b.policyId].map(copyText), b.row].join("\t"),
  );
}

export async function hashBlocks(db: Db, blocks: BlockRows): Promise<string> {
  return (await hashRows(db, blocks, sql`concat_ws(chr(9), segment, block, policy_id)`)).hash;
}

export async function insertBlocks(tx: Db, closeId: number, staged: BlockRows): Promise<void> {
  await sql`
    insert into mcev.block_policy (close_id, segment, block, policy_id, source_row)
    select ${closeId}, segment, block, policy_id, source_row from ${staged} b`.execute(tx);
}

/** Policies other than those of a segment's blocks. */
export function withoutBlocks(
  rows: RawBuilder<unknown>,
  blocks: BlockRows,
  segment: string,
): RawBuilder<unknown> {
  return sql`(select * from ${rows} r
    where not exists (select from ${blocks} b where b.segment = ${segment} and b.policy_id = r.policy_id))`;
}

export interface Misplaced {
  readonly policy_id: string;
  readonly source_row: number;
  readonly fault: "repeated" | "missing" | "kept";
}

/** A block's policies that are not once in its own run and absent from the other. */
export function misplacedInBlocks(
  db: Db,
  blocks: BlockRows,
  { segment, id, inOwn, inOther }: { segment: string; id: string; inOwn: PolicyRows; inOther: PolicyRows },
  most: number,
): Promise<Findings<Misplaced>> {
  const query = sql<Misplaced>`
    select * from (
      select policy_id, b.source_row,
        case when copy > 1 then 'repeated' when own.policy_id is null then 'missing' when other.policy_id is not null then 'kept' end as fault
      from (select *, row_number() over (partition by policy_id order by block, source_row) as copy from ${blocks} b where segment = ${segment}) b
      left join ${inOwn} own using (policy_id)
      left join ${inOther} other using (policy_id)
      where block = ${id}
    ) judged where fault is not null`;
  return firstFindings(db, query, most);
}
