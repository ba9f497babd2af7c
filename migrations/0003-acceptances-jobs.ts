import { type Kysely, sql } from "kysely";

const ACCEPTANCES = [
  `alter table mcev.audit_log drop constraint audit_log_action_check,
    add constraint audit_log_action_check check (action in ('loaded', 'superseded', 'closed', 'signed', 'accepted'))`,
  // An acceptance is only an entry in the log, so the chain covers it and every pack carries it.
  `create function mcev.accept_break(accepted_id integer, break text, reason text) returns void
  language plpgsql security definer set search_path = pg_catalog, pg_temp as $$
  declare accepted mcev.close;
  begin
    if coalesce(reason, '') = '' then
      raise exception 'a break can be accepted only with a reason' using errcode = 'MC001';
    end if;
    select * into strict accepted from mcev.close where id = accepted_id;
    perform mcev.append_entry('accepted', 'close', accepted.id, accepted.name, accepted.version,
      accepted.content_hash, reason, break);
  end $$`,
  `revoke execute on function mcev.accept_break from public`,
];

const JOBS = [
  `create table mcev.job_outcome (
    job_id uuid primary key,
    schedule text not null,
    job text not null check (job in ('reconcile', 'verify', 'run')),
    target text,
    outcome text not null check (outcome in ('passed', 'failed', 'error')),
    summary text not null,
    reports text,
    worker text not null,
    started_at timestamptz not null,
    finished_at timestamptz not null default now())`,
  `create table mcev.webhook_call (
    job_id uuid not null references mcev.job_outcome,
    attempt integer not null check (attempt > 0),
    delivered boolean not null,
    answer text not null,
    at timestamptz not null default now(),
    primary key (job_id, attempt))`,
  ...["job_outcome", "webhook_call"].map(
    (table) => `create trigger immutable before update or delete or truncate on mcev.${table}
      for each statement execute function mcev.refuse_change()`,
  ),
  // Work in hand, and no part of a close: any row may be deleted. The key is the hash of the task.
  `create table mcev.valuation (
    key mcev.sha256 primary key,
    task text,
    answer text,
    worker text,
    queued_at timestamptz not null default now(),
    check (task is not null or answer is not null))`,
];

export async function up(db: Kysely<unknown>): Promise<void> {
  for (const statement of [...ACCEPTANCES, ...JOBS]) await sql.raw(statement).execute(db);
}
