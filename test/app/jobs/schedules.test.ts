import { readFileSync } from "node:fs";
import path from "node:path";
import { beforeEach, describe, expect, test } from "vitest";
import { list, log, pack, roles, schedule, verify } from "../../../src/index.js";
import { runFiles, scratchFolder, tiny } from "../../support/closes.js";
import { execute, freshLocation, onServer } from "../../support/database.js";
import { useScratchSnapshot } from "../../support/scratch-snapshot.js";
import { usePeople } from "../../support/signing.js";
import { NEVER, listener, until, useWorkers } from "../../support/workers.js";
import { inRepository } from "../../support/paths.js";

describe.runIf(onServer)("on a server", () => {
  useScratchSnapshot();
  const { db, launch, libraryWorker, rows, outcomes, addedAgo } = useWorkers();
  const people = usePeople(db);
  let database;
  beforeEach(() => void (database = db.location));

  const HOUR = 3_600_000;
  const add = (name, settings) =>
    schedule.add(name, { database, job: "verify", cron: NEVER, out: scratchFolder(), ...settings });
  /** A daily line whose time passed two hours ago, and its last few times in UTC, the earliest first. */
  function daily(days) {
    const last = new Date(Math.floor(Date.now() / HOUR - 2) * HOUR);
    const dueAt = (ago) => new Date(last - ago * 24 * HOUR).toISOString().replace(".000", "");
    return {
      cron: `0 ${last.getUTCHours()} * * *`,
      due: Array.from({ length: days }, (_, n) => dueAt(days - 1 - n)),
    };
  }

  test("each time that passed with no worker runs once between two workers, in order, and is marked late", async () => {
    const { cron, due } = daily(3);
    await add("nightly", { cron });
    await addedAgo("72 hours");
    const [before] = (await schedule.list({ database })).schedules;
    expect(before.overdue_since).toBe(due[0].replace("Z", "+00:00"));
    expect(before.next.map(Date.parse)).toEqual([1, 2, 3].map((n) => Date.parse(due[2]) + n * 24 * HOUR));
    expect((await launch(["schedule"]).done).stdout).toMatch(
      /Next three times\nnightly +(\d{4}-\d\d-\d\d \d\d:00 \+00:00(, |\n)){3} +OVERDUE: the times since/,
    );

    libraryWorker();
    libraryWorker();
    await outcomes(3);
    await schedule.fire("nightly", { database });
    expect((await outcomes(4)).reverse().map(({ due_at, late, outcome }) => [due_at, late, outcome])).toEqual(
      [...due.map((time) => [time, true, "passed"]), [null, false, "passed"]],
    );
    expect((await schedule.list({ database })).schedules[0].overdue_since).toBe(null);
    expect((await launch(["schedule", "history"]).done).stdout).toContain(`passed  LATE, due at ${due[0]}`);
  });

  test("a time that runs when it is due is not late", async () => {
    await add("often", { cron: "* * * * *" });
    await rows(
      `insert into mcev.due_time (schedule_id, due_at, local_time, is_skipped) values (1, now(), '', false)`,
    );
    libraryWorker();
    expect((await outcomes(1)).at(-1)).toMatchObject({ late: false, due_at: expect.stringMatching(/Z$/) });
  });

  test("the times around both changes of the clocks each run once", async () => {
    // The last Sundays of March and October, on which Berlin's clocks skip 02:30 and then repeat it.
    await add("spring", { cron: "30 2 * 3 0L", tz: "Europe/Berlin" });
    await add("autumn", { cron: "30 2 * 10 0L", tz: "Europe/Berlin" });
    await rows(`do $$ begin set local session_replication_role = replica;
      update mcev.schedule set added_at = '2024-01-01'; end $$`);
    libraryWorker();
    const due = async (name) =>
      (await outcomes(2, name))
        .reverse()
        .slice(0, 2)
        .map(({ due_at }) => due_at);
    expect(await due("spring")).toEqual(["2024-03-31T01:00:00Z", "2025-03-30T01:00:00Z"]);
    expect(await due("autumn")).toEqual(["2024-10-27T00:30:00Z", "2025-10-26T00:30:00Z"]);
  });

  test("a schedule that cannot be queued, or whose job hangs or cannot be recorded, does not stop another", async () => {
    const { cron } = daily(1);
    for (const name of ["hangs", "not queued", "not recorded", "sound"]) await add(name, { cron });
    await rows(`select pg_advisory_lock(1);
      create function fault() returns trigger language plpgsql as $$ begin
        if to_jsonb(new) @> '{"schedule": "hangs"}' then perform pg_advisory_xact_lock_shared(1); end if;
        if to_jsonb(new) @> '{"schedule": "not recorded", "outcome": "passed"}' or to_jsonb(new) @> '{"schedule_id": 2}'
          then raise 'the disk is full'; end if;
        return new; end $$;
      create trigger fault before insert on mcev.job_outcome for each row execute function fault();
      create trigger fault before insert on mcev.due_time for each row execute function fault()`);
    await addedAgo("24 hours");
    const lines = libraryWorker();
    const found = await outcomes(2);
    await rows("select pg_advisory_unlock(1)");
    expect(found.map(({ schedule, outcome }) => [schedule, outcome]).sort()).toEqual([
      ["not recorded", "error"],
      ["sound", "passed"],
    ]);
    expect(lines.filter((line) => line.includes("not queued"))).toEqual([
      "not queued cannot be queued: the disk is full",
    ]);
  });

  test("a due time whose job ended in the queue with no outcome still gets one", async () => {
    for (const name of ["cancelled", "failed"]) await add(name);
    await rows(`insert into mcev.due_time (schedule_id, due_at, local_time, is_skipped) select id, now(), '', false from mcev.schedule;
      insert into mcev_queue.job (id, name, state)
      select job_id, 'schedules', name::mcev_queue.job_state from mcev.due_time join mcev.schedule on id = schedule_id`);
    libraryWorker();
    expect((await outcomes(2)).map(({ schedule, summary }) => [schedule, summary]).sort()).toEqual([
      ["cancelled", "0 of 0 verified"],
      ["failed", "it failed on every try"],
    ]);
  });

  test("an earlier release's schedules and queued jobs are carried over, and an impossible one says so once", async () => {
    const hook = await listener();
    await rows(readFileSync(inRepository("test/fixtures/0.1.0/server.sql"), "utf8"));
    const data = (more) => JSON.stringify({ job: "verify", out: scratchFolder(), target: "tiny", ...more });
    await rows(`select mcev_queue.create_queue('schedule-1', '{}'), mcev_queue.create_queue('schedule-2', '{}');
      insert into mcev_queue.schedule (name, cron, timezone, data) values
        ('schedule-1', '0 6 31 6,9 *', 'UTC', '${data({ schedule: "half-year", webhook: { url: hook.url, timeout: 5, retries: 0 } })}'),
        ('schedule-2', '${NEVER}', 'Europe/Berlin', '${data({ schedule: "leap" })}');
      insert into mcev_queue.job (name, data) values ('schedule-2', '${data({ schedule: "leap" })}')`);

    expect((await schedule.list({ database })).schedules).toMatchObject([
      {
        name: "half-year",
        next: [],
        fault: expect.stringContaining("no such day"),
        webhook: new URL(hook.url).host,
      },
      { name: "leap", target: "tiny", tz: "Europe/Berlin", fault: null },
      { name: "nightly", job: "reconcile", cron: "0 6 * * *", overdue_since: null },
    ]);
    libraryWorker();
    expect((await outcomes(1, "leap"))[0].summary).toBe("1 of 1 verified");
    await until(() => expect(hook.calls).toHaveLength(1));
    expect(await outcomes(1, "half-year")).toMatchObject([
      { outcome: "error", summary: expect.stringMatching(/^it can never run: "0 6 31 6,9 \*" is not valid/) },
    ]);
  });

  test("every change is logged, however it is made, and an auditor reads all but the webhook's secret", async () => {
    await runFiles(database, tiny());
    await roles({ database });
    const [pat, ada] = [
      await people.login("pat", "in role mcev_preparer"),
      await people.login("ada", "in role mcev_auditor"),
    ];
    await add("tiny", { cron: "0 6 * * 1", out: undefined, webhook: "http://127.0.0.1:9/hook/s3cret" });
    await add("other", { job: "reconcile", out: undefined, yearEnd: 3 });

    expect((await schedule.list({ database: ada.url })).schedules).toMatchObject([
      { name: "other" },
      { name: "tiny", webhook: "127.0.0.1:9" },
    ]);
    expect(await schedule.history(undefined, { database: ada.url })).toEqual({ outcomes: [] });
    await expect(schedule.remove("tiny", { database: ada.url })).rejects.toThrow("may not do this");
    await expect(execute(ada.url, "select webhook from mcev.schedule")).rejects.toThrow("permission denied");
    for (const statement of [
      "update mcev.schedule set cron = '0 0 1 1 *'",
      "truncate mcev.schedule",
      "delete from mcev.due_time",
      "insert into mcev.due_time (schedule_id, due_at, local_time, is_skipped) values (1, '2999-01-01', '', false)",
    ]) {
      await expect(execute(pat.url, statement), statement).rejects.toThrow(
        /permission denied|violates check/,
      );
      await expect(rows(statement), statement).rejects.toThrow(/is immutable|violates check/);
    }

    await schedule.fire("tiny", { database: pat.url });
    await schedule.remove("tiny", { database: pat.url });
    await execute(pat.url, "delete from mcev.schedule");
    const entries = (await log(undefined, { database: ada.url })).entries.filter(
      ({ kind }) => kind === "schedule",
    );
    const [weekly, other] = [
      'verify at "0 6 * * 1" UTC, failures to 127.0.0.1:9',
      `reconcile at "${NEVER}" UTC, year end in month 3`,
    ];
    expect(
      entries.map(({ action, name, person, detail }) => [action, name, person === pat.user, detail]),
    ).toEqual([
      ["scheduled", "tiny", false, weekly],
      ["scheduled", "other", false, other],
      ["fired", "tiny", true, weekly],
      ["unscheduled", "tiny", true, weekly],
      ["unscheduled", "other", true, other],
    ]);

    const lines = libraryWorker(pat.url);
    await until(() => expect(lines).toContain("tiny has been removed, so its queued job is not run"));
    const { file } = await pack("tiny", { database: ada.url, out: path.join(scratchFolder(), "tiny.zip") });
    expect(await verify(file)).toMatchObject({ verified: true, findings: [] });
    await expect(verify("other", { database })).rejects.toMatchObject({ name: "InputError" });
  });

  test("roles that were set up before the upgrade keep their work", async () => {
    await roles({ database: await freshLocation() });
    await rows(readFileSync(inRepository("test/fixtures/0.2.0/server.sql"), "utf8"));
    await rows(`grant usage on schema mcev, mcev_queue to mcev_preparer;
      grant usage on schema mcev to mcev_auditor;
      grant select on all tables in schema mcev to mcev_auditor, mcev_preparer;
      grant insert on mcev.job_outcome to mcev_preparer;
      grant select, insert, update, delete on all tables in schema mcev_queue to mcev_preparer`);
    await list({ database });
    await add("check", { cron: daily(1).cron, target: "missing" });
    await schedule.remove("nightly", { database: (await people.login("pam", "in role mcev_preparer")).url });
    await addedAgo("24 hours");
    libraryWorker((await people.login("pam")).url);
    await outcomes(1, "check");
    const { url } = await people.login("abe", "in role mcev_auditor");
    expect((await schedule.list({ database: url })).schedules).toMatchObject([
      { name: "check", last: { late: true } },
    ]);
  });
});
