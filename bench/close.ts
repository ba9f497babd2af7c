// Times each stage of a simulated close: npm run bench -- [policies]
// It stores what it makes, in BENCH_DATABASE_URL or else in an embedded database that it throws away.
import { mkdtemp, rm } from "node:fs/promises";
import { cpus, tmpdir } from "node:os";
import path from "node:path";
import { pino } from "pino";
import { init, run } from "../src/index.js";

const policies = Number(process.argv[2] ?? 100_000);
const server = process.env.BENCH_DATABASE_URL;
const folder = await mkdtemp(path.join(tmpdir(), "mcev-bench-"));

function write(line: string): void {
  const { stage, duration_ms } = JSON.parse(line) as { stage?: string; duration_ms?: number };
  if (stage && duration_ms !== undefined)
    console.log(`${stage.padEnd(8)}${(duration_ms / 1000).toFixed(1).padStart(7)} s`);
}

try {
  const { close } = await init(path.join(folder, "close"), { policies });
  console.log(
    `${policies} policies, ${server ? "server" : "embedded"}, ${cpus().length} cores, Node ${process.version}`,
  );
  const database = server ?? path.join(folder, "database");
  const { movement } = await run(close, { database, out: folder, logger: pino({}, { write }) });
  console.log(`${movement.status}; peak memory ${Math.round(process.resourceUsage().maxRSS / 1024)} MiB`);
} finally {
  await rm(folder, { recursive: true, force: true });
}
