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
  stored_in xid8 not null default pg_current_xact_id()`;

const VERSIONED = `${STORED},
  name text not null check (name <> ''),
  version integer not null check (version > 0),
  unique (name, version)`;

const source = (parent: string): string => `
  path text not null,
  sha256 mcev.sha256 not null,
  bytes numeric not null check (bytes >= 0),
  keys text[] not null,
  primary key (${parent}_id, path)`;

// A reported segment has only the columns that it was given, and a check passes where one is null.
const FIGURES = `
  fs mcev.cents,
  rc mcev.cents,
  vif mcev.cents,
  mcev mcev.cents not null,
  pvfp mcev.cents,
  tvfog mcev.cents,
  fcrc mcev.cents,
  crnhr mcev.cents,
  check (mcev = fs + rc + vif),
  check (vif = pvfp - tvfog - fcrc - crnhr)`;

const VECTORS = `
  month integer not null check (month >= 0),
  profit mcev.amount not null,
  reserve mcev.amount not null,
  required_capital mcev.amount not null,
  non_hedgeable_capital mcev.amount not null,
  tvfog mcev.amount not null`;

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
        curve_method jsonb not null,
        curve_date date,
        primary key (run_id, currency)`,
      curve_rate: `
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
        kind text not null check (kind in ('modelled', 'projected')),
        currency mcev.currency not null,
        net_worth mcev.amount not null,
        assumptions jsonb not null,
        dimensions text[] not null,
        policy_files text[] not null,
        policies_hash mcev.sha256 check ((policies_hash is null) = (kind = 'projected')),
        policy_records integer not null check (policy_records >= 0),
        primary key (run_id, segment),
        unique (run_id, position),
        foreign key (run_id, currency) references mcev.economics`,
      projection: `
        segment text not null,
        ${VECTORS},
        primary key (run_id, segment, month),
        foreign key (run_id, segment) references mcev.segment`,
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
        tags jsonb,
        source_file smallint not null,
        source_row integer not null,
        primary key (run_id, segment, policy_id)`,
    },
  },
  close: {
    columns: `${VERSIONED},
      currency mcev.currency not null,
      opening_run_id integer references mcev.run,
      closing_run_id integer references mcev.run,
      period_from date not null,
      period_to date not null,
      options jsonb not null,
      exits_hash mcev.sha256 not null,
      blocks_hash mcev.sha256 not null,
      reason text check (reason <> ''),
      check (period_from < period_to),
      check ((opening_run_id is null) = (closing_run_id is null)),
      check (opening_run_id <> closing_run_id)`,
    parts: {
      close_source: source("close"),
      close_segment: `
        segment text not null,
        position integer not null,
        kind text not null check (kind in ('modelled', 'projected', 'reported')),
        currency mcev.currency not null,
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
        tags jsonb not null,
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
        primary key (close_id, source_row)`,
      block: `
        segment text not null,
        block text not null,
        position integer not null,
        label text not null,
        event text not null check (event in ('acquired', 'divested')),
        assets mcev.amount not null,
        primary key (close_id, segment, block),
        foreign key (close_id, segment) references mcev.close_segment`,
      block_policy: `
        segment text not null,
        block text not null,
        policy_id text collate "C" not null,
        source_row integer not null,
        primary key (close_id, segment, policy_id),
        foreign key (close_id, segment, block) references mcev.block`,
      bridge_run: `
        segment text not null,
        step text not null,
        position integer not null,
        line text not null,
        label text not null,
        adopt text[] not null,
        net_worth_change mcev.amount not null,
        primary key (close_id, segment, step),
        foreign key (close_id, segment) references mcev.close_segment`,
      bridge_projection: `
        segment text not null,
        step text not null,
        ${VECTORS},
        primary key (close_id, segment, step, month),
        foreign key (close_id, segment, step) references mcev.bridge_run`,
      reported_row: `
        segment text not null,
        step text not null,
        position integer not null,
        line text not null,
        label text not null,
        fs mcev.cents,
        rc mcev.cents,
        vif mcev.cents,
        mcev mcev.cents,
        source_row integer not null,
        primary key (close_id, segment, step),
        foreign key (close_id, segment) references mcev.close_segment`,
      exchange_rate: `
        currency mcev.currency not null,
        opening mcev.amount not null check (opening > 0),
        average mcev.amount not null check (average > 0),
        closing mcev.amount not null check (closing > 0),
        primary key (close_id, currency)`,
      non_covered: `
        business text not null,
        position integer not null,
        currency mcev.currency not null,
        tolerance mcev.amount not null check (tolerance >= 0),
        opening mcev.cents not null,
        opening_adjustments mcev.cents not null,
        operating_earnings mcev.cents not null,
        non_operating_earnings mcev.cents not null,
        other_movements mcev.cents not null,
        closing_adjustments mcev.cents not null,
        closing mcev.cents not null,
        primary key (close_id, business)`,
    },
  },
  result: {
    columns: `${STORED},
      close_id integer not null references mcev.close,
      reason text check (reason <> ''),
      status text not null check (status in ('reconciled', 'needs_review', 'failed'))`,
    parts: {
      result_segment: `
        segment text not null,
        position integer not null,
        currency mcev.currency not null,
        opening_reserve mcev.cents,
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
        reserve_change mcev.cents,
        commentary text,
        primary key (result_id, segment, step),
        unique (result_id, segment, position),
        foreign key (result_id, segment, line) references mcev.line`,
      shapley: `
        segment text not null,
        step text not null,
        ${FIGURES},
        min_mcev mcev.cents not null,
        max_mcev mcev.cents not null,
        primary key (result_id, segment, step),
        foreign key (result_id, segment, step) references mcev.step`,
      step_driver: `
        segment text not null,
        step text not null,
        position integer not null,
        part text not null check (part in ('policy', 'other_policies', 'cash')),
        policy_id text check ((policy_id is not null) = (part = 'policy')),
        ${FIGURES},
        primary key (result_id, segment, step, position),
        foreign key (result_id, segment, step) references mcev.step`,
      exit_experience: `
        segment text not null,
        cause text not null,
        position integer not null,
        expected mcev.amount not null,
        actual mcev.amount not null,
        primary key (result_id, segment, cause),
        foreign key (result_id, segment) references mcev.result_segment`,
      run_off: `
        segment text not null,
        year integer not null check (year > 0),
        earnings mcev.cents not null,
        primary key (result_id, segment, year),
        foreign key (result_id, segment) references mcev.result_segment`,
      converted_line: `
        segment text not null,
        line text not null,
        position integer not null,
        ${FIGURES},
        primary key (result_id, segment, line),
        foreign key (result_id, segment, line) references mcev.line`,
      conversion_item: `
        segment text not null,
        item text not null check (item in ('exchange_variance', 'cents_lost', 'unexplained')),
        ${FIGURES},
        primary key (result_id, segment, item),
        foreign key (result_id, segment) references mcev.result_segment`,
      breakdown_line: `
        segment text not null,
        position integer not null,
        dimension text not null,
        member text,
        line text not null,
        ${FIGURES},
        primary key (result_id, segment, position),
        unique (result_id, segment, dimension, member, line),
        foreign key (result_id, segment, line) references mcev.line`,
      group_line: `
        position integer not null,
        line text not null,
        covered mcev.cents not null,
        non_covered mcev.cents not null,
        total mcev.cents not null check (total = covered + non_covered),
        primary key (result_id, line)`,
      non_covered_line: `
        business text not null,
        position integer not null,
        line text not null,
        currency mcev.currency not null,
        amount mcev.cents not null,
        converted mcev.cents not null,
        primary key (result_id, business, line)`,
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
  `create function mcev.refuse_orphans() returns trigger language plpgsql as $$
  declare orphaned boolean;
  begin
    execute format(
      'select count(*) > 0 from (select distinct %2$s from added except select %2$s from mcev.%1$I) orphans',
      tg_argv[0], tg_argv[1]) into orphaned;
    if orphaned then
      raise exception 'a row of mcev.% has no mcev.%', tg_table_name, tg_argv[0] using errcode = 'foreign_key_violation';
    end if;
    return null;
  end $$`,
];

/** A foreign key that is checked once for all the rows added. One checked row by row doubles the time of a load. */
const belongsTo = (table: string, parent: string, columns: string): string => `
  create trigger belongs after insert on mcev.${table} referencing new table as added
  for each statement execute function mcev.refuse_orphans('${parent}', '${columns}')`;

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
      const toParent = ["policy", "exit", "block_policy"].includes(table) ? "" : `references mcev.${parent}`;
      return [
        `create table mcev.${table} (${parent}_id integer not null ${toParent}, ${partColumns})`,
        immutable(table),
        sealed(table, parent),
      ];
    }),
  ]);
  const keys = [
    belongsTo("policy", "product", "run_id, segment, product"),
    belongsTo("exit", "close_segment", "close_id, segment"),
  ];
  for (const statement of [...DOMAINS, ...GUARDS, ...tables, ...keys, ...INDEXES_AND_VIEWS]) {
    await sql.raw(statement).execute(db);
  }
}
