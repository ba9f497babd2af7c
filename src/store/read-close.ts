import type { Close, CloseSegment } from "../model/close.js";
import { Decimal } from "../model/money.js";
import type { Origin } from "../model/provenance.js";
import { type StoredRun, readRun } from "./read-run.js";
import type { Db } from "./tables.js";
import { sourcesFrom } from "./versions.js";

export interface StoredClose {
  readonly id: number;
  readonly origin: Origin;
  readonly close: Close;
  readonly opening: StoredRun;
  readonly closing: StoredRun;
}

async function readSegments(db: Db, id: number): Promise<CloseSegment[]> {
  const segments = await db
    .selectFrom("close_segment")
    .selectAll()
    .where("close_id", "=", id)
    .orderBy("position")
    .execute();
  const flows = await db
    .selectFrom("capital_flow")
    .selectAll()
    .where("close_id", "=", id)
    .orderBy("position")
    .execute();
  const commentary = await db.selectFrom("commentary").selectAll().where("close_id", "=", id).execute();
  const ledger = await db
    .selectFrom("ledger")
    .selectAll()
    .where("close_id", "=", id)
    .orderBy("source_row")
    .execute();

  return segments.map(({ segment, presence, tolerance }) => {
    const own = (row: { segment: string }): boolean => row.segment === segment;
    return {
      name: segment,
      presence,
      tolerance: new Decimal(tolerance),
      capitalFlows: flows
        .filter(own)
        .map(({ label, date, amount, timing }) => ({ label, date, amount: new Decimal(amount), timing })),
      commentary: new Map(commentary.filter(own).map(({ step, text }) => [step, text])),
      ledger: ledger.filter(own).map(({ source_row, item, business, amount }) => ({
        row: source_row,
        segment,
        item,
        business,
        amount: new Decimal(amount),
      })),
    };
  });
}

/** A close and its two runs, without their policies and exits. */
export async function readClose(db: Db, id: number): Promise<StoredClose> {
  const row = await db.selectFrom("close").selectAll().where("id", "=", id).executeTakeFirstOrThrow();
  const sources = await db.selectFrom("close_source").selectAll().where("close_id", "=", id).execute();
  const { name, version, currency, options } = row;
  return {
    id,
    origin: { name, version, hash: row.content_hash, sources: sourcesFrom(sources) },
    close: { name, currency, options, segments: await readSegments(db, id) },
    opening: await readRun(db, row.opening_run_id),
    closing: await readRun(db, row.closing_run_id),
  };
}
