// Follows a page of the manual as its reader would, in an empty folder. It acts on three kinds of code block:
//   ```console           runs each line that starts with "$ ", which must print the lines below it
//   ```yaml file=PATH    saves the block as that file, whatever its language
//   ```diff file=PATH    edits that file
// In the output that a page shows, a line of "..." stands for any number of lines that were left out.
import { execFile } from "node:child_process";
import { cpSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { promisify } from "node:util";
import { expect } from "vitest";
import { ROOT, read } from "../../scripts/docs/files.js";
import { scratchFolder } from "../support/closes.js";
import { mcev } from "../support/command.js";

const BLOCK = /^```(\w+)(?: file=(\S+))?\n([^]*?)^```$/gm;
const OMISSION = "...";

/** Hashes, times and users' names differ from one run to the next, and so do the widths of columns that hold them. */
const comparable = (line: string): string =>
  line
    .replace(/\b[\da-f]{10,64}\b/g, "HASH")
    .replace(/\d{4}-\d\d-\d\d[ T]\d\d:\d\d(:\d\d| \+\d\d:\d\d)/g, "TIME")
    .replace(/(TIMEZ +|UTC by |Accepted by )[^\s:]+/, "$1PERSON")
    .replace(/\s+/g, " ")
    .trim();

/** Whether `printed` is what the page shows, but for its marked omissions. */
export function agrees(shown: string, printed: string): boolean {
  const linesOf = (text: string): string[] => text.trim().split("\n").map(comparable);
  const pattern = linesOf(shown).map((line) =>
    line === OMISSION ? "(?:.*\n)*" : `${line.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&")}\n`,
  );
  return new RegExp(`^${pattern.join("")}$`).test(`${linesOf(printed).join("\n")}\n`);
}

function edit(file: string, diff: string): void {
  const lines = diff.trimEnd().split("\n");
  const without = (mark: string): string =>
    lines.flatMap((line) => (line.startsWith(mark) ? [] : [line.slice(1)])).join("\n");
  const parts = readFileSync(file, "utf8").split(without("+"));
  expect(parts.length - 1, `places in ${file} that fit this edit:\n${diff}`).toBe(1);
  writeFileSync(file, parts.join(without("-")));
}

async function runCommand(command: string, cwd: string, database: string): Promise<string> {
  const [program, ...args] = command.match(/"[^"]*"|\S+/g)!.map((word) => word.replaceAll('"', ""));
  if (program === "mcev") {
    const { stdout, stderr } = await mcev([...args, "--log", "none"], {
      cwd,
      env: { DATABASE_URL: database },
    });
    return stdout + stderr;
  }
  if (program !== "psql") throw new Error(`A page may run only mcev and psql, and not: ${command}`);
  const words = args.map((word) => (word === "$DATABASE_URL" ? database : word));
  return (await promisify(execFile)("psql", ["--no-psqlrc", ...words], { cwd })).stdout;
}

/** `database` is the reader's DATABASE_URL. Without one, mcev makes an embedded database in the folder. */
export async function follow(page: string, database = ""): Promise<void> {
  const folder = scratchFolder();
  cpSync(path.join(ROOT, "examples"), path.join(folder, "examples"), { recursive: true });
  let commands = 0;
  for (const [, language, name, text = ""] of read(page).matchAll(BLOCK)) {
    if (name) {
      const file = path.join(folder, name);
      mkdirSync(path.dirname(file), { recursive: true });
      if (language === "diff") edit(file, text);
      else writeFileSync(file, text);
    } else if (language === "console") {
      for (const exchange of text.split(/^\$ /m).slice(1)) {
        const [command = "", ...shown] = exchange.split("\n");
        const printed = await runCommand(command, folder, database);
        if (!agrees(shown.join("\n"), printed)) expect.soft(printed, command).toBe(shown.join("\n"));
        commands++;
      }
    }
  }
  expect(commands, `commands in ${page}`).toBeGreaterThan(0);
}
