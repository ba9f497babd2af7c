import path from "node:path";
import { contentHash } from "../../core/content-hash.js";
import type { Provenance, Reloaded } from "../../core/provenance.js";
import { keysOf, recordOf } from "../../core/records.js";
import { writeTogether } from "../../disk/files.js";
import { type LoadJson, type MovementJson, movementJson } from "../../bases/mcev/report/json.js";
import type { Movement } from "../../report/movement.js";
import type { UnitName } from "../../report/units.js";
import { walkthroughHtml } from "../../report/walkthrough/walkthrough.js";
import { readSignatures } from "../../store/audit/audit-log.js";
import { readResult } from "../../store/results/read-result.js";
import { readVersionHistory } from "../../store/audit/supersession.js";
import type { Db } from "../../store/tables.js";
import type { Loaded } from "../load/load.js";
import type { ClosedClose } from "../lookup.js";
import { priorPeriod } from "./prior-period.js";
import type { Session } from "../session.js";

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
  readonly files: Readonly<Record<Report, string>>;
}

/** The result is read back, so that a report shows only what was stored. */
export async function readMovement(db: Db, { stored, resultId }: ClosedClose): Promise<Movement> {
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
    result,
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
  movement: Movement,
  units?: UnitName,
): Promise<Record<Report, string | Uint8Array>> {
  // exceljs is slow to load, and only this needs it.
  const { movementWorkbook } = await import("../../bases/mcev/report/workbook/workbook.js");
  return {
    workbook: await movementWorkbook(movement, units),
    json: `${JSON.stringify(movementJson(movement), null, 2)}\n`,
    walkthrough: walkthroughHtml(movement),
  };
}

/** Other files may hold what is already stored, and their reader should still see how they were read. */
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

/** The render stage. */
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
    await writeTogether(keysOf(files).map((report) => [files[report], reports[report]]));
    return { movement: movementJson(movement), files };
  });
}
