// Times the built command as a user would run it, start-up included.
import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";

export const BIN: string = fileURLToPath(new URL("../src/cli/main.js", import.meta.url));

const REPORT_MEMORY =
  "data:text/javascript,process.on('exit',()=>console.error(JSON.stringify({kib:process.resourceUsage().maxRSS})))";

export interface Timed {
  readonly seconds: number;
  readonly mebibytes: number;
  readonly stages: ReadonlyMap<string, number>;
  readonly stdout: string;
}

export function timed(
  program: string,
  args: readonly string[],
): { seconds: number; stdout: string; stderr: string } {
  const started = performance.now();
  const { status, stdout, stderr, error } = spawnSync(program, args, {
    encoding: "utf8",
    maxBuffer: 2 ** 28,
  });
  if (status !== 0) throw error ?? new Error(`${program} ended with ${status}: ${stderr}`);
  return { seconds: (performance.now() - started) / 1000, stdout, stderr };
}

export function mcev(...args: string[]): Timed {
  const { seconds, stdout, stderr } = timed(process.execPath, [
    "--import",
    REPORT_MEMORY,
    BIN,
    ...args,
    "--log",
    "json",
    "--json",
  ]);
  const lines = stderr
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line) as { stage?: string; duration_ms?: number; kib?: number });
  return {
    seconds,
    stdout,
    mebibytes: Math.max(...lines.map(({ kib = 0 }) => kib)) / 1024,
    stages: new Map(
      lines.flatMap(({ stage, duration_ms }) => (stage && duration_ms ? [[stage, duration_ms / 1000]] : [])),
    ),
  };
}

export function quickestOfFive(args: readonly string[]): number {
  return Math.min(...Array.from({ length: 5 }, () => timed(process.execPath, args).seconds));
}
