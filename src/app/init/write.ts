import { existsSync, readFileSync } from "node:fs";
import { appendFile, open, rm, rmdir } from "node:fs/promises";
import { createRequire } from "node:module";
import path from "node:path";
import { badInput, errorCode } from "../../core/errors.js";
import { formatCount } from "../../core/money.js";
import { keysOf, recordOf } from "../../core/records.js";
import { makeFolder, missingFolders, writeFailure } from "../../disk/files.js";
import { type Accounts, keepAccounts } from "./accounts.js";
import {
  ANNUITANT,
  ASSURED,
  CURVE_TERMS,
  DATES,
  SEGMENTS,
  type SegmentName,
  type Shape,
  USUAL_SHAPE,
  spotRate,
} from "./insurer.js";
import { EXIT_HEADER, POLICY_HEADER, emptyTotals, simulate } from "./simulate.js";
import { closeYaml, runYaml } from "./yaml.js";

const DEFAULT_POLICIES = 5000;
const MOST_POLICIES = 50_000_000;
const POLICIES_A_WRITE = 20_000;
const SIDES = keysOf(DATES);

export interface Initialised {
  readonly close: string;
  readonly policies: number;
}

const csv = (header: string, rows: readonly (readonly (string | number | null)[])[]): string =>
  [header, ...rows.map((row) => row.join(",")), ""].join("\n");

const schemaFile = (kind: "run" | "close"): string => `schemas/${kind}.schema.json`;

/** The JSON Schema that the package publishes, which `npm run docs` writes. */
function schemaText(kind: "run" | "close"): string {
  const packageFolder = path.dirname(createRequire(import.meta.url).resolve("mcev/package.json"));
  return readFileSync(path.join(packageFolder, schemaFile(kind)), "utf8");
}

/** The files that do not depend on the simulation, and the headers of those that it adds to. */
function startingFiles(): Map<string, string> {
  return new Map([
    [
      `tables/${ASSURED.file}`,
      csv(
        "sex,age,duration,q",
        ASSURED.rates.map((r) => [r.sex, r.age, r.duration, r.q]),
      ),
    ],
    [
      `tables/${ANNUITANT.file}`,
      csv(
        "sex,age,q",
        ANNUITANT.rates.map((r) => [r.sex, r.age, r.q]),
      ),
    ],
    ...(["run", "close"] as const).map((kind): [string, string] => [schemaFile(kind), schemaText(kind)]),
    ["exits.csv", csv(EXIT_HEADER, [])],
    ...SIDES.flatMap((side): [string, string][] => [
      [
        `${side}/curve.csv`,
        csv(
          "term,rate",
          CURVE_TERMS.map((term) => [term, spotRate(side, term)]),
        ),
      ],
      ...keysOf(SEGMENTS).map((segment): [string, string] => [
        `${side}/${segment}.csv`,
        csv(POLICY_HEADER, []),
      ]),
    ]),
  ]);
}

const forEditors = (schema: string): string => `# yaml-language-server: $schema=${schema}\n`;

/** close.yaml comes last, so that an interrupted command leaves nothing that looks complete. */
function finalFiles(accounts: readonly Accounts[]): Map<string, string> {
  const ledger = accounts.flatMap(({ segment, ledger }) =>
    ledger.map((e) => [segment, e.item, e.business, e.amount.toFixed(2)]),
  );
  return new Map([
    ["ledger.csv", csv("segment,item,business,amount", ledger)],
    ...SIDES.map((side): [string, string] => [
      `${side}/run.yaml`,
      forEditors(`../${schemaFile("run")}`) + runYaml(side, accounts),
    ]),
    ["close.yaml", forEditors(schemaFile("close")) + closeYaml(accounts)],
  ]);
}

type Made = Readonly<Record<"folders" | "files", string[]>>;

async function writeAll(folder: string, files: ReadonlyMap<string, string>, made: Made): Promise<void> {
  for (const [name, content] of files) {
    const file = path.join(folder, name);
    made.folders.push(...missingFolders(path.dirname(file)));
    await makeFolder(path.dirname(file));
    const handle = await open(file, "wx");
    made.files.push(file);
    await handle.writeFile(content).finally(() => handle.close());
  }
}

/** Removes a half-written example, which would block the next try because init overwrites nothing. */
async function remove({ folders, files }: Made): Promise<void> {
  await Promise.allSettled(files.map((file) => rm(file)));
  for (const folder of folders.toReversed()) await rmdir(folder).catch(() => {});
}

async function writeSegment(
  folder: string,
  segment: SegmentName,
  policies: number,
  shape: Shape,
): Promise<Accounts> {
  const files = { opening: `opening/${segment}.csv`, closing: `closing/${segment}.csv`, exit: "exits.csv" };
  const kinds = keysOf(files);
  const pending = recordOf(kinds, (): string[] => []);
  const flush = async (): Promise<void> => {
    for (const kind of kinds)
      await appendFile(path.join(folder, files[kind]), pending[kind].splice(0).join(""));
  };

  const totals = emptyTotals();
  for (const lines of simulate(segment, policies, shape, totals)) {
    for (const kind of kinds) if (lines[kind]) pending[kind].push(`${lines[kind]}\n`);
    if (pending.closing.length >= POLICIES_A_WRITE) await flush();
  }
  await flush();
  return keepAccounts(segment, totals);
}

/** Writes a simulated insurer's close. The same number of policies always gives the same files. */
export async function writeExample(
  folder: string,
  policies: number = DEFAULT_POLICIES,
  shape: Shape = USUAL_SHAPE,
): Promise<Initialised> {
  if (!Number.isInteger(policies) || policies < 1 || policies > MOST_POLICIES) {
    throw badInput(`${policies} is not a whole number from 1 to ${formatCount(MOST_POLICIES)}`, {
      key: "policies",
    });
  }
  const starting = startingFiles();
  const existing = [...finalFiles([]).keys(), ...starting.keys()]
    .map((name) => path.join(folder, name))
    .find((file) => existsSync(file));
  if (existing)
    throw badInput(`${existing} already exists, and init overwrites nothing. Choose another folder`);

  const made: Made = { folders: [], files: [] };
  try {
    await writeAll(folder, starting, made);
    const protection = Math.round(SEGMENTS.protection.share * policies);
    const accounts = [
      await writeSegment(folder, "protection", protection, shape),
      await writeSegment(folder, "savings", policies - protection, shape),
    ];
    await writeAll(folder, finalFiles(accounts), made);
  } catch (error) {
    if (!errorCode(error)) throw error;
    await remove(made);
    throw writeFailure(`cannot write to ${folder}`, error, "give mcev init another folder");
  }
  return { close: path.join(folder, "close.yaml"), policies };
}
