import type { Selectable } from "kysely";
import type { Warning } from "../../core/checks.js";
import { Decimal } from "../../core/money.js";
import type { Calculator } from "../../core/provenance.js";
import { entry, groupBy, keysOf, recordOf } from "../../core/records.js";
import type { Column, Figures, FullFigures } from "../../movement/figures.js";
import { GROUP_LINES, GROUP_PARTS, type GroupColumn, type GroupMovement } from "../../movement/group.js";
import {
  type Breakdown,
  CONVERSION_ITEMS,
  type Conversion,
  type Drivers,
  type Lines,
  type Result,
  type SegmentMovement,
} from "../../movement/result.js";
import { COUNT_WORDING, EXCEPTION_WORDING, type RollForward } from "../../movement/roll-forward.js";
import { LINES, type LineId } from "../../movement/template.js";
import { type PartReader, figuresFrom, partsOf } from "../rows.js";
import type { Db, GroupItem, Tables } from "../tables.js";
import { readExhibits } from "./exhibits.js";

export interface StoredResult {
  readonly hash: string;
  readonly calculator: Calculator;
  readonly reason: string | undefined;
  readonly result: Result;
}

type Reader = PartReader<"result">;

function linesFrom<Shape extends Figures = Figures>(
  rows: readonly (Record<Column, string | null> & { line: LineId })[],
): Lines<Shape> {
  const byLine = new Map(rows.map((row) => [row.line, row]));
  return recordOf(LINES, (line) => figuresFrom(entry(byLine, line)) as Shape);
}

function noteFrom({
  id,
  segment,
  message,
}: {
  id: string;
  segment: string | null;
  message: string;
}): Warning {
  return { id, ...(segment !== null && { segment }), message };
}

async function readRollForward(rowsOf: Reader, segment: string): Promise<RollForward | undefined> {
  const counts = new Map((await rowsOf("policy_count", segment)).map((row) => [row.item, row.count]));
  if (counts.size === 0) return undefined;
  const kinds = new Map((await rowsOf("exception_count", segment)).map((row) => [row.kind, row.records]));
  const exceptions = await rowsOf("policy_exception", segment);
  return {
    counts: recordOf(keysOf(COUNT_WORDING), (item) => new Decimal(entry(counts, item))),
    exceptionCounts: recordOf(keysOf(EXCEPTION_WORDING), (kind) => entry(kinds, kind)),
    exceptions: exceptions.map(({ policy_id, kind, detail }) => ({ policyId: policy_id, kind, detail })),
  };
}

async function readBreakdowns(rowsOf: Reader, segment: string): Promise<Breakdown[]> {
  return [...groupBy(await rowsOf("breakdown_line", segment), (row) => row.dimension)].map(
    ([dimension, rows]) => {
      const byMember = groupBy(rows, (row) => row.member);
      const members = [...byMember].flatMap(([name, own]) =>
        name === null ? [] : [{ name, lines: linesFrom<FullFigures>(own) }],
      );
      return { dimension, members, unallocated: linesFrom<FullFigures>(entry(byMember, null)) };
    },
  );
}

async function readConversion(rowsOf: Reader, segment: string): Promise<Conversion | undefined> {
  const items = new Map(
    (await rowsOf("conversion_item", segment)).map((row) => [row.item, figuresFrom(row)]),
  );
  if (items.size === 0) return undefined;
  return {
    lines: linesFrom(await rowsOf("converted_line", segment)),
    ...recordOf(CONVERSION_ITEMS, (item) => entry(items, item)),
  };
}

function groupColumn<Key extends string>(
  rows: readonly ({ line: GroupItem } & Record<Key, string>)[],
  column: Key,
): GroupColumn {
  const amounts = new Map(rows.map((row) => [row.line, new Decimal(row[column])]));
  return {
    lines: recordOf(GROUP_LINES, (line) => entry(amounts, line)),
    exchangeVariance: entry(amounts, "exchange_variance"),
  };
}

async function readGroup(rowsOf: Reader): Promise<GroupMovement | undefined> {
  const lines = await rowsOf("group_line");
  if (!lines.length) return undefined;
  const businesses = [...groupBy(await rowsOf("non_covered_line"), (row) => row.business)].map(
    ([name, rows]) => ({
      name,
      currency: rows[0]!.currency,
      local: groupColumn(rows, "amount").lines,
      ...groupColumn(rows, "converted"),
    }),
  );
  return { ...recordOf(GROUP_PARTS, (part) => groupColumn(lines, part)), businesses };
}

async function readDrivers(rowsOf: Reader, segment: string): Promise<Map<string, Drivers>> {
  const steps = [...groupBy(await rowsOf("step_driver", segment), (row) => row.step)].map(
    ([step, rows]): [string, Drivers] => {
      const parts = groupBy(rows, (row) => row.part);
      const policies = (parts.get("policy") ?? []).map((row) => ({
        id: row.policy_id!,
        figures: figuresFrom(row),
      }));
      return [
        step,
        {
          policies,
          others: figuresFrom(entry(parts, "other_policies")[0]!),
          cash: figuresFrom(entry(parts, "cash")[0]!),
        },
      ];
    },
  );
  return new Map(steps);
}

async function readSegment(
  rowsOf: Reader,
  { segment: name, currency, opening_reserve }: Selectable<Tables["result_segment"]>,
): Promise<SegmentMovement> {
  const shapley = new Map(
    (await rowsOf("shapley", name)).map((row) => [
      row.step,
      {
        shapley: figuresFrom(row),
        shapleyRange: { min: new Decimal(row.min_mcev), max: new Decimal(row.max_mcev) },
      },
    ]),
  );
  const drivers = await readDrivers(rowsOf, name);
  const steps = (await rowsOf("step", name)).map((row) => ({
    id: row.step,
    row: row.line,
    label: row.label,
    figures: figuresFrom(row),
    reserveChange: row.reserve_change === null ? undefined : new Decimal(row.reserve_change),
    commentary: row.commentary ?? undefined,
    ...shapley.get(row.step),
    drivers: drivers.get(row.step),
  }));
  const cash = (await rowsOf("cash_experience", name)).map(({ item, expected, actual }) => ({
    item,
    expected: new Decimal(expected),
    actual: new Decimal(actual),
  }));
  const lines = linesFrom(await rowsOf("line", name));
  return {
    name,
    currency,
    lines,
    steps,
    openingReserve: opening_reserve === null ? undefined : new Decimal(opening_reserve),
    cash,
    exits: (await rowsOf("exit_experience", name)).map(({ cause, expected, actual }) => ({
      cause,
      expected: new Decimal(expected),
      actual: new Decimal(actual),
    })),
    runOff: (await rowsOf("run_off", name))
      .sort((a, b) => a.year - b.year)
      .map(({ earnings }) => new Decimal(earnings)),
    rollForward: await readRollForward(rowsOf, name),
    breakdowns: await readBreakdowns(rowsOf, name),
    converted: await readConversion(rowsOf, name),
  };
}

/** A close has a second result only where another version of the product has closed it again. */
export function latestResult(db: Db, closeId: number): Promise<{ id: number; hash: string } | undefined> {
  return db
    .selectFrom("result")
    .select(["id", "content_hash as hash"])
    .where("close_id", "=", closeId)
    .orderBy("id", "desc")
    .limit(1)
    .executeTakeFirst();
}

export async function readResult(db: Db, id: number): Promise<StoredResult> {
  const row = await db.selectFrom("result").selectAll().where("id", "=", id).executeTakeFirstOrThrow();
  const rowsOf = partsOf(db, "result", id);
  const segments: SegmentMovement[] = [];
  for (const segment of await rowsOf("result_segment")) {
    segments.push(await readSegment(rowsOf, segment));
  }
  const result = {
    status: row.status,
    total: linesFrom(await rowsOf("total_line")),
    segments,
    group: await readGroup(rowsOf),
    exhibits: await readExhibits(rowsOf),
    checks: (await rowsOf("check_outcome")).map((check) => ({
      ...noteFrom(check),
      passed: check.passed,
    })),
    warnings: (await rowsOf("warning")).map(noteFrom),
  };
  return {
    hash: row.content_hash,
    calculator: {
      productVersion: row.product_version,
      methodVersion: row.method_version ?? 1,
      nodeVersion: row.node_version ?? undefined,
    },
    reason: row.reason ?? undefined,
    result,
  };
}
