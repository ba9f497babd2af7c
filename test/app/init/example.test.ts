import { readFileSync, readdirSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { init, run } from "../../../src/index.js";
import { scratchFolder, writeFolder } from "../../support/closes.js";
import { useDatabase } from "../../support/database.js";
import { inRepository } from "../../support/paths.js";

const db = useDatabase();
const root = inRepository();
const example = path.join(root, "examples/year-end");

function contents(folder) {
  const files = readdirSync(folder, { recursive: true }).filter((name) => path.extname(name));
  return Object.fromEntries(files.map((name) => [name, readFileSync(path.join(folder, name), "utf8")]));
}

test("the example is what mcev init writes", async () => {
  const folder = scratchFolder();
  await init(folder);
  expect(Object.keys(contents(folder))).toContain("close.yaml");
  // The example points to the project's own schemas, where a user's folder has copies.
  const schemas = Object.entries(contents(path.join(root, "schemas"))).filter(([name]) =>
    name.endsWith(".json"),
  );
  const ours = Object.entries(contents(example));
  expect(contents(folder)).toEqual(
    Object.fromEntries([
      ...ours.map(([name, text]) => [name, text.replace("$schema=../../", "$schema=")]),
      ...schemas.map(([name, text]) => [path.join("schemas", name), text]),
    ]),
  );
});

test.each([1, 2, 10, 100, 5000])("a simulated insurer of %i policies reconciles", async (policies) => {
  const { close } = await init(scratchFolder(), { policies });
  const { movement } = await run(close, { database: db.session, out: scratchFolder() });
  expect(movement.checks.filter(({ passed }) => !passed)).toEqual([]);
  const opening = Object.values(movement.segments).map(({ roll_forward }) =>
    Number(roll_forward.counts.opening),
  );
  expect(opening.reduce((a, b) => a + b)).toBe(policies);
});

test("the example with every disclosure reconciles", async () => {
  const file = path.join(root, "examples/disclosures/close.yaml");
  const { movement } = await run(file, { database: db.session, out: scratchFolder() });
  expect(movement.status).toBe("reconciled");
  expect(movement.warnings.filter(({ id }) => id !== "policy_roll_forward")).toEqual([]);
});

test("init writes over nothing", async () => {
  const folder = writeFolder({ "ledger.csv": "mine" });
  await expect(init(folder)).rejects.toThrow(/ledger.csv/);
  expect(contents(folder)).toEqual({ "ledger.csv": "mine" });
});
