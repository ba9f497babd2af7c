// After any fault the database verifies, no report is half written, and running again gives the same result.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync, readdirSync } from "node:fs";
import fs from "node:fs/promises";
import { syncBuiltinESMExports } from "node:module";
import path from "node:path";
import { afterEach, beforeAll, describe, expect, test, vi } from "vitest";
import { EnvironmentError, init, list, openDatabase, report, run, verify } from "../../../src/index.js";
import { runFiles, scratchFolder, tiny, writeFolder } from "../../support/closes.js";
import { FLAGS, mcev } from "../../support/command.js";
import { embeddedLocation, freshLocation, onServer, useDatabase } from "../../support/database.js";
import { proxyTo } from "../../support/proxy.js";
import { inRepository } from "../../support/paths.js";

const db = useDatabase();
const contents = (folder) =>
  Object.fromEntries(
    (existsSync(folder) ? readdirSync(folder) : []).map((name) => [
      name,
      readFileSync(path.join(folder, name), "base64"),
    ]),
  );

let undisturbed;
beforeAll(async () => {
  undisturbed = contents(path.dirname((await runFiles(db.session, tiny())).files.json));
});

/** `left` is what the database should hold before the close is run again. */
async function expectRecovery(location, cwd, left) {
  const out = path.join(cwd, "out");
  const reports = Object.entries(contents(out)).filter(([name]) => !name.startsWith("."));
  expect(undisturbed).toMatchObject(Object.fromEntries(reports));

  const database = await openDatabase(location);
  try {
    const { runs, closes } = await list({ database });
    expect([runs.length, closes.map(({ status }) => status)]).toEqual(left ? [2, [left]] : [0, []]);
    if (left === "reconciled") expect((await verify("tiny", { database })).findings).toEqual([]);
    await run(path.join(cwd, "close.yaml"), { database, out });
    expect(contents(out)).toEqual(undisturbed);
    expect((await verify("tiny", { database })).findings).toEqual([]);
  } finally {
    await database.end();
  }
}

const STATEMENTS = [
  ["setting up the tables", "create table mcev.policy", undefined],
  ["load", "insert into mcev.exit", undefined],
  ["read", "from mcev.policy where run_id", "loaded"],
  ["record", '"check_outcome" (', "loaded"],
];

function killed(database, cwd, ...moment) {
  const script = inRepository("test/support/dying.mjs");
  const env = { ...process.env, DATABASE_URL: database };
  const { signal, status, stderr } = spawnSync(process.execPath, [...FLAGS, script, ...moment], { cwd, env });
  // Windows has no signals, and gives an exit code.
  expect([signal ?? status, String(stderr)]).toEqual([process.platform === "win32" ? 1 : "SIGKILL", ""]);
}

test.each([
  ...STATEMENTS.map(([stage, statement, left]) => [stage, "sql", statement, left]),
  ["bridge", "stage", "bridge", "loaded"],
  ["trace", "stage", "trace", "loaded"],
  ["check", "stage", "check", "loaded"],
  ["render, half way through a file", "write", ".1.new", "reconciled"],
  ["render, between two files", "rename", "movement.json", "reconciled"],
])("kill -9 in %s", async (stage, when, text, left) => {
  const isNewFolder = !onServer && stage === "setting up the tables";
  const [database, cwd] = [isNewFolder ? scratchFolder() : await freshLocation(), writeFolder(tiny())];
  killed(database, cwd, when, text);
  await expectRecovery(database, cwd, left);
});

test.runIf(onServer).each([STATEMENTS[0], STATEMENTS[3]])(
  "kill -9 in %s, on the embedded database too",
  async (stage, statement, left) => {
    const [database, cwd] = [left ? await embeddedLocation() : scratchFolder(), writeFolder(tiny())];
    killed(database, cwd, "sql", statement);
    await expectRecovery(database, cwd, left);
  },
);

test("kill -9 while an embedded database is being made", async () => {
  const [database, cwd] = [scratchFolder(), writeFolder(tiny())];
  killed(database, cwd, "rename", "pgdata");
  await expectRecovery(database, cwd, undefined);
});

describe.runIf(onServer)("on a server", () => {
  test.each([...STATEMENTS, ["COPY", "A2\tTERM", undefined]])(
    "a connection lost in %s",
    async (_, statement, left) => {
      const [database, cwd] = [await freshLocation(), writeFolder(tiny())];
      const proxy = await proxyTo(database);
      proxy.when(statement, proxy.down);
      const args = ["run", "close.yaml", "--out", "out", "--log", "none", "--database", proxy.url];
      const { code, stderr } = await mcev(args, { cwd });
      proxy.end();
      expect([code, stderr]).toEqual([
        3,
        expect.stringMatching(/^mcev: (lost the connection|cannot connect|cannot set up).*\n$/),
      ]);
      await expectRecovery(database, cwd, left);
    },
  );

  test("two commands at once store one result, and write whole reports to one folder", async () => {
    const [database, cwd] = [await freshLocation(), writeFolder(tiny())];
    const both = [1, 2].map(() =>
      mcev(["run", "close.yaml", "--out", "out", "--database", database], { cwd }),
    );
    expect((await Promise.all(both)).map(({ code }) => code)).toEqual([0, 0]);
    const { entries } = JSON.parse((await mcev(["log", "tiny", "--json", "--database", database])).stdout);
    expect(entries.map(({ action }) => action)).toEqual(["loaded", "closed"]);
    await expectRecovery(database, cwd, "reconciled");
  });
});

describe("reports that cannot be written", () => {
  function restore() {
    vi.restoreAllMocks();
    syncBuiltinESMExports();
  }
  afterEach(restore);
  const corrected = tiny({ "ledger.csv": ["6100", "6100.25"] });

  function failOn(call, text, code, message) {
    const real = fs[call];
    vi.spyOn(fs, call).mockImplementation(async (...args) => {
      if (!args[call === "rename" ? 1 : 0].includes(text)) return real(...args);
      if (call === "writeFile") await real(args[0], "half");
      throw Object.assign(new Error(`${code}: ${message}, ${call} '${args[0]}'`), { code });
    });
    syncBuiltinESMExports();
  }

  test.each([
    [
      "a full disk",
      "writeFile",
      ".1.new",
      "ENOSPC",
      "no space left on device",
      /json: ENOSPC: no space left on device\nThe disk is full. Free some space, or choose another place with --out.\n/,
    ],
    [
      "a read-only disk",
      "writeFile",
      ".new",
      "EROFS",
      "read-only file system",
      /xlsx: EROFS: read-only file system\nThe disk is read-only. Have it mounted for writing, or choose another place with --out.\n/,
    ],
    [
      "a folder that is read-only",
      "writeFile",
      ".new",
      "EACCES",
      "permission denied",
      /xlsx: EACCES: permission denied\n/,
    ],
    [
      "a locked workbook",
      "rename",
      "movement.xlsx",
      "EBUSY",
      "resource busy or locked",
      /xlsx: .* Is it open in another program\?/,
    ],
    [
      "a locked last report",
      "rename",
      "walkthrough.html",
      "EPERM",
      "operation not permitted",
      /html: .* Is it open/,
    ],
  ])("%s leaves the earlier reports as they were", async (_, call, text, code, cause, message) => {
    const out = scratchFolder();
    await report("tiny@1", { database: db.session, out });
    const earlier = contents(out);
    expect(Object.keys(earlier)).toEqual(Object.keys(undisturbed));
    failOn(call, text, code, cause);
    const error = await runFiles(db.session, corrected, { out }).catch((error) => error);
    expect(error).toBeInstanceOf(EnvironmentError);
    expect(error.message).toMatch(message);
    expect(error.message).toMatch(/The result is stored/);
    expect(contents(out)).toEqual(earlier);

    restore();
    expect((await verify("tiny@2", { database: db.session })).findings).toEqual([]);
    const { movement, files } = await report("tiny", { database: db.session, out });
    expect([movement.version, JSON.parse(readFileSync(files.json, "utf8"))]).toEqual([2, movement]);
  });

  test.each([
    ["reports", (folder) => report("tiny", { database: db.session, out: folder }), "--out"],
    ["an embedded database", (folder) => list({ database: folder }), "--database"],
    ["an example", (folder) => init(folder), "mcev init"],
  ])("a new folder for %s on a read-only disk is said to be so", async (_, command, wayOut) => {
    // Node's recursive mkdir hides the cause, as it does here.
    vi.spyOn(fs, "mkdir").mockImplementation((_folder, options) => {
      const [code, cause] = options?.recursive
        ? ["ENOENT", "no such file"]
        : ["EROFS", "read-only file system"];
      return Promise.reject(Object.assign(new Error(`${code}: ${cause}, mkdir 'x'`), { code }));
    });
    syncBuiltinESMExports();
    await expect(command(scratchFolder())).rejects.toMatchObject({
      name: "EnvironmentError",
      message: expect.stringMatching(`EROFS: read-only file system\nThe disk is read-only.* ${wayOut}`),
    });
  });

  test("a file in the folder's place exits 3", async () => {
    const [cwd, database] = [writeFolder({ ...tiny(), out: "mine" }), await freshLocation()];
    const { code, stderr } = await mcev(["run", "close.yaml", "--out", "out", "--database", database], {
      cwd,
    });
    expect([code, stderr]).toEqual([3, expect.stringMatching(/cannot write out.movement.xlsx: EEXIST/)]);
    expect(readFileSync(path.join(cwd, "out"), "utf8")).toBe("mine");
  });
});
