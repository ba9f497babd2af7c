import { existsSync, mkdirSync, readFileSync, readdirSync, writeFileSync } from "node:fs";
import path from "node:path";
import { unzipSync } from "fflate";
import { describe, expect, test } from "vitest";
import { VERSION, openDatabase, report, schedule, verify } from "../../src/index.js";
import { runFiles, scratchFolder, tiny } from "../support/closes.js";
import { onServer } from "../support/database.js";
import { databaseOfRelease } from "../support/releases.js";
import { inRepository } from "../support/paths.js";

const FIXTURES = inRepository("test/fixtures");
const releases = readdirSync(FIXTURES).filter((name) => /^\d+\.\d+\.\d+$/.test(name));

test("this release has left its fixtures", () => {
  expect(releases, "run npm run fixture").toContain(VERSION);
});

/** The closes whose figures a later method corrects. 0.1.0 drew other scenarios, and left out the index hedge. */
const CORRECTED = { "0.1.0": ["accounts"] };

const WITHOUT_SOURCES = ["0.1.0", "0.2.0"];

describe.each(releases)("what %s stored", (release) => {
  const file = (name) => path.join(FIXTURES, release, name);
  const results = JSON.parse(readFileSync(file("results.json"), "utf8"));

  async function expectWhole(location) {
    const database = await openDatabase(location);
    try {
      const added = await runFiles(database, tiny({ "close.yaml": ["name: tiny", "name: later"] }));
      expect(added.movement.status).toBe("reconciled");
      for (const [name, expected] of Object.entries(results)) {
        const { findings, signatures } = await verify(name, { database });
        const { total, provenance } = (await report(name, { database, out: scratchFolder() })).movement;
        expect(signatures.length).toBe(name === "tiny" ? 2 : 0);
        if (CORRECTED[release]?.includes(name)) {
          expect([...new Set(findings.map(({ cause }) => cause))]).toEqual(["product_version"]);
          expect(findings[0].message).toMatch(
            /every stored row has its hash.* not the data, which are intact/,
          );
        } else expect(findings).toEqual([]);
        expect({ closing: total.lines.closing.mcev, hash: provenance.result_hash }).toEqual(expected);
      }
    } finally {
      await database.end();
    }
  }

  test("in a pack verifies", async () => {
    const { verified, findings, signatures, sources } = await verify(file("pack.zip"));
    expect([verified, findings, signatures.length]).toEqual([true, [], 2]);
    expect(sources.loaded_again).toBe(!WITHOUT_SOURCES.includes(release));
  });

  test.runIf(existsSync(file("embedded.zip")))(
    "in an embedded database opens, verifies and takes more",
    async () => {
      const folder = scratchFolder();
      for (const [name, bytes] of Object.entries(unzipSync(readFileSync(file("embedded.zip"))))) {
        const isFolder = name.endsWith("/");
        mkdirSync(path.join(folder, isFolder ? name : path.dirname(name)), { recursive: true });
        if (!isFolder) writeFileSync(path.join(folder, name), bytes);
      }
      await expectWhole(folder);
    },
  );

  test.runIf(onServer)("on a server opens, verifies and takes more", async () => {
    const database = await databaseOfRelease(release);
    await expectWhole(database);
    expect((await schedule.list({ database })).schedules.map(({ name }) => name)).toEqual(["nightly"]);
  });
});
