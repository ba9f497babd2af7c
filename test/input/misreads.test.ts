import { readFileSync, readdirSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { InputError, value } from "../../src/index.js";
import { resultAt } from "../support/closes.js";
import { useDatabase } from "../support/database.js";
import { inRepository } from "../support/paths.js";

const db = useDatabase();
const root = inRepository("test/misreads");
const folders = readdirSync(root).filter((name) => !path.extname(name));

async function attempt(file) {
  const isRun = /^date:/m.test(readFileSync(file, "utf8"));
  const { segments, total, status, warnings } = await (isRun
    ? value(file, { database: db.session })
    : resultAt(db.session, file));
  const figures = isRun ? Object.values(segments) : [total.opening, total.closing];
  const amounts = figures.flatMap(({ fs, rc, vif, mcev }) => [fs, rc, vif, mcev].map(Number));
  return { amounts, isFlagged: !isRun && status !== "reconciled", warnings: warnings.length };
}

async function outcomesOf(file, clean) {
  const got = await attempt(file).catch((error) => {
    if (!(error instanceof InputError)) throw error;
  });
  if (!got) return ["refusal"];
  const isClean = clean?.amounts.every(
    (amount, k) => Number.isNaN(amount) || Math.abs(amount - got.amounts[k]) <= 0.05,
  );
  return [
    got.amounts.at(-1).toFixed(2),
    ...(got.isFlagged ? ["flagged"] : isClean ? ["clean"] : []),
    ...(got.warnings > (clean?.warnings ?? 0) ? ["warning"] : []),
  ];
}

test.each(folders)("%s", async (folder) => {
  const at = (name) => path.join(root, folder, name);
  const clean = readdirSync(at(".")).includes("clean.yaml") ? await attempt(at("clean.yaml")) : undefined;
  const accepted = Object.entries(JSON.parse(readFileSync(at("accept.json"), "utf8")));
  expect(accepted).not.toEqual([]);
  for (const [file, right] of accepted) {
    const found = await outcomesOf(at(file), clean);
    expect(
      found.some((outcome) => right.includes(outcome)),
      `${file} gives ${found}`,
    ).toBe(true);
  }
});
