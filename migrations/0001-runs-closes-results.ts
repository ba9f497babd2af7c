import { type Kysely, sql } from "kysely";

const DOMAINS = [
  // NaN sorts above every number, so the upper bound keeps it out as well.
  `create domain mcev.amount as numeric check (abs(value) < 1e40)`,
  `create domain mcev.cents as numeric check (abs(value) < 1e40 and scale(value) = 2)`,
  `create domain mcev.sha256 as text check (value ~ '^[0-9a-f]{64}$')`,
  `create domain mcev.currency as text check (value ~ '^[A-Z]{3}$')`,
];

const STORED = `
  id integer generated always as identity primary key,
  content_hash mcev.sha256 not null,
  product_version text not null,
  stored_at timestamptz not null default now(),
  stored_by text not null default current_user,
  stored_in xid8 not null default pg_current_xact_id()`;

const VERSIONED = `${STORED},
  name text not null check (name <> ''),
  version integer not null check (version > 0),
  unique (name, version)`;

const source = (parent: string): string => `
  path text not null,
  sha256 mcev.sha256 not null,
  bytes numeric not null check (bytes >= 0),
  primary key (${parent}_id, path)`;

const FIGURES = `
  fs mcev.cents not null,
  rc mcev.cents not null,
  vif mcev.cents not null,
  mcev mcev.cents not null,
  pvfp mcev.cents not null,
  tvfog mcev.cents not null,
  fcrc mcev.cents not null,
  crnhr mcev.cents not null,
  check (mcev = fs + rc + vif),
  check (vif = pvfp - tvfog - fcrc - crnhr)`;

/** Each stored thing's own columns, and the tables that hold its parts. Every part starts with its id. */
const TABLES: Record<string, { columns: string; parts: Record<string, string> }> = {
  run: {
    columns: `${VERSIONED},
      date date not null check (extract(day from date + 1) = 1)`,
    parts: {
      run_source: source("run"),
      economics: `
        currency mcev.currency not null,
        inflation mcev.amount not null,
        primary key (run_id, currency)`,
      spot_rate: `
        currency mcev.currency not null,
        term mcev.amount not null check (term > 0),
        rate mcev.amount not null,
        primary key (run_id, currency, term),
        foreign key (run_id, currency) references mcev.economics`,
      mortality_table: `
        table_hash mcev.sha256 not null,
        file text not null,
        primary key (run_id, table_hash)`,
      mortality_rate: `
        table_hash mcev.sha256 not null,
        sex text check (sex in ('F', 'M')),
        age integer not null check (age >= 0),
        duration integer not null check (duration > 0),
        q numeric not null check (q between 0 and 1),
        foreign key (run_id, table_hash) references mcev.mortality_table`,
      segment: `
        segment text not null,
        position integer not null,
        kind text not null check (kind in ('modelled')),
        currency mcev.currency not null,
        net_worth mcev.amount not null,
        assumptions jsonb not null,
        policies_hash mcev.sha256 not null,
        policy_records integer not null check (policy_records >= 0),
        primary key (run_id, segment),
        unique (run_id, position),
        foreign key (run_id, currency) references mcev.economics`,
      product: `
        segment text not null,
        product text not null,
        type text not null check (type in ('term', 'endowment', 'annuity')),
        assumptions jsonb not null,
        primary key (run_id, segment, product),
        foreign key (run_id, segment) references mcev.segment`,
      policy: `
        segment text not null,
        policy_id text collate "C" not null,
        product text not null,
        sex text not null check (sex in ('F', 'M')),
        issue_date date,
        duration_months integer not null check (duration_months > 0),
        issue_age integer not null check (issue_age between 0 and 120),
        term_years integer check (term_years > 0),
        count numeric not null check (count between 0 and 1e15),
        benefit numeric not null check (benefit between 0 and 1e15),
        annual_premium numeric not null check (annual_premium between 0 and 1e15),
        single_premium numeric not null check (single_premium between 0 and 1e15),
        account_value numeric not null check (account_value between 0 and 1e15),
        source_row integer not null,
        primary key (run_id, segment, policy_id),
        foreign key (run_id, segment, product) references mcev.product`,
    },
  },
  close: {
    columns: `${VERSIONED},
      currency mcev.currency not null,
      opening_run_id integer not null references mcev.run,
      closing_run_id integer not null references mcev.run,
      options jsonb not null,
      exits_hash mcev.sha256 not null,
      check (opening_run_id <> closing_run_id)`,
    parts: {
      close_source: source("close"),
      close_segment: `
        segment text not null,
        position integer not null,
        presence text not null check (presence in ('continuing', 'acquired', 'divested')),
        tolerance mcev.amount not null check (tolerance >= 0),
        primary key (close_id, segment),
        unique (close_id, position)`,
      capital_flow: `
        segment text not null,
        position integer not null,
        label text not null,
        date date not null,
        amount mcev.amount not null,
        timing text not null check (timing in ('opening', 'closing')),
        primary key (close_id, segment, position),
        foreign key (close_id, segment) references mcev.close_segment`,
      commentary: `
        segment text not null,
        step text not null,
        text text not null check (text <> ''),
        primary key (close_id, segment, step),
        foreign key (close_id, segment) references mcev.close_segment`,
      ledger: `
        segment text not null,
        item text not null check (item in (
          'premiums', 'commission', 'expenses', 'death_claims', 'surrenders', 'maturities', 'annuities',
          'investment_income', 'other_operating', 'other_non_operating', 'tax', 'investment_tax',
          'reserve_change')),
        business text not null check (business in ('existing', 'new')),
        amount mcev.amount not null,
        source_row integer not null,
        primary key (close_id, source_row),
        foreign key (close_id, segment) references mcev.close_segment`,
      exit: `
        segment text not null,
        policy_id text collate "C" not null,
        date date not null,
        cause text not null check (cause in ('death', 'lapse', 'maturity')),
        count numeric check (count between 0 and 1e15),
        source_row integer not null,
        primary key (close_id, source_row),
        foreign key (close_id, segment) references mcev.close_segment`,
    },
  },
  result: {
    columns: `${STORED},
      close_id integer not null references mcev.close,
      status text not null check (status in ('reconciled', 'needs_review', 'failed'))`,
    parts: {
      result_segment: `
        segment text not null,
        position integer not null,
        currency mcev.currency not null,
        primary key (result_id, segment),
        unique (result_id, position)`,
      total_line: `
        line text not null,
        position integer not null,
        ${FIGURES},
        primary key (result_id, line)`,
      line: `
        segment text not null,
        line text not null,
        position integer not null,
        ${FIGURES},
        primary key (result_id, segment, line),
        foreign key (result_id, segment) references mcev.result_segment`,
      step: `
        segment text not null,
        step text not null,
        position integer not null,
        line text not null,
        label text not null,
        ${FIGURES},
        reserve_change mcev.cents not null,
        commentary text,
        primary key (result_id, segment, step),
        unique (result_id, segment, position),
        foreign key (result_id, segment, line) references mcev.line`,
      shapley: `
        segment text not null,
        step text not null,
        ${FIGURES},
        primary key (result_id, segment, step),
        foreign key (result_id, segment, step) references mcev.step`,
      cash_experience: `
        segment text not null,
        item text not null,
        position integer not null,
        expected mcev.cents not null,
        actual mcev.cents not null,
        primary key (result_id, segment, item),
        foreign key (result_id, segment) references mcev.result_segment`,
      policy_count: `
        segment text not null,
        item text not null,
        count mcev.amount not null,
        primary key (result_id, segment, item),
        foreign key (result_id, segment) references mcev.result_segment`,
      exception_count: `
        segment text not null,
        kind text not null,
        records integer not null check (records >= 0),
        primary key (result_id, segment, kind),
        foreign key (result_id, segment) references mcev.result_segment`,
      policy_exception: `
        segment text not null,
        position integer not null,
        policy_id text not null,
        kind text not null,
        detail text not null,
        primary key (result_id, segment, position),
        foreign key (result_id, segment, kind) references mcev.exception_count`,
      check_outcome: `
        position integer not null,
        id text not null,
        segment text,
        passed boolean not null,
        message text not null,
        primary key (result_id, position),
        foreign key (result_id, segment) references mcev.result_segment`,
      warning: `
        position integer not null,
        id text not null,
        segment text,
        message text not null,
        primary key (result_id, position),
        foreign key (result_id, segment) references mcev.result_segment`,
    },
  },
};

const GUARDS = [
  `create function mcev.refuse_change() returns trigger language plpgsql as $$
  begin
    raise exception 'mcev.% is immutable: % is refused', tg_table_name, tg_op
      using errcode = 'restrict_violation', hint = 'Load the corrected files as a new version.';
  end $$`,
  // A new row changes a stored run as much as an edit does.
  `create function mcev.refuse_late_rows() returns trigger language plpgsql as $$
  declare late boolean;
  begin
    execute format(
      'select exists (select from mcev.%I parent where parent.id in (select distinct %I from added)
        and (parent.stored_in, parent.stored_at) <> (pg_current_xact_id(), now()))',
      tg_argv[0], tg_argv[0] || '_id') into late;
    if late then
      raise exception 'mcev.% is immutable: rows cannot be added to a stored %', tg_table_name, tg_argv[0]
        using errcode = 'restrict_violation', hint = 'Load the corrected files as a new version.';
    end if;
    return null;
  end $$`,
];

const immutable = (table: string): string => `
  create trigger immutable before update or delete or truncate on mcev.${table}
  for each statement execute function mcev.refuse_change()`;

const sealed = (table: string, parent: string): string => `
  create trigger sealed after insert on mcev.${table} referencing new table as added
  for each statement execute function mcev.refuse_late_rows('${parent}')`;

const INDEXES_AND_VIEWS = [
  `create unique index on mcev.mortality_rate (run_id, table_hash, coalesce(sex, ''), age, duration)`,
  `create index on mcev.result (close_id)`,
  `create view mcev.latest_run as
    select distinct on (name) id as run_id, name, version, date from mcev.run order by name, version desc`,
  `create view mcev.latest_close as
    select c.id as close_id, c.name, c.version, c.currency, c.opening_run_id, c.closing_run_id,
      r.id as result_id, r.status
    from (select distinct on (name) * from mcev.close order by name, version desc) c
    left join mcev.result r on r.id = (select max(id) from mcev.result where close_id = c.id)`,
];

export async function up(db: Kysely<unknown>): Promise<void> {
  const tables = Object.entries(TABLES).flatMap(([parent, { columns, parts }]) => [
    `create table mcev.${parent} (${columns})`,
    immutable(parent),
    ...Object.entries(parts).flatMap(([table, partColumns]) => {
      // These reach their parent through another key, and a second check on a million rows is slow.
      const toParent = ["policy", "exit"].includes(table) ? "" : `references mcev.${parent}`;
      return [
        `create table mcev.${table} (${parent}_id integer not null ${toParent}, ${partColumns})`,
        immutable(table),
        sealed(table, parent),
      ];
    }),
  ]);
  for (const statement of [...DOMAINS, ...GUARDS, ...tables, ...INDEXES_AND_VIEWS]) {
    await sql.raw(statement).execute(db);
  }
}
