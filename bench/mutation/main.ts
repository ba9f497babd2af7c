// npm run mutate -- [cases] [--seed 1] [--only PATTERN] [--out FOLDER]
// npm run mutate -- --replay FOLDER/faults
// Gives the product damaged inputs, and counts the outcomes. Each fault is kept in a folder, with its files.
// A run into a folder that holds an earlier one carries on from it, until there are that many cases in all.
import { mkdtempSync, readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { parseArgs } from "node:util";
import { Session } from "../../src/app/session.js";
import { type Case, casesOf } from "./cases.js";
import type { Request } from "./child.js";
import { cleanPack, writeFiles } from "./commands.js";
import { type Input, inputsWith } from "./inputs.js";
import { Journal } from "./journal.js";
import { type Outcome, type Result, verdictOn } from "./outcome.js";
import { Supervisor, scratchDatabase } from "./supervisor.js";
import { tally } from "./tally.js";

const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    seed: { type: "string", default: "1" },
    only: { type: "string", default: "" },
    out: { type: "string", default: path.join("reports", "mutations") },
    replay: { type: "string" },
  },
});
const wanted = Number(positionals[0] ?? 1000);
if (!Number.isInteger(wanted) || wanted < 1) throw new Error(`${positionals[0]} is not a number of cases`);

const RECORD = "case.json";
const scratch = mkdtempSync(path.join(tmpdir(), "mcev-mutate-"));
const supervisor = new Supervisor(scratch);

// An interrupted run still prints its counts and drops its database.
let isStopped = false;
for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => (isStopped = true));

const firstLine = (outcome: Outcome): string =>
  outcome.kind === "result" ? "result" : `${outcome.kind}: ${outcome.detail.split("\n")[0]!.slice(0, 300)}`;

async function chosenInputs(): Promise<Input[]> {
  const database = await scratchDatabase(scratch);
  const session = new Session(database.location);
  const pack = await cleanPack(path.join(scratch, "pack"), session).finally(async () => {
    await session.end();
    await database.drop();
  });
  const inputs = (await inputsWith(pack)).filter(({ name }) => new RegExp(options.only).test(name));
  if (!inputs.length) throw new Error(`no input matches ${options.only}`);
  return inputs;
}

/** Writes an input's files to a folder, and shows that they give a result before they are damaged. */
async function undamagedResult({ name, files, command }: Input, folder: string): Promise<Result> {
  writeFiles(folder, files);
  const outcome = await supervisor.outcomeOf({ command, folder, changes: [] });
  if (outcome.kind !== "result") throw new Error(`${name}, undamaged: ${outcome.detail}`);
  return outcome;
}

function keepFault(number: number, { input, changes, content }: Case, outcome: Outcome): void {
  const { name, files, target, command } = input;
  const record = { input: name, target, command, changes, outcome };
  const folder = path.join(options.out, "faults", String(number));
  writeFiles(folder, { ...files, [target]: content, [RECORD]: JSON.stringify(record, null, 2) });
  console.error(`${folder} (${name}) ${firstLine(outcome)}`);
}

async function mutate(): Promise<number> {
  const journal = new Journal(options.out);
  const { trials } = journal;
  const inputs = await chosenInputs();
  const cases = casesOf(inputs, options.seed, [...trials]);
  const undamaged = new Map<Input, Result>();
  while (trials.length < wanted && !isStopped) {
    const one = cases.next().value;
    const { input, changes, content, hash } = one;
    const { name, kind, command, target } = input;
    const folder = path.join(scratch, String(inputs.indexOf(input)));
    if (!undamaged.has(input)) undamaged.set(input, await undamagedResult(input, folder));
    const started = performance.now();
    writeFileSync(path.join(folder, target), content);
    const outcome = await supervisor.outcomeOf({ command, folder, changes });
    // Ctrl-C also ends the child, which is no fault of the product.
    if (isStopped) break;
    const milliseconds = Math.round(performance.now() - started);
    journal.add({
      name,
      kind,
      command,
      hash,
      changes,
      ...verdictOn(outcome, undamaged.get(input)!),
      milliseconds,
    });
    if (outcome.kind === "fault") keepFault(trials.length, one, outcome);
    if (trials.length % 1000 === 0) console.error(`${trials.length} cases`);
  }
  console.log([tally(trials, "name"), tally(trials, "command"), tally(trials, "kind")].join("\n\n"));
  return trials.filter(({ verdict }) => verdict === "fault").length;
}

async function replay(kept: string): Promise<number> {
  let faults = 0;
  const names = readdirSync(kept);
  for (const name of names) {
    const folder = path.resolve(kept, name);
    const { command, changes } = JSON.parse(readFileSync(path.join(folder, RECORD), "utf8")) as Request;
    const outcome = await supervisor.outcomeOf({ command, folder, changes });
    if (isStopped) return 1;
    if (outcome.kind === "fault") faults++;
    console.log(`${name} ${firstLine(outcome).replaceAll(folder + path.sep, "")}`);
  }
  console.log(`${faults} of ${names.length} are still faults`);
  return faults;
}

try {
  process.exitCode = (await (options.replay ? replay(options.replay) : mutate())) ? 1 : 0;
} finally {
  await supervisor.stop();
  rmSync(scratch, { recursive: true, force: true });
}
