// Verifies a pack in a database of its own, in memory, just as if it were the one that the pack came from.
import { unzipSync } from "fflate";
import { contentHash } from "../../../core/content-hash.js";
import { quote } from "../../../input/problems.js";
import { keysOf } from "../../../core/records.js";
import { NOT_SUPERSEDED } from "../../../core/provenance.js";
import { lookUpResult } from "../../lookup.js";
import { REPORT_FILES, readMovement, reportsOf } from "../../close/render.js";
import type { Session } from "../../session.js";
import { readLog } from "../../../store/audit/audit-log.js";
import { storedTables } from "../../../store/audit/catalogue.js";
import { scratchDatabase } from "../../../store/connection/database.js";
import { hasOtherRows, restoreTable } from "../../../store/audit/dump.js";
import { migrate } from "../../../store/connection/migrate.js";
import { refreshStatistics } from "../../../store/runs/save-run.js";
import type { Db } from "../../../store/tables.js";
import { VERSION } from "../../../core/version.js";
import { Findings } from "../findings.js";
import { MANIFEST, PACK_FORMATS, SOURCES_FOLDER, pathOf, sha256 } from "./manifest.js";
import { type PackFile, linesIn, openPack } from "./pack-file.js";
import { idsOf, packedAtNote } from "./pack.js";
import { checkSources } from "./sources/check.js";
import { uncheckedSources } from "./sources/summary.js";
import { type Verification, type VerifySettings, verifyIn } from "../verify.js";

const reportPath = (report: keyof typeof REPORT_FILES): string => `reports/${REPORT_FILES[report]}`;

const hasSources = ({ manifest }: PackFile): boolean => manifest.format === PACK_FORMATS.withSources;

async function restore(db: Db, pack: PackFile, findings: Findings): Promise<void> {
  const { files, migration, close } = pack.manifest;
  await migrate(db, migration);
  const tables = await storedTables(db);
  const [expected, listed] = [
    [...tables.map(pathOf), ...keysOf(REPORT_FILES).map(reportPath)],
    // Only the rows can say which source files belong, so those are checked later.
    Object.keys(files).filter((path) => !(hasSources(pack) && path.startsWith(SOURCES_FOLDER))),
  ];
  for (const path of expected.filter((one) => !listed.includes(one)))
    findings.add("pack", `${quote(path)} is missing`);
  for (const path of listed.filter((one) => !expected.includes(one)))
    findings.add("pack", `${quote(path)} is no part of a pack`);

  for (const table of tables) {
    await findings.attempt("pack", `${quote(pathOf(table))} cannot be read`, () =>
      restoreTable(db, table, linesIn(pack.read(pathOf(table)))),
    );
  }
  const ids = await idsOf(db, close);
  if (ids.close.length === 0)
    return findings.add("pack", `it does not hold ${quote(close)}, which its manifest names`);
  for (const table of tables) {
    if (await hasOtherRows(db, table, ids))
      findings.add("pack", `${quote(pathOf(table))} has rows that are no part of this close`);
  }
  await migrate(db);
  await refreshStatistics(db);
}

/** A workbook is hashed by its unzipped parts, since another build of the compressor may zip them differently. */
function workbookHash(xlsx: Uint8Array): string {
  const sizes: number[] = [];
  const parts = unzipSync(xlsx, {
    filter: ({ originalSize }) => sizes.push(originalSize) < 10_000 && originalSize < 2e8,
  });
  return contentHash([sizes, Object.entries(parts).map(([name, bytes]) => [name, sha256(bytes)])]);
}

/** A report that was altered along with the manifest still differs from the one that the rows give. */
async function checkReports(db: Db, pack: PackFile, findings: Findings): Promise<void> {
  const { close, product_version } = pack.manifest;
  const movement = await readMovement(db, await lookUpResult(db, close));
  if (![product_version, movement.provenance.productVersion].includes(VERSION)) {
    findings.notes.push(
      `its reports were compared only with the manifest. To compare them with its rows too, use mcev ${quote(product_version)}`,
    );
    return;
  }
  const reports = (await reportsOf(movement)).files;
  for (const report of keysOf(REPORT_FILES)) {
    const [packed, rendered] = [pack.read(reportPath(report)), reports[report]].map((content) =>
      report === "workbook" ? workbookHash(content as Uint8Array) : sha256(content),
    );
    findings.compareHashes(
      packed,
      rendered,
      "pack",
      `${quote(reportPath(report))} is not the report that the pack's rows give`,
    );
  }
}

export async function verifyPack(
  session: Session,
  file: string,
  settings: VerifySettings,
): Promise<Verification> {
  const findings = new Findings();
  const pack = await openPack(file, findings);
  const { close, close_hash, log_hash } = pack.manifest;
  const { all, notes, checked } = findings;
  const refused: Verification = {
    name: file,
    kind: "close",
    verified: false,
    status: null,
    ...NOT_SUPERSEDED,
    hash: null,
    log_hash: null,
    signatures: [],
    checked,
    findings: all,
    notes,
    sources: uncheckedSources(hasSources(pack)),
  };
  if (all.length) return refused;

  const db = await scratchDatabase();
  try {
    await session.stage("unpack", () => restore(db, pack, findings));
    if (all.length) return refused;
    const verification = await verifyIn(session, db, close, { ...settings, isWhole: false }, findings);
    if (verification.hash !== close_hash || verification.log_hash !== log_hash)
      findings.add("pack", `${MANIFEST} gives other hashes than the close and the log have`);
    if (!all.length)
      await findings.attempt("pack", "its reports cannot be compared with its rows", () =>
        checkReports(db, pack, findings),
      );
    notes.push(packedAtNote(await readLog(db)));
    // The sources are checked last, since loading them again replaces the pack's rows.
    const sources = hasSources(pack)
      ? await checkSources(session, db, pack, findings)
      : uncheckedSources(false);
    return { ...verification, verified: all.length === 0, sources };
  } finally {
    await db.destroy();
  }
}
