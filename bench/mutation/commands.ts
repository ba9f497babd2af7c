// The product's entry points, each given a folder of input files.
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { perform } from "../../src/app/close/perform.js";
import { load } from "../../src/app/load/load.js";
import type { Session } from "../../src/app/session.js";
import * as mcev from "../../src/index.js";
import { inputFile } from "../../src/input/files.js";
import { runRecord } from "../../src/input/load-record.js";
import { readRunFile } from "../../src/input/run/run-file.js";
import { newReading } from "../../src/input/table/source.js";
import { readYaml } from "../../src/input/yaml/yaml-file.js";
import { LIFE } from "./clean-closes.js";
import type { Files } from "./clean-runs.js";

type Use = (inFolder: (name: string) => string, database: Session) => Promise<unknown>;

const COMMANDS = {
  /** A run as far as it is read without a database: all but its policies. It is many times quicker than `value`. */
  async read(at) {
    const reading = newReading();
    const yaml = await readYaml(inputFile(at("run.yaml")), reading);
    const runFile = yaml && (await readRunFile(yaml, reading));
    if (!runFile || reading.problems.reports) throw reading.problems.toError();
    return { run: runFile.run, ...runRecord(runFile.run, reading) };
  },
  value: (at, database) => mcev.value(at("run.yaml"), { database }),
  traditional: (at, database) => mcev.value(at("run.yaml"), { database, basis: "traditional" }),
  solvency2: (at, database) => mcev.value(at("run.yaml"), { database, basis: "solvency2" }),
  sensitivities: (at, database) => mcev.sensitivities(at("run.yaml"), { database }),
  newBusiness: (at, database) => mcev.newBusiness(at("run.yaml"), { database }),
  scenarios: (at, database) => mcev.scenarios(at("run.yaml"), { database }),
  load: (at, database) => mcev.load(at("close.yaml"), { database }),
  /** A close as far as its result and checks. Recording it and writing its reports cost much more. */
  async bridge(at, database) {
    const { close } = await load(database, at("close.yaml"), "close");
    return (await perform(database, await database.database(), close!.id)).result;
  },
  run: (at, database) => mcev.run(at("close.yaml"), { database, out: at("reports") }),
  verify: (at) => mcev.verify(at("pack.zip")),
} satisfies Record<string, Use>;

export type Command = keyof typeof COMMANDS;

export function writeFiles(folder: string, files: Files): void {
  mkdirSync(folder, { recursive: true });
  for (const [name, content] of Object.entries(files)) writeFileSync(path.join(folder, name), content);
}

export function execute(command: Command, folder: string, database: Session): Promise<unknown> {
  return COMMANDS[command]((name) => path.join(folder, name), database);
}

/** Closes `LIFE` in a folder, and returns its pack. */
export async function cleanPack(folder: string, database: Session): Promise<Uint8Array> {
  writeFiles(folder, LIFE);
  await execute("run", folder, database);
  return readFileSync((await mcev.pack("life", { database, out: path.join(folder, "pack.zip") })).file);
}
