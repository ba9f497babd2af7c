import { type RawBuilder, sql } from "kysely";
import { Decimal } from "../model/money.js";
import { keysOf, recordOf } from "../model/records.js";
import {
  COUNT_WORDING,
  type CountItem,
  EXCEPTION_WORDING,
  type ExceptionKind,
  type PolicyException,
  type RollForward,
} from "../model/roll-forward.js";
import { COUNT_SLACK, type ExitRows, exitsByPolicy } from "./exits.js";
import { type PolicyRows, termMonths } from "./policies.js";
import type { Db } from "./tables.js";

/** A truncated extract makes an exception of every missing policy. All are counted, and this many listed. */
const MOST_LISTED = 5000;

export interface SegmentRows {
  readonly segment: string;
  readonly wholeOpening: PolicyRows;
  readonly wholeClosing: PolicyRows;
  /** Without the blocks that were bought or sold. */
  readonly opening: PolicyRows;
  readonly closing: PolicyRows;
  readonly exits: ExitRows;
  readonly months: number;
  /** The products whose benefit moves of itself, with roll-ups, ratchets and withdrawals. */
  readonly rolling: readonly string[];
}

const shown = (number: string): RawBuilder<unknown> => sql.raw(`trim_scale(round(${number}, 6))::text`);

/** "benefit 100000 to 120000; sex M to F", or nothing where the policy is as it was. */
function alterations({ months, rolling }: SegmentRows): RawBuilder<unknown> {
  const change = (column: string, text: (alias: string) => string): RawBuilder<unknown> =>
    sql.raw(`case when o.${column} is distinct from c.${column}
      then '${column} ' || ${text("o")} || ' to ' || ${text("c")} end`);
  const amount = (column: string): RawBuilder<unknown> =>
    change(column, (alias) => `trim_scale(${alias}.${column})::text`);
  const changes = [
    ...["product", "sex", "issue_age", "term_years"].map((column) =>
      change(column, (alias) => `coalesce(${alias}.${column}::text, 'blank')`),
    ),
    sql`case when o.product <> all(${rolling}::text[]) then ${amount("benefit")} end`,
    amount("annual_premium"),
    sql`case when o.duration_months + ${months} <> c.duration_months
      then 'months run ' || (o.duration_months + ${months})::text || ' expected, ' || c.duration_months::text || ' found' end`,
  ];
  return sql`concat_ws('; ', ${sql.join(changes)})`;
}

/** Each policy of either run, beside its exits. Those that simply stayed in force are left out. */
function movedPolicies(rows: SegmentRows): RawBuilder<unknown> {
  const { segment, opening, closing, exits, months } = rows;
  return sql`
    select policy_id, o.count as opening, c.count as closing,
      coalesce(x.deaths, 0) as deaths, coalesce(x.lapses, 0) as lapses, coalesce(x.maturities, 0) as maturities,
      o.count - coalesce(x.deaths + x.lapses, 0) as remaining, ${COUNT_SLACK} as slack,
      o.duration_months + ${months} >= ${termMonths("o")} as ended,
      c.duration_months as duration, coalesce(c.duration_months > ${months}, false) as carried,
      greatest(o.count * o.benefit, c.count * c.benefit) as size, coalesce(o.product, c.product) as product,
      coalesce(o.benefit, c.benefit) as benefit,
      case when o.count is not null and c.count is not null then ${alterations(rows)} end as alterations
    from ${opening} o
    left join ${exitsByPolicy(exits, segment, opening)} x using (policy_id)
    full join ${closing} c using (policy_id)
    where x.deaths is not null or c.duration_months >= ${termMonths("c")}
      or (o.count, o.product, o.sex, o.issue_age, o.term_years, o.benefit, o.annual_premium, o.duration_months + ${months})
        is distinct from (c.count, c.product, c.sex, c.issue_age, c.term_years, c.benefit, c.annual_premium, c.duration_months)`;
}

/** The two ends are counted from the runs themselves, and the items between from the policies that moved. */
function counts({
  wholeOpening,
  wholeClosing,
  opening,
  closing,
}: SegmentRows): Record<CountItem, RawBuilder<unknown>> {
  const total = (policies: PolicyRows): RawBuilder<unknown> =>
    sql`select coalesce(sum(count), 0) from ${policies} p`;
  const change = (from: PolicyRows, to: PolicyRows): RawBuilder<unknown> =>
    from === to ? sql`0` : sql`(${total(to)}) - (${total(from)})`;
  return {
    opening: total(wholeOpening),
    divested: change(wholeOpening, opening),
    new_business: sql`select sum(closing) from moved where not carried`,
    deaths: sql`select -sum(deaths) from moved`,
    lapses: sql`select -sum(lapses) from moved`,
    expiries: sql`select -sum(remaining) from moved where ended`,
    past_term: sql`select sum(closing) from moved where ended and carried`,
    vanished: sql`select -sum(remaining) from moved where not ended and not carried`,
    appeared: sql`select sum(closing) from moved where opening is null and carried`,
    recounted: sql`select sum(closing - remaining) from moved where not ended and carried`,
    acquired: change(closing, wholeClosing),
    closing: total(wholeClosing),
  };
}

function exceptions({ segment, opening, closing, exits }: SegmentRows): RawBuilder<unknown> {
  const about = sql`product || ', benefit ' || ${shown("benefit")} || ': '`;
  return sql`
    select policy_id, kind, size,
      case kind
        when 'altered' then alterations || case when not ended and abs(closing - remaining) > slack
          then '; count ' || ${shown("remaining")} || ' expected, ' || ${shown("closing")} || ' found' else '' end
        when 'appeared' then ${about} || 'count ' || ${shown("closing")} || ', in force for ' || duration::text || ' months'
        else ${about} || 'count ' || ${shown("remaining")} || ' expected, ' || ${shown("coalesce(closing, 0)")} || ' found'
      end as detail
    from (
      select *,
        case
          when opening is null then case when carried then 'appeared' end
          when alterations <> '' then 'altered'
          when ended then null
          when maturities > 0 then 'early_maturity'
          when abs(coalesce(closing, 0) - remaining) <= slack then null
          when closing is null then 'vanished'
          else 'recounted'
        end as kind
      from moved
    ) judged
    where kind is not null
    union all
    select policy_id, 'unknown_exit', 0,
      string_agg(cause || ' on ' || date::text, '; ' order by date, cause)
    from ${exits} e
    where segment = ${segment}
      and not exists (select from ${opening} o where o.policy_id = e.policy_id)
      and not exists (select from ${closing} c where c.policy_id = e.policy_id)
    group by policy_id`;
}

/** Matches the two runs and the exits policy by policy, in one pass in the database. */
export async function readRollForward(db: Db, rows: SegmentRows): Promise<RollForward> {
  const queries = counts(rows);
  const items = keysOf(COUNT_WORDING);
  const { rows: found } = await sql<
    Record<CountItem, string | null> & {
      kinds: Partial<Record<ExceptionKind, number>> | null;
      listed: PolicyException[] | null;
    }
  >`
    with moved as materialized (${movedPolicies(rows)}), exceptions as materialized (${exceptions(rows)})
    select ${sql.join(items.map((item) => sql`(${queries[item]}) as ${sql.id(item)}`))},
      (select json_object_agg(kind, records)
        from (select kind, count(*) as records from exceptions group by kind) kinds) as kinds,
      (select json_agg(json_build_object('policyId', policy_id, 'kind', kind, 'detail', detail) order by size desc, policy_id)
        from (select * from exceptions order by size desc, policy_id limit ${MOST_LISTED}) largest) as listed`.execute(
    db,
  );
  const row = found[0]!;
  return {
    counts: recordOf(items, (item) => new Decimal(row[item] ?? 0)),
    exceptionCounts: recordOf(keysOf(EXCEPTION_WORDING), (kind) => row.kinds?.[kind] ?? 0),
    exceptions: row.listed ?? [],
  };
}
