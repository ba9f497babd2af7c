import { sql } from "kysely";
import type { IsoDate } from "../../core/calendar.js";
import type { Db } from "../tables.js";
import type { StoredVersion } from "../versions.js";

export interface LatestClose extends StoredVersion {
  readonly to: IsoDate;
  /** Null until it has been closed. */
  readonly resultId: number | null;
}

/** The latest version of every close, in order of closing date and then with the longest first. */
export async function latestCloses(db: Db): Promise<LatestClose[]> {
  const { rows } = await sql<LatestClose>`
    select c.id, c.name, c.version, c.content_hash as hash, c.period_to as "to", l.result_id as "resultId"
    from mcev.latest_close l join mcev.close c on c.id = l.close_id
    order by c.period_to, c.period_from, c.name collate "C"`.execute(db);
  return rows;
}

export interface SupersededRun {
  readonly closeId: number;
  readonly side: "opening" | "closing";
  readonly name: string;
  readonly date: IsoDate;
  readonly used: number;
  readonly latest: number;
  readonly latestHash: string;
}

/** A later version at another date is a name used again, and no correction. */
export async function supersededRuns(db: Db): Promise<SupersededRun[]> {
  const { rows } = await sql<SupersededRun>`
    select c.close_id as "closeId", ends.side, used.name, used.date, used.version as used, later.version as latest,
      later.content_hash as "latestHash"
    from mcev.latest_close c
    cross join lateral (values ('opening', c.opening_run_id), ('closing', c.closing_run_id)) ends (side, run_id)
    join mcev.run used on used.id = ends.run_id
    cross join lateral (select * from mcev.run where (name, date) = (used.name, used.date) order by version desc limit 1) later
    where later.content_hash <> used.content_hash
    order by used.date, c.close_id`.execute(db);
  return rows;
}

export async function acceptBreak(
  tx: Db,
  closeId: number,
  description: string,
  reason: string,
): Promise<void> {
  await sql`select mcev.accept_break(${closeId}, ${description}, ${reason})`.execute(tx);
}
