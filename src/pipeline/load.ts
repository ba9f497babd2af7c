import { InputError } from "../errors.js";
import { assembleClose } from "../input/close-file.js";
import { checkClose } from "../input/close-rules.js";
import { closeSchema } from "../input/close-schema.js";
import { type InputFile, type Reading, fileNamedIn, inputFile } from "../input/files.js";
import { readLedger, streamExits } from "../input/movements.js";
import { Problems } from "../input/problems.js";
import { type RunFile, readRunFile } from "../input/run-file.js";
import { type YamlFile, hasKey, readYaml, validate } from "../input/yaml-file.js";
import { stageExits } from "../store/exits.js";
import { exclusively } from "../store/locks.js";
import { storedPolicies } from "../store/policies.js";
import { readRun } from "../store/read-run.js";
import { saveClose } from "../store/save-close.js";
import { refreshStatistics, saveRun } from "../store/save-run.js";
import type { Db } from "../store/tables.js";
import { type Saved, findVersion } from "../store/versions.js";
import { type RunWithPolicies, checkBridgeRates, checkExitCounts } from "./cross-checks.js";
import { whyNotStored } from "./lookup.js";
import type { Session } from "./session.js";
import { isYamlFile, openRunFile, stageRun } from "./stage-run.js";

export interface Loaded {
  readonly runs: readonly Saved[];
  /** Absent where only a run was loaded. */
  readonly close?: Saved;
}

/** A run that is ready to be checked, and then stored if it is not already. */
interface Candidate extends RunWithPolicies {
  save(): Promise<Saved>;
}

async function candidateFromFile(session: Session, tx: Db, runFile: RunFile): Promise<Candidate> {
  const { run, yaml, reading } = runFile;
  const policies = await stageRun(session, tx, runFile);
  return {
    run,
    policies,
    place: (...path) => yaml.place(...path),
    save() {
      session.progress("load", `storing ${run.name}`);
      return saveRun(tx, run, policies, [...reading.sources.values()]);
    },
  };
}

/** The run that a close names under `opening` or `closing`: a file, or one that is stored. */
async function candidateNamed(
  session: Session,
  tx: Db,
  { yaml, side, reference }: { yaml: YamlFile; side: "opening" | "closing"; reference: string },
  problems: Problems,
): Promise<Candidate | undefined> {
  const place = yaml.place(side);
  if (isYamlFile(reference)) {
    const runFile = await openRunFile(fileNamedIn(yaml.file, reference, place), problems);
    return runFile && candidateFromFile(session, tx, runFile);
  }
  const found = await findVersion(tx, "run", reference);
  if (!found) {
    problems.add(place, await whyNotStored(tx, "run", reference));
    return undefined;
  }
  const { run } = await readRun(tx, found.id);
  return {
    run,
    policies: new Map(
      [...run.segments.keys()].map((segment) => [segment, storedPolicies(found.id, segment)]),
    ),
    place: () => place,
    save: () => Promise.resolve({ ...found, isNew: false }),
  };
}

async function loadRun(session: Session, tx: Db, yaml: YamlFile, reading: Reading): Promise<Loaded> {
  const runFile = await readRunFile(yaml, reading);
  const candidate = runFile && (await candidateFromFile(session, tx, runFile));
  if (!candidate || reading.problems.reports) throw reading.problems.toError();
  return { runs: [await candidate.save()] };
}

async function loadClose(session: Session, tx: Db, yaml: YamlFile, reading: Reading): Promise<Loaded> {
  const { problems } = reading;
  const given = validate(yaml, closeSchema, problems);
  if (!given) throw problems.toError();
  const fileAt = (key: "exits" | "ledger"): InputFile | undefined =>
    given[key] === undefined ? undefined : fileNamedIn(yaml.file, given[key], yaml.place(key));
  const [exitsFile, ledgerFile] = [fileAt("exits"), fileAt("ledger")];

  // Checking goes on past a fault wherever it can, so that one go reports them all.
  const opening = await candidateNamed(
    session,
    tx,
    { yaml, side: "opening", reference: given.opening },
    problems,
  );
  const closing = await candidateNamed(
    session,
    tx,
    { yaml, side: "closing", reference: given.closing },
    problems,
  );
  session.progress("load", "checking the exits and the ledger");
  const scope = opening && closing ? checkClose({ yaml, given, opening, closing, problems }) : {};
  const ledger = ledgerFile ? await readLedger(ledgerFile, reading, scope) : [];
  const exits = await stageExits(tx, exitsFile ? streamExits(exitsFile, reading, scope) : []);
  if (opening && exitsFile) await checkExitCounts(tx, { rows: exits, file: exitsFile }, opening, problems);
  if (opening && closing && scope.period)
    await checkBridgeRates(tx, { opening, closing }, given.new_business, problems);
  if (!opening || !closing || !scope.segments || problems.reports) throw problems.toError();

  const runs = { opening: await opening.save(), closing: await closing.save() };
  const close = assembleClose(given, scope.segments, ledger);
  const saved = await saveClose(tx, { close, ...runs, exits, sources: [...reading.sources.values()] });
  return { runs: [runs.opening, runs.closing], close: saved };
}

/** The load stage: checks a close.yaml or a run.yaml with all that it names, and stores it whole or not at all. */
export async function load(
  session: Session,
  file: string,
  accepts: "close" | "close or run",
): Promise<Loaded> {
  const reading: Reading = { problems: new Problems(), sources: new Map() };
  const yaml = await readYaml(inputFile(file), reading);
  if (!yaml) throw reading.problems.toError();
  const has = (key: string): boolean => hasKey(yaml, key);
  const isRun = ["date", "economics"].some(has) && !["opening", "closing"].some(has);
  if (isRun && accepts === "close") {
    throw new InputError([
      { file, message: "is a run, not a close. Use mcev value or mcev load, or give a close.yaml" },
    ]);
  }

  const db = await session.database();
  return session.stage("load", () =>
    exclusively(db, "load", async (tx) => {
      const loaded = await (isRun ? loadRun : loadClose)(session, tx, yaml, reading);
      if (loaded.close?.isNew || loaded.runs.some((run) => run.isNew)) await refreshStatistics(tx);
      return loaded;
    }),
  );
}
