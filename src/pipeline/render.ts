import path from "node:path";
import { writeTogether } from "../report/files.js";
import { type MovementJson, movementJson } from "../report/json.js";
import type { Movement } from "../report/movement.js";
import type { UnitName } from "../report/units.js";
import type { StoredClose } from "../store/read-close.js";
import { readResult } from "../store/read-result.js";
import type { Db } from "../store/tables.js";
import type { Session } from "./session.js";

export interface Rendered {
  /** What movement.json holds, and `--json` prints. */
  readonly movement: MovementJson;
  readonly files: { readonly workbook: string; readonly json: string };
}

/** The render stage. It reads the result back, so that a report shows only what was stored. */
export function render(
  session: Session,
  db: Db,
  { stored, resultId }: { stored: StoredClose; resultId: number },
  { out, units }: { out: string; units?: UnitName | undefined },
): Promise<Rendered> {
  return session.stage("render", async () => {
    const { result, hash: resultHash, productVersion } = await readResult(db, resultId);
    const { origin, close, runs } = stored;
    const movement: Movement = {
      close,
      runs: runs && { opening: runs.opening.run, closing: runs.closing.run },
      result,
      provenance: {
        productVersion,
        resultHash,
        close: origin,
        opening: runs?.opening.origin,
        closing: runs?.closing.origin,
      },
    };

    // exceljs is slow to load, and only this stage needs it.
    const { movementWorkbook } = await import("../report/workbook/workbook.js");
    const json = movementJson(movement);
    const files = { workbook: path.join(out, "movement.xlsx"), json: path.join(out, "movement.json") };
    await writeTogether([
      [files.workbook, await movementWorkbook(movement, units)],
      [files.json, `${JSON.stringify(json, null, 2)}\n`],
    ]);
    return { movement: json, files };
  });
}
