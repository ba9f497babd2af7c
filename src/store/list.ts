import { sql } from "kysely";
import type { Status } from "../core/checks.js";
import { type Supersession, parseReference } from "../core/provenance.js";
import { readVersionHistory } from "./audit/supersession.js";
import type { Db } from "./tables.js";

interface Listed {
  readonly name: string;
  readonly version: number;
  readonly hash: string;
  /** The time in ISO 8601, in UTC. */
  readonly stored_at: string;
}

export interface ListedRun extends Listed, Pick<Supersession, "superseded_by"> {
  readonly date: string;
  readonly segments: number;
  readonly policy_records: number;
}

export interface ListedClose extends Listed, Supersession {
  readonly currency: string;
  readonly from: string;
  readonly to: string;
  /** NAME@N of each run, or null where every segment is reported. */
  readonly opening: string | null;
  readonly closing: string | null;
  /** The status is `loaded` until the close has a result. */
  readonly status: Status | "loaded";
  readonly closing_mcev: string | null;
}

export interface Listing {
  readonly runs: readonly ListedRun[];
  readonly closes: readonly ListedClose[];
}

const LISTED = sql`listed.name, listed.version, listed.content_hash as hash,
  to_char(listed.stored_at at time zone 'UTC', 'YYYY-MM-DD"T"HH24:MI:SS"Z"') as stored_at`;

function runNamed(reference: string | null): { name: string; version: number } | undefined {
  if (reference === null) return undefined;
  const { name, version } = parseReference(reference);
  return { name, version: version! };
}

/** Every version of every run and close, in order of date. */
export async function listStored(db: Db): Promise<Listing> {
  const runs = await sql<Omit<ListedRun, keyof Supersession>>`
    select ${LISTED}, listed.date, count(*)::integer as segments, sum(s.policy_records)::integer as policy_records
    from mcev.run listed join mcev.segment s on s.run_id = listed.id
    group by listed.id
    order by listed.date, listed.name collate "C", listed.version`.execute(db);
  const closes = await sql<Omit<ListedClose, keyof Supersession>>`
    select ${LISTED}, listed.currency, listed.period_from as "from", listed.period_to as "to",
      o.name || '@' || o.version as opening, c.name || '@' || c.version as closing,
      coalesce(r.status, 'loaded') as status, t.mcev::text as closing_mcev
    from mcev.close listed
    left join mcev.run o on o.id = listed.opening_run_id
    left join mcev.run c on c.id = listed.closing_run_id
    left join mcev.result r on r.id = (select max(id) from mcev.result where close_id = listed.id)
    left join mcev.total_line t on t.result_id = r.id and t.line = 'closing'
    order by listed.period_to, listed.name collate "C", listed.version`.execute(db);
  const history = await readVersionHistory(db);
  return {
    runs: runs.rows.map((run) => ({ ...run, superseded_by: history.ofRun(run).superseded_by })),
    closes: closes.rows.map((close) => ({
      ...close,
      ...history.ofClose(close, { opening: runNamed(close.opening), closing: runNamed(close.closing) }),
    })),
  };
}
