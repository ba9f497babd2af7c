import path from "node:path";
import type { FiguresJson, LinesJson } from "../../bases/mcev/report/json.js";
import type { MovementLine } from "../../bases/mcev/template.js";
import { contentHash } from "../../core/content-hash.js";
import { InputError } from "../../core/errors.js";
import { parseReference, versionedName } from "../../core/provenance.js";
import { groupBy } from "../../core/records.js";
import { writeTogether } from "../../disk/files.js";
import { quote } from "../../input/problems.js";
import { basisIdOf } from "../../movement/close.js";
import type { Acceptance, Break, JudgedBreak, Reconciliation } from "../../movement/periods/breaks.js";
import { chainBreaks } from "../../movement/periods/chain.js";
import { partYearBreaks } from "../../movement/periods/part-years.js";
import { seriesOf } from "../../movement/periods/series.js";
import { type ReconciliationJson, reconciliationJson } from "../../report/periods/json.js";
import type { UnitName } from "../../report/units.js";
import { type LogEntry, readLog } from "../../store/audit/audit-log.js";
import {
  type LatestClose,
  type SupersededRun,
  acceptBreak,
  latestCloses,
  supersededRuns,
} from "../../store/closes/periods.js";
import type { Db } from "../../store/tables.js";
import { exclusively, inSnapshot } from "../../store/transactions.js";
import { chainFaults } from "../audit/chain.js";
import { readPeriods } from "../close/prior-period.js";
import type { Session } from "../session.js";

export interface ReconcileSettings {
  /** The folder for the reports. By default reports/reconciliation. */
  readonly out?: string | undefined;
  readonly units?: UnitName | undefined;
  /** The month in which the financial year ends. By default 12. */
  readonly yearEnd?: number | undefined;
  /** Breaks to accept: each by its id, or all that concern a close by its name. */
  readonly accept?: readonly string[] | undefined;
  readonly reason?: string | undefined;
}

export interface Reconciled extends ReconciliationJson<FiguresJson, LinesJson, MovementLine> {
  files: { json: string; workbook: string };
}

function staleBreaks(closes: readonly LatestClose[], superseded: readonly SupersededRun[]): Break[] {
  const runs = superseded.map(({ closeId, side, name, date, used, latest, latestHash }): Break => {
    const close = closes.find(({ id }) => id === closeId)!;
    return {
      kind: "superseded_run",
      closes: [close],
      date,
      facts: [name, latestHash],
      message: `at ${date}: the ${side} run of ${versionedName(close)} is ${name}@${used}, which ${name}@${latest} has superseded. See mcev diff --runs ${name}@${used} ${name}@${latest}`,
    };
  });
  const open = closes
    .filter(({ resultId }) => resultId === null)
    .map((close): Break => ({
      kind: "not_closed",
      closes: [close],
      date: close.to,
      facts: [close.hash],
      message: `at ${close.to}: ${versionedName(close)} is loaded but not closed, so it cannot be reconciled. Run mcev close`,
    }));
  return [...runs, ...open];
}

function idOf({ kind, closes, date, segment, difference, facts }: Break): string {
  return contentHash({ kind, names: closes.map(({ name }) => name), date, segment, difference, facts }).slice(
    0,
    10,
  );
}

/** An entry counts only while the log up to it is intact. */
function acceptanceOf(log: readonly LogEntry[], id: string): Acceptance | undefined {
  const index = log.findIndex(({ action, seal }) => action === "accepted" && seal.startsWith(`${id} `));
  if (index < 0 || chainFaults(log.slice(0, index + 1)).length) return undefined;
  const { detail: reason, person, at } = log[index]!;
  return { reason, person, at };
}

async function reconciliationIn(tx: Db, yearEnd: number): Promise<Reconciliation> {
  const [closes, log] = [await latestCloses(tx), await readLog(tx)];
  const periods = await readPeriods(tx, closes);
  // Each basis has a chain of its own.
  const chains = [...groupBy(periods, ({ close }) => basisIdOf(close)).values()];
  const breaks = [
    ...chains.flatMap(chainBreaks),
    ...chains.flatMap(partYearBreaks),
    ...staleBreaks(closes, await supersededRuns(tx)),
  ]
    .map((one) => ({ ...one, id: idOf(one), accepted: acceptanceOf(log, idOf(one)) }))
    .sort((a, b) => a.date.localeCompare(b.date));
  return { periods, series: chains.flatMap(seriesOf), breaks, yearEnd };
}

function chosen(breaks: readonly JudgedBreak[], reference: string): JudgedBreak[] {
  const { name, version } = parseReference(reference);
  const found = breaks.filter(
    ({ id, closes }) =>
      id === reference || closes.some((one) => one.name === name && one.version === (version ?? one.version)),
  );
  if (found.length) return found;
  throw new InputError([
    {
      key: "--accept",
      message: `${quote(reference)} is neither the id of a break nor a close that has one. mcev reconcile lists them`,
    },
  ]);
}

async function accept(db: Db, references: readonly string[], reason: string): Promise<void> {
  await exclusively(db, "record", async (tx) => {
    const { breaks } = await reconciliationIn(tx, 12);
    for (const { id, closes, message, accepted } of new Set(
      references.flatMap((one) => chosen(breaks, one)),
    )) {
      if (!accepted) await acceptBreak(tx, closes[0]!.id, `${id} ${message}`, reason);
    }
  });
}

export async function reconcile(session: Session, settings: ReconcileSettings): Promise<Reconciled> {
  const { out, units, yearEnd = 12, accept: references = [], reason } = settings;
  if (!Number.isInteger(yearEnd) || yearEnd < 1 || yearEnd > 12)
    throw new InputError([{ key: "--year-end", message: "expected a month from 1 to 12" }]);
  if (references.length > 0 !== (reason !== undefined))
    throw new InputError([
      { message: "--accept and --reason go together: say which break is accepted, and why" },
    ]);

  const db = await session.database();
  if (reason !== undefined) await accept(db, references, reason);
  const reconciliation = await session.stage("read", () =>
    inSnapshot(db, (tx) => reconciliationIn(tx, yearEnd)),
  );
  return session.stage("render", async () => {
    const { periodsWorkbook } = await import("../../report/periods/workbook.js");
    const folder = out || path.join("reports", "reconciliation");
    const files = {
      json: path.join(folder, "reconciliation.json"),
      workbook: path.join(folder, "periods.xlsx"),
    };
    const json = reconciliationJson(reconciliation);
    await writeTogether([
      [files.workbook, await periodsWorkbook(reconciliation, units)],
      [files.json, `${JSON.stringify(json, null, 2)}\n`],
    ]);
    return { ...json, files } as Reconciled;
  });
}
