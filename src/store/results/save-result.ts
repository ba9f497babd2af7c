import type { Warning } from "../../core/checks.js";
import { contentHash } from "../../core/content-hash.js";
import { type Decimal, ZERO } from "../../core/money.js";
import type { Calculator } from "../../core/provenance.js";
import { keysOf, recordOf } from "../../core/records.js";
import { METHOD_VERSION, NODE_VERSION, VERSION } from "../../core/version.js";
import { figuresAsText } from "../../movement/figures.js";
import { GROUP_LINES, GROUP_PARTS, type GroupColumn, type GroupMovement } from "../../movement/group.js";
import { CONVERSION_ITEMS, type Lines, type Result, type SegmentMovement } from "../../movement/result.js";
import type { RollForward } from "../../movement/roll-forward.js";
import { LINES } from "../../movement/template.js";
import { logStored } from "../audit/audit-log.js";
import { insertAll } from "../bulk.js";
import type { StoredClose } from "../closes/read-close.js";
import { numbered } from "../rows.js";
import type { Db, GroupItem } from "../tables.js";
import { insertExhibits } from "./exhibits.js";
import { latestResult } from "./read-result.js";

interface SegmentKey {
  readonly result_id: number;
  readonly segment: string;
}

const lineRows = (lines: Lines) =>
  LINES.map((line, index) => ({ line, position: index + 1, ...figuresAsText(lines[line]) }));

async function insertRollForward(tx: Db, key: SegmentKey, rollForward: RollForward): Promise<void> {
  const { counts, exceptionCounts, exceptions } = rollForward;
  await insertAll(
    tx,
    "policy_count",
    keysOf(counts).map((item) => ({ ...key, item, count: counts[item].toFixed() })),
  );
  await insertAll(
    tx,
    "exception_count",
    keysOf(exceptionCounts).map((kind) => ({ ...key, kind, records: exceptionCounts[kind] })),
  );
  await insertAll(
    tx,
    "policy_exception",
    exceptions.map(({ policyId, kind, detail }, index) => ({
      ...key,
      position: index + 1,
      policy_id: policyId,
      kind,
      detail,
    })),
  );
}

async function insertViews(
  tx: Db,
  key: SegmentKey,
  { converted, breakdowns }: SegmentMovement,
): Promise<void> {
  if (converted) {
    await insertAll(
      tx,
      "converted_line",
      lineRows(converted.lines).map((row) => ({ ...key, ...row })),
    );
    await insertAll(
      tx,
      "conversion_item",
      CONVERSION_ITEMS.map((item) => ({ ...key, item, ...figuresAsText(converted[item]) })),
    );
  }
  const rows = breakdowns.flatMap(({ dimension, members, unallocated }) =>
    [...members, { name: null, lines: unallocated }].flatMap(({ name, lines }) =>
      lineRows(lines).map((row) => ({ ...key, ...row, dimension, member: name })),
    ),
  );
  await insertAll(
    tx,
    "breakdown_line",
    numbered(rows, (row) => row),
  );
}

async function insertEvidence(
  tx: Db,
  key: SegmentKey,
  { steps, exits, runOff }: SegmentMovement,
): Promise<void> {
  const drivers = steps.flatMap(({ id: step, drivers }) => {
    if (!drivers) return [];
    const parts = [
      ...drivers.policies.map(({ id, figures }) => ({ part: "policy" as const, policy_id: id, figures })),
      { part: "other_policies" as const, policy_id: null, figures: drivers.others },
      { part: "cash" as const, policy_id: null, figures: drivers.cash },
    ];
    return numbered(parts, ({ figures, ...part }) => ({ ...key, step, ...part, ...figuresAsText(figures) }));
  });
  await insertAll(tx, "step_driver", drivers);
  await insertAll(
    tx,
    "exit_experience",
    numbered(exits, ({ cause, expected, actual }) => ({
      ...key,
      cause,
      expected: expected.toFixed(),
      actual: actual.toFixed(),
    })),
  );
  await insertAll(
    tx,
    "run_off",
    runOff.map((earnings, index) => ({ ...key, year: index + 1, earnings: earnings.toFixed(2) })),
  );
}

async function insertGroup(tx: Db, result_id: number, group: GroupMovement): Promise<void> {
  const items: GroupItem[] = [...GROUP_LINES, "exchange_variance"];
  const amount = ({ lines, exchangeVariance }: GroupColumn, item: GroupItem): Decimal =>
    item === "exchange_variance" ? exchangeVariance : lines[item];
  await insertAll(
    tx,
    "group_line",
    numbered(items, (line) => ({
      result_id,
      line,
      ...recordOf(GROUP_PARTS, (part) => amount(group[part], line).toFixed(2)),
    })),
  );
  const rows = group.businesses.flatMap((business) =>
    items.map((line) => ({
      result_id,
      business: business.name,
      line,
      currency: business.currency,
      amount: amount({ lines: business.local, exchangeVariance: ZERO }, line).toFixed(2),
      converted: amount(business, line).toFixed(2),
    })),
  );
  await insertAll(
    tx,
    "non_covered_line",
    numbered(rows, (row) => row),
  );
}

async function insertSegment(
  tx: Db,
  result_id: number,
  position: number,
  movement: SegmentMovement,
): Promise<void> {
  const { name, currency, lines, steps, cash, rollForward } = movement;
  const key = { result_id, segment: name };
  await insertAll(tx, "result_segment", [
    { ...key, position, currency, opening_reserve: movement.openingReserve?.toFixed(2) },
  ]);
  await insertAll(
    tx,
    "line",
    lineRows(lines).map((row) => ({ ...key, ...row })),
  );
  await insertAll(
    tx,
    "step",
    steps.map(({ id, row: line, label, figures, reserveChange, commentary }, index) => ({
      ...key,
      step: id,
      position: index + 1,
      line,
      label,
      ...figuresAsText(figures),
      reserve_change: reserveChange?.toFixed(2),
      commentary: commentary ?? null,
    })),
  );
  await insertAll(
    tx,
    "shapley",
    steps.flatMap(({ id, shapley, shapleyRange: range }) =>
      shapley && range
        ? [
            {
              ...key,
              step: id,
              ...figuresAsText(shapley),
              min_mcev: range.min.toFixed(2),
              max_mcev: range.max.toFixed(2),
            },
          ]
        : [],
    ),
  );
  await insertAll(
    tx,
    "cash_experience",
    cash.map(({ item, expected, actual }, index) => ({
      ...key,
      item,
      position: index + 1,
      expected: expected.toFixed(2),
      actual: actual.toFixed(2),
    })),
  );
  if (rollForward) await insertRollForward(tx, key, rollForward);
  await insertViews(tx, key, movement);
  await insertEvidence(tx, key, movement);
}

/** Node's version is left out, so that the same figures have the same hash on any machine. Method 1 was not recorded. */
export function resultHash(
  close: string,
  { productVersion, methodVersion }: Omit<Calculator, "nodeVersion">,
  result: Result,
): string {
  return contentHash({
    close,
    productVersion,
    methodVersion: methodVersion === 1 ? undefined : methodVersion,
    result: {
      ...result,
      segments: result.segments.map((segment) => ({
        ...segment,
        steps: segment.steps.map(({ row, ...step }) => ({ ...step, line: row })),
      })),
    },
  });
}

/** Stores a result and returns its id, unless the close's latest result is already the same one. */
export async function saveResult(
  tx: Db,
  close: StoredClose,
  result: Result,
  reason: string | undefined,
  workersNodeVersions: Iterable<string> = [],
): Promise<number> {
  const hash = resultHash(
    close.origin.hash,
    { productVersion: VERSION, methodVersion: METHOD_VERSION },
    result,
  );
  const latest = await latestResult(tx, close.id);
  if (latest?.hash === hash) return latest.id;

  const { id: result_id } = await tx
    .insertInto("result")
    .values({
      close_id: close.id,
      status: result.status,
      reason: reason ?? null,
      content_hash: hash,
      product_version: VERSION,
      method_version: METHOD_VERSION,
      // Every release that took part, so that `verify` allows for rounding wherever another one did.
      node_version: [...new Set([NODE_VERSION, ...[...workersNodeVersions].sort()])].join(" and "),
    })
    .returning("id")
    .executeTakeFirstOrThrow();
  await insertAll(
    tx,
    "total_line",
    lineRows(result.total).map((row) => ({ result_id, ...row })),
  );
  for (const [index, segment] of result.segments.entries())
    await insertSegment(tx, result_id, index + 1, segment);
  if (result.group) await insertGroup(tx, result_id, result.group);
  await insertExhibits(tx, result_id, result.exhibits);

  const noteRow = <Note extends Warning>(note: Note, index: number) => ({
    ...note,
    result_id,
    position: index + 1,
    segment: note.segment ?? null,
  });
  await insertAll(tx, "check_outcome", result.checks.map(noteRow));
  await insertAll(tx, "warning", result.warnings.map(noteRow));
  await logStored(tx, "result", result_id);
  return result_id;
}
