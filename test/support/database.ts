import { randomUUID } from "node:crypto";
import { cp } from "node:fs/promises";
import path from "node:path";
import { sql } from "kysely";
import pg from "pg";
import { afterAll, beforeAll, inject } from "vitest";
import { Session } from "../../src/app/session.js";

export const onServer = inject("server") !== "";

/** One statement, on a connection that has none of mcev's settings. */
export async function execute(url, statement) {
  const client = new pg.Client(url);
  await client.connect();
  return client.query(statement).finally(() => client.end());
}

export const administer = (statement) => execute(inject("server"), statement);

export async function embeddedLocation() {
  const folder = path.join(inject("scratch"), randomUUID());
  await cp(inject("template"), folder, { recursive: true });
  return folder;
}

/** An empty database of the kind that the tests run on. The global set-up drops it at the end. */
export async function freshLocation() {
  if (!onServer) return embeddedLocation();
  const name = `${inject("prefix")}${randomUUID().replaceAll("-", "")}`;
  await administer(`create database ${name}`);
  const url = new URL(inject("server"));
  url.pathname = name;
  return url.href;
}

/** One open database for all the tests of a file. */
export function useDatabase(locate = freshLocation) {
  const context = {
    session: undefined,
    location: undefined,
    query: async (text) => (await sql.raw(text).execute(await context.session.database())).rows,
  };
  beforeAll(async () => {
    context.location = await locate();
    context.session = new Session(context.location);
  });
  afterAll(() => context.session.end());
  return context;
}
