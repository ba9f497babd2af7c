// Windows and macOS take some different names for one, so no two closes may be given such names on disk.
import { readFileSync, readdirSync } from "node:fs";
import path from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { distinctName, folderName } from "../../src/disk/names.js";
import { pack, report, run } from "../../src/index.js";
import { closeFile, writeFolder } from "../support/closes.js";
import { useDatabase } from "../support/database.js";
import { periodFiles } from "../support/periods.js";

const db = useDatabase();

test("of two closes whose names differ only in case, the later has a folder and a pack of its own", async () => {
  const before = process.cwd();
  process.chdir(writeFolder({ empty: "" }));
  onTestFinished(() => process.chdir(before));
  const warnings = [];
  const options = {
    database: db.location,
    logger: { debug() {}, info() {}, warn: (...args) => warnings.push(args.at(-1)) },
  };
  for (const name of ["FY2026", "fy2026"]) {
    await run(closeFile(periodFiles(name, "2025-12-31", "2026-12-31", { life: [[1, 2, 3]] })), options);
    await pack(name, options);
  }
  await report("FY2026", options);

  const closeIn = (folder) =>
    JSON.parse(readFileSync(path.join("reports", folder, "movement.json"), "utf8")).close;
  const [, later] = readdirSync("reports").sort();
  expect(later).toMatch(/^fy2026~\w{8}$/);
  expect(readdirSync("reports").sort().map(closeIn)).toEqual(["FY2026", "fy2026"]);
  expect(readdirSync(".").sort()).toEqual(["FY2026@1.zip", "empty", `${later}@1.zip`, "reports"]);
  expect(warnings).toContain(
    `fy2026 is written as ${later}, because Windows and macOS would confuse its files with those of the close FY2026`,
  );
});

test.each([
  ["case", "Été", "éTÉ"],
  ["how an accent is stored", "\u00e9t\u00e9", "e\u0301te\u0301"],
  ["a letter that has two capitals", "Stra\u00dfe", "STRASSE"],
  ["an unseen character", "FY", "F\u200dY"],
])("names that differ in %s are kept apart", (_, first, second) => {
  expect(distinctName(first, [first, second])).toEqual({ name: first });
  expect(distinctName(second, [first, second])).toEqual({
    name: expect.stringMatching(/~\w{8}$/),
    lookAlike: first,
  });
});

test("a close cannot take the name that another was given", () => {
  const given = distinctName("a", ["A", "a"]).name;
  expect(distinctName(given, ["A", "a", given]).name).not.toBe(given);
});

test.each([
  ["CON", "%43ON"],
  ["nul .txt", "%6Eul .txt"],
  ["COM¹", "%43OM¹"],
  ["Console", "Console"],
])("%s, which Windows may take for a device, is written as %s", (name, folder) => {
  expect(folderName(name)).toBe(folder);
});
