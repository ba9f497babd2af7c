import type { Warning } from "../../core/checks.js";
import { Decimal } from "../../core/money.js";
import type { Origin } from "../../core/provenance.js";
import { groupBy, recordOf } from "../../core/records.js";
import { type BridgeRun, type Close, type CloseSegment, STATED_LINES } from "../../movement/close.js";
import { RATE_NAMES } from "../../movement/template.js";
import { projectionOf } from "../../valuation/run/projection.js";
import { type PartReader, partsOf } from "../rows.js";
import { type StoredRun, readRun } from "../runs/read-run.js";
import type { Db } from "../tables.js";
import { sourcesFrom, tablesFrom } from "../versions.js";
import { basisFrom } from "../format1/close.js";

export interface StoredClose {
  readonly id: number;
  readonly origin: Origin;
  readonly close: Close;
  readonly loadWarnings: readonly Warning[];
  /** Why this version replaces a signed version. */
  readonly reason: string | undefined;
  /** There are no runs where every segment is reported. */
  readonly runs?: Readonly<Record<"opening" | "closing", StoredRun>> | undefined;
}

const PRINTED = ["fs", "rc", "vif", "mcev"] as const;

async function readBridge(rowsOf: PartReader<"close">, segment: string): Promise<BridgeRun[]> {
  const points = groupBy(await rowsOf("bridge_projection", segment), ({ step }) => step);
  return (await rowsOf("bridge_run", segment)).map(({ step, line, label, adopt, net_worth_change }) => ({
    id: step,
    line,
    label,
    adopt,
    projection: points.has(step) ? projectionOf(points.get(step)!) : undefined,
    netWorthChange: new Decimal(net_worth_change),
  }));
}

async function readSegments(rowsOf: PartReader<"close">): Promise<CloseSegment[]> {
  const segments: CloseSegment[] = [];
  for (const { segment, kind, currency, presence, tolerance } of await rowsOf("close_segment")) {
    const ledger = (await rowsOf("ledger", segment)).sort((a, b) => a.source_row - b.source_row);
    const commentary = await rowsOf("commentary", segment);
    const amounts = commentary.flatMap(({ step, amount }) =>
      amount === null ? [] : [[step, new Decimal(amount)] as const],
    );
    // Every list is read for every kind, so that a row slipped into the wrong segment changes the close's hash.
    segments.push({
      name: segment,
      kind,
      currency,
      presence,
      tolerance: new Decimal(tolerance),
      capitalFlows: (await rowsOf("capital_flow", segment)).map(({ label, date, amount, timing }) => ({
        label,
        date,
        amount: new Decimal(amount),
        timing,
      })),
      commentary: new Map(commentary.map(({ step, text }) => [step, text])),
      explainedAmounts: amounts.length ? new Map(amounts) : undefined,
      ledger: ledger.map(({ source_row, item, business, amount, tags }) => ({
        row: source_row,
        segment,
        item,
        business,
        amount: new Decimal(amount),
        tags,
      })),
      blocks: (await rowsOf("block", segment)).map(({ block, label, event, assets }) => ({
        id: block,
        label,
        event,
        assets: new Decimal(assets),
      })),
      bridge: await readBridge(rowsOf, segment),
      rows: (await rowsOf("reported_row", segment)).map((row) => ({
        row: row.source_row,
        id: row.step,
        label: row.label,
        line: row.line,
        printed: recordOf(
          PRINTED.filter((column) => row[column]),
          (column) => new Decimal(row[column]!),
        ),
      })),
    });
  }
  return segments;
}

/** A close and its two runs, without their policies and exits. */
export async function readClose(db: Db, id: number): Promise<StoredClose> {
  const row = await db.selectFrom("close").selectAll().where("id", "=", id).executeTakeFirstOrThrow();
  const rowsOf = partsOf(db, "close", id);
  const { name, version, currency, options, opening_run_id: opening, closing_run_id: closing } = row;
  const rates = (await rowsOf("exchange_rate")).sort((a, b) => (a.currency < b.currency ? -1 : 1));
  const close: Close = {
    name,
    currency,
    period: { from: row.period_from, to: row.period_to },
    options,
    fx: new Map(
      rates.map((given) => [given.currency, recordOf(RATE_NAMES, (rate) => new Decimal(given[rate]))]),
    ),
    segments: await readSegments(rowsOf),
    basis: basisFrom(row.basis, row.basis_segments),
    nonCovered: (await rowsOf("non_covered")).map((given) => ({
      name: given.business,
      currency: given.currency,
      tolerance: new Decimal(given.tolerance),
      stated: recordOf(STATED_LINES, (line) => new Decimal(given[line])),
    })),
  };
  return {
    id,
    origin: {
      name,
      version,
      hash: row.content_hash,
      sources: sourcesFrom(await rowsOf("close_source")),
      ...tablesFrom(row.tables_read),
    },
    loadWarnings: row.load_warnings ?? [],
    close,
    reason: row.reason ?? undefined,
    runs:
      opening && closing
        ? { opening: await readRun(db, opening), closing: await readRun(db, closing) }
        : undefined,
  };
}
