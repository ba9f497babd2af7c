// Each command as a sequence of stages. The command line and the library both call these.
import { EnvironmentError } from "../../core/errors.js";
import type { Result } from "../../movement/result.js";
import { ExcelLimitError } from "../../report/excel/limits.js";
import { loadJson } from "../../report/json.js";
import type { UnitName } from "../../report/units.js";
import type { StoredClose } from "../../store/closes/read-close.js";
import { saveResult } from "../../store/results/save-result.js";
import type { Db } from "../../store/tables.js";
import { exclusively } from "../../store/transactions.js";
import { defaultReportFolder } from "../default-paths.js";
import { type Loaded, load } from "../load/load.js";
import { lookUp, lookUpResult } from "../lookup.js";
import type { Session } from "../session.js";
import type { Solver } from "../tasks/task-runner.js";
import { perform } from "./perform.js";
import { warnOfLaterRuns } from "./read.js";
import { type Rendered, render } from "./render.js";

export interface ReportSettings {
  /** The folder for the reports. By default reports/NAME. */
  readonly out?: string | undefined;
  /** The unit in which the workbook shows amounts. The default suits the size of the business. */
  readonly units?: UnitName | undefined;
}

export interface Reasoned {
  /** Why a close that is signed is being replaced. */
  readonly reason?: string | undefined;
}

export interface CloseSettings extends ReportSettings, Reasoned {
  /** Has the workers do the valuations. */
  readonly distributed?: boolean | undefined;
  /** How many seconds to wait while no worker is running. By default 60. */
  readonly wait?: number | undefined;
}

const reportFolder = async (session: Session, reference: string, { out }: ReportSettings): Promise<string> =>
  out || defaultReportFolder(session, reference);

async function closeVersion(
  session: Session,
  id: number,
  name: string,
  settings: CloseSettings & { loaded?: Loaded },
  solver?: Solver,
): Promise<Rendered> {
  const db = await session.database();
  const { stored, result } = await perform(session, db, id, solver);
  await warnOfLaterRuns(session, stored);
  const resultId = await record(session, db, stored, result, settings.reason, solver?.nodeVersions);
  const out = await reportFolder(session, name, settings);
  return render(session, db, { stored, resultId }, { ...settings, out }).catch((error: unknown) => {
    if (!(error instanceof EnvironmentError) || error instanceof ExcelLimitError) throw error;
    throw new EnvironmentError(`${error.message}\nThe result is stored, and mcev report writes it out`, {
      cause: error,
    });
  });
}

async function withSolver(
  session: Session,
  { distributed, wait = 60 }: CloseSettings,
  close: (solver?: Solver) => Promise<Rendered>,
): Promise<Rendered> {
  return distributed ? (await import("../tasks/distribute.js")).distributed(session, wait, close) : close();
}

export function runClose(session: Session, file: string, settings: CloseSettings): Promise<Rendered> {
  return withSolver(session, settings, async (solver) => {
    const loaded = await load(session, file, "close", settings.reason);
    const { id, name, isNew } = loaded.close!;
    // The reason is for the new version or, if there is none, for a new result.
    const reason = isNew ? undefined : settings.reason;
    const rendered = await closeVersion(session, id, name, { ...settings, reason, loaded }, solver);
    return { ...rendered, load: loadJson(loaded) };
  });
}

export function closeStored(session: Session, reference: string, settings: CloseSettings): Promise<Rendered> {
  return withSolver(session, settings, async (solver) => {
    const { id } = await lookUp(await session.database(), "close", reference);
    return closeVersion(session, id, reference, settings, solver);
  });
}

export async function reportStored(
  session: Session,
  reference: string,
  settings: ReportSettings,
): Promise<Rendered> {
  const db = await session.database();
  const found = await lookUpResult(db, reference);
  await warnOfLaterRuns(session, found.stored);
  return render(session, db, found, { ...settings, out: await reportFolder(session, reference, settings) });
}

/** The record stage: stores a result whole, whatever its status, and returns its id. */
function record(
  session: Session,
  db: Db,
  close: StoredClose,
  result: Result,
  reason: string | undefined,
  workersNodeVersions: Iterable<string> = [],
): Promise<number> {
  return session.stage("record", () =>
    exclusively(db, "record", (tx) => saveResult(tx, close, result, reason, workersNodeVersions)),
  );
}
