import path from "node:path";
import type { MovementJson } from "../../bases/mcev/report/json.js";
import { basisOf } from "../../bases/registry.js";
import { standardReports } from "../../bases/reporting-basis.js";
import { contentHash } from "../../core/content-hash.js";
import type { Provenance, Reloaded } from "../../core/provenance.js";
import { keysOf, recordOf } from "../../core/records.js";
import { writeTogether } from "../../disk/files.js";
import { type Result, tablesIn } from "../../movement/result.js";
import type { Template } from "../../movement/template.js";
import type { CloseJson, LoadJson } from "../../report/json.js";
import type { Movement } from "../../report/movement.js";
import type { UnitName } from "../../report/units.js";
import { walkthroughHtml } from "../../report/walkthrough/walkthrough.js";
import { readSignatures } from "../../store/audit/audit-log.js";
import { readVersionHistory } from "../../store/audit/supersession.js";
import type { Db } from "../../store/tables.js";
import type { Loaded } from "../load/load.js";
import { type ClosedClose, readResult } from "../lookup.js";
import type { Session } from "../session.js";
import { priorPeriod } from "./prior-period.js";

export const REPORT_FILES = {
  workbook: "movement.xlsx",
  json: "movement.json",
  walkthrough: "walkthrough.html",
} as const;
type Report = keyof typeof REPORT_FILES;

export interface Rendered {
  /** What `run` loaded and read. The other commands load nothing. */
  readonly load?: LoadJson;
  /** What movement.json holds, and `--json` prints. */
  readonly movement: MovementJson;
  /** The rows, columns and wording of the movement's table. */
  readonly template: Template;
  readonly files: Readonly<Record<Report, string>>;
}

export interface StoredMovement extends Movement {
  readonly statements: Result;
}

/** The result is read back, so that a report shows only what was stored. */
export async function readMovement(db: Db, { stored, resultId }: ClosedClose): Promise<StoredMovement> {
  const { result, hash: resultHash, calculator, reason } = await readResult(db, resultId);
  const { origin, close, runs } = stored;
  const signatures = (await readSignatures(db, resultId)).map(({ capacity, person, at }) => ({
    capacity,
    person,
    at,
  }));
  return {
    close,
    runs: runs && { opening: runs.opening.run, closing: runs.closing.run },
    result: tablesIn(result),
    statements: result,
    provenance: {
      ...calculator,
      resultHash,
      close: origin,
      opening: runs?.opening.origin,
      closing: runs?.closing.origin,
      signatures,
      reason: reason ?? stored.reason,
      supersession: (await readVersionHistory(db)).ofStoredClose(stored),
    },
  };
}

export async function reportsOf(
  movement: StoredMovement,
  units?: UnitName,
): Promise<{ json: CloseJson; files: Record<Report, string | Uint8Array> }> {
  const basis = basisOf(movement.close);
  const { json, walkthrough, workbook } =
    (await basis?.reports?.(movement, movement.statements)) ?? standardReports(movement, basis?.rules);
  // The workbook's code is imported late, because exceljs is slow to load.
  const { movementWorkbook } = await import("../../report/workbook/workbook.js");
  const files = {
    workbook: await movementWorkbook(movement, await workbook(), units),
    json: `${JSON.stringify(json, null, 2)}\n`,
    walkthrough: walkthroughHtml(movement, walkthrough),
  };
  return { json, files };
}

/** New files may hold content that is already stored. The report still shows how those files were read. */
function reloadedBy({ runs: [opening, closing], close }: Loaded, stored: Provenance): Reloaded[] {
  const all = [
    ["close", close, stored.close],
    ["opening run", opening, stored.opening],
    ["closing run", closing, stored.closing],
  ] as const;
  return all.flatMap(([of, read, origin]) =>
    read?.tables.length && !read.isNew && contentHash(read.tables) !== contentHash(origin?.tables ?? [])
      ? [{ of, tables: read.tables }]
      : [],
  );
}

/** The render stage: reads a stored result back, and writes its three reports. */
export function render(
  session: Session,
  db: Db,
  close: ClosedClose,
  { out, units, loaded }: { out: string; units?: UnitName | undefined; loaded?: Loaded | undefined },
): Promise<Rendered> {
  return session.stage("render", async () => {
    const stored = await readMovement(db, close);
    const movement = {
      ...stored,
      provenance: { ...stored.provenance, reloaded: loaded && reloadedBy(loaded, stored.provenance) },
    };
    const reports = await reportsOf({ ...movement, prior: await priorPeriod(db, movement.close) }, units);
    const files = recordOf(keysOf(REPORT_FILES), (report) => path.join(out, REPORT_FILES[report]));
    await writeTogether(keysOf(files).map((report) => [files[report], reports.files[report]]));
    return { movement: reports.json as MovementJson, template: movement.result.template, files };
  });
}
