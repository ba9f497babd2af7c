import { readFileSync, readdirSync } from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { init, run } from "../src/index.js";
import { scratchFolder, writeFolder } from "./support/closes.js";
import { useDatabase } from "./support/database.js";

const db = useDatabase();
const example = fileURLToPath(new URL("../examples/year-end", import.meta.url));

function contents(folder) {
  const files = readdirSync(folder, { recursive: true }).filter((name) => path.extname(name));
  return Object.fromEntries(files.map((name) => [name, readFileSync(path.join(folder, name), "utf8")]));
}

test("the example is what mcev init writes", async () => {
  const folder = scratchFolder();
  await init(folder);
  expect(Object.keys(contents(folder))).toContain("close.yaml");
  expect(contents(folder)).toEqual(contents(example));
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

test("init writes over nothing", async () => {
  const folder = writeFolder({ "ledger.csv": "mine" });
  await expect(init(folder)).rejects.toThrow(/ledger.csv/);
  expect(contents(folder)).toEqual({ "ledger.csv": "mine" });
});
