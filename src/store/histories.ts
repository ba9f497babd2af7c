// Each policy of a segment in both runs, with its exits and its block.
import { type RawBuilder, sql } from "kysely";
import type { ExitCause } from "../model/close.js";
import type { Balances } from "../model/product.js";
import type { Sex, Tags } from "../model/run.js";
import type { History, PolicyRecord } from "../movement/trace/history.js";
import { storedBlocks } from "./blocks.js";
import { cursorRows } from "./cursor.js";
import { exitsByPolicy, storedExits } from "./exits.js";
import { type PolicyRows, storedPolicies, termMonths } from "./policies.js";
import type { Db } from "./tables.js";

export interface SegmentOfClose {
  readonly closeId: number;
  readonly openingId: number;
  readonly closingId: number;
  readonly segment: string;
  readonly months: number;
}

const FIELDS = 9;
const UNCHANGED = "=";

const fields = (alias: string, monthsOn: number = 0): RawBuilder<unknown> =>
  sql`${sql.raw(`${alias}.product, ${alias}.sex, ${alias}.issue_age`)}, ${termMonths(alias)}, ${sql.raw(`${alias}.duration_months + ${monthsOn}, ${alias}.count, ${alias}.benefit, ${alias}.annual_premium, ${alias}.single_premium`)}`;

function recordAt(cells: readonly string[], at: number): PolicyRecord | undefined {
  if (!cells[at]) return undefined;
  const premium = Number(cells[at + 7]);
  return {
    product: cells[at],
    sex: cells[at + 1] as Sex,
    issueAge: Number(cells[at + 2]),
    termMonths: Number(cells[at + 3]),
    paysPremium: premium > 0,
    duration: Number(cells[at + 4]),
    count: Number(cells[at + 5]),
    benefit: Number(cells[at + 6]),
    premium,
    single: Number(cells[at + 8]),
  };
}

function historyOf(line: string, months: number): History {
  const cells = line.split("\t");
  const opening = recordAt(cells, 4);
  const next = opening ? 4 + FIELDS : 5;
  const isUnchanged = cells.length === next + 1 && cells[next] === UNCHANGED;
  const closing = isUnchanged ? { ...opening!, duration: opening!.duration + months } : recordAt(cells, next);
  return {
    id: cells[0]!,
    block: cells[1] || undefined,
    deaths: Number(cells[2]),
    lapses: Number(cells[3]),
    opening,
    closing,
  };
}

/** In no order, and within a transaction. A row comes as one text, since parsing columns is most of the cost. */
export async function* streamHistories(
  tx: Db,
  { closeId, openingId, closingId, segment, months }: SegmentOfClose,
  only?: string,
): AsyncGenerator<History[]> {
  const chosen = (rows: PolicyRows): PolicyRows =>
    only === undefined ? rows : sql`(select * from ${rows} p where policy_id = ${only})`;
  const [opening, closing] = [
    chosen(storedPolicies(openingId, segment)),
    chosen(storedPolicies(closingId, segment)),
  ];
  const query = sql<{ line: string }>`
    select concat_ws(chr(9), policy_id, coalesce(b.block, ''), coalesce(x.deaths, 0), coalesce(x.lapses, 0),
      concat_ws(chr(9), ${fields("o")}),
      case when (${fields("o", months)}) = (${fields("c")}) then ${UNCHANGED} else concat_ws(chr(9), ${fields("c")}) end) as line
    from ${opening} o
    left join ${exitsByPolicy(storedExits(closeId), segment, opening)} x using (policy_id)
    full join ${closing} c using (policy_id)
    left join (select policy_id, block from ${storedBlocks(closeId)} b where segment = ${segment}) b using (policy_id)`;
  // A cursor is otherwise planned to give its first rows quickly, not all of them.
  await sql`set local cursor_tuple_fraction = 1`.execute(tx);
  for await (const rows of cursorRows(tx, query)) yield rows.map(({ line }) => historyOf(line, months));
}

/** A policy's stored row, with the file and the row that it came from. */
export interface StoredRecord {
  readonly product: string;
  readonly sex: Sex;
  readonly issue_date: string | null;
  readonly duration_months: number;
  readonly issue_age: number;
  readonly term_years: number | null;
  readonly count: string;
  readonly benefit: string;
  readonly annual_premium: string;
  readonly single_premium: string;
  readonly account_value: string;
  readonly balances: Balances | null;
  readonly tags: Tags | null;
  readonly file: string;
  readonly row: number;
}

export async function readRecord(
  db: Db,
  runId: number,
  segment: string,
  policyId: string,
): Promise<StoredRecord | null> {
  const { rows } = await sql<StoredRecord>`
    select product, sex, issue_date, duration_months, issue_age, term_years, count, benefit, annual_premium, single_premium,
      account_value, balances, tags, s.policy_files[source_file] as file, source_row as row
    from ${storedPolicies(runId, segment)} p join mcev.segment s using (run_id, segment)
    where policy_id = ${policyId}`.execute(db);
  return rows[0] ?? null;
}

export interface StoredExit {
  readonly date: string;
  readonly cause: ExitCause;
  /** Null is the whole record. */
  readonly count: string | null;
  readonly row: number;
}

export async function readExits(
  db: Db,
  closeId: number,
  segment: string,
  policyId: string,
): Promise<StoredExit[]> {
  const { rows } = await sql<StoredExit>`
    select date, cause, count, source_row as row from ${storedExits(closeId)} e
    where segment = ${segment} and policy_id = ${policyId} order by date, source_row`.execute(db);
  return rows;
}
