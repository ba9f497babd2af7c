// Installs and builds where needed, so that `npm start` and `npm test` work in a fresh clone.
import { spawnSync } from "node:child_process";
import { statSync } from "node:fs";
import process from "node:process";

/** @type {(file: string) => number} */
const modified = (file) => statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0;

/** @type {(command: string) => void} */
function run(command) {
  // A shell finds npm on Windows too. Standard output is kept for results.
  const { status } = spawnSync(command, { shell: true, stdio: ["ignore", 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
}

const installed = modified("node_modules/.package-lock.json");
if (installed < modified("package-lock.json") || !modified("node_modules/typescript")) {
  run("npm ci --global=false --include=dev --ignore-scripts --no-audit --no-fund --loglevel=error");
}
run("npm run --silent build");
