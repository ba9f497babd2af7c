// The rights that mcev needs of a server. Each check names the missing right, and the statement that gives it.
import { type RawBuilder, sql } from "kysely";
import { EnvironmentError } from "../../core/errors.js";
import type { Db } from "../tables.js";
import { runSql } from "../transactions.js";

/** The role and the database, as SQL writes their names. */
interface Names {
  readonly role: string;
  readonly database: string;
}

async function requireRight(
  db: Db,
  isHeld: RawBuilder<unknown>,
  message: (names: Names) => string,
): Promise<void> {
  const rows = await runSql<Names>(db)`
    select quote_ident(current_user) as role, quote_ident(current_database()) as database where not (${isHeld})`;
  if (rows[0]) throw new EnvironmentError(message(rows[0]));
}

export function requireTemporaryTables(db: Db): Promise<void> {
  return requireRight(
    db,
    sql`has_database_privilege(current_database(), 'temporary')`,
    ({ role, database }) =>
      `${role} lacks the right TEMPORARY on the database, which reading policies needs. ` +
      `The database's owner can give it: grant temporary on database ${database} to ${role}`,
  );
}

/** Requires the right to use a schema, if the schema exists yet. */
export function requireUsage(db: Db, schema: string): Promise<void> {
  return requireRight(
    db,
    sql`coalesce(has_schema_privilege(to_regnamespace(${schema})::oid, 'usage'), true)`,
    ({ role }) =>
      `your database role may not do this: ${role} lacks the right USAGE on the schema ${schema}. ` +
      `It needs one of the roles that mcev roles sets up, as in: grant ${schema === "mcev" ? "mcev_auditor" : "mcev_preparer"} to ${role}`,
  );
}

/** Makes a schema ready for tables. A schema that a DBA has made needs no right on the database. */
export async function prepareSchema(db: Db, schema: string): Promise<void> {
  const rows = await runSql<{ owner: string }>(db)`
    select nspowner::regrole::text as owner from pg_namespace where nspname = ${schema}`;
  const owner = rows[0]?.owner;
  if (owner !== undefined) {
    return requireRight(
      db,
      sql`has_schema_privilege(${schema}::text, 'create') and has_schema_privilege(${schema}::text, 'usage')`,
      ({ role }) =>
        `the schema ${schema} must be set up or upgraded, and ${role} lacks the right CREATE or USAGE on it. ` +
        `Run mcev once as its owner, ${owner}. If it is still empty, its owner can instead give the rights: ` +
        `grant usage, create on schema ${schema} to ${role}`,
    );
  }
  await requireRight(
    db,
    sql`has_database_privilege(current_database(), 'create')`,
    ({ role, database }) =>
      `${role} lacks the right CREATE on the database, which making the schema ${schema} needs. ` +
      `A DBA can give it: grant create on database ${database} to ${role}; ` +
      `or make the schema: create schema ${schema} authorization ${role}`,
  );
  await runSql(db)`create schema ${sql.id(schema)}`;
}

/** Roles that a DBA has made need no right to create them. */
export async function requireCreateRole(db: Db, roles: readonly string[]): Promise<void> {
  const rows = await runSql<{ name: string }>(db)`
    select name from unnest(${roles}::text[]) name where to_regrole(name) is null`;
  if (!rows.length) return;
  await requireRight(
    db,
    sql`select rolcreaterole or rolsuper from pg_roles where rolname = current_user`,
    ({ role }) =>
      `${role} lacks the right CREATEROLE, which making the roles needs. A DBA can give it: alter role ${role} createrole; ` +
      `or make the roles: ${rows.map(({ name }) => `create role ${name}`).join("; ")}`,
  );
}

/** What to say if a role may not make temporary tables. PostgreSQL ignores a grant of that by one who may not give it. */
export async function missingTemporaryRight(db: Db, role: string): Promise<string | undefined> {
  const rows = await runSql<Pick<Names, "database">>(db)`
    select quote_ident(current_database()) as database
    where not has_database_privilege(${role}::name, current_database(), 'temporary')`;
  return (
    rows[0] &&
    `${role} cannot load until the database's owner gives it the right TEMPORARY: grant temporary on database ${rows[0].database} to ${role}`
  );
}
