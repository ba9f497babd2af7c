import { readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { strFromU8, strToU8, unzipSync, zipSync } from "fflate";
import { beforeAll, describe, expect, test } from "vitest";
import { manifestText, sha256 } from "../../../src/app/audit/pack/manifest.js";
import { load, pack, run, verify } from "../../../src/index.js";
import { append, closeFile, runFiles, scratchFolder, tiny, writeFolder } from "../../support/closes.js";
import { mcev } from "../../support/command.js";
import { onServer, useDatabase } from "../../support/database.js";
import { useScratchSnapshot } from "../../support/scratch-snapshot.js";
import { workbookOf } from "../../support/sheets.js";
import { usePeople } from "../../support/signing.js";
import { cellsOf } from "../../support/tables.js";

useScratchSnapshot();
const db = useDatabase();
const people = usePeople(db);

const packOf = (name, sources) =>
  pack(name, { database: db.session, sources, out: `${scratchFolder()}.zip` });
const outcomesOf = ({ sources }) => sources.reloads.map(({ outcome }) => outcome);
const messagesOf = ({ findings }) => findings.map(({ cause, message }) => `${cause}: ${message}`);

/** The tiny close under a name of its own, which its runs share. */
const named = (name, edits) =>
  Object.fromEntries(
    Object.entries(tiny(edits)).map(([file, content]) => [
      file,
      file.endsWith(".yaml")
        ? content.replace(/^name: (\w+)/, (_, own) => `name: ${own === "tiny" ? name : `${name}-${own}`}`)
        : content,
    ]),
  );

describe("a close whose files have since been renamed and moved", () => {
  let files, packed, parts;
  beforeAll(async () => {
    const curve = path.join(writeFolder({ "curve.csv": tiny()["curve.csv"] }), "curve.csv");
    files = named("moved", {
      "opening.yaml": [
        ["2025.csv", "extracts\\2025.xlsx"],
        ["curve.csv", curve],
      ],
      "extracts/2025.xlsx": await workbookOf({ Data: cellsOf(tiny()["2025.csv"]) }),
      "2026.csv": (text) => Buffer.from(`\ufeff${text.replaceAll(",", "\t")}`, "utf16le"),
    });
    await runFiles(db.session, files);
    const renamed = Object.values(files).map((content, index) => [
      `archive/${index % 3}/file ${index}`,
      content,
    ]);
    const folders = [renamed.slice(0, 4), renamed.slice(4)].map((some) =>
      writeFolder(Object.fromEntries(some)),
    );
    packed = await packOf("moved", folders);
    parts = unzipSync(readFileSync(packed.file));
  });

  /** A careful forger mends the manifest too. */
  function forged(changes) {
    const manifest = JSON.parse(strFromU8(parts["manifest.json"]));
    for (const [name, bytes] of Object.entries(changes))
      if (bytes) manifest.files[name] = { sha256: sha256(bytes), bytes: bytes.length };
      else delete manifest.files[name];
    const all = Object.entries({ ...parts, ...changes, "manifest.json": strToU8(manifestText(manifest)) });
    const file = `${scratchFolder()}.zip`;
    writeFileSync(file, zipSync(Object.fromEntries(all.filter(([, bytes]) => bytes)), { level: 0 }));
    return file;
  }
  const inPack = (name) => `sources/${sha256(files[name])}/${path.basename(name)}`;

  test("is packed with each file that was read, once and byte for byte, and with no other", () => {
    const read = Object.keys(files).filter((name) => name !== "2025.csv");
    expect(
      Object.keys(parts)
        .filter((name) => name.startsWith("sources/"))
        .sort(),
    ).toEqual(read.map(inPack).sort());
    for (const name of read) expect(Buffer.from(parts[inPack(name)])).toEqual(Buffer.from(files[name]));
  });

  test("is loaded again from the pack alone, to the same rows", async () => {
    const { code, stdout } = await mcev(["verify", packed.file], { cwd: writeFolder({ empty: "" }) });
    expect([code, stdout]).toEqual([0, expect.stringContaining("Sources: the pack has 9 original files")]);
    expect(stdout.match(/loaded again, to the same rows and content hash/g)).toHaveLength(3);
  });

  test("is packed without them unless they are asked for", async () => {
    const { file, sources } = await packOf("moved");
    const plain = unzipSync(readFileSync(file));
    expect([sources.included, JSON.parse(strFromU8(plain["manifest.json"])).format]).toEqual([false, 1]);
    expect(Object.keys(plain).filter((name) => name.startsWith("sources"))).toEqual([]);
  });

  test("does not verify with a file that was changed, taken out or put in", async () => {
    const found = await verify(
      forged({
        [inPack("ledger.csv")]: strToU8("other"),
        [inPack("exits.csv")]: undefined,
        "sources/more.csv": strToU8("x"),
      }),
    );
    expect([found.verified, found.sources.loaded_again]).toEqual([false, false]);
    expect(messagesOf(found)).toEqual([
      expect.stringMatching(/^pack: the source "exits.csv" of the close moved@1 is missing/),
      expect.stringMatching(
        /^pack: the source "ledger.csv" of the close moved@1 is not the file that was loaded/,
      ),
      'pack: "sources/more.csv" is no source of this close',
    ]);
  });

  test("is not packed if a file has been edited or lost, and each is named", async () => {
    const rest = {
      ...files,
      "ledger.csv": files["ledger.csv"].replace("97000", "97001"),
    };
    delete rest["exits.csv"];
    const error = await packOf("moved", writeFolder(rest)).catch((thrown) => thrown);
    expect([error.name, ...error.message.split("\n")]).toEqual([
      "InputError",
      expect.stringMatching(
        /^exits.csv, of the close moved@1, was not found: no file has its \d+ bytes and SHA-256 \w{64}$/,
      ),
      expect.stringMatching(
        /^ledger.csv, of the close moved@1, was not found.* with other content, is at .*ledger.csv$/,
      ),
      expect.stringMatching(/^Nothing was written/),
    ]);
    await expect(packOf("moved", scratchFolder())).rejects.toThrow(/--sources: .* does not exist/);
  });

  test.runIf(onServer)("is packed by the command, which warns of personal data", async () => {
    const cwd = writeFolder(files);
    const { code, stdout } = await mcev(
      ["pack", "moved", "--sources", "extracts", "--sources", ".", "--database", db.location],
      { cwd },
    );
    expect([code, stdout]).toEqual([
      0,
      expect.stringMatching(/9 original files[^]*personal data[^]*Pack: moved@1.zip/),
    ]);
  });
});

test("a corrected close of a signed one is loaded again with the very runs that it named", async () => {
  const first = named("again");
  const folder = writeFolder(first);
  await load(path.join(folder, "opening.yaml"), { database: db.session });
  const stored = first["close.yaml"].replace("opening.yaml", "again-start");
  await runFiles(db.session, { ...first, "close.yaml": stored });
  await people.sign("again", "ann");
  const corrected = {
    ...first,
    "close.yaml": `${stored.replace("again-start", "again-start@1")}tolerance: 2\n`,
  };
  await runFiles(db.session, corrected, { reason: "Wider" });
  // The bare name now means another run than it did.
  const later = writeFolder({
    ...first,
    "opening.yaml": first["opening.yaml"].replace("2000000", "2000001"),
  });
  await load(path.join(later, "opening.yaml"), { database: db.session });

  for (const [name, close] of [
    ["again@1", stored],
    ["again@2", corrected["close.yaml"]],
  ]) {
    const found = await verify((await packOf(name, writeFolder({ ...first, "close.yaml": close }))).file);
    expect([messagesOf(found), outcomesOf(found)]).toEqual([[], ["same", "same", "same"]]);
  }
});

test("what was read from Postgres is said not to have been loaded again", async () => {
  await db.query("create view extract as select 'life' as segment, 'tax' as item, 1 as amount");
  const folder = writeFolder(named("viewed", { "close.yaml": ["ledger.csv", "{table: extract}"] }));
  await run(path.join(folder, "close.yaml"), { database: db.session, out: scratchFolder() });
  const found = await verify((await packOf("viewed", folder)).file);
  expect(found).toMatchObject({
    verified: true,
    sources: { loaded_again: false, postgres_tables: [{ of: "close", path: "table extract" }] },
    notes: expect.arrayContaining([
      expect.stringMatching(/viewed@1 was not loaded again, since it read table extract/),
    ]),
  });
  expect(outcomesOf(found)).toEqual(["not_loaded", "same", "same"]);
});

test("rows that did not come from the files whose hashes they were stored with are found", async () => {
  const [loaded, claimed] = [
    named("swapped"),
    named("swapped", { "2026.csv": append("N2,TERM,F,2026-06-01,30,10,1,1000,10\n") }),
  ];
  await db.query(`create function swap() returns trigger language plpgsql as $$ begin
    if new.path = '2026.csv' then new.sha256 = '${sha256(claimed["2026.csv"])}'; new.bytes = ${claimed["2026.csv"].length}; end if;
    return new; end $$`);
  await db.query("create trigger swap before insert on mcev.run_source for each row execute function swap()");
  await run(closeFile(loaded), { database: db.session, out: scratchFolder() }).finally(() =>
    db.query("drop function swap cascade"),
  );

  const packed = await packOf("swapped", writeFolder(claimed));
  const found = await verify(packed.file);
  expect([packed.verified, found.verified, outcomesOf(found)]).toEqual([
    true,
    false,
    ["same", "same", "different"],
  ]);
  expect(messagesOf(found)).toEqual([
    expect.stringMatching(/^data: the closing run swapped-end@1: its files give other rows in mcev.policy/),
  ]);
});
