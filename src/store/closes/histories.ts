// Each policy of a segment in both runs, with its exits and its block.
import { sql } from "kysely";
import { FLOAT_DIGITS } from "../../core/exact.js";
import { Decimal, sum } from "../../core/money.js";
import { byCodePoint } from "../../core/text.js";
import {
  type ExitCause,
  type History,
  type PolicyEntry,
  type PolicyExit,
  exactly,
} from "../../valuation/policies/policy-entry.js";
import { type PageCache, type Pages, linesOf, pagesOf } from "../runs/pages.js";
import { storedPolicies } from "../runs/policies.js";
import { Cohorts, type Layout, PolicyReader, policyPages } from "../runs/policy-reader.js";
import type { Db } from "../tables.js";
import { storedBlocks } from "./blocks.js";
import { storedExits } from "./exits.js";

export interface SegmentOfClose {
  readonly closeId: number;
  readonly openingId: number;
  readonly closingId: number;
  readonly segment: string;
}

/** Visits, in order of id, every policy that is in either run or has an exit. */
export type Histories = (visit: (history: History) => void) => Promise<void>;

interface Events {
  readonly id: string;
  readonly exits: PolicyExit[];
  block: string | undefined;
}

/** In order of id. These are few beside the policies, and are held whole. */
async function readEvents(db: Db, { closeId, segment }: SegmentOfClose): Promise<Events[]> {
  const events = new Map<string, Events>();
  const own = (id: string): Events =>
    events.get(id) ?? events.set(id, { id, exits: [], block: undefined }).get(id)!;
  const exits = sql`(select * from ${storedExits(closeId)} e where segment = ${segment})`;
  for await (const lines of linesOf(pagesOf(db, exits, "source_row", sql`policy_id, date, cause, count`))) {
    for (const [id, date, cause, text] of lines) {
      const count = text === undefined || text.length > FLOAT_DIGITS ? text : Number(text);
      own(id!).exits.push({ date: date!, cause: cause as ExitCause, count });
    }
  }
  for (const { exits } of events.values())
    exits.sort((a, b) => byCodePoint(a.date, b.date) || byCodePoint(a.cause, b.cause));

  const blocks = sql`(select * from ${storedBlocks(closeId)} b where segment = ${segment})`;
  for await (const lines of linesOf(pagesOf(db, blocks, "policy_id", sql`policy_id, block`)))
    for (const [id, block] of lines) own(id!).block = block!;
  return [...events.values()].sort((a, b) => byCodePoint(a.id, b.id));
}

function leaving(opening: PolicyEntry | undefined, exits: readonly PolicyExit[], by: ExitCause): number {
  if (!opening || !exits.length) return 0;
  const counts = exits
    .filter(({ cause }) => cause === by)
    .map(({ count }) => count ?? exactly(opening).count);
  return counts.length < 2 ? Number(counts[0] ?? 0) : sum(counts.map((one) => new Decimal(one))).toNumber();
}

const NO_EXITS: readonly PolicyExit[] = [];

function historyOf(id: string, events?: Events, opening?: PolicyEntry, closing?: PolicyEntry): History {
  const exits = events?.exits ?? NO_EXITS;
  const deaths = leaving(opening, exits, "death");
  return {
    id,
    opening,
    closing,
    exits,
    deaths,
    lapses: leaving(opening, exits, "lapse"),
    block: events?.block,
  };
}

/** Pairs the policies of two runs, until either needs its next page. */
function pair(
  opening: PolicyReader,
  closing: PolicyReader,
  visit: (id: string, opening?: PolicyEntry, closing?: PolicyEntry) => void,
): void {
  for (;;) {
    const o = opening.policy;
    const c = closing.policy;
    if ((!o && !c) || (!o && !opening.isFinished) || (!c && !closing.isFinished)) return;
    const order = !c ? -1 : !o ? 1 : o.id === c.id ? 0 : byCodePoint(o.id, c.id);
    visit((order > 0 ? c : o)!.id, order <= 0 ? o : undefined, order >= 0 ? c : undefined);
    if (order <= 0) opening.advance();
    if (order >= 0) closing.advance();
  }
}

/** Stored rows never change, so the queries need no common snapshot, and a server runs them side by side. */
export function historiesOf(db: Db, where: SegmentOfClose, layout: Layout, cache: PageCache): Histories {
  const pagesIn = (runId: number): (() => Pages) =>
    cache.keeping(() => policyPages(db, storedPolicies(runId, where.segment), layout));
  const [openingPages, closingPages] = [pagesIn(where.openingId), pagesIn(where.closingId)];
  const cohorts = new Cohorts(layout.accountProducts);
  let known: Events[] | undefined;

  return async (visit) => {
    const events = (known ??= await readEvents(db, where));
    let next = 0;
    const [opening, closing] = [
      new PolicyReader(openingPages(), layout, cohorts),
      new PolicyReader(closingPages(), layout, cohorts),
    ];
    const visitPair = (id: string, o?: PolicyEntry, c?: PolicyEntry): void => {
      for (; next < events.length; next++) {
        const order = byCodePoint(events[next]!.id, id);
        if (order > 0) break;
        if (order === 0) return visit(historyOf(id, events[next++], o, c));
        visit(historyOf(events[next]!.id, events[next]));
      }
      visit(historyOf(id, undefined, o, c));
    };
    while (!opening.isFinished || !closing.isFinished) {
      await Promise.all([opening.nextPage(), closing.nextPage()]);
      pair(opening, closing, visitPair);
    }
    for (const own of events.slice(next)) visit(historyOf(own.id, own));
  };
}
