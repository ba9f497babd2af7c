import { type Kysely, sql } from "kysely";

// Null in a row stored earlier, which leaves its seal as it was. A null format is 1, and a null basis is MCEV.
const CHANGES = [
  `alter table mcev.result add column format integer check (format > 1)`,
  `alter table mcev.close add column basis text, add column basis_segments jsonb`,
  // The product knows its types, so that a new one needs no migration.
  `alter table mcev.product drop constraint product_type_check`,
];

const TABLES = {
  result_template: `position integer not null, template text not null, definition jsonb not null,
    primary key (result_id, position)`,
  statement: `position integer not null, template_position integer not null, segment text, currency mcev.currency,
    is_converted boolean not null, steps jsonb not null, primary key (result_id, position),
    foreign key (result_id, template_position) references mcev.result_template`,
  statement_entry: `statement integer not null, position integer not null, row_id text not null, step text,
    dimensions jsonb, column_id text not null, amount mcev.amount not null, primary key (result_id, statement, position)`,
};

const tables = Object.entries(TABLES).flatMap(([table, columns]) => [
  // Entries reach their result through their statement, by one check for all the rows added.
  `create table mcev.${table} (result_id integer not null ${table === "statement_entry" ? "" : "references mcev.result"}, ${columns})`,
  `create trigger immutable before update or delete or truncate on mcev.${table}
    for each statement execute function mcev.refuse_change()`,
  `create trigger sealed after insert on mcev.${table} referencing new table as added
    for each statement execute function mcev.refuse_late_rows('result')`,
]);

const BELONGS = [
  `create function mcev.refuse_stray_entries() returns trigger language plpgsql as $$
    begin
      if exists (select result_id, statement from added except select result_id, position from mcev.statement) then
        raise exception 'a row of mcev.statement_entry has no mcev.statement' using errcode = 'foreign_key_violation';
      end if;
      return null;
    end $$`,
  `create trigger belongs after insert on mcev.statement_entry referencing new table as added
    for each statement execute function mcev.refuse_stray_entries()`,
];

interface Source {
  readonly from: string;
  readonly template: string;
  readonly row: string;
  /** Each column's id, and the SQL for its amount. */
  readonly amounts: Readonly<Record<string, string>>;
  readonly statement?: string;
  readonly segment?: string;
  readonly currency?: string;
  readonly isConverted?: boolean;
  readonly step?: string;
  readonly dimensions?: string;
  readonly position?: string;
  readonly where?: string;
}

const named = (...columns: string[]): Record<string, string> =>
  Object.fromEntries(columns.map((column) => [column, `t.${column}`]));
const FIGURES = named("fs", "rc", "vif", "mcev", "pvfp", "tvfog", "fcrc", "crnhr");
const ofSegment = (table: string) => ({
  from: `${table} t join mcev.result_segment s using (result_id, segment)`,
  statement: "s.position",
  segment: "t.segment",
  currency: "s.currency",
});
const LINE = { template: "mcev", row: "t.line", amounts: FIGURES };
const CONVERTED = { isConverted: true, currency: "c.currency" };
const BUSINESS = {
  from: "non_covered_line t",
  template: "non_covered",
  row: "t.line",
  segment: "t.business",
  position: "t.position",
};
const COUNT = { currency: "null" };

// prettier-ignore
const SOURCES: readonly Source[] = [
  { ...LINE, from: "total_line t" },
  { ...LINE, ...ofSegment("line") },
  { ...LINE, ...ofSegment("step"), step: "t.step" },
  { ...LINE, ...ofSegment("breakdown_line"), dimensions: "jsonb_build_object(t.dimension, t.member)", position: "t.position" },
  { ...LINE, ...ofSegment("converted_line"), ...CONVERTED },
  { ...LINE, ...ofSegment("conversion_item"), ...CONVERTED, row: "t.item" },
  { ...ofSegment("result_segment"), template: "reserve", row: "'opening'", amounts: { amount: "t.opening_reserve" } },
  { ...ofSegment("step"), template: "reserve", row: "'change'", step: "t.step", position: "t.position", amounts: { amount: "t.reserve_change" } },
  { ...ofSegment("shapley"), template: "shapley", row: "'mean'", step: "t.step", amounts: FIGURES },
  { ...ofSegment("shapley"), template: "shapley", row: "'least'", step: "t.step", amounts: { mcev: "t.min_mcev" } },
  { ...ofSegment("shapley"), template: "shapley", row: "'greatest'", step: "t.step", amounts: { mcev: "t.max_mcev" } },
  { ...ofSegment("step_driver"), template: "drivers", row: "t.part", step: "t.step", position: "t.position", amounts: FIGURES,
    dimensions: "case when t.policy_id is not null then jsonb_build_object('policy_id', t.policy_id) end" },
  { ...ofSegment("cash_experience"), template: "cash_experience", row: "t.item", amounts: named("expected", "actual") },
  { ...ofSegment("exit_experience"), ...COUNT, template: "exit_experience", row: "t.cause", amounts: named("expected", "actual") },
  { ...ofSegment("run_off"), template: "run_off", row: "'earnings'", position: "t.year", amounts: { amount: "t.earnings" },
    dimensions: "jsonb_build_object('year', t.year::text)" },
  { ...ofSegment("policy_count"), ...COUNT, template: "policy_count", row: "t.item", amounts: named("count") },
  { ...ofSegment("exception_count"), ...COUNT, template: "exception_count", row: "t.kind", amounts: { count: "t.records" } },
  { from: "group_line t", template: "group_mcev", row: "t.line", amounts: named("covered", "non_covered", "total") },
  { ...BUSINESS, currency: "t.currency", amounts: named("amount"), where: "t.line <> 'exchange_variance'" },
  { ...BUSINESS, ...CONVERTED, amounts: { amount: "t.converted" }, where: "t.currency <> c.currency or t.converted <> t.amount" },
];

const OF_CLOSE = "join mcev.result r on r.id = t.result_id join mcev.close c on c.id = r.close_id";

function entriesIn(source: Source): string {
  const { statement = "0", segment = "null", currency = "c.currency", isConverted = false } = source;
  const { position = "0", step = "null", dimensions = "null", where = "true" } = source;
  const amounts = Object.entries(source.amounts).map(
    ([column, amount]) => `('${column}', ${amount}::numeric)`,
  );
  return `select t.result_id, false as is_exhibit, ${statement} as statement, ${position} as position,
      '${source.template}'::text as template, ${segment}::text as segment, ${currency}::text as currency, ${isConverted} as is_converted,
      ${source.row}::text as row_id, ${step}::text as step, (${dimensions})::jsonb as dimensions, a.column_id::text, a.amount
    from mcev.${source.from} ${OF_CLOSE} cross join lateral (values ${amounts.join(", ")}) a (column_id, amount)
    where a.amount is not null and (${where})`;
}

const VIEWS = [
  // The tables of format 1 as entries. No stored row is rewritten, so every hash and seal holds.
  `create view mcev.format1_entry as ${SOURCES.map(entriesIn).join(" union all ")}
    union all select f.result_id, true, e.position, 0, e.exhibit, e.subject, e.currency::text, false, f.item, null, null, f.measure, f.figure::numeric
    from mcev.exhibit_figure f join mcev.exhibit e on (e.result_id, e.position) = (f.result_id, f.exhibit_position)`,
  `create view mcev.entry as
    select e.result_id, c.name as close, c.version, coalesce(c.basis, 'mcev') as basis, c.period_from, c.period_to, r.status,
      r.id in (select result_id from mcev.latest_close where result_id is not null) as is_latest,
      e.template, e.segment, e.currency, e.is_converted, e.row_id, e.step, e.dimensions, e.column_id, e.amount
    from (
      select e.result_id, t.template, s.segment, s.currency::text, s.is_converted, e.row_id, e.step, e.dimensions, e.column_id, e.amount::numeric
      from mcev.statement_entry e join mcev.statement s on (s.result_id, s.position) = (e.result_id, e.statement)
      join mcev.result_template t on (t.result_id, t.position) = (s.result_id, s.template_position)
      union all
      select result_id, template, segment, currency, is_converted, row_id, step, dimensions, column_id, amount
      from mcev.format1_entry where result_id in (select id from mcev.result where format is null)
    ) e join mcev.result r on r.id = e.result_id join mcev.close c on c.id = r.close_id`,
];

// Whoever may read or store steps may do the same with entries, so no login needs new rights after the upgrade.
const RIGHTS = `do $$ declare given record; begin
  for given in select a.privilege_type, case a.grantee when 0 then 'public' else a.grantee::regrole::text end as grantee
    from pg_class, aclexplode(relacl) a
    where oid = 'mcev.step'::regclass and a.grantee <> relowner and a.privilege_type in ('SELECT', 'INSERT')
  loop
    execute format('grant %s on ${Object.keys(TABLES)
      .map((table) => `mcev.${table}`)
      .join(", ")} to %s', given.privilege_type, given.grantee);
    if given.privilege_type = 'SELECT' then
      execute format('grant select on mcev.format1_entry, mcev.entry to %s', given.grantee);
    end if;
  end loop;
end $$`;

export async function up(db: Kysely<unknown>): Promise<void> {
  for (const statement of [...CHANGES, ...tables, ...BELONGS, ...VIEWS, RIGHTS])
    await sql.raw(statement).execute(db);
}
