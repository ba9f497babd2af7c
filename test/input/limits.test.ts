// Past a limit, the real command refuses with a small heap.
import { randomBytes } from "node:crypto";
import { zipSync } from "fflate";
import { beforeAll, expect, test } from "vitest";
import { LIMITS } from "../../src/input/limits.js";
import { append, edited, writeFolder } from "../support/closes.js";
import { mcev } from "../support/command.js";
import { freshLocation } from "../support/database.js";
import { everything } from "../support/group.js";

let database;
beforeAll(async () => {
  database = await freshLocation();
});

const times = (count, line) => Array.from({ length: count }, (_, index) => line(index)).join("");

/** A zip whose directory says that each part is this large. */
function claiming(zip, bytes) {
  const copy = Buffer.from(zip);
  for (let at = copy.indexOf("PK\x01\x02"); at >= 0; at = copy.indexOf("PK\x01\x02", at + 1))
    copy.writeUInt32LE(bytes, at + 24);
  return copy;
}

const doubling = (levels, width, leaf) =>
  `x0: &x0 ${leaf}\n${times(levels, (i) => `x${i + 1}: &x${i + 1} [${times(width, () => `*x${i},`)}]\n`)}`;

// prettier-ignore
test.each([
  ["rows", () => ({ "bonds.csv": append("12,1\n".repeat(LIMITS.heldRows)) }), /bonds.csv.* has more than 1,000,000 rows/],
  ["a line", () => ({ "2025.csv": append("x".repeat(60e6)) }), /2025.csv, row 6: the row is over 1,000,000 characters long/],
  ["a quoted line", () => ({ "2025.csv": append(`"${"x\n".repeat(30e6)}`) }), /2025.csv, row 6: the row is over 1,000,000 .* left open/],
  ["a line of commas", () => ({ "2025.csv": append(`"a"${",".repeat(60e6)}`) }), /2025.csv, row 6: the row is over 1,000,000 characters long/],
  ["YAML size", () => ({ "close.yaml": append(`# ${"x".repeat(60e6)}`) }), /close.yaml.* over 2,000,000 characters/],
  ["YAML depth", () => ({ "close.yaml": append(`x: ${"[".repeat(500_000)}`) }), /close.yaml, line \d+: is nested more than 50 deep/],
  ["YAML aliases", () => ({ "close.yaml": append(doubling(1, 100_000, "a")) }), /close.yaml, line \d+: has more than 10,000 aliases/],
  ["aliases of aliases", () => ({ "close.yaml": append(doubling(30, 9, "a")) }), /close.yaml: .*alias/],
  ["aliases of long text", () => ({ "close.yaml": append(doubling(1, 9000, "a".repeat(1e6))) }), /close.yaml: .*over 20,000,000 characters/],
  ["unzipped size", () => ({ "ledger.csv": claiming(zipSync({ "_rels/.rels": randomBytes(3e6), "xl/workbook.xml": randomBytes(3e6) }), 3e9) }), /ledger.csv.* unzips to over 2 GB/],
  ["projection length", () => ({ "us-2025.csv": append("2401,1,0,0\n") }), /us-2025.csv, row 5, month: .*2,?400/],
  ["scenario count", () => ({ "closing.yaml": ["{paths: paths.csv}", "{count: 200001}"] }), /scenarios.count: .*200,?000/],
])("%s", async (_, edits, message) => {
  const cwd = writeFolder(edited(everything(), edits()));
  const { code, stderr } = await mcev(["run", "close.yaml", "--log", "none", "--database", database], {
    cwd,
    env: { NODE_OPTIONS: "--max-old-space-size=384" },
  });
  expect([code, stderr.slice(0, 2000)]).toEqual([2, expect.stringMatching(message)]);
});

test("a pack's manifest", async () => {
  const cwd = writeFolder({ "pack.zip": zipSync({ "manifest.json": new Uint8Array(20e6) }) });
  const { code, stderr } = await mcev(["verify", "pack.zip"], { cwd });
  expect([code, stderr]).toEqual([2, expect.stringMatching(/^pack.zip .* no valid manifest/)]);
});
