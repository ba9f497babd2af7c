// Loads a pack's original files again, and says whether any difference in the rows is the data's or the product's.
import type { Warning } from "../../../../core/checks.js";
import { contentHash } from "../../../../core/content-hash.js";
import { InputError } from "../../../../core/errors.js";
import { versionedName } from "../../../../core/provenance.js";
import { NODE_VERSION, VERSION } from "../../../../core/version.js";
import { listOf } from "../../../../input/problems.js";
import {
  type LoadedRows,
  emptyScratchTables,
  loadedRows,
  resultNodeVersions,
} from "../../../../store/audit/loaded-rows.js";
import type { Db } from "../../../../store/tables.js";
import { loadFromMemory } from "../../../load/load.js";
import type { Session } from "../../../session.js";
import type { Findings } from "../../findings.js";
import type { PackFile } from "../pack-file.js";
import type { SourcedInput } from "./inputs.js";
import type { Reload } from "./summary.js";

const MOST_PROBLEMS = 5;

/** These warnings name the files of a close's runs, and a stored run may have come from other files. */
const ABOUT_RUN_FILES = /^in the (opening|closing) run, /;

interface Comparison {
  readonly input: SourcedInput;
  readonly stored: LoadedRows;
  /** How this software differs from the software that stored the rows, if it does. */
  readonly otherSoftware: string | undefined;
}

const subjectOf = ({ of, origin }: SourcedInput): string => `the ${of} ${versionedName(origin)}`;

function addDifference({ input, otherSoftware }: Comparison, what: string, findings: Findings): void {
  const why = otherSoftware
    ? `${otherSoftware}. The files and the rows both have their hashes, so confirm them with the software that loaded them`
    : "This release loaded it, so either the rows and the log were rewritten together, or this is not the released mcev";
  findings.add(otherSoftware ? "product_version" : "data", `${subjectOf(input)}: ${what}. ${why}`);
}

function differingWarnings(a: readonly Warning[], b: readonly Warning[]): string[] {
  const [first, second] = [a.map(({ message }) => message), b.map(({ message }) => message)];
  return [...first.filter((one) => !second.includes(one)), ...second.filter((one) => !first.includes(one))];
}

function compare(
  comparison: Comparison,
  found: LoadedRows,
  findings: Findings,
): Pick<Reload, "outcome" | "hash" | "differing_tables"> {
  const { input, stored, otherSoftware } = comparison;
  const tables = [...stored.tables.keys()].filter(
    (name) => stored.tables.get(name) !== found.tables.get(name),
  );
  findings.checked.hashes += stored.tables.size + 1;
  const outcome = (outcome: Reload["outcome"]): ReturnType<typeof compare> => ({
    outcome,
    hash: found.hash,
    differing_tables: tables,
  });
  const isSameHash = stored.hash === found.hash;
  const isSameReading = contentHash(stored.readings) === contentHash(found.readings);
  if (isSameHash && isSameReading && !tables.length) return outcome("same");

  // The content hash covers the values and the warnings, so equal tables leave only the warnings to explain it.
  const warnings = differingWarnings(stored.warnings, found.warnings);
  const isSameValues =
    isSameHash || (!tables.length && contentHash(stored.warnings) !== contentHash(found.warnings));
  const differences = [
    ...(tables.length ? [`other rows in ${tables.map((name) => `mcev.${name}`).join(", ")}`] : []),
    ...(warnings.length ? [`other warnings (${listOf(warnings, MOST_PROBLEMS)})`] : []),
    ...(isSameReading ? [] : ["another record of what was read"]),
    ...(isSameHash ? [] : ["another content hash"]),
  ].join(", and ");
  const isOfRunFiles =
    input.kind === "close" &&
    isSameReading &&
    !tables.length &&
    warnings.every((one) => ABOUT_RUN_FILES.test(one));
  const why =
    otherSoftware ??
    (isOfRunFiles && "A run was first stored from other files than those that the close was loaded with");
  if (isSameValues && why) {
    findings.notes.push(`${subjectOf(input)}: its files give the same values, but ${differences}. ${why}`);
    return outcome("same_values");
  }
  addDifference(comparison, `its files give ${differences}`, findings);
  return outcome("different");
}

async function reload(
  session: Session,
  db: Db,
  pack: PackFile,
  comparison: Comparison,
  subject: Parameters<typeof loadFromMemory>[3],
  findings: Findings,
): Promise<Reload> {
  const { input } = comparison;
  const { of, kind, origin, yaml, files, postgresTables } = input;
  const notLoaded: Reload = {
    of,
    name: versionedName(origin),
    outcome: "not_loaded",
    stored_hash: origin.hash,
    hash: null,
    differing_tables: [],
  };
  if (postgresTables.length) {
    findings.notes.push(
      `${subjectOf(input)} was not loaded again, since it read ${listOf(postgresTables.map(({ path }) => path))} from Postgres. Its files were only checked against their hashes`,
    );
    return notLoaded;
  }
  if (!yaml) throw new Error(`${subjectOf(input)} has no YAML file among its sources`);

  const inMemory = new Map(files.map(({ path, inPack }) => [path, pack.read(inPack)]));
  try {
    const { close, runs } = await loadFromMemory(
      session,
      db,
      { yamlFile: yaml.path, files: inMemory },
      subject,
    );
    const found = await loadedRows(db, kind, (close ?? runs[0]!).id);
    return { ...notLoaded, ...compare(comparison, found, findings) };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const problems = listOf(error.message.split("\n"), MOST_PROBLEMS);
    addDifference(comparison, `its files are refused (${problems})`, findings);
    return { ...notLoaded, outcome: "refused" };
  }
}

/**
 * Each run is loaded from its own files, and the close from its own with the pack's runs, so that none depends on
 * where another lay. The pack's rows are hashed and then removed, or the loader would find nothing new to store.
 */
export async function reloadAll(
  session: Session,
  db: Db,
  pack: PackFile,
  inputs: readonly SourcedInput[],
  findings: Findings,
): Promise<Reload[]> {
  // A load does not record its Node, which can change the last bit of a converted rate, so the results' Node is used.
  const otherNode = (await resultNodeVersions(db)).find((version) => version !== NODE_VERSION);
  const comparisons: Comparison[] = [];
  for (const input of inputs) {
    const stored = await loadedRows(db, input.kind, input.id);
    const otherSoftware =
      stored.productVersion !== VERSION
        ? `It was loaded by mcev ${stored.productVersion}, and this is ${VERSION}`
        : otherNode && `It was closed under Node ${otherNode}, and this is ${NODE_VERSION}`;
    comparisons.push({ input, stored, otherSoftware });
  }

  const [close, ...runs] = comparisons;
  const [opening, closing] = runs.map(({ input }) => versionedName(input.origin));
  await emptyScratchTables(db, ["close", "result"]);
  const reloads = [
    await reload(session, db, pack, close!, { kind: "close", storedRuns: { opening, closing } }, findings),
  ];
  for (const run of runs) {
    await emptyScratchTables(db, ["run", "close", "result"]);
    reloads.push(await reload(session, db, pack, run, { kind: "run" }, findings));
  }
  return reloads;
}
