import { type Kysely, sql } from "kysely";

/** These run with their owner's rights, so that no role can write to the log itself. */
const TRUSTED = "language plpgsql security definer set search_path = pg_catalog, pg_temp";

/** The code of an error that the product shows as it stands. */
const REFUSED = "using errcode = 'MC001'";

/** Entries are appended one transaction at a time. The keys are "mcev" in ASCII, and 4. */
const TAKE_TURN = "perform pg_advisory_xact_lock(1835230582, 4)";

const TABLES = [
  `create table mcev.audit_log (
    position integer primary key check (position > 0),
    at text not null,
    person text not null,
    action text not null check (action in ('loaded', 'superseded', 'closed', 'signed')),
    kind text not null check (kind in ('run', 'close', 'result')),
    subject_id integer not null,
    name text not null,
    version integer not null,
    content_hash mcev.sha256 not null,
    detail text not null,
    seal text not null,
    previous_hash mcev.sha256 not null,
    hash mcev.sha256 not null unique)`,
  `create table mcev.sign_off (
    result_id integer not null references mcev.result,
    capacity text not null check (capacity in ('preparer', 'reviewer')),
    person text not null,
    at text not null,
    close_hash mcev.sha256 not null,
    result_hash mcev.sha256 not null,
    primary key (result_id, capacity),
    unique (result_id, person))`,
  ...["audit_log", "sign_off"].map(
    (table) => `create trigger immutable before update or delete or truncate on mcev.${table}
      for each statement execute function mcev.refuse_change()`,
  ),
];

const PEOPLE = [
  `create function mcev.is_embedded() returns boolean language sql stable as $$
    select pg_catalog.version() ~* 'emscripten|wasm' $$`,
  // The embedded database has one role for everyone, so there the product says who is at the keyboard.
  `create function mcev.person() returns text language sql stable as $$
    select case when mcev.is_embedded() then pg_catalog.current_setting('mcev.person') else session_user::text end $$`,
];

const LOG = [
  // Each field is hashed after its length, so that no text can move from one to the next.
  `create function mcev.append_entry(action text, kind text, subject_id integer, name text, version integer,
    content_hash text, detail text, seal text) returns mcev.audit_log ${TRUSTED} as $$
  declare last mcev.audit_log; fields text[]; entry mcev.audit_log;
  begin
    ${TAKE_TURN};
    select * into last from mcev.audit_log order by position desc limit 1;
    fields := array[(coalesce(last.position, 0) + 1)::text,
      to_char(clock_timestamp() at time zone 'UTC', 'YYYY-MM-DD"T"HH24:MI:SS"Z"'), mcev.person(), action, kind,
      subject_id::text, name, version::text, content_hash, detail, seal, coalesce(last.hash, repeat('0', 64))];
    insert into mcev.audit_log
    select fields[1]::integer, fields[2], fields[3], action, kind, subject_id, name, version, content_hash, detail, seal,
      fields[12], encode(sha256(convert_to(
        string_agg(octet_length(convert_to(field, 'UTF8')) || ':' || field, '' order by place), 'UTF8')), 'hex')
    from unnest(fields) with ordinality as f (field, place)
    returning * into entry;
    return entry;
  end $$`,

  `create function mcev.log_stored(what text, stored_id integer, seal text) returns void ${TRUSTED} as $$
  declare stored record; earlier record;
  begin
    select * into strict stored from (
      select 'run' as kind, id, name, version, content_hash, null as reason, stored_in from mcev.run
      union all select 'close', id, name, version, content_hash, reason, stored_in from mcev.close
      union all select 'result', r.id, c.name, c.version, r.content_hash, r.status || coalesce(': ' || r.reason, ''), r.stored_in
        from mcev.result r join mcev.close c on c.id = r.close_id
    ) things where kind = what and id = stored_id and stored_in = pg_current_xact_id();
    perform mcev.append_entry(case what when 'result' then 'closed' else 'loaded' end, what, stored_id, stored.name,
      stored.version, stored.content_hash, coalesce(stored.reason, ''), seal);
    for earlier in
      select * from (
        select 'run' as kind, id, name, version, content_hash from mcev.run
        union all select 'close', id, name, version, content_hash from mcev.close
      ) things where kind = what and name = stored.name and version = stored.version - 1
    loop
      perform mcev.append_entry('superseded', what, earlier.id, earlier.name, earlier.version, earlier.content_hash,
        'by version ' || stored.version || coalesce(': ' || stored.reason, ''), '');
    end loop;
  end $$`,
];

const SIGNING = [
  `create function mcev.sign(signed_id integer) returns mcev.audit_log ${TRUSTED} as $$
  declare result mcev.result; signed mcev.close; first mcev.sign_off; who text := mcev.person(); called text;
    as_what text; entry mcev.audit_log;
  begin
    ${TAKE_TURN};
    select * into strict result from mcev.result where id = signed_id;
    select * into strict signed from mcev.close where id = result.close_id;
    called := signed.name || '@' || signed.version;
    if result.status <> 'reconciled' then
      raise exception '% %, so it cannot be signed', called,
        case result.status when 'failed' then 'has failed' else 'needs review' end ${REFUSED};
    end if;
    if exists (select from mcev.close where name = signed.name and version > signed.version)
      or exists (select from mcev.result where close_id = signed.id and id > signed_id) then
      raise exception '% has been superseded, so it cannot be signed', called ${REFUSED};
    end if;
    if exists (select from mcev.sign_off where result_id = signed_id and capacity = 'reviewer') then
      raise exception '% already has both signatures', called ${REFUSED};
    end if;
    select * into first from mcev.sign_off where result_id = signed_id;
    as_what := case when found then 'reviewer' else 'preparer' end;
    if lower(first.person) = lower(who) then
      raise exception '% has signed % as its preparer, so someone else must review it', who, called ${REFUSED};
    end if;
    -- Where the product's roles are set up in this database, each capacity needs its own.
    if exists (select from pg_roles where rolname = 'mcev_' || as_what and has_schema_privilege(oid, 'mcev', 'usage')
      and not pg_has_role(session_user, oid, 'member')) then
      raise exception '% needs the signature of a %, and % is not in the role mcev_%', called, as_what, who, as_what ${REFUSED};
    end if;
    entry := mcev.append_entry('signed', 'result', signed_id, signed.name, signed.version, result.content_hash, as_what, signed.content_hash);
    insert into mcev.sign_off values (signed_id, as_what, who, entry.at, signed.content_hash, result.content_hash);
    return entry;
  end $$`,

  `create function mcev.require_reason() returns trigger ${TRUSTED} as $$
  declare given jsonb := to_jsonb(new); signed text;
  begin
    ${TAKE_TURN};
    select c.name || '@' || c.version into signed
    from mcev.sign_off s join mcev.result r on r.id = s.result_id join mcev.close c on c.id = r.close_id
    where c.name = given ->> 'name' or c.id = (given ->> 'close_id')::integer
    order by c.version desc limit 1;
    if signed is not null and new.reason is null then
      raise exception '% is signed, and stays so. To store %, say why with --reason', signed,
        case tg_table_name when 'close' then 'a later version' else 'another result for it' end ${REFUSED};
    end if;
    return new;
  end $$`,
  ...["close", "result"].map(
    (table) =>
      `create trigger reasoned before insert on mcev.${table} for each row execute function mcev.require_reason()`,
  ),
];

const UPKEEP = [
  // Only a table's owner may analyse it.
  `create function mcev.refresh_statistics() returns void ${TRUSTED} as $$
  begin
    analyze (skip_locked) mcev.policy, mcev.exit, mcev.block_policy;
  end $$`,
  `revoke execute on function mcev.append_entry, mcev.log_stored, mcev.sign, mcev.refresh_statistics from public`,
];

export async function up(db: Kysely<unknown>): Promise<void> {
  for (const statement of [...TABLES, ...PEOPLE, ...LOG, ...SIGNING, ...UPKEEP])
    await sql.raw(statement).execute(db);
}
