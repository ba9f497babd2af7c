import { type Selectable, sql } from "kysely";
import { COLUMNS, type Column, type Figures } from "../model/figures.js";
import { Decimal } from "../model/money.js";
import { entry, keysOf, recordOf } from "../model/records.js";
import type { Lines, Result, SegmentMovement, Warning } from "../model/result.js";
import { COUNT_WORDING, EXCEPTION_WORDING, type RollForward } from "../model/roll-forward.js";
import { LINES, type LineId } from "../model/template.js";
import type { Db, Tables } from "./tables.js";

export interface StoredResult {
  readonly hash: string;
  readonly productVersion: string;
  readonly result: Result;
}

type Part = {
  [Table in keyof Tables]: Tables[Table] extends { result_id: number } ? Table : never;
}[keyof Tables];

/** A result's rows in one table, or one segment's among them, in order where they have one. */
async function rowsOf<Table extends Part>(
  db: Db,
  table: Table,
  id: number,
  segment?: string,
): Promise<Selectable<Tables[Table]>[]> {
  const { rows } = await sql<Selectable<Tables[Table]> & { position?: number }>`
    select * from ${sql.id("mcev", table)}
    where result_id = ${id} ${segment === undefined ? sql`` : sql`and segment = ${segment}`}`.execute(db);
  return rows.sort((a, b) => (a.position ?? 0) - (b.position ?? 0));
}

const figuresFrom = (row: Record<Column, string>): Figures =>
  recordOf(COLUMNS, (column) => new Decimal(row[column]));

function linesFrom(rows: readonly (Record<Column, string> & { line: LineId })[]): Lines {
  const byLine = new Map(rows.map((row) => [row.line, row]));
  return recordOf(LINES, (line) => figuresFrom(entry(byLine, line)));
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

async function readRollForward(db: Db, id: number, segment: string): Promise<RollForward | undefined> {
  const counts = new Map((await rowsOf(db, "policy_count", id, segment)).map((row) => [row.item, row.count]));
  if (counts.size === 0) return undefined;
  const kinds = new Map(
    (await rowsOf(db, "exception_count", id, segment)).map((row) => [row.kind, row.records]),
  );
  const exceptions = await rowsOf(db, "policy_exception", id, segment);
  return {
    counts: recordOf(keysOf(COUNT_WORDING), (item) => new Decimal(entry(counts, item))),
    exceptionCounts: recordOf(keysOf(EXCEPTION_WORDING), (kind) => entry(kinds, kind)),
    exceptions: exceptions.map(({ policy_id, kind, detail }) => ({ policyId: policy_id, kind, detail })),
  };
}

async function readSegment(db: Db, id: number, name: string, currency: string): Promise<SegmentMovement> {
  const shapley = new Map((await rowsOf(db, "shapley", id, name)).map((row) => [row.step, figuresFrom(row)]));
  const steps = (await rowsOf(db, "step", id, name)).map((row) => ({
    id: row.step,
    line: row.line,
    label: row.label,
    figures: figuresFrom(row),
    reserveChange: new Decimal(row.reserve_change),
    commentary: row.commentary ?? undefined,
    shapley: shapley.get(row.step),
  }));
  const cash = (await rowsOf(db, "cash_experience", id, name)).map(({ item, expected, actual }) => ({
    item,
    expected: new Decimal(expected),
    actual: new Decimal(actual),
  }));
  const lines = linesFrom(await rowsOf(db, "line", id, name));
  return { name, currency, lines, steps, cash, rollForward: await readRollForward(db, id, name) };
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
  const segments: SegmentMovement[] = [];
  for (const { segment, currency } of await rowsOf(db, "result_segment", id)) {
    segments.push(await readSegment(db, id, segment, currency));
  }
  const result = {
    status: row.status,
    total: linesFrom(await rowsOf(db, "total_line", id)),
    segments,
    checks: (await rowsOf(db, "check_outcome", id)).map((check) => ({
      ...noteFrom(check),
      passed: check.passed,
    })),
    warnings: (await rowsOf(db, "warning", id)).map(noteFrom),
  };
  return { hash: row.content_hash, productVersion: row.product_version, result };
}
