// Chooses the tests' database: TEST_DATABASE_URL, else a container if Docker answers, else the embedded one.
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import path from "node:path";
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
  return async () => {
    await container?.stop();
    await rm(scratch, { recursive: true, force: true });
  };
}
