import type { Status } from "../../core/checks.js";
import { InputError } from "../../core/errors.js";
import {
  NOT_SUPERSEDED,
  type Signature,
  type Supersession,
  parseReference,
  versionedName,
} from "../../core/provenance.js";
import {
  type LogEntry,
  type Subject,
  readLog,
  readSignatures,
  storedSubjects,
} from "../../store/audit/audit-log.js";
import { VersionHistory } from "../../store/audit/supersession.js";
import { inSnapshot } from "../../store/transactions.js";
import type { Db } from "../../store/tables.js";
import { whyNotStored } from "../lookup.js";
import type { Session } from "../session.js";
import { chainFaults } from "./chain.js";
import { type Finding, Findings } from "./findings.js";
import { checkIntegrity, describe, isAbout } from "./integrity.js";
import { reperform } from "./reperform.js";
import type { PackSources } from "./pack/sources/summary.js";

export interface VerifySettings {
  /** The hash of a log entry, or its first twelve characters, kept where the database's owner cannot reach it. */
  readonly logHash?: string | undefined;
}

/** A close that has been superseded still verifies, if it is as it was stored. */
export interface Verification extends Supersession {
  /** The close or run, as NAME@N. */
  name: string;
  kind: "close" | "run";
  verified: boolean;
  /** The latest result's status. A close can verify, as unchanged, and still have failed its checks. */
  status: Status | null;
  /** The close's content hash. */
  hash: string | null;
  log_hash: string | null;
  signatures: Signature[];
  checked: Findings["checked"];
  findings: Finding[];
  notes: string[];
  /** The checks on the original files, which only a pack has. */
  sources?: PackSources;
}

/** A close with its runs and results, or a run alone. The first is the one that was named. */
export function subjectsOf(all: readonly Subject[], reference: string): Subject[] {
  const { name, version } = parseReference(reference);
  const latest = (kind: Subject["kind"]): Subject | undefined =>
    all
      .filter((one) => one.kind === kind && one.name === name && (version ?? one.version) === one.version)
      .sort((a, b) => b.version - a.version)[0];
  const named = latest("close") ?? latest("run");
  if (!named) return [];
  const isPart = ({ kind, subject_id, close_id }: Subject): boolean =>
    kind === "run" ? named.run_ids.includes(subject_id) : kind === "result" && close_id === named.close_id;
  return [named, ...all.filter(isPart)];
}

function checkLog(log: readonly LogEntry[], { logHash }: VerifySettings, findings: Findings): void {
  findings.checked.log_entries = log.length;
  for (const fault of chainFaults(log)) findings.add("log", fault);
  if (logHash !== undefined && !log.some(({ hash }) => hash.startsWith(logHash.toLowerCase()))) {
    findings.add(
      "log",
      `no entry has the hash ${logHash}, so the log has been rewritten or cut short since that was noted`,
    );
  }
}

/** Reports learn of later versions from the log, so one that the log has lost would leave this one looking current. */
function checkLaterVersions(
  subjects: readonly Subject[],
  all: readonly Subject[],
  log: readonly LogEntry[],
  findings: Findings,
): void {
  const isLater = (one: Subject): boolean =>
    subjects.some(
      ({ kind, name, version }) => one.kind === kind && one.name === name && one.version > version,
    );
  for (const later of all.filter((one) => one.kind !== "result" && isLater(one))) {
    if (!log.some((entry) => entry.action === "loaded" && isAbout(entry, later)))
      findings.add("log", `${describe(later)} is a later version, and has no entry in the log`);
  }
}

/** The database refuses a review by whoever loaded or closed the close, but earlier releases allowed one. */
function ownReviewNotes(
  subjects: readonly Subject[],
  signatures: readonly Signature[],
  log: readonly LogEntry[],
): string[] {
  const reviewer = signatures.find(({ capacity }) => capacity === "reviewer")?.person;
  const entry = log.findLast(
    (one) =>
      one.person.toLowerCase() === reviewer?.toLowerCase() &&
      ["loaded", "closed"].includes(one.action) &&
      subjects.some((subject) => subject.kind !== "run" && isAbout(one, subject)),
  );
  return entry
    ? [`its review was not independent: ${reviewer} also ${entry.action} it (log entry ${entry.position})`]
    : [];
}

function supersessionOf([named, ...parts]: readonly Subject[], log: readonly LogEntry[]): Supersession {
  if (!named) return NOT_SUPERSEDED;
  const history = new VersionHistory(log);
  if (named.kind === "run") return history.ofRun(named);
  const [opening, closing] = named.run_ids.map((id) =>
    parts.find(({ kind, subject_id }) => kind === "run" && subject_id === id),
  );
  return history.ofClose(named, { opening, closing });
}

/** A pack holds one version, so there `isWhole` is false and the log's other versions are not looked for. */
export async function verifyIn(
  session: Session,
  db: Db,
  reference: string,
  settings: VerifySettings & { isWhole: boolean },
  findings: Findings,
): Promise<Verification> {
  if (settings.logHash !== undefined && !/^[0-9a-f]{12,64}$/i.test(settings.logHash)) {
    throw new InputError([{ key: "--log-hash", message: "expected 12 to 64 hexadecimal digits" }]);
  }
  const { name, version } = parseReference(reference);
  const { log, subjects, signatures } = await session.stage("verify", () =>
    inSnapshot(db, async (tx) => {
      const [log, all] = [await readLog(tx), await storedSubjects(tx)];
      const subjects = subjectsOf(all, reference);
      const entries = log.filter(
        (entry) =>
          entry.kind !== "schedule" &&
          entry.name === name &&
          (version ?? entry.version) === entry.version &&
          (entry.kind === "close" || entry.kind === "result" || (settings.isWhole && entry.kind === "run")),
      );
      if (!subjects.length && !entries.length)
        throw new InputError([{ message: await whyNotStored(tx, "close", reference) }]);

      checkLog(log, settings, findings);
      for (const entry of entries.filter(({ action }) => action === "loaded" || action === "closed")) {
        if (all.some((one) => isAbout(entry, one) && versionedName(one) === versionedName(entry))) continue;
        findings.add(
          "data",
          `${describe(entry)} was stored at log entry ${entry.position}, and is no longer there`,
        );
      }
      checkLaterVersions(subjects, all, log, findings);
      for (const subject of subjects) await checkIntegrity({ db: tx, subject, log, findings });
      const result = subjects.findLast(({ kind }) => kind === "result");
      return { log, subjects, signatures: result ? await readSignatures(tx, result.subject_id) : [] };
    }),
  );

  const [named, result] = [subjects[0], subjects.findLast(({ kind }) => kind === "result")];
  const status = named && result ? await reperform(session, db, { close: named, result }, findings) : null;
  if (named?.kind === "close" && !result)
    findings.notes.push("it has not been closed, so there is nothing to re-perform");
  if (status && status !== "reconciled")
    findings.notes.push(`the close itself ${status === "failed" ? "has failed its checks" : "needs review"}`);
  findings.notes.push(...ownReviewNotes(subjects, signatures, log));
  for (const entry of log.filter(
    (one) => one.action === "superseded" && subjects.some((subject) => isAbout(one, subject)),
  )) {
    findings.notes.push(`${describe(entry)} was superseded ${entry.detail}`);
  }
  return {
    name: named ? versionedName(named) : reference,
    kind: named?.kind === "run" ? "run" : "close",
    verified: findings.all.length === 0,
    status,
    ...supersessionOf(subjects, log),
    hash: named?.content_hash ?? null,
    log_hash: log.at(-1)?.hash ?? null,
    signatures: signatures.map(({ capacity, person, at }) => ({ capacity, person, at })),
    checked: findings.checked,
    findings: findings.all,
    notes: findings.notes,
  };
}

export async function verify(
  session: Session,
  reference: string,
  settings: VerifySettings = {},
): Promise<Verification> {
  return verifyIn(
    session,
    await session.database(),
    reference,
    { ...settings, isWhole: true },
    new Findings(),
  );
}
