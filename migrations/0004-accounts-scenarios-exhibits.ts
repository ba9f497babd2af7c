import { type Kysely, sql } from "kysely";

const CHANGES = [
  `alter table mcev.product drop constraint product_type_check, add constraint product_type_check check (type in (
    'term', 'endowment', 'annuity', 'variable_annuity', 'universal_life', 'deferred_annuity', 'indexed_annuity'))`,
  `alter table mcev.policy add column balances jsonb`,
  `alter table mcev.economics add column scenarios jsonb`,
];

const TABLES: [parent: string, table: string, columns: string][] = [
  [
    "run",
    "scenario",
    `currency mcev.currency not null,
    scenario integer not null check (scenario > 0),
    months integer[] not null,
    deflator float8[] not null,
    equity float8[] not null,
    yield float8[] not null,
    primary key (run_id, currency, scenario),
    foreign key (run_id, currency) references mcev.economics`,
  ],
  [
    "result",
    "exhibit",
    `position integer not null,
    exhibit text not null,
    subject text,
    title text not null,
    currency mcev.currency,
    columns jsonb not null,
    note text,
    primary key (result_id, position)`,
  ],
  [
    "result",
    "exhibit_row",
    `exhibit_position integer not null,
    position integer not null,
    item text not null,
    label text not null,
    kind text check (kind in ('amount', 'ratio', 'number')),
    sums text[],
    note text,
    primary key (result_id, exhibit_position, item),
    foreign key (result_id, exhibit_position) references mcev.exhibit`,
  ],
  [
    "result",
    "exhibit_figure",
    `exhibit_position integer not null,
    item text not null,
    measure text not null,
    figure mcev.amount not null,
    primary key (result_id, exhibit_position, item, measure),
    foreign key (result_id, exhibit_position, item) references mcev.exhibit_row`,
  ],
];

const VIEW = `create view mcev.disclosure as
  select f.result_id, e.exhibit, e.subject, e.currency, f.item, f.measure, f.figure
  from mcev.exhibit_figure f join mcev.exhibit e on (e.result_id, e.position) = (f.result_id, f.exhibit_position)`;

export async function up(db: Kysely<unknown>): Promise<void> {
  const tables = TABLES.flatMap(([parent, table, columns]) => [
    `create table mcev.${table} (${parent}_id integer not null references mcev.${parent}, ${columns})`,
    `create trigger immutable before update or delete or truncate on mcev.${table}
      for each statement execute function mcev.refuse_change()`,
    `create trigger sealed after insert on mcev.${table} referencing new table as added
      for each statement execute function mcev.refuse_late_rows('${parent}')`,
  ]);
  for (const statement of [...CHANGES, ...tables, VIEW]) await sql.raw(statement).execute(db);
}
