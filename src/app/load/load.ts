import { expectedVectors, readCloseFile } from "./close-file.js";
import { checkClose } from "../../bases/mcev/input/close-rules.js";
import { type CloseYaml, closeSchema } from "../../bases/mcev/input/close-schema.js";
import { basisNamed } from "../../bases/registry.js";
import type { SegmentRules } from "../../bases/reporting-basis.js";
import { InputError } from "../../core/errors.js";
import type { LoadRecord } from "../../core/provenance.js";
import type { TableReading } from "../../core/reading.js";
import { Unreadable, fileInMemory, fileNamedIn, inputFile } from "../../input/files.js";
import { closeRecord, runRecord } from "../../input/load-record.js";
import { type Scope, streamBlock, streamExits } from "../../input/policies/movements.js";
import { type RunFile, readRunFile } from "../../input/run/run-file.js";
import { type Reading, newReading, sourceAt } from "../../input/table/source.js";
import { type YamlFile, isWritten, readYaml, validate } from "../../input/yaml/yaml-file.js";
import { SIDES } from "../../movement/close.js";
import { type LoadJson, loadJson } from "../../report/json.js";
import { stageBlocks } from "../../store/closes/blocks.js";
import { stageExits } from "../../store/closes/exits.js";
import { saveClose } from "../../store/closes/save-close.js";
import { exclusively } from "../../store/transactions.js";
import { storedPolicies } from "../../store/runs/policies.js";
import { readRun } from "../../store/runs/read-run.js";
import { refreshStatistics, saveRun } from "../../store/runs/save-run.js";
import type { Db } from "../../store/tables.js";
import { type Saved, findVersion } from "../../store/versions.js";
import type { BlockPolicy } from "../../valuation/policies/policy-entry.js";
import { whyNotStored } from "../lookup.js";
import type { Session } from "../session.js";
import { readBasisClose } from "./basis-close.js";
import { type RunWithPolicies, checkBlocks, checkBridgeRates, checkExitCounts } from "./cross-checks.js";
import { relationsOf } from "./relations.js";
import { isYamlFile, openRunFile, stageRun } from "./stage-run.js";

/** A version, with what this load read for it. A run that the close names as stored was not read again. */
type Read = Saved & LoadRecord;

export interface Loaded {
  readonly runs: readonly Read[];
  /** Absent where only a run was loaded. */
  readonly close?: Read;
}

/** NAME@N of the stored runs that stand in for the run files that a close names. */
type StoredRuns = Readonly<Partial<Record<"opening" | "closing", string | undefined>>>;

/** A run that is ready to be checked, and then stored if it is not already. */
interface Candidate extends RunWithPolicies {
  /** What was read from the run's tables: by this load or, for a stored run, by the load that stored it. */
  readonly tables: readonly TableReading[];
  save(): Promise<Read>;
}

async function candidateFromFile(session: Session, tx: Db, runFile: RunFile): Promise<Candidate> {
  const { run, yaml, reading } = runFile;
  const policies = await stageRun(session, tx, runFile);
  return {
    run,
    policies,
    place: (...path) => yaml.place(...path),
    tables: reading.tables,
    async save() {
      session.progress("load", `storing ${run.name}`);
      const files = new Map(
        [...runFile.policies].map(([segment, { sources }]) => [segment, sources.map(({ named }) => named)]),
      );
      const record = runRecord(run, reading);
      const parts = { run, staged: policies, files, sources: [...reading.sources.values()], record };
      return { ...(await saveRun(tx, parts)), ...record };
    },
  };
}

/** The run that a close names under `opening` or `closing`: a file, or one that is stored. */
async function candidateNamed(
  session: Session,
  tx: Db,
  { yaml, side, reference }: { yaml: YamlFile; side: "opening" | "closing"; reference: string },
  reading: Reading,
): Promise<Candidate | undefined> {
  const place = yaml.place(side);
  if (isYamlFile(reference)) {
    const runFile = await openRunFile(fileNamedIn(yaml.file, reference, place), reading);
    return runFile && candidateFromFile(session, tx, runFile);
  }
  const found = await findVersion(tx, "run", reference);
  if (!found) {
    reading.problems.add(place, await whyNotStored(tx, "run", reference));
    return undefined;
  }
  const { run, origin, loadWarnings } = await readRun(tx, found.id);
  return {
    run,
    policies: new Map(
      [...run.segments]
        .filter(([, { kind }]) => kind === "modelled")
        .map(([segment]) => [segment, storedPolicies(found.id, segment)]),
    ),
    place: () => place,
    tables: origin.tables ?? [],
    save: () => Promise.resolve({ ...found, isNew: false, tables: [], warnings: loadWarnings }),
  };
}

async function loadRun(session: Session, tx: Db, yaml: YamlFile, reading: Reading): Promise<Loaded> {
  const runFile = await readRunFile(yaml, reading);
  const candidate = runFile && (await candidateFromFile(session, tx, runFile));
  if (!candidate || reading.problems.reports) throw reading.problems.toError();
  return { runs: [await candidate.save()] };
}

/** A close's two runs, or `failed` if either cannot be read. A close with only reported segments has none. */
async function candidatesOf(
  session: Session,
  tx: Db,
  yaml: YamlFile,
  given: CloseYaml,
  reading: Reading,
): Promise<Record<"opening" | "closing", Candidate> | "failed" | undefined> {
  if (isWritten(yaml, "period") && !SIDES.some((side) => isWritten(yaml, side))) return undefined;
  const found: (Candidate | undefined)[] = [];
  for (const side of SIDES) {
    const reference = given[side];
    if (!isWritten(yaml, side)) {
      reading.problems.add(
        yaml.place(side),
        "is missing. Expected a run.yaml or a stored run, or a period where every segment is reported",
      );
    }
    found.push(
      reference === undefined
        ? undefined
        : await candidateNamed(session, tx, { yaml, side, reference }, reading),
    );
  }
  const [opening, closing] = found;
  return opening && closing ? { opening, closing } : "failed";
}

async function loadBasisClose(
  tx: Db,
  yaml: YamlFile,
  reading: Reading,
  rules: SegmentRules,
  reason: string | undefined,
): Promise<Loaded> {
  const close = readBasisClose(yaml, rules, reading.problems);
  if (!close || reading.problems.reports) throw reading.problems.toError();
  const [record, exits, blocks] = [
    closeRecord(reading, undefined),
    await stageExits(tx, []),
    await stageBlocks(tx, []),
  ];
  const parts = {
    record,
    close,
    runs: undefined,
    exits,
    blocks,
    reason,
    sources: [...reading.sources.values()],
  };
  return { runs: [], close: { ...(await saveClose(tx, parts)), ...record } };
}

async function loadClose(
  session: Session,
  tx: Db,
  yaml: YamlFile,
  reading: Reading,
  { reason, storedRuns = {} }: { reason?: string | undefined; storedRuns?: StoredRuns },
): Promise<Loaded> {
  const rules = isWritten(yaml, "basis") && basisNamed((yaml.data as { basis: unknown }).basis)?.rules;
  if (rules) return loadBasisClose(tx, yaml, reading, rules, reason);
  const { problems } = reading;
  const given = validate(yaml, closeSchema, problems);
  if (!given) throw problems.toError();

  for (const side of SIDES)
    if (storedRuns[side] && isYamlFile(given[side] ?? "")) given[side] = storedRuns[side];

  // Checking goes on past a fault wherever it can, so that one go reports them all.
  const candidates = await candidatesOf(session, tx, yaml, given, reading);
  const runs = candidates === "failed" ? undefined : candidates;
  session.progress("load", "reading the close's own tables");
  const scope: Scope = candidates === "failed" ? {} : checkClose({ yaml, given, runs, problems });
  const expected =
    runs && scope.period ? expectedVectors(runs.opening.run, scope.period) : new Map<string, never>();
  const { period, ...close } = await readCloseFile({ yaml, given, reading, expected }, scope);

  const exitSource = given.exits && sourceAt(yaml, given.exits, "exits");
  const exits = await stageExits(tx, exitSource ? streamExits(exitSource, reading, scope) : []);
  const listed = Object.entries(given.segments).flatMap(([segment, { blocks }]) =>
    blocks.map(({ id, event, policies }, index) => ({
      segment,
      id,
      event,
      source: sourceAt(yaml, policies, "segments", segment, "blocks", index, "policies"),
    })),
  );
  async function* blockPolicies(): AsyncGenerator<BlockPolicy[]> {
    for (const { segment, id, source } of listed) yield* streamBlock(source, reading, { segment, block: id });
  }
  const blocks = await stageBlocks(tx, blockPolicies());

  if (runs && exitSource)
    await checkExitCounts(tx, { rows: exits, source: exitSource }, runs.opening, problems);
  if (runs) await checkBlocks(tx, blocks, listed, runs, problems);
  if (runs && period) await checkBridgeRates(tx, runs, blocks, given.new_business, problems);
  if (!period || problems.reports) throw problems.toError();

  const saved = runs && { opening: await runs.opening.save(), closing: await runs.closing.save() };
  const record = closeRecord(reading, runs);
  const parts = {
    record,
    close: { ...close, period },
    runs: saved,
    exits,
    blocks,
    reason,
    sources: [...reading.sources.values()],
  };
  return {
    runs: saved ? [saved.opening, saved.closing] : [],
    close: { ...(await saveClose(tx, parts)), ...record },
  };
}

/** The load stage: checks a close.yaml or a run.yaml with all that it names, and stores it whole or not at all. */
export async function load(
  session: Session,
  file: string,
  accepts: "close" | "close or run",
  reason?: string,
): Promise<Loaded> {
  const reading = newReading();
  const yaml = await readYaml(inputFile(file), reading);
  if (!yaml) throw reading.problems.toError();
  const has = (key: string): boolean => isWritten(yaml, key);
  const isRun = ["date", "economics"].some(has) && !["opening", "closing"].some(has);
  if (isRun && accepts === "close") {
    throw new InputError([
      { file, message: "is a run, not a close. Use mcev value or mcev load, or give a close.yaml" },
    ]);
  }

  const db = await session.database();
  return session.stage("load", () =>
    exclusively(db, "load", async (tx) => {
      const open = { ...reading, openRelation: relationsOf(tx) };
      const loaded = await (isRun
        ? loadRun(session, tx, yaml, open)
        : loadClose(session, tx, yaml, open, { reason }));
      if (loaded.close?.isNew || loaded.runs.some((run) => run.isNew)) await refreshStatistics(tx);
      return loaded;
    }),
  );
}

/** Loads a pack's run or close into a scratch database. Nothing is read but the files in memory. */
export async function loadFromMemory(
  session: Session,
  db: Db,
  { yamlFile, files }: { yamlFile: string; files: ReadonlyMap<string, Uint8Array> },
  subject: { kind: "run" } | { kind: "close"; storedRuns: StoredRuns },
): Promise<Loaded> {
  const reading: Reading = {
    ...newReading(),
    openRelation: () =>
      Promise.reject(new Unreadable("is in a database, and a pack is verified without one")),
  };
  const yaml = await readYaml(fileInMemory(yamlFile, files), reading);
  if (!yaml) throw reading.problems.toError();
  return exclusively(db, "load", (tx) =>
    subject.kind === "run"
      ? loadRun(session, tx, yaml, reading)
      : loadClose(session, tx, yaml, reading, subject),
  );
}

/** The `load` command, which returns what it stored as JSON. */
export async function loadCommand(
  session: Session,
  file: string,
  reason: string | undefined,
): Promise<LoadJson> {
  return loadJson(await load(session, file, "close or run", reason));
}
