#!/usr/bin/env node
import { CommanderError } from "commander";
import {
  EXIT,
  EnvironmentError,
  InputError,
  errorCode,
  errorMessage,
  withoutPasswords,
} from "../core/errors.js";
import { buildProgram } from "./program.js";

function exitCodeFor(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.done : EXIT.badInput;
  if (error instanceof InputError) {
    const count = error.problems.length + error.unlisted;
    const inFiles = error.problems.some((problem) => problem.file);
    const closing = inFiles ? `\n${count} ${count === 1 ? "error" : "errors"}. Nothing was stored.` : "";
    process.stderr.write(`${error.message}${closing}\n`);
    return EXIT.badInput;
  }
  const expected = error instanceof EnvironmentError || errorCode(error) !== undefined;
  const hint = expected ? "" : " (set MCEV_DEBUG=1 to see where)";
  const detail = process.env.MCEV_DEBUG && error instanceof Error ? error.stack : errorMessage(error) + hint;
  process.stderr.write(withoutPasswords(`mcev: ${detail}\n`));
  return EXIT.other;
}

// A reader that stops early, such as `head`, is no fault.
process.stdout.on("error", (error) => {
  if (errorCode(error) !== "EPIPE") process.exitCode = exitCodeFor(error);
});
// Node's own exit code for a crash is 1, which here would say that reports were written.
process.on("uncaughtException", (error) => process.exit(exitCodeFor(error)));

try {
  await buildProgram().parseAsync();
} catch (error) {
  process.exitCode = exitCodeFor(error);
}
