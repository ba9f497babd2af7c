// Each command as a sequence of stages. The command line and the library both call these.
import path from "node:path";
import { InputError } from "../errors.js";
import { versionedName } from "../model/provenance.js";
import { folderName } from "../report/files.js";
import type { UnitName } from "../report/units.js";
import { readClose } from "../store/read-close.js";
import { latestResult } from "../store/read-result.js";
import { bridge } from "./bridge.js";
import { check } from "./check.js";
import { load } from "./load.js";
import { lookUp } from "./lookup.js";
import { read, warnOfLaterRuns } from "./read.js";
import { record } from "./record.js";
import { type Rendered, render } from "./render.js";
import type { Session } from "./session.js";

export interface ReportSettings {
  /** The folder for the reports. By default reports/NAME. */
  readonly out?: string | undefined;
  /** How the workbook's templates show amounts. By default it suits the size of the business. */
  readonly units?: UnitName | undefined;
}

const reportFolder = (name: string, { out }: ReportSettings): string =>
  out || path.join("reports", folderName(name));

async function closeVersion(
  session: Session,
  id: number,
  name: string,
  settings: ReportSettings,
): Promise<Rendered> {
  const db = await session.database();
  const inputs = await read(session, db, id);
  const { stored } = inputs;
  await warnOfLaterRuns(session, stored);
  const bridges = await bridge(session, inputs);
  const result = await check(session, stored, bridges);
  const resultId = await record(session, db, stored, result);
  return render(session, db, { stored, resultId }, { ...settings, out: reportFolder(name, settings) });
}

export async function runClose(session: Session, file: string, settings: ReportSettings): Promise<Rendered> {
  const { id, name } = (await load(session, file, "close")).close!;
  return closeVersion(session, id, name, settings);
}

export async function closeStored(
  session: Session,
  reference: string,
  settings: ReportSettings,
): Promise<Rendered> {
  const { id } = await lookUp(await session.database(), "close", reference);
  return closeVersion(session, id, reference, settings);
}

export async function reportStored(
  session: Session,
  reference: string,
  settings: ReportSettings,
): Promise<Rendered> {
  const db = await session.database();
  const found = await lookUp(db, "close", reference);
  const result = await latestResult(db, found.id);
  if (!result) {
    throw new InputError([
      { message: `${versionedName(found)} is loaded but not yet closed. Run mcev close first` },
    ]);
  }
  const stored = await readClose(db, found.id);
  await warnOfLaterRuns(session, stored);
  return render(
    session,
    db,
    { stored, resultId: result.id },
    { ...settings, out: reportFolder(reference, settings) },
  );
}
