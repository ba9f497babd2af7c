import { existsSync, readFileSync, readdirSync } from "node:fs";
import { createServer } from "node:net";
import path from "node:path";
import { beforeAll, expect, test, vi } from "vitest";
import { tiny, writeFolder } from "../support/closes.js";
import { mcev, start } from "../support/command.js";
import { embeddedLocation, freshLocation } from "../support/database.js";

let database;
beforeAll(async () => {
  database = await freshLocation();
});

async function inFolder(files, args, env = {}) {
  const cwd = writeFolder(files);
  return { cwd, ...(await mcev(args, { cwd, env: { DATABASE_URL: database, ...env } })) };
}

test("run prints the movement and where the workbook is, and logs each stage", async () => {
  const { code, stdout, stderr, cwd } = await inFolder(tiny(), ["run", "close.yaml"]);
  expect(code).toBe(0);
  expect(stdout).toMatch(/^ {2}Closing adjustments +\(5,000.00\) +- +- +\(5,000.00\)$/m);
  expect(stdout).toContain("RECONCILED: all 7 checks passed, 2 on your data and 5 on mcev's own arithmetic");
  expect(existsSync(path.join(cwd, /Workbook: (.*)/.exec(stdout)[1]))).toBe(true);
  const log = stderr
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
  expect(log.map(({ stage }) => stage)).toEqual([
    "connect",
    "load",
    "read",
    "bridge",
    "trace",
    "check",
    "record",
    "render",
  ]);
  expect(log.every(({ duration_ms }) => Number.isInteger(duration_ms))).toBe(true);
});

test("load, close, list and report do the same in parts", async () => {
  const files = tiny({ "close.yaml": ["name: tiny", "name: parts"] });
  expect((await inFolder(files, ["load", "close.yaml"])).stdout).toMatch(/close +parts@1 +stored/);
  const closed = await inFolder(files, ["close", "parts", "--json", "--out", "out"]);
  expect(closed.stdout).toBe(readFileSync(path.join(closed.cwd, "out/movement.json"), "utf8"));
  expect((await inFolder(files, ["list"])).stdout).toMatch(/parts@1 +start@1 +end@1 +reconciled/);
  expect((await inFolder(files, ["report", "parts@1", "--json"])).stdout).toBe(closed.stdout);
});

test("a failed check exits 1, with the reports written", async () => {
  const { code, stdout, cwd } = await inFolder(tiny({ "ledger.csv": ["6100", "6102"] }), [
    "run",
    "close.yaml",
    "--json",
  ]);
  expect([code, JSON.parse(stdout).status]).toEqual([1, "failed"]);
  expect(readdirSync(path.join(cwd, "reports/tiny"))).toEqual(
    expect.arrayContaining(["movement.json", "movement.xlsx"]),
  );
});

test("bad input exits 2 with every error and no stack trace", async () => {
  const files = tiny({ "2026.csv": [",40,20,", ",4O,20,"], "ledger.csv": ["tax", "taks"] });
  const { code, stdout, stderr, cwd } = await inFolder(files, [
    "run",
    "close.yaml",
    "--json",
    "--log",
    "none",
  ]);
  expect([code, stdout]).toEqual([2, ""]);
  expect(stderr.split("\n")).toEqual([
    '2026.csv, row 2, issue_age: "4O" is not a whole number',
    'ledger.csv, row 8, item: "taks" is not a ledger item. Did you mean tax?',
    "2 errors. Nothing was stored.",
    "",
  ]);
  expect(existsSync(path.join(cwd, "reports"))).toBe(false);
});

test.each([[["frobnicate"]], [["run"]], [["run", "none.yaml"]], [["close", "none"]], [["list", "--bogus"]]])(
  "bad usage exits 2: %s",
  async (args) => {
    const { code, stderr } = await inFolder(tiny(), args);
    expect(code).toBe(2);
    expect(stderr).not.toMatch(/^\s+at /m);
  },
);

test("a server that hangs up exits 3, and its password is not shown", async () => {
  const server = createServer((socket) => socket.destroy());
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  const where = `127.0.0.1:${server.address().port}/mcev`;
  const { code, stderr } = await inFolder(tiny(), ["list", "--database", `postgres://ann:hunter2@${where}`]);
  server.close();
  expect(code).toBe(3);
  expect(stderr).toContain(`cannot connect to PostgreSQL at ${where}`);
  expect(stderr).not.toContain("hunter2");
});

test.each([
  [["list", "--databse=postgres://ann:hunter2@localhost/mcev"]],
  [["postgres://ann:hunter2@localhost/mcev"]],
  [["run", "postgres://ann:hun@ter2@localhost/mcev"]],
  [["verify", "postgres://localhost/mcev?password=hunter2"]],
  [["verify", `postgres://ann:${"hunter2".repeat(12)}@localhost/mcev`]],
  [["list", "--database", "host=localhost password=hunter2"]],
])("a password in the wrong place is not repeated: %j", async (args) => {
  const { code, stdout, stderr } = await mcev(
    args.includes("--database") ? args : [...args, "--database", await freshLocation()],
  );
  expect([code, stderr]).toEqual([2, expect.stringMatching(/\w/)]);
  expect(stdout + stderr).not.toMatch(/hun@?ter2/);
});

test("the audit commands print for a person, and exit as their outcome is", async () => {
  const [cwd, database] = [writeFolder(tiny()), await freshLocation()];
  const outcome = async (...args) => {
    const { code, stdout, stderr } = await mcev([...args, "--database", database, "--log", "none"], { cwd });
    return `${code} ${stdout}${stderr}`;
  };
  expect(await outcome("run", "close.yaml")).toMatch(/^0 .*Walkthrough: reports.tiny.walkthrough.html/s);
  expect(await outcome("explain", "tiny", "--step", "new_business", "--policy", "N1")).toMatch(
    /^0 .*\n {2}N1 .*Other policies.*Cash.*Before: not in force/s,
  );
  expect(await outcome("sign-off", "tiny")).toMatch(
    /^0 No step is beyond its review limit\n.*VERIFIED: tiny@1.*as preparer .* Not yet reviewed/s,
  );
  expect(await outcome("sign-off", "tiny")).toMatch(/^2 .*someone else must review it/);
  expect(await outcome("pack", "tiny")).toMatch(/^0 .*Pack: tiny@1.zip\nIts SHA-256: \w{64}/s);
  expect(await outcome("log", "tiny")).toMatch(/^0 .*loaded .*closed .*reconciled.*signed .*preparer/s);
  expect(await outcome("verify", "tiny", "--log-hash", "0".repeat(12))).toMatch(
    /^1 NOT VERIFIED: tiny@1\n {2}log: no entry has the hash/,
  );
});

test("a close's name cannot lead its reports out of their folder", async () => {
  const { code, cwd } = await inFolder(tiny({ "close.yaml": ["name: tiny", "name: ../Q4/'26"] }), [
    "run",
    "close.yaml",
  ]);
  expect(code).toBe(0);
  expect(readdirSync(path.join(cwd, "reports"))).toEqual(["%2E.%2FQ4%2F'26"]);
});

test("value gives the bridge's opening figures and the cash flows behind them", async () => {
  const valued = await inFolder(tiny(), ["value", "opening.yaml", "--json", "--cashflows", "flows.csv"]);
  const closed = await inFolder(tiny(), ["run", "close.yaml", "--json"]);
  expect(JSON.parse(valued.stdout).segments.life).toMatchObject(
    JSON.parse(closed.stdout).total.lines.opening,
  );
  const [header, , first] = readFileSync(path.join(valued.cwd, "flows.csv"), "utf8")
    .split("\n")
    .map((row) => row.split(","));
  expect(first[header.indexOf("premiums")]).toBe((100_950 / 12).toFixed(2));
});

test("the same close gives the same bytes on another database, in another time zone and locale", async () => {
  const settings = [
    { DATABASE_URL: await freshLocation(), TZ: "Pacific/Kiritimati", LC_ALL: "de_DE.UTF-8" },
    { DATABASE_URL: await embeddedLocation(), TZ: "America/Los_Angeles", LC_ALL: "C" },
  ];
  const [one, other] = await Promise.all(settings.map((env) => inFolder(tiny(), ["run", "close.yaml"], env)));
  for (const file of ["movement.xlsx", "movement.json"]) {
    const [a, b] = [one, other].map(({ cwd }) => readFileSync(path.join(cwd, "reports/tiny", file)));
    expect(a.equals(b), file).toBe(true);
  }
});

test("two commands on one embedded folder take turns, and neither loses a row", async () => {
  const env = { DATABASE_URL: await embeddedLocation() };
  const named = (name) => inFolder(tiny({ "close.yaml": ["tiny", name] }), ["load", "close.yaml"], env);
  expect((await Promise.all(["one", "two"].map(named))).map(({ code }) => code)).toEqual([0, 0]);
  const { closes } = JSON.parse((await mcev(["list", "--json"], { env })).stdout);
  expect(closes.map(({ name }) => name)).toEqual(["one", "two"]);
});

test("a killed command leaves the embedded folder free and whole", async () => {
  const [cwd, env] = [writeFolder(tiny()), { DATABASE_URL: await embeddedLocation() }];
  const { child, done, output } = start(["run", "close.yaml"], { cwd, env });
  await vi.waitUntil(() => output.stderr.includes("connect done"), { timeout: 120_000, interval: 5 });
  child.kill("SIGKILL");
  await done;
  expect(readdirSync(path.join(env.DATABASE_URL, "locks"))).toHaveLength(1);
  expect((await mcev(["run", "close.yaml"], { cwd, env })).code).toBe(0);
});
