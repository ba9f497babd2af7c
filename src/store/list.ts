import { sql } from "kysely";
import type { Status } from "../model/result.js";
import type { Db } from "./tables.js";

interface Listed {
  readonly name: string;
  readonly version: number;
  readonly hash: string;
  /** ISO 8601, in UTC. */
  readonly stored_at: string;
}

export interface ListedRun extends Listed {
  readonly date: string;
  readonly segments: number;
  readonly policy_records: number;
}

export interface ListedClose extends Listed {
  readonly currency: string;
  readonly from: string;
  readonly to: string;
  /** NAME@N of each run, or null where every segment is reported. */
  readonly opening: string | null;
  readonly closing: string | null;
  /** `loaded` until it has been closed. */
  readonly status: Status | "loaded";
  readonly closing_mcev: string | null;
}

export interface Listing {
  readonly runs: readonly ListedRun[];
  readonly closes: readonly ListedClose[];
}

const LISTED = sql`listed.name, listed.version, listed.content_hash as hash,
  to_char(listed.stored_at at time zone 'UTC', 'YYYY-MM-DD"T"HH24:MI:SS"Z"') as stored_at`;

/** Every version of every run and close, in order of date. */
export async function listStored(db: Db): Promise<Listing> {
  const runs = await sql<ListedRun>`
    select ${LISTED}, listed.date, count(*)::integer as segments, sum(s.policy_records)::integer as policy_records
    from mcev.run listed join mcev.segment s on s.run_id = listed.id
    group by listed.id
    order by listed.date, listed.name collate "C", listed.version`.execute(db);
  const closes = await sql<ListedClose>`
    select ${LISTED}, listed.currency, listed.period_from as "from", listed.period_to as "to",
      o.name || '@' || o.version as opening, c.name || '@' || c.version as closing,
      coalesce(r.status, 'loaded') as status, t.mcev::text as closing_mcev
    from mcev.close listed
    left join mcev.run o on o.id = listed.opening_run_id
    left join mcev.run c on c.id = listed.closing_run_id
    left join mcev.result r on r.id = (select max(id) from mcev.result where close_id = listed.id)
    left join mcev.total_line t on t.result_id = r.id and t.line = 'closing'
    order by listed.period_to, listed.name collate "C", listed.version`.execute(db);
  return { runs: runs.rows, closes: closes.rows };
}
