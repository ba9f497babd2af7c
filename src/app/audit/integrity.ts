// Checks a stored run, close or result against its content hash and its seal.
import { format1Result } from "../../bases/mcev/format1.js";
import { versionedName } from "../../core/provenance.js";
import { type LogEntry, type Subject, readSignatures } from "../../store/audit/audit-log.js";
import { sealOf } from "../../store/audit/seal.js";
import { hashBlocks, storedBlocks } from "../../store/closes/blocks.js";
import { hashExits, storedExits } from "../../store/closes/exits.js";
import { readClose } from "../../store/closes/read-close.js";
import { closeHash } from "../../store/format1/close.js";
import { format1TablesAgree } from "../../store/results/format1-tables.js";
import { mortalityTableHash, runHash } from "../../store/format1/run.js";
import { entriesHash } from "../../store/results/entries.js";
import type { StoredResult } from "../../store/results/read-result.js";
import { resultHash } from "../../store/results/save-result.js";
import { partsOf } from "../../store/rows.js";
import { hashPolicies, storedPolicies } from "../../store/runs/policies.js";
import { readRun } from "../../store/runs/read-run.js";
import type { Db } from "../../store/tables.js";
import { tablesOf } from "../../valuation/run/product.js";
import { productsOf } from "../../valuation/run/run.js";
import { readResult } from "../lookup.js";
import type { Findings } from "./findings.js";

export const describe = (subject: Pick<LogEntry, "kind" | "name" | "version">): string =>
  `${subject.kind === "result" ? "the result of" : `the ${subject.kind}`} ${versionedName(subject)}`;

export const isAbout = (entry: LogEntry, { kind, subject_id }: Subject): boolean =>
  entry.kind === kind && entry.subject_id === subject_id;

interface Inspection {
  readonly db: Db;
  readonly subject: Subject;
  readonly log: readonly LogEntry[];
  readonly findings: Findings;
}

async function checkSeal({ db, subject, log, findings }: Inspection): Promise<void> {
  const entry = log.find((one) => isAbout(one, subject) && ["loaded", "closed"].includes(one.action));
  if (!entry) return findings.add("log", `${describe(subject)} has no entry in the log`);
  const sealed = JSON.parse(entry.seal) as Record<string, string>;
  const found = await sealOf(db, subject.kind, subject.subject_id, sealed);
  for (const table of new Set([...Object.keys(sealed), ...Object.keys(found)])) {
    findings.compareHashes(
      sealed[table],
      found[table],
      "data",
      `${describe(subject)}: its rows in mcev.${table} are not those that log entry ${entry.position} sealed`,
    );
  }
}

async function runContent({ db, subject, findings }: Inspection): Promise<string> {
  const { id, run, loadWarnings } = await readRun(db, subject.subject_id);
  const policies = new Map<string, { hash: string; records: number }>();
  for (const { segment, kind, policies_hash, policy_records } of await partsOf(db, "run", id)("segment")) {
    if (kind !== "modelled") continue;
    const found = await hashPolicies(db, storedPolicies(id, segment));
    policies.set(segment, found);
    const counts =
      found.records === policy_records
        ? ""
        : `: ${policy_records} were loaded, and there are ${found.records}`;
    findings.compareHashes(
      policies_hash,
      found.hash,
      "data",
      `${describe(subject)}: the policies of ${segment} are not those that were loaded${counts}`,
    );
  }
  for (const { hash, file, rates } of new Set(
    [...run.segments.values()].flatMap((segment) => [...productsOf(segment).values()].flatMap(tablesOf)),
  )) {
    findings.compareHashes(
      hash,
      mortalityTableHash(rates),
      "data",
      `${describe(subject)}: the rates of ${file} are not those that were loaded`,
    );
  }
  return runHash(run, policies, loadWarnings);
}

async function closeContent({ db, subject, findings }: Inspection): Promise<string> {
  const { id, close, runs, loadWarnings } = await readClose(db, subject.subject_id);
  const found = {
    exits_hash: await hashExits(db, storedExits(id)),
    blocks_hash: await hashBlocks(db, storedBlocks(id)),
  };
  const stored = await db
    .selectFrom("close")
    .select(["exits_hash", "blocks_hash"])
    .where("id", "=", id)
    .executeTakeFirstOrThrow();
  findings.compareHashes(
    stored.exits_hash,
    found.exits_hash,
    "data",
    `${describe(subject)}: the exits are not those that were loaded`,
  );
  findings.compareHashes(
    stored.blocks_hash,
    found.blocks_hash,
    "data",
    `${describe(subject)}: the blocks' policies are not those that were loaded`,
  );
  return closeHash(
    { close, runs: runs && { opening: runs.opening.origin, closing: runs.closing.origin } },
    found,
    loadWarnings,
  );
}

/** A signature is kept twice, so that the loss of the log's last entry shows. */
async function checkSignatures({ db, subject, log, findings }: Inspection, close: string): Promise<void> {
  const signatures = await readSignatures(db, subject.subject_id);
  const stored = signatures.map(({ capacity, person, at, close_hash, result_hash }) => [
    capacity,
    person,
    at,
    close_hash,
    result_hash,
  ]);
  const logged = log
    .filter((entry) => isAbout(entry, subject) && entry.action === "signed")
    .map(({ detail, person, at, seal, content_hash }) => [detail, person, at, seal, content_hash]);
  if (JSON.stringify(stored) !== JSON.stringify(logged))
    findings.add("data", `${describe(subject)}: its rows in mcev.sign_off are not the signatures in the log`);
  for (const { person, close_hash, result_hash } of signatures) {
    findings.compareHashes(
      close_hash + result_hash,
      close + subject.content_hash,
      "data",
      `${describe(subject)}: ${person} signed other content`,
    );
  }
}

export const hashOfStored = (closeHash: string, { format, calculator, result }: StoredResult): string =>
  resultHash(closeHash, calculator, format === 1 ? format1Result(result) : entriesHash(result));

async function resultContent(inspection: Inspection): Promise<string> {
  const { db, subject } = inspection;
  const close = await db
    .selectFrom("close")
    .select("content_hash")
    .where("id", "=", subject.close_id)
    .executeTakeFirstOrThrow();
  await checkSignatures(inspection, close.content_hash);
  const stored = await readResult(db, subject.subject_id);
  if (stored.format > 1 && !(await format1TablesAgree(db, subject.subject_id)))
    inspection.findings.add(
      "data",
      `${describe(subject)}: its tables of lines, steps and exhibits do not hold its entries`,
    );
  return hashOfStored(close.content_hash, stored);
}

export async function checkIntegrity(inspection: Inspection): Promise<void> {
  const { subject, findings } = inspection;
  await findings.attempt("log", `${describe(subject)} cannot be compared with its seal`, () =>
    checkSeal(inspection),
  );
  await findings.attempt("data", `${describe(subject)} cannot be read`, async () => {
    const found = await { run: runContent, close: closeContent, result: resultContent }[subject.kind](
      inspection,
    );
    findings.compareHashes(
      subject.content_hash,
      found,
      "data",
      `${describe(subject)} no longer has its content hash`,
    );
  });
}
