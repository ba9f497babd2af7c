import type { Close, CloseSegment } from "../model/close.js";
import { contentHash, rowsHash } from "../model/content-hash.js";
import type { SourceFile } from "../model/provenance.js";
import { VERSION } from "../version.js";
import { insertAll } from "./bulk.js";
import { type ExitRows, hashExits, insertExits } from "./exits.js";
import type { Db } from "./tables.js";
import { type Saved, type StoredVersion, findVersion } from "./versions.js";

export interface CloseParts {
  readonly close: Close;
  readonly opening: StoredVersion;
  readonly closing: StoredVersion;
  readonly exits: ExitRows;
  readonly sources: readonly SourceFile[];
}

function closeHash({ close, opening, closing }: CloseParts, exits: string): string {
  const segments = close.segments.map((segment) => ({
    ...segment,
    ledger: rowsHash(segment.ledger.map(({ item, business, amount }) => ({ item, business, amount }))),
  }));
  return contentHash({ ...close, segments, exits, opening: opening.hash, closing: closing.hash });
}

async function insertSegment(
  tx: Db,
  close_id: number,
  position: number,
  settings: CloseSegment,
): Promise<void> {
  const { name: segment, presence, tolerance, capitalFlows, commentary, ledger } = settings;
  const key = { close_id, segment };
  await insertAll(tx, "close_segment", [{ ...key, position, presence, tolerance: tolerance.toFixed() }]);
  await insertAll(
    tx,
    "capital_flow",
    capitalFlows.map((flow, index) => ({
      ...key,
      ...flow,
      position: index + 1,
      amount: flow.amount.toFixed(),
    })),
  );
  await insertAll(
    tx,
    "commentary",
    [...commentary].map(([step, text]) => ({ ...key, step, text })),
  );
  await insertAll(
    tx,
    "ledger",
    ledger.map(({ row, item, business, amount }) => ({
      ...key,
      item,
      business,
      amount: amount.toFixed(),
      source_row: row,
    })),
  );
}

/** Stores a close as the next version of its name, unless the latest has this content and these very runs. */
export async function saveClose(tx: Db, parts: CloseParts): Promise<Saved> {
  const { close, opening, closing, exits, sources } = parts;
  const exits_hash = await hashExits(tx, exits);
  const hash = closeHash(parts, exits_hash);
  const runs = { opening_run_id: opening.id, closing_run_id: closing.id };
  const latest = await findVersion(tx, "close", close.name);
  if (latest?.hash === hash) {
    const onSameRuns = tx
      .selectFrom("close")
      .select("id")
      .where((where) => where.and({ id: latest.id, ...runs }));
    if (await onSameRuns.executeTakeFirst()) return { ...latest, isNew: false };
  }

  const { name, currency } = close;
  const version = (latest?.version ?? 0) + 1;
  const options = JSON.stringify(close.options);
  const { id } = await tx
    .insertInto("close")
    .values({
      name,
      version,
      currency,
      options,
      ...runs,
      exits_hash,
      content_hash: hash,
      product_version: VERSION,
    })
    .returning("id")
    .executeTakeFirstOrThrow();
  await insertAll(
    tx,
    "close_source",
    sources.map((source) => ({ close_id: id, ...source })),
  );
  for (const [index, segment] of close.segments.entries()) await insertSegment(tx, id, index + 1, segment);
  await insertExits(tx, id, exits);
  return { id, name, version, hash, isNew: true };
}
