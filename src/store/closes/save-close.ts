import type { LoadRecord, SourceFile } from "../../core/provenance.js";
import { recordOf } from "../../core/records.js";
import { VERSION } from "../../core/version.js";
import { type Close, type CloseSegment, STATED_LINES, listsOf } from "../../movement/close.js";
import { figuresAsText } from "../../movement/figures.js";
import { RATE_NAMES } from "../../movement/template.js";
import { pointsOf } from "../../valuation/run/projection.js";
import { logStored } from "../audit/audit-log.js";
import { insertAll } from "../bulk.js";
import { closeHash, storedBasisSegments, storedOptions } from "../format1/close.js";
import { numbered } from "../rows.js";
import type { Db } from "../tables.js";
import { type Saved, type StoredVersion, findVersion, loadColumns } from "../versions.js";
import { type BlockRows, hashBlocks, insertBlocks } from "./blocks.js";
import { type ExitRows, hashExits, insertExits } from "./exits.js";

export interface CloseParts {
  readonly close: Close;
  readonly runs: Readonly<Record<"opening" | "closing", StoredVersion>> | undefined;
  readonly exits: ExitRows;
  readonly blocks: BlockRows;
  readonly sources: readonly SourceFile[];
  readonly record: LoadRecord;
  readonly reason: string | undefined;
}

async function insertSegment(
  tx: Db,
  close_id: number,
  position: number,
  settings: CloseSegment,
): Promise<void> {
  const { name: segment, kind, currency, presence, tolerance, commentary, explainedAmounts } = settings;
  const { capitalFlows, ledger, blocks, bridge, rows } = listsOf(settings);
  const key = { close_id, segment };
  await insertAll(tx, "close_segment", [
    { ...key, position, kind, currency, presence, tolerance: tolerance.toFixed() },
  ]);
  await insertAll(
    tx,
    "capital_flow",
    numbered(capitalFlows, (flow) => ({ ...key, ...flow, amount: flow.amount.toFixed() })),
  );
  await insertAll(
    tx,
    "commentary",
    [...commentary].map(([step, text]) => ({
      ...key,
      step,
      text,
      amount: explainedAmounts?.get(step)?.toFixed(),
    })),
  );
  await insertAll(
    tx,
    "ledger",
    ledger.map(({ row, item, business, amount, tags }) => ({
      ...key,
      item,
      business,
      amount: amount.toFixed(),
      tags: JSON.stringify(tags),
      source_row: row,
    })),
  );
  await insertAll(
    tx,
    "block",
    numbered(blocks, ({ id, label, event, assets }) => ({
      ...key,
      block: id,
      label,
      event,
      assets: assets.toFixed(),
    })),
  );
  await insertAll(
    tx,
    "bridge_run",
    numbered(bridge, ({ id, line, label, adopt, netWorthChange }) => ({
      ...key,
      step: id,
      line,
      label,
      adopt,
      net_worth_change: netWorthChange.toFixed(),
    })),
  );
  await insertAll(
    tx,
    "bridge_projection",
    bridge.flatMap(({ id, projection }) =>
      (projection ? pointsOf(projection) : []).map((point) => ({ ...key, step: id, ...point })),
    ),
  );
  await insertAll(
    tx,
    "reported_row",
    numbered(rows, ({ row, id, line, label, printed }) => ({
      ...key,
      step: id,
      line,
      label,
      ...figuresAsText(printed),
      source_row: row,
    })),
  );
}

async function insertParts(
  tx: Db,
  close_id: number,
  { close, exits, blocks, sources }: CloseParts,
): Promise<void> {
  await insertAll(
    tx,
    "close_source",
    sources.map((source) => ({ close_id, ...source })),
  );
  await insertAll(
    tx,
    "exchange_rate",
    [...close.fx].map(([currency, rates]) => ({
      close_id,
      currency,
      ...recordOf(RATE_NAMES, (rate) => rates[rate].toFixed()),
    })),
  );
  await insertAll(
    tx,
    "non_covered",
    numbered(close.nonCovered, ({ name, currency, tolerance, stated }) => ({
      close_id,
      business: name,
      currency,
      tolerance: tolerance.toFixed(),
      ...recordOf(STATED_LINES, (line) => stated[line].toFixed(2)),
    })),
  );
  for (const [index, segment] of close.segments.entries())
    await insertSegment(tx, close_id, index + 1, segment);
  await insertExits(tx, close_id, exits);
  await insertBlocks(tx, close_id, blocks);
}

/** Stores a close as the next version of its name, unless the latest has this content and these very runs. */
export async function saveClose(tx: Db, parts: CloseParts): Promise<Saved> {
  const {
    close: { name, currency, period, options },
    runs,
  } = parts;
  const streamed = {
    exits_hash: await hashExits(tx, parts.exits),
    blocks_hash: await hashBlocks(tx, parts.blocks),
  };
  const hash = closeHash(parts, streamed, parts.record.warnings);
  const runIds = { opening_run_id: runs?.opening.id ?? null, closing_run_id: runs?.closing.id ?? null };
  const latest = await findVersion(tx, "close", name);
  if (latest?.hash === hash) {
    const onSameRuns = tx
      .selectFrom("close")
      .select("id")
      .where((where) => where.and({ id: latest.id, ...runIds }));
    if (await onSameRuns.executeTakeFirst()) return { ...latest, isNew: false };
  }

  const version = (latest?.version ?? 0) + 1;
  const { id } = await tx
    .insertInto("close")
    .values({
      name,
      version,
      currency,
      period_from: period.from,
      period_to: period.to,
      options: JSON.stringify(storedOptions(options)),
      basis: parts.close.basis?.id,
      basis_segments: JSON.stringify(storedBasisSegments(parts.close)),
      reason: parts.reason ?? null,
      ...runIds,
      ...streamed,
      ...loadColumns(parts.record),
      content_hash: hash,
      product_version: VERSION,
    })
    .returning("id")
    .executeTakeFirstOrThrow();
  await insertParts(tx, id, parts);
  await logStored(tx, "close", id);
  return { id, name, version, hash, isNew: true };
}
