import { rmSync } from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { EnvironmentError, InputError, close, list, load, report, value } from "../../src/index.js";
import { Session } from "../../src/app/session.js";
import { closeFile, runFiles, scratchFolder, tiny, writeFolder } from "../support/closes.js";
import { freshLocation, onServer, useDatabase } from "../support/database.js";

const corrected = tiny({ "2026.csv": ["10,10,60000", "10,11,60000"] });
const versions = ({ runs, close }) =>
  [...runs, close].map(({ name, version, stored }) => `${name}@${version}${stored ? " new" : ""}`);

describe("what is stored", () => {
  const db = useDatabase();

  test("cannot be changed, emptied or added to", async () => {
    await runFiles(db.session, tiny({ "close.yaml": (text) => `shapley: true\n${text}` }));
    // Workers' valuations are only work in hand.
    const tables =
      await db.query(`select table_name as name, column_name as key from information_schema.columns
      join information_schema.tables using (table_schema, table_name)
      where table_schema = 'mcev' and table_type = 'BASE TABLE' and table_name !~ '^(migration|valuation$)' and ordinal_position = 2`);
    expect(tables.length).toBeGreaterThan(25);
    for (const { name, key } of tables) {
      for (const change of [
        `update mcev.${name} set "${key}" = "${key}"`,
        // A schedule may be removed, and the log then says so.
        ...(name === "schedule" ? [] : [`delete from mcev.${name}`]),
        `truncate mcev.${name} cascade`,
      ]) {
        await expect(db.query(change), change).rejects.toThrow(/is immutable/);
      }
    }
    const additions = [
      `insert into mcev.policy select (jsonb_populate_record(p, '{"policy_id": "late"}')).* from mcev.policy p limit 1`,
      `insert into mcev.ledger select (jsonb_populate_record(l, '{"source_row": 99}')).* from mcev.ledger l limit 1`,
      `insert into mcev.step select (jsonb_populate_record(s, '{"step": "plug", "position": 99}')).* from mcev.step s limit 1`,
    ];
    for (const addition of additions)
      await expect(db.query(addition)).rejects.toThrow(/rows cannot be added/);
  });

  test("has no policy without its product, and no exit without its segment", async () => {
    for (const [table, change] of [
      ["policy", '{"product": "NONE", "policy_id": "orphan"}'],
      ["exit", '{"segment": "none", "source_row": 99}'],
    ]) {
      const orphan = `insert into mcev.${table} select (jsonb_populate_record(t, '${change}')).* from mcev.${table} t limit 1`;
      await expect(db.query(orphan)).rejects.toThrow(`a row of mcev.${table} has no mcev.`);
    }
  });

  test("can be queried in plain SQL, to the cent", async () => {
    const { movement } = await runFiles(db.session, tiny());
    const [{ earnings }] =
      await db.query(`select sum(mcev) as earnings from mcev.step join mcev.latest_close using (result_id)
      where line !~ 'adjustments'`);
    expect(earnings).toBe(movement.total.lines.total_earnings.mcev);
    expect(
      await db.query(`select sum(count * annual_premium) as premium from mcev.policy join mcev.latest_run using (run_id)
        where name = 'start'`),
    ).toEqual([{ premium: "100950.00" }]);
  });
});

describe("versions", () => {
  const db = useDatabase();
  const loaded = async (files) => versions(await load(closeFile(files), { database: db.session }));
  const options = () => ({ database: db.session, out: scratchFolder() });

  test("the same content is stored once, and new content is the next version", async () => {
    expect(await loaded(tiny())).toEqual(["start@1 new", "end@1 new", "tiny@1 new"]);
    expect(await loaded(tiny())).toEqual(["start@1", "end@1", "tiny@1"]);
    expect(await loaded(corrected)).toEqual(["start@1", "end@2 new", "tiny@2 new"]);
    expect(await loaded(tiny())).toEqual(["start@1", "end@3 new", "tiny@3 new"]);
    expect(await loaded(tiny({ "ledger.csv": ["6100", "6101"] }))).toEqual([
      "start@1",
      "end@3",
      "tiny@4 new",
    ]);
  });

  test("a name means the latest, and NAME@N an earlier one", async () => {
    await expect(report("tiny@2", options())).rejects.toThrow("tiny@2 is loaded but not yet closed");
    const [second, latest] = [await close("tiny@2", options()), await close("tiny", options())];
    expect([second.movement.version, latest.movement.version]).toEqual([2, 4]);
    expect(second.movement.provenance.closing.version).toBe(2);
    expect(second.movement.superseded_by.latest_status).toBe("loaded");
    expect((await report("tiny@2", options())).movement).toEqual({
      ...second.movement,
      superseded_by: { ...second.movement.superseded_by, latest_status: "reconciled" },
    });
    expect((await value("end@2", options())).segments.life.mcev).toBe(
      second.movement.total.lines.closing.mcev,
    );
    await expect(close("tiny@9", options())).rejects.toThrow("has no version 9. Its latest is 4");
    await expect(close("tiy", options())).rejects.toThrow("Did you mean tiny?");
  });

  test("closing again records nothing more", async () => {
    await close("tiny@2", options());
    const { closes } = await list({ database: db.session });
    expect(closes.map(({ status }) => status)).toEqual(["loaded", "reconciled", "loaded", "reconciled"]);
    expect(await db.query("select count(*)::integer from mcev.result")).toEqual([{ count: 2 }]);
  });

  test("a close may name stored runs, and needs no file once it is loaded", async () => {
    const {
      "exits.csv": exits,
      "ledger.csv": ledger,
      "close.yaml": yaml,
    } = tiny({
      "close.yaml": [
        ["opening.yaml", "start"],
        ["closing.yaml", "end@2"],
        ["name: tiny", "name: by name"],
      ],
    });
    const folder = writeFolder({ "exits.csv": exits, "ledger.csv": ledger, "close.yaml": yaml });
    await load(path.join(folder, "close.yaml"), options());
    rmSync(folder, { recursive: true });
    const [byName, byFile] = [await close("by name", options()), await report("tiny@2", options())];
    expect(byName.movement.segments).toEqual(byFile.movement.segments);
  });
});

describe("a fault half way", () => {
  const db = useDatabase();
  const failOn = (table) =>
    db.query(`create trigger fault before insert on mcev.${table} execute function mcev.refuse_change()`);

  test("leaves nothing of a load", async () => {
    await failOn("exit");
    await expect(runFiles(db.session, tiny())).rejects.toThrow(/mcev.exit/);
    expect(await db.query("select id from mcev.run union all select run_id from mcev.policy")).toEqual([]);
    await db.query("drop trigger fault on mcev.exit");
  });

  test("leaves nothing of a result", async () => {
    await failOn("check_outcome");
    await expect(runFiles(db.session, tiny())).rejects.toThrow(/mcev.check_outcome/);
    expect(await db.query("select id from mcev.result union all select result_id from mcev.step")).toEqual(
      [],
    );
    await db.query("drop trigger fault on mcev.check_outcome");
    expect((await runFiles(db.session, tiny())).movement.status).toBe("reconciled");
  });
});

test("a database that is newer than the code is refused", async () => {
  const database = await freshLocation();
  const session = new Session(database);
  const db = await session.database();
  await db.insertInto("migration").values({ name: "9999-later", timestamp: "2099-01-01" }).execute();
  await session.end();
  const error = await list({ database }).catch((error) => error);
  expect(error).toBeInstanceOf(EnvironmentError);
  expect(error.message).toMatch(/newer than mcev .* 9999-later/);
});

test.runIf(onServer)("commands that start together on an empty server store one version", async () => {
  const [database, file] = [await freshLocation(), closeFile(tiny())];
  const loads = await Promise.all(Array.from({ length: 4 }, () => load(file, { database })));
  expect(loads.map(({ close }) => close.version)).toEqual([1, 1, 1, 1]);
  expect(loads.filter(({ close }) => close.stored)).toHaveLength(1);
});

test("a mistyped URL does not become a folder", async () => {
  await expect(list({ database: "postgress://ann:secret@localhost/mcev" })).rejects.toThrow(InputError);
});
