import { readFileSync, readdirSync } from "node:fs";
import path from "node:path";
import { strFromU8, strToU8, unzipSync, zipSync } from "fflate";
import { beforeAll, expect, test } from "vitest";
import { manifestText, sha256 } from "../../../src/app/audit/pack/manifest.js";
import { pack, verify } from "../../../src/index.js";
import { runFiles, scratchFolder, tiny, writeFolder } from "../../support/closes.js";
import { mcev } from "../../support/command.js";
import { useDatabase } from "../../support/database.js";
import { everything, reported } from "../../support/group.js";
import { useScratchSnapshot } from "../../support/scratch-snapshot.js";
import { withPart } from "../../support/sheets.js";
import { usePeople } from "../../support/signing.js";

useScratchSnapshot();
const db = useDatabase();
const people = usePeople(db);
const packOf = (name) => pack(name, { database: db.session, out: path.join(scratchFolder(), "close.zip") });

let packed, zip, files;
beforeAll(async () => {
  await runFiles(
    db.session,
    tiny({ "close.yaml": ["name: tiny", "name: other"], "2026.csv": ["N1", "ELSEWHERE"] }),
  );
  await runFiles(db.session, everything());
  await people.sign("tiny", "ann");
  await people.sign("tiny", "bob");
  packed = await packOf("tiny");
  zip = readFileSync(packed.file);
  files = unzipSync(zip);
});

const saved = (content) => path.join(writeFolder({ "pack.zip": content }), "pack.zip");
const rezipped = (changes) =>
  saved(
    zipSync(Object.fromEntries(Object.entries({ ...files, ...changes }).filter(([, bytes]) => bytes)), {
      level: 0,
    }),
  );
const outcome = (file) =>
  verify(file).then(
    ({ findings }) => findings.map(({ message }) => message).join("\n") || "verified",
    ({ name, message }) => `${name}: ${message}`,
  );
const replaced = (name, from, to) => {
  const text = strFromU8(files[name]);
  expect(text).toMatch(from);
  return strToU8(text.replace(from, to));
};

/** A careful forger mends the manifest too. */
function forged(changes, settings = {}) {
  const manifest = JSON.parse(strFromU8(files["manifest.json"]));
  for (const [name, bytes] of Object.entries(changes))
    manifest.files[name] = { sha256: sha256(bytes), bytes: bytes.length };
  return rezipped({ ...changes, "manifest.json": strToU8(manifestText({ ...manifest, ...settings })) });
}

test("a pack verifies where there is no database and no source file, and leaves nothing behind", async () => {
  const cwd = writeFolder({ "pack.zip": zip });
  const { code, stdout } = await mcev(["verify", "pack.zip", "--json"], {
    cwd,
    env: { TZ: "Pacific/Auckland" },
  });
  expect([code, JSON.parse(stdout)]).toMatchObject([
    0,
    {
      name: "tiny@1",
      verified: true,
      hash: packed.hash,
      signatures: packed.signatures,
      checked: { figures: packed.checked.figures },
    },
  ]);
  expect(readdirSync(cwd)).toEqual(["pack.zip"]);
});

test("it holds this close's inputs, results, reports and log, and no other close's rows", async () => {
  expect(new Set(Object.keys(files).map((name) => name.split("/")[0]))).toEqual(
    new Set(["inputs", "results", "reports", "log", "manifest.json"]),
  );
  expect(strFromU8(files["inputs/policy.jsonl"])).toContain('"N1"');
  expect(strFromU8(files["inputs/policy.jsonl"])).not.toContain("ELSEWHERE");
  expect([packed.sha256, (await packOf("tiny")).sha256]).toEqual([sha256(zip), sha256(zip)]);
});

test("a close with odd text and no runs packs too", async () => {
  await runFiles(
    db.session,
    reported(
      'line,total\nopening,5\n"A ""b"" \\N \\t é",1\nclosing,6\n',
      `lines: {economic: 'A "b" \\N \\t é'}\ncommentary: {unexplained: "Two\\nlines\\tand \\\\."}`,
    ),
  );
  expect(await outcome((await packOf("published")).file)).toBe("verified");
});

test("a change to any file is found and named, and so is its loss", async () => {
  expect(Object.keys(files).length).toBeGreaterThan(45);
  for (const [name, bytes] of Object.entries(files)) {
    const changed = bytes.slice();
    changed[Math.floor(bytes.length / 2)] ^= 1;
    expect(await outcome(rezipped({ [name]: changed }))).toContain(name);
    expect(await outcome(rezipped({ [name]: undefined }))).toContain(name);
  }
});

test.each([
  [
    "a policy",
    () => forged({ "inputs/policy.jsonl": replaced("inputs/policy.jsonl", /"60000"/, '"60001"') }),
    /the policies of life are not those that were loaded/,
  ],
  [
    "a result",
    () => forged({ "results/run_off.jsonl": replaced("results/run_off.jsonl", /\d"]/, '1"]') }),
    /mcev.run_off are not those that log entry/,
  ],
  [
    "the log",
    () => forged({ "log/audit_log.jsonl": replaced("log/audit_log.jsonl", /"ann/, '"amy') }),
    /does not match its hash/,
  ],
  [
    "a row of no run here",
    () =>
      forged({
        "inputs/economics.jsonl": replaced("inputs/economics.jsonl", /\["\d+",(.*\n)/, '$&["99",$1'),
      }),
    /has rows that are no part of this close/,
  ],
  [
    "a row that cannot be stored",
    () => forged({ "inputs/ledger.jsonl": replaced("inputs/ledger.jsonl", /"97000"/, '"NaN"') }),
    /"inputs\/ledger.jsonl" cannot be read/,
  ],
  [
    "the walkthrough",
    () =>
      forged({
        "reports/walkthrough.html": replaced("reports/walkthrough.html", /Reduced cover/, "Routine"),
      }),
    /walkthrough.html" is not the report that the pack's rows give/,
  ],
  [
    "the workbook",
    () =>
      forged({
        "reports/movement.xlsx": withPart(files["reports/movement.xlsx"], "xl/sharedStrings.xml", (xml) =>
          xml.replace("Reduced", "Raised"),
        ),
      }),
    /movement.xlsx" is not the report/,
  ],
  [
    "the JSON, under another version's name",
    () =>
      forged(
        { "reports/movement.json": replaced("reports/movement.json", /Reduced/, "Raised") },
        { product_version: "0.0.1" },
      ),
    /movement.json" is not the report/,
  ],
  ["the close's hash", () => forged({}, { close_hash: "0".repeat(64) }), /manifest.json gives other hashes/],
  [
    "a file of its own",
    () => forged({ "notes.txt": strToU8("Trust me") }),
    /"notes.txt" is no part of a pack/,
  ],
])("a change to %s is found though the manifest was mended", async (_, make, message) => {
  expect(await outcome(make())).toMatch(message);
});

test("a name that leads out of the pack is reported, and nothing is written", async () => {
  const folder = writeFolder({
    "inner/pack.zip": readFileSync(rezipped({ "../escaped.txt": strToU8("x") })),
  });
  const { code, stdout } = await mcev(["verify", "pack.zip"], { cwd: path.join(folder, "inner") });
  expect([code, stdout]).toEqual([1, expect.stringContaining('"../escaped.txt" is not in the manifest')]);
  expect(readdirSync(folder, { recursive: true }).sort()).toEqual(["inner", path.join("inner", "pack.zip")]);
});

test.each([
  ["cut short", () => saved(zip.subarray(0, zip.length / 2)), /is damaged, or is not a zip/],
  ["empty", () => saved(""), /is damaged, or is not a zip/],
  ["another zip", () => saved(files["reports/movement.xlsx"]), /has no valid manifest.json/],
  [
    "from a later release",
    () => forged({}, { migration: "9999-later", product_version: "9.0.0" }),
    /Upgrade mcev to verify it/,
  ],
  ["not there", () => "nowhere.zip", /nowhere.zip does not exist/],
])("a pack that is %s is bad input", async (_, make, message) => {
  expect(await outcome(make())).toMatch(new RegExp(`^InputError: .*${message.source}`));
});
