import { spawn } from "node:child_process";
import { fileURLToPath } from "node:url";

const BIN = fileURLToPath(new URL("../../dist/src/cli/main.js", import.meta.url));

/** Node 20 spends a quarter of a short command optimising code that will not run again. Later ones have other flags. */
export const FLAGS = process.versions.node.startsWith("20.")
  ? ["--interrupt-budget=2000000", "--liftoff-only"]
  : [];

/** Starts the built command. `done` gives its exit code and all that it printed. */
export function start(args, { cwd, env } = {}) {
  const child = spawn(process.execPath, [...FLAGS, BIN, ...args], {
    cwd,
    env: { ...process.env, DATABASE_URL: "", ...env },
  });
  const output = { stdout: "", stderr: "" };
  for (const stream of ["stdout", "stderr"])
    child[stream].setEncoding("utf8").on("data", (text) => (output[stream] += text));
  return {
    child,
    output,
    done: new Promise((resolve) => child.on("close", (code) => resolve({ code, ...output }))),
  };
}

export const mcev = (args, options) => start(args, options).done;
