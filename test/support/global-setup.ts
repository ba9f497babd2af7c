// Chooses the tests' database: TEST_DATABASE_URL, else a container if Docker answers, else the embedded one.
import { randomUUID } from "node:crypto";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import path from "node:path";
import pg from "pg";
import { openDatabase } from "../../src/index.js";

async function startContainer() {
  const { getContainerRuntimeClient } = await import("testcontainers");
  const dockerAnswers = await getContainerRuntimeClient().then(
    () => true,
    () => false,
  );
  if (!dockerAnswers) return undefined;
  const { PostgreSqlContainer } = await import("@testcontainers/postgresql");
  return new PostgreSqlContainer("postgres:17-alpine").start();
}

async function dropDatabases(server, prefix) {
  const client = new pg.Client(server);
  await client.connect();
  const { rows } = await client.query("select datname from pg_database where starts_with(datname, $1)", [
    prefix,
  ]);
  for (const { datname } of rows) await client.query(`drop database ${datname} with (force)`);
  await client.end();
}

export default async function setup({ provide }) {
  const scratch = await mkdtemp(path.join(tmpdir(), "mcev-test-"));
  const container = process.env.TEST_DATABASE_URL ? undefined : await startContainer();
  const server = process.env.TEST_DATABASE_URL || container?.getConnectionUri();

  // A new embedded database is slow to make, so tests copy this one.
  const template = path.join(scratch, "template");
  await (await openDatabase(template)).end();

  console.log(`Database: ${container ? "a container" : server ? "TEST_DATABASE_URL" : "embedded"}`);
  provide("scratch", scratch);
  provide("template", template);
  provide("server", server ?? "");
  const prefix = `mcev_test_${randomUUID().slice(0, 8)}_`;
  provide("prefix", prefix);
  return async () => {
    if (server) await dropDatabases(server, prefix);
    await container?.stop();
    await rm(scratch, { recursive: true, force: true });
  };
}
