import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync } from "node:fs";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { beforeEach, describe, expect, onTestFinished, test } from "vitest";
import { decode, encode, sealed } from "../../../src/app/tasks/answers.js";
import { close, load, reconcile, roles, run, schedule, verify } from "../../../src/index.js";
import { POLICIES, accountRun } from "../../support/accounts.js";
import { closeFile, runFiles, scratchFolder, tiny } from "../../support/closes.js";
import { mcev } from "../../support/command.js";
import { embeddedLocation, freshLocation, onServer } from "../../support/database.js";
import { inRepository } from "../../support/paths.js";
import { closeQuarters, quarterFiles } from "../../support/periods.js";
import { proxyTo } from "../../support/proxy.js";
import { usePeople } from "../../support/signing.js";
import { NEVER, listener, logs, until, useWorkers } from "../../support/workers.js";

test.each([
  ["worker"],
  ["schedule"],
  ["schedule", "history"],
  ["schedule", "add", "x", "reconcile", "--cron", "* * * * *"],
  ["close", "x", "--distributed"],
])("on the embedded database, %s %s explains that it needs a server", async (...args) => {
  const found = await mcev([...args, "--database", await embeddedLocation()]);
  expect(found).toMatchObject({ code: 2, stderr: expect.stringContaining("needs a PostgreSQL server") });
});

describe.runIf(onServer)("on a server", () => {
  const SMALL = inRepository("test/cases/small/close.yaml");
  const { db, launch, worker, libraryWorker, rows, outcomes, addedAgo, stall } = useWorkers();
  const people = usePeople(db);
  let database;
  beforeEach(() => void (database = db.location));

  const stored = async () => (await load(SMALL, { database })).close.name;
  let alone;
  const onOneMachine = async () =>
    (alone ??= (await run(SMALL, { database: await freshLocation(), out: scratchFolder() })).movement);
  async function finished(command) {
    const { code, stdout, stderr } = await command.done;
    expect(code, stderr).toBe(0);
    return JSON.parse(stdout);
  }

  test("a schedule fires once between two workers, and a failure reaches its webhook after a timeout and an error", async () => {
    await closeQuarters(database, 1);
    await runFiles(database, quarterFiles(2, { restated: 250 }));
    const [hook, out] = [await listener("hang", 500), scratchFolder()];
    // Two minutes ago, in a zone whose clock is 5:45 from UTC.
    const time = new Date(Date.now() + 343 * 60_000);
    const cron = `${time.getUTCMinutes()} ${time.getUTCHours()} * * *`;
    await schedule.add("in UTC", { database, job: "verify", cron });
    const workers = await Promise.all([worker(), worker()]);
    const added = await launch([
      "schedule",
      "add",
      "the chain",
      "reconcile",
      "--cron",
      cron,
      "--tz",
      "Asia/Kathmandu",
      "--out",
      out,
      "--webhook",
      hook.url,
      "--timeout",
      "1",
    ]).done;
    expect(added.stdout).toMatch(
      /the chain +reconcile .*Asia\/Kathmandu +127.0.0.1:\d+ [^]*2 workers are running/,
    );

    await addedAgo("1 hour");
    const { job_id } = (await outcomes(1)).at(-1);
    await schedule.remove("the chain", { database });
    await until(async () => expect((await outcomes(1)).at(-1).webhook_calls).toHaveLength(3));
    const all = await outcomes(1);
    expect(all.at(-1)).toMatchObject({
      schedule: "the chain",
      outcome: "failed",
      summary: expect.stringContaining("life at 2026-03-31"),
    });
    expect(all.at(-1).webhook_calls.map(({ answer }) => answer)).toEqual([
      "no answer within 1 s",
      "HTTP 500",
      "HTTP 200",
    ]);
    expect(hook.calls[0]).toMatchObject({ job_id, text: expect.stringContaining("MCEV 250.00") });
    expect(existsSync(path.join(all[0].reports, "periods.xlsx")) && all[0].reports.startsWith(out)).toBe(
      true,
    );
    expect(all).toHaveLength(1);
    expect((await schedule.history("in UTC", { database })).outcomes).toEqual([]);
    expect(
      [added, ...workers.map(({ output }) => output)].some(({ stdout, stderr }) =>
        (stdout + stderr).includes("s3cret"),
      ),
    ).toBe(false);
  });

  test("each kind of job stores one outcome however many workers there are, and only a failure calls the webhook", async () => {
    const [hook, file] = [await listener(), closeFile(tiny())];
    const add = (name, job, target) =>
      schedule.add(name, { database, job, target, cron: NEVER, webhook: hook.url });
    await add("close", "run", file);
    await add("check", "verify");
    await add("lost", "run", `${file}.gone.yaml`);
    await Promise.all([worker(), worker()]);
    await schedule.fire("close", { database });
    await outcomes(1);
    const fired = [];
    for (const name of ["lost", ...Array(6).fill("check")])
      fired.push((await schedule.fire(name, { database })).job_id);
    const all = await outcomes(8);
    expect(
      all
        .slice(0, -1)
        .map(({ job_id }) => job_id)
        .sort(),
    ).toEqual(fired.sort());
    expect(new Set(all.map(({ outcome, summary }) => `${outcome}: ${summary.replace(file, "")}`))).toEqual(
      new Set([
        "passed: tiny@1 RECONCILED: all 7 checks passed, 2 on your data and 5 on mcev's own arithmetic. 1 warning",
        "passed: 1 of 1 verified",
        expect.stringMatching(/^error: .gone.yaml: /),
      ]),
    );
    await until(() => expect(hook.calls.map(({ schedule }) => schedule)).toEqual(["lost"]));
  });

  test.each([
    [{ cron: "61 * * * *" }, '--cron: "61 * * * *" is not valid'],
    [{ cron: "0 6 31 6,9 *" }, '"0 6 31 6,9 *" is not valid: its months have no such day'],
    [{ cron: "0 6 30 2 *" }, "its months have no such day"],
    [{ cron: "* * * * * *" }, "does not have five fields"],
    [{ tz: "Mars/Olympus" }, "is not a time zone"],
    [{ job: "reconsile" }, "Did you mean reconcile?"],
    [{ job: "run" }, "needs the close.yaml"],
    [{ webhook: "file:///hook" }, "expected an http or https URL"],
  ])("a bad schedule is refused: %j", async (settings, message) => {
    await expect(schedule.add("x", { database, job: "reconcile", cron: NEVER, ...settings })).rejects.toThrow(
      message,
    );
    expect((await schedule.list({ database })).schedules).toEqual([]);
  });

  test("one worker and two give the result of one machine, to the hash", async () => {
    const [name, expected] = [await stored(), await onOneMachine()];
    await worker();
    expect(await finished(launch(["close", name, "--distributed", "--json"]))).toEqual(expected);

    await rows("delete from mcev.valuation");
    await worker();
    const gate = await stall("valuation", "update");
    const closing = launch(["close", name, "--distributed", "--json"]);
    await until(async () =>
      expect(await rows("select from mcev_queue.job where state = 'active'")).toHaveLength(2),
    );
    await gate.release();
    expect(await finished(closing)).toEqual(expected);
    expect(await rows("select distinct worker from mcev.valuation")).toHaveLength(2);
  });

  describe("a worker's stored answers", () => {
    const warnings = [];
    const logger = { debug() {}, info() {}, warn: (line) => warnings.push(line) };
    const closing = async (name) =>
      (await close(name, { database, distributed: true, out: scratchFolder(), logger })).movement;
    const ONE = "where key = (select min(key) from mcev.valuation)";

    test("are worked out again if they were changed, swapped, unsealed or made by another method", async () => {
      const [name, expected] = [await stored(), await onOneMachine()];
      libraryWorker();
      await closing(name);
      const sound = await rows("select key, answer, seal from mcev.valuation order by key");
      for (const change of [
        `set answer = '${encode(decode(sound[0].answer).map((value) => 2 * value))}'`,
        "set (answer, seal) = (select answer, seal from mcev.valuation order by key desc limit 1)",
        "set seal = null",
        "set method_version = 1",
      ]) {
        warnings.length = 0;
        await rows(`update mcev.valuation ${change} ${ONE}`);
        expect(await closing(name), change).toEqual(expected);
        expect(warnings).toEqual(["1 stored answer did not match the seal, and will be worked out again"]);
        expect(await rows("select key, answer, seal from mcev.valuation order by key")).toEqual(sound);
      }
    });

    test("that are sealed but wrong are found by the sample, and nothing is recorded", async () => {
      const [name, expected] = [await stored(), await onOneMachine()];
      libraryWorker();
      await closing(name);
      const [{ key, answer }] = await rows(`select key, answer from mcev.valuation ${ONE}`);
      const wrong = sealed(key, encode(decode(answer).map((value) => value * (1 + 1e-8))), "faulty:1");
      await rows(
        `update mcev.valuation set (answer, worker, seal) = ('${wrong.answer}', 'faulty:1', '${wrong.seal}') ${ONE}`,
      );
      await expect(closing(name)).rejects.toMatchObject({
        name: "EnvironmentError",
        message: expect.stringMatching(
          /^an answer from the worker faulty:1 is not what this machine works out/,
        ),
      });
      expect(await rows("select from mcev.result")).toHaveLength(1);
      expect(await closing(name)).toEqual(expected);
    });

    test("fail the close if they are changed on their way, or their task is", async () => {
      const name = await stored();
      libraryWorker();
      const alter = (column) =>
        rows(`create or replace function alter_row() returns trigger language plpgsql as $$ begin
            new.${column} := new.${column} || ' '; return new; end $$;
          create or replace trigger alter_row before insert or update on mcev.valuation for each row execute function alter_row()`);
      await alter("answer");
      await expect(closing(name)).rejects.toThrow("does not match its seal, so nothing was recorded");
      await alter("task");
      await expect(closing(name)).rejects.toThrow("does not have the hash that the close gave it");
      expect(await rows("select from mcev.result")).toEqual([]);
    });

    test("from another release of Node put that release in the result's record", async () => {
      await load(closeFile(tiny()), { database });
      libraryWorker();
      expect((await closing("tiny")).provenance.node_version).toBe(process.versions.node);
      const [row] = await rows(`select * from mcev.valuation ${ONE}`);
      const labels = JSON.stringify([row.key, row.method_version, "99.0.0", row.worker]);
      const seal = createHash("sha256").update(labels).update(row.answer).digest("hex");
      await rows(`update mcev.valuation set (node_version, seal) = ('99.0.0', '${seal}') ${ONE}`);
      await load(closeFile(tiny({ "close.yaml": ["name: tiny", "name: again"] })), { database });
      expect((await closing("again")).provenance.node_version).toBe(`${process.versions.node} and 99.0.0`);
    });
  });

  test("workers run scenarios to the same cents", async () => {
    const segment = (name, date) => accountRun({ name, date, policies: POLICIES.slice(0, 3) });
    const file = closeFile({
      ...segment("opening", "2025-12-31"),
      ...segment("closing", "2026-12-31"),
      "ledger.csv": "segment,item,amount\n",
      "close.yaml":
        "name: accounts\ncurrency: EUR\nopening: opening.yaml\nclosing: closing.yaml\nledger: ledger.csv\n",
    });
    const { movement } = await run(file, { database: await freshLocation(), out: scratchFolder() });
    await worker();
    expect(JSON.parse((await launch(["run", file, "--distributed", "--json"]).done).stdout)).toEqual(
      movement,
    );
    expect(Number(movement.total.lines.closing.tvfog)).toBeGreaterThan(0);
  });

  test("a worker killed in the middle of a job only delays the close", async () => {
    const [name, expected, doomed] = [await stored(), await onOneMachine(), await worker()];
    const gate = await stall("valuation", "update");
    const closing = launch(["close", name, "--distributed", "--json"]);
    await gate.reached();
    doomed.child.kill("SIGKILL");
    await gate.release({ lost: true });
    const heir = await worker();
    await logs(heir, "a job's worker has gone");
    expect(await finished(closing)).toEqual(expected);
    expect(
      await rows("select from mcev_queue.job where retry_count = 1 and state = 'completed'"),
    ).toHaveLength(1);
  });

  test("a scheduled job whose worker is killed is done by another, and recorded once", async () => {
    await schedule.add("x", { database, job: "reconcile", cron: NEVER });
    const [doomed, gate] = [await worker(), await stall("job_outcome", "insert")];
    await schedule.fire("x", { database });
    await gate.reached();
    doomed.child.kill("SIGKILL");
    await gate.release();
    await worker();
    await until(async () =>
      expect(await rows("select state from mcev_queue.job where name like 'schedule%'")).toEqual([
        { state: "completed" },
      ]),
    );
    expect(await outcomes(1)).toHaveLength(1);
  });

  test("losing the database for a while only delays the close", async () => {
    const [name, expected, proxy] = [await stored(), await onOneMachine(), await proxyTo(database)];
    onTestFinished(proxy.end);
    const [steady, gate] = [await worker(proxy.url), await stall("valuation", "update")];
    const closing = launch(["close", name, "--distributed", "--json"], proxy.url);
    await gate.reached();
    proxy.down();
    await gate.release({ lost: true });
    await logs(closing, "out of reach");
    await sleep(3000);
    proxy.up();
    expect(await finished(closing)).toEqual(expected);
    expect(steady.child.exitCode).toBe(null);
  });

  test("with no worker the close says so, SIGTERM lets a worker finish its job, and the close then resumes", async () => {
    const name = await stored();
    const alone = await launch(["close", name, "--distributed", "--wait", "1"]).done;
    expect(alone).toMatchObject({ code: 3, stderr: expect.stringContaining("mcev: no worker is running") });

    const gate = await stall("valuation", "update");
    const leaving = await worker();
    await gate.reached();
    leaving.child.kill("SIGTERM");
    await logs(leaving, "stopping");
    await gate.release();
    expect(await leaving.done).toMatchObject({ code: 0, stdout: "Stopped, with 1 done.\n" });

    const closing = launch(["close", name, "--distributed", "--json"]);
    await logs(closing, "of which 1 were already done");
    await worker();
    expect((await finished(closing)).status).toBe("reconciled");
  });

  test("a job that keeps failing fails the close with its cause, and nothing is recorded", async () => {
    const name = await stored();
    await rows(`create function refuse() returns trigger language plpgsql as $$ begin raise 'the disk is full'; end $$;
      create trigger refuse before update on mcev.valuation for each row execute function refuse()`);
    await worker();
    const { code, stderr } = await launch(["close", name, "--distributed"]).done;
    expect([code, stderr.split("\n").at(-2)]).toEqual([
      3,
      "mcev: a valuation failed 4 times, so nothing was recorded: the disk is full",
    ]);
    expect(await rows("select from mcev.result")).toEqual([]);
  });

  test("a preparer's role is enough for a worker, and only a reviewer accepts a restatement", async () => {
    const name = await stored();
    await roles({ database });
    await schedule.add("x", { database, job: "verify", cron: "* * * * *" });
    await addedAgo("1 minute");
    const [preparer, reviewer] = [
      await people.login("pat", "in role mcev_preparer"),
      await people.login("rae", "in role mcev_reviewer"),
    ];
    await worker(preparer.url);
    expect((await finished(launch(["close", name, "--distributed", "--json"], preparer.url))).status).toBe(
      "reconciled",
    );
    expect((await outcomes(1))[0].outcome).toBe("passed");

    await closeQuarters(database, 1, 3);
    const accept = (url) =>
      reconcile({ database: url, out: scratchFolder(), accept: ["Q3"], reason: "Not closed that quarter" });
    await expect(accept(preparer.url)).rejects.toThrow("your database role may not do this");
    expect((await accept(reviewer.url)).restatements[0].person).toBe(reviewer.user);
  });

  // A container's server may be newer than this machine's pg_dump.
  test.runIf(process.env.TEST_DATABASE_URL)(
    "a backup restores whole, with its log, its guards and its schedules",
    async () => {
      await runFiles(database, tiny());
      await schedule.add("x", { database, job: "verify", cron: NEVER });
      const [dump, copy] = [`${scratchFolder()}.dump`, await freshLocation()];
      execFileSync("pg_dump", ["--format=custom", `--file=${dump}`, database]);
      execFileSync("pg_restore", ["--single-transaction", `--dbname=${copy}`, dump]);
      const { log_hash: logHash } = await verify("tiny", { database });
      expect(await verify("tiny", { database: copy, logHash })).toMatchObject({
        verified: true,
        status: "reconciled",
      });
      expect((await runFiles(copy, tiny({ "ledger.csv": ["6100", "6101"] }))).movement.version).toBe(2);
      expect(() => execFileSync("psql", [copy, "-c", "delete from mcev.policy"], { stdio: "pipe" })).toThrow(
        "is immutable",
      );

      await worker((database = db.location = copy));
      await schedule.fire("x", { database });
      expect((await outcomes(1))[0].summary).toBe("1 of 1 verified");
    },
  );
});
