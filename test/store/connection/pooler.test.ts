import pg from "pg";
import { describe, expect, onTestFinished, test } from "vitest";
import { close, load, run, schedule, verify } from "../../../src/index.js";
import { closeFile, scratchFolder, tiny } from "../../support/closes.js";
import { mcev } from "../../support/command.js";
import { freshLocation, onServer } from "../../support/database.js";
import { everything } from "../../support/group.js";
import { hasPrograms, startPgBouncer } from "../../support/own-servers.js";
import { NEVER, until, useWorkers } from "../../support/workers.js";

describe.runIf(onServer && hasPrograms("pgbouncer"))("behind PgBouncer", () => {
  const { db, worker, libraryWorker, rows, outcomes, stall } = useWorkers();

  /** Each transaction goes to the server connection that has waited longest, and so seldom to the last one's. */
  async function pooled(settings) {
    const { url, stop } = await startPgBouncer(db.location, {
      pool_mode: "transaction",
      server_round_robin: 1,
      min_pool_size: 3,
      ...settings,
    });
    onTestFinished(stop);
    return url;
  }
  const heldLocks = () =>
    rows(
      "select from pg_locks l join pg_database d on d.oid = l.database where locktype = 'advisory' and datname = current_database()",
    );

  test("commands that start together set the database up once, give the direct figures, and leave nothing behind", async () => {
    await rows(`do $$ begin execute format('alter database %I set extra_float_digits = 0', current_database());
      execute format('alter database %I set datestyle = SQL, DMY', current_database()); end $$`);
    const [database, file] = [await pooled(), closeFile(everything())];
    const closeOn = async (location) =>
      (await run(file, { database: location, out: scratchFolder() })).movement;
    const [direct, ...through] = await Promise.all([
      closeOn(await freshLocation()),
      closeOn(database),
      closeOn(database),
    ]);
    for (const { version, provenance } of through)
      expect([version, provenance.result_hash]).toEqual([1, direct.provenance.result_hash]);
    for (const location of [database, db.location])
      expect((await verify("tiny", { database: location })).findings).toEqual([]);

    expect(await heldLocks()).toEqual([]);
    const neighbour = new pg.Client(database);
    await neighbour.connect();
    const seen = new Set();
    for (let turn = 0; turn < 20; turn++)
      seen.add((await neighbour.query("show extra_float_digits")).rows[0].extra_float_digits);
    await neighbour.end();
    expect([...seen]).toEqual(["0"]);
  });

  test("a worker's job is its own while it lives, and goes to another when it is killed", async () => {
    const database = await pooled();
    await schedule.add("check", { database, job: "verify", cron: NEVER, out: scratchFolder() });
    const held = await stall("job_outcome", "insert");
    const first = await worker(database);
    await schedule.fire("check", { database });
    await held.reached();
    expect((await schedule.list({ database })).workers).toBe(1);

    first.child.kill("SIGKILL");
    await first.done;
    await held.release({ lost: true });
    await until(async () => expect((await schedule.list({ database })).workers).toBe(0));
    libraryWorker(database);
    expect(await outcomes(1)).toMatchObject([{ outcome: "passed" }]);
  });

  test("a distributed close verifies", async () => {
    const database = await pooled();
    await load(closeFile(tiny()), { database });
    await worker(database);
    await close("tiny", { database, distributed: true, out: scratchFolder() });
    expect(await verify("tiny", { database })).toMatchObject({ verified: true, status: "reconciled" });
  });

  test.each([
    [
      "list",
      { pool_mode: "statement" },
      /pooler is in statement mode.* Set its pool_mode to transaction or session/,
    ],
    [
      "worker",
      { default_pool_size: 1, min_pool_size: 0 },
      /pooler gave no server connection in time.* Raise its pool_size/,
    ],
  ])("%s says why it cannot work with %j", async (command, settings, message) => {
    const database = `${await pooled(settings)}?connect_timeout=2`;
    expect(await mcev([command, "--database", database])).toMatchObject({
      code: 3,
      stderr: expect.stringMatching(message),
    });
  });
});
