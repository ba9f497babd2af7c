// npm run bench -- [policies]
// It uses a database of its own on the server at BENCH_DATABASE_URL or DATABASE_URL, or else an embedded one.
import { randomUUID } from "node:crypto";
import { existsSync } from "node:fs";
import { mkdtemp, open, rm } from "node:fs/promises";
import { availableParallelism, cpus, tmpdir } from "node:os";
import path from "node:path";
import pg from "pg";
import { SEGMENTS } from "../src/app/init/insurer.js";
import { POLICY_HEADER } from "../src/app/init/simulate.js";
import { writeExample } from "../src/app/init/write.js";
import type { MovementJson } from "../src/index.js";
import { BIN, type Timed, mcev, quickestOfFive, timed } from "./command.js";
import { variableAnnuities } from "./guarantees.js";

const policies = Number(process.argv[2] ?? 1_000_000);
const server = process.env.BENCH_DATABASE_URL || process.env.DATABASE_URL;
const folder = await mkdtemp(path.join(tmpdir(), "mcev-bench-"));
const own = `mcev_bench_${randomUUID().replaceAll("-", "")}`;
const database = server ? Object.assign(new URL(server), { pathname: own }).href : path.join(folder, own);

/** At a million policies: about 100,000 cells, 6% exits and 6% new business. */
const SHAPE = { newShare: 0.06, oldestMonths: 156, lapses: 0.78 };

/** Comparisons that are made where their files are at hand. */
const BASELINE = "../shared/bench/baseline.py";
const GUARANTEE_CASE = "../shared/cases/lifelib-guarantee/run.yaml";

async function administer(statement: string): Promise<void> {
  if (!server) return;
  const client = new pg.Client(server);
  await client.connect();
  await client.query(statement).finally(() => client.end());
}

function baseline(): number | undefined {
  try {
    return Number(timed("python3", [BASELINE, "1000000"]).stdout);
  } catch {
    return undefined;
  }
}

const B = baseline();

function show(work: string, ...runs: Timed[]): void {
  const seconds = runs.reduce((total, run) => total + run.seconds, 0);
  const memory = Math.round(Math.max(...runs.map(({ mebibytes }) => mebibytes)));
  const stages =
    runs.length > 1 ? [] : [...runs[0]!.stages].map(([stage, own]) => `${stage} ${own.toFixed(1)}`);
  const against = B ? `${(seconds / B).toFixed(2)} × B` : "";
  console.log(
    `${work.padEnd(16)}${seconds.toFixed(1).padStart(6)} s  ${against}  ${memory} MiB  ${stages.join(", ")}`,
  );
}

/** The opening run's distinct products, sexes, months of issue, ages and terms. */
async function cellCount(close: string): Promise<number> {
  const cells = new Set<string>();
  for (const segment of Object.keys(SEGMENTS)) {
    const file = await open(path.join(close, "opening", `${segment}.csv`));
    for await (const line of file.readLines()) {
      const [, product, sex, issued, age, term] = line.split(",");
      if (line !== POLICY_HEADER) cells.add([product, sex, issued!.slice(0, 7), age, term].join());
    }
  }
  return cells.size;
}

async function timeClose(): Promise<void> {
  const { close: file } = await writeExample(path.join(folder, "close"), policies, SHAPE);
  const load = mcev("load", file, "--database", database);
  show("load", load);
  const close = mcev("close", "FY2026", "--database", database, "--out", folder);
  show("close", close);
  show("both", load, close);
  const segments = Object.values((JSON.parse(close.stdout) as MovementJson).segments);
  const share = (...items: ("deaths" | "lapses" | "expiries" | "new_business")[]): string => {
    const counts = segments.flatMap(({ roll_forward }) =>
      items.map((item) => Number(roll_forward!.counts[item])),
    );
    return `${Math.abs((100 * counts.reduce((a, b) => a + b)) / policies).toFixed(1)}%`;
  };
  console.log(
    `The book had ${await cellCount(path.dirname(file))} cells, ${share("deaths", "lapses", "expiries")} exits and ${share("new_business")} new business.`,
  );
}

async function timeGuarantees(): Promise<void> {
  if (existsSync(GUARANTEE_CASE))
    show("guarantee case", mcev("value", GUARANTEE_CASE, "--database", database));
  const { run, work } = await variableAnnuities(folder, 2000);
  const seconds = mcev("value", run, "--database", database).stages.get("value")!;
  const rate = work / seconds / availableParallelism() / 1e6;
  console.log(`Variable annuities: ${rate.toFixed(0)} million policy-scenario-months a second on each core`);
}

console.log(
  `${policies} policies, ${server ? "server" : "embedded"}, ${availableParallelism()} × ${cpus()[0]?.model}, Node ${process.version}`,
);
console.log(
  B ? `B, one bare projection of a million policies: ${B.toFixed(1)} s` : "The baseline is not at hand.",
);
await administer(`create database ${own}`);
try {
  await timeClose();
  await timeGuarantees();
  console.log(
    `--help: ${(quickestOfFive([BIN, "--help"]) / quickestOfFive(["-e", ""])).toFixed(1)} × Node's start-up`,
  );
} finally {
  await administer(`drop database ${own} with (force)`);
  await rm(folder, { recursive: true, force: true });
}
