import { pathToFileURL } from "node:url";
import { Linter } from "eslint";
import ts from "typescript-eslint";
import { expect, test } from "vitest";
import { inRepository } from "../support/paths.js";

// The build does not hold the rule, so it is imported by its own path.
const { direction } = await import(pathToFileURL(inRepository("scripts/lint/imports.js")).href);

const config = {
  files: ["**/*.ts"],
  languageOptions: { parser: ts.parser },
  plugins: { imports: { rules: { direction } } },
  rules: { "imports/direction": "error" },
};

test.each([
  ["movement/new.ts", 'import { sum } from "../core/money.js";', []],
  [
    "report/new.ts",
    'import type { LineId } from "../bases/mcev/template.js";',
    [/report may not import bases/],
  ],
  ["app/close/new.ts", 'await import("../jobs/worker.js");', [/app\/close may not import app\/jobs/]],
  ["cli/new.ts", 'export { UNITS } from "../report/units.js";', [/only through app/]],
  ["bases/new.ts", 'import type { Db } from "../store/tables.js";', [/a basis is pure/]],
  ["movement/template.ts", 'import type { Entry } from "./statement.js";', [/closes a circle/]],
])("the linter's verdict on %s with %s", (file, code, faults) => {
  const found = new Linter({ cwd: inRepository() }).verify(code, config, inRepository("src", file));
  expect(found.map(({ message }) => message)).toEqual(faults.map((fault) => expect.stringMatching(fault)));
});
