import { existsSync, readFileSync } from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { inflateSync } from "node:zlib";
import ExcelJS from "exceljs";
import { strFromU8, unzipSync } from "fflate";
import { chromium } from "playwright-core";
import { beforeAll, describe, expect, test } from "vitest";
import { explainSummary, packSummary, verifySummary } from "../../../src/app/terminal/audit-summaries.js";
import { diffSummary } from "../../../src/app/terminal/period-summaries.js";
import { listSummary, movementSummary } from "../../../src/app/terminal/summaries.js";
import { close, diff, explain, list, load, log, pack, report, verify } from "../../../src/index.js";
import { VersionHistory } from "../../../src/store/audit/supersession.js";
import { closeFile, runFiles, scratchFolder, tiny, writeFolder } from "../../support/closes.js";
import { onServer, useDatabase } from "../../support/database.js";
import { databaseOfRelease } from "../../support/releases.js";
import { useScratchSnapshot } from "../../support/scratch-snapshot.js";
import { usePeople } from "../../support/signing.js";

useScratchSnapshot();
const db = useDatabase();
const people = usePeople(db);
const options = () => ({ database: db.session, out: scratchFolder() });
const CHROMIUM = process.env.CHROMIUM ?? "/usr/bin/chromium";
const CURRENT = { superseded_by: null, superseded_runs: [], superseded_results: [] };
const REASON = `<b>Late</b> &P claims: ${"and more, ".repeat(150)}to the end`;
const SUPERSEDED =
  /SUPERSEDED: tiny@1 was replaced by tiny@2 on \d{4}-\S+ \S+ UTC by \S+\. Reason: <b>Late<\/b> &P claims: .* The latest version is tiny@3, which is loaded but not yet closed\./;

async function sheetsOf(file: string): Promise<ExcelJS.Worksheet[]> {
  return (await new ExcelJS.Workbook().xlsx.readFile(file)).worksheets;
}

/** The notice is among the rows that are frozen on screen and repeated in print. */
async function expectOnEverySheet(file: string, notice: RegExp, header: RegExp): Promise<void> {
  const sheets = await sheetsOf(file);
  expect(sheets.length).toBeGreaterThan(2);
  for (const sheet of sheets) {
    expect(sheet.getCell("A4").text, sheet.name).toMatch(notice);
    expect(sheet.views[0].ySplit).toBeGreaterThanOrEqual(4);
    expect(sheet.pageSetup.printTitlesRow).toBe(`1:${sheet.views[0].ySplit}`);
    expect(sheet.headerFooter.oddHeader).toMatch(header);
  }
}

describe("a signed close with two later versions", () => {
  let current, old, expected;
  beforeAll(async () => {
    current = await runFiles(db.session, tiny());
    for (const person of ["ann", "bob"]) await people.sign("tiny", person);
    const label = (text: string) => closeFile(tiny({ "close.yaml": ["Dividend", text] }));
    await load(label("Interim"), { database: db.session, reason: REASON });
    await load(label("Final"), { database: db.session, reason: "Another" });
    const { entries } = await log("tiny", options());
    const entry = entries.find(({ action, version }) => action === "loaded" && version === 2);
    expected = {
      ...CURRENT,
      superseded_by: {
        name: "tiny",
        version: 2,
        hash: entry.content_hash,
        at: entry.at,
        person: entry.person,
        reason: REASON,
        log_entry: entry.position,
        latest_version: 3,
        latest_status: "loaded",
      },
    };
    old = await report("tiny@1", options());
  });

  test("had no notice while it was current", async () => {
    expect(current.movement).toMatchObject(CURRENT);
    expect(movementSummary(current) + readFileSync(current.files.walkthrough)).not.toContain("SUPERSEDED");
    for (const sheet of await sheetsOf(current.files.workbook))
      expect([sheet.getCell("A4").text, sheet.headerFooter.oddHeader]).toEqual(["", undefined]);
  });

  test("keeps its status and signatures, and report and close say what replaced it", async () => {
    for (const rendered of [old, await close("tiny@1", options())]) {
      expect(rendered.movement).toMatchObject({ ...expected, status: "reconciled" });
      expect(rendered.movement.provenance.signatures.length).toBe(2);
      expect(JSON.parse(readFileSync(rendered.files.json, "utf8"))).toMatchObject(expected);
      expect(movementSummary(rendered)).toMatch(SUPERSEDED);
    }
  });

  test("says so on every sheet, where no figure has moved, and gives the whole reason once", async () => {
    await expectOnEverySheet(
      old.files.workbook,
      SUPERSEDED,
      /^&C&BSUPERSEDED by version 2 on [\d :-]+ UTC\. The latest is version 3$/,
    );
    const [before, after] = [await sheetsOf(current.files.workbook), await sheetsOf(old.files.workbook)];
    expect(after[0].getSheetValues().slice(5)).toEqual(before[0].getSheetValues().slice(5));
    const inFull = after.filter((sheet) => JSON.stringify(sheet.getSheetValues()).includes(REASON));
    expect(inFull.map(({ name }) => name)).toEqual(["Provenance"]);
  });

  test("says so in explain, and on every sheet of a policy's workbook", async () => {
    const out = path.join(scratchFolder(), "policy.xlsx");
    const json = await explain("tiny@1", { ...options(), step: "policy_changes", policy: "A1", out });
    expect(json).toMatchObject(expected);
    expect(explainSummary(json)).toMatch(SUPERSEDED);
    await expectOnEverySheet(out, SUPERSEDED, /SUPERSEDED by version 2/);
  });

  test("says so in diff and list", async () => {
    const [compared, listed] = [await diff("tiny@1", "tiny", options()), await list(options())];
    expect(compared.supersession).toEqual({ before: expected, after: CURRENT });
    expect(diffSummary(compared)).toMatch(SUPERSEDED);
    expect(listed.closes).toMatchObject([expected, { superseded_by: { version: 3 } }, CURRENT]);
    expect(listSummary(listed)).toMatch(SUPERSEDED);
    expect(listSummary(listed)).toMatch(/^tiny@1 .* reconciled .* tiny@2$/m);
  });

  test("verifies and says so, in the database and in a pack, which knows only its own time", async () => {
    const packed = await pack("tiny@1", { ...options(), out: path.join(scratchFolder(), "old.zip") });
    const [stored, unpacked] = [await verify("tiny@1", options()), await verify(packed.file)];
    for (const json of [stored, packed, unpacked])
      expect(json).toMatchObject({ ...expected, verified: true, status: "reconciled" });
    expect(verifySummary(stored)).toMatch(SUPERSEDED);
    for (const text of [packSummary(packed), verifySummary(unpacked)]) {
      expect(text).toMatch(SUPERSEDED);
      expect(text).toMatch(/knows only what had happened when it was packed, and its log ends with entry \d/);
    }
    const files = unzipSync(readFileSync(packed.file));
    expect(JSON.parse(strFromU8(files["reports/movement.json"]))).toMatchObject(expected);
  });

  test.runIf(process.env.MCEV_REQUIRE_CHROMIUM || existsSync(CHROMIUM))(
    "says so wherever the walkthrough is scrolled to, and on each printed page",
    async () => {
      const browser = await chromium.launch({ executablePath: CHROMIUM });
      try {
        const page = await browser.newPage();
        await page.goto(`${pathToFileURL(old.files.walkthrough).href}#provenance`);
        const notice = page.locator(".notice");
        expect(await notice.innerText()).toMatch(SUPERSEDED);
        const [box, heading] = [
          await notice.boundingBox(),
          await page.locator("#provenance h2").boundingBox(),
        ];
        expect([await page.evaluate("scrollY > 1000"), box.y]).toEqual([true, 0]);
        expect(heading.y).toBeGreaterThanOrEqual(box.height);

        // Chromium draws each repeat of the notice with its own box, in a colour that nothing else has.
        const pages = drawnPages(await page.pdf({ format: "A4" }));
        expect(pages.length).toBeGreaterThan(3);
        expect(pages.filter((drawn) => !/\.4157 \.1059 \.4784 rg/.test(drawn))).toEqual([]);
      } finally {
        await browser.close();
      }
    },
  );

  test("does not verify once the log has lost the later versions", async () => {
    const cut = `mcev.audit_log where position >= ${expected.superseded_by.log_entry}`;
    await db.query(`create table public.kept as select * from ${cut}`);
    await db.query(`do $$ begin set local session_replication_role = replica; delete from ${cut}; end $$`);
    const { findings } = await verify("tiny@1", options());
    await db.query("insert into mcev.audit_log select * from public.kept");
    expect(findings).toEqual(
      [2, 3].map((version) => ({
        cause: "log",
        message: `the close tiny@${version} is a later version, and has no entry in the log`,
      })),
    );
  });
});

/** The drawing commands of each page of a PDF of Chromium's. */
function drawnPages(pdf: Buffer): string[] {
  const text = pdf.toString("latin1");
  return [...text.matchAll(/\/Contents (\d+) 0 R/g)].map(([, object]) => {
    const start = text.indexOf("stream\n", text.indexOf(`\n${object} 0 obj`)) + "stream\n".length;
    return inflateSync(pdf.subarray(start)).toString("latin1");
  });
}

test("a close whose run has a later version says so, until the run returns to what the close uses", async () => {
  const named = { "close.yaml": ["name: tiny", "name: end"] };
  const loadRun = (edits) => load(path.join(writeFolder(tiny(edits)), "closing.yaml"), options());
  await runFiles(db.session, tiny(named));
  await loadRun({ "2026.csv": ["N1", "N2"] });

  // The close has its run's name, and is not itself superseded.
  const later = { name: "end", version: 2, reason: null, latest_version: 2 };
  const expected = {
    superseded_by: null,
    superseded_runs: [{ side: "closing", name: "end", version: 1, superseded_by: later }],
  };
  const notice = /LATER RUN: end@1 uses the closing run end@1, which was superseded by end@2 on .* by /;
  const [rendered, verified] = [await report("end", options()), await verify("end", options())];
  const listed = await list(options());
  for (const json of [rendered.movement, verified, listed.closes.find(({ name }) => name === "end")])
    expect(json).toMatchObject(expected);
  const page = readFileSync(rendered.files.walkthrough, "utf8");
  for (const text of [movementSummary(rendered), verifySummary(verified), listSummary(listed), page])
    expect(text).toMatch(notice);
  await expectOnEverySheet(rendered.files.workbook, notice, /LATER RUN/);
  expect(listed.runs.filter(({ name }) => name === "end")).toMatchObject([
    { superseded_by: later },
    { superseded_by: null },
  ]);
  expect(diffSummary(await diff("end@1", "end@2", { ...options(), runs: true }))).toMatch(
    /SUPERSEDED: the run end@1 was replaced by end@2 on/,
  );

  await loadRun({});
  expect((await list(options())).closes.find(({ name }) => name === "end")).toMatchObject(CURRENT);
});

test.runIf(onServer)(
  "a signed result that a later release closed again is named with its signatures",
  async () => {
    const database = await databaseOfRelease("0.1.0");
    const before = await verify("tiny", { database });
    const signed = (await log("tiny", { database })).entries.find(({ action }) => action === "closed");
    const again = await close("tiny", { database, out: scratchFolder(), reason: "Upgrade: new method" });
    const expected = {
      superseded_by: null,
      superseded_results: [
        {
          hash: signed.content_hash,
          signatures: before.signatures,
          superseded_by: { hash: again.movement.provenance.result_hash, reason: "Upgrade: new method" },
        },
      ],
    };
    const after = await verify("tiny", { database });
    expect([before.signatures.length, before.superseded_results, after.signatures]).toEqual([2, [], []]);
    for (const json of [again.movement, after]) expect(json).toMatchObject(expected);
    const notice =
      /CLOSED AGAIN: the result \w{12} of tiny@1 was superseded by the result \w{12} on .* Reason: Upgrade: new method\. The earlier result was signed by .* as reviewer/;
    for (const text of [movementSummary(again), verifySummary(after)]) expect(text).toMatch(notice);
    await expectOnEverySheet(again.files.workbook, notice, /CLOSED AGAIN/);
  },
);

test("the latest version's status is its last result's, and entries of other kinds supersede nothing", () => {
  const entries = [
    ["close", "loaded", 1, ""],
    ["close", "loaded", 2, ""],
    ["result", "closed", 2, "reconciled"],
    ["result", "closed", 2, "failed: Upgrade"],
    ["run", "loaded", 7, ""],
    ["schedule", "scheduled", 9, ""],
  ].map(([kind, action, version, detail]) => ({ name: "FY", kind, action, version, detail }));
  expect(new VersionHistory(entries).ofClose({ name: "FY", version: 1 }, {})).toMatchObject({
    superseded_by: { version: 2, reason: null, latest_version: 2, latest_status: "failed" },
    superseded_results: [],
  });
});
