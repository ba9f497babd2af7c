// Unusual but real: each must close, verify, and write reports with no NaN.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { verify } from "../../../src/index.js";
import { Decimal } from "../../../src/core/money.js";
import { runFiles, tiny } from "../../support/closes.js";
import { useDatabase } from "../../support/database.js";
import { partsOf } from "../../support/workbooks.js";

const db = useDatabase();
const headerOnly = (text) => `${text.split("\n")[0]}\n`;

async function closed(edits) {
  const { movement, files } = await runFiles(db.session, tiny(edits));
  const texts = [files.json, files.walkthrough].map((file) => readFileSync(file, "utf8"));
  for (const text of [...texts, ...Object.values(partsOf(files.workbook))])
    expect(text.match(/.{0,60}(NaN|Infinity|undefined|\de\+\d+").{0,60}/)?.[0]).toBeUndefined();
  expect(movement.checks.filter(({ id, passed }) => !passed && id !== "review")).toEqual([]);
  expect((await verify("tiny", { database: db.session })).findings).toEqual([]);
  return movement.total.lines;
}

test("with negative interest rates, net worth is expected to shrink", async () => {
  const lines = await closed({
    "curve.csv": "term,rate\n1,-0.01\n10,-0.005\n",
    ...Object.fromEntries(["2025.csv", "2026.csv", "exits.csv"].map((name) => [name, headerOnly])),
    "opening.yaml": ["tax_rate: 0.25", "tax_rate: 0"],
  });
  expect(lines.expected_reference.mcev).toBe("-20000.00");
});

test("with negative interest rates, holding capital is a gain", async () => {
  const lines = await closed({ "curve.csv": "term,rate\n1,-0.01\n10,-0.005\n" });
  const positive = await closed({});
  expect([lines, positive].map(({ opening }) => Math.sign(opening.fcrc))).toEqual([-1, 1]);
});

test("negative net worth lowers free surplus by as much, and nothing else", async () => {
  const usual = await closed({});
  const lines = await closed({
    "opening.yaml": ["2000000", "-2000000"],
    "closing.yaml": ["2049000", "-1951000"],
  });
  for (const line of ["opening", "closing"]) {
    expect(new Decimal(usual[line].fs).minus(lines[line].fs).toFixed()).toBe("4000000");
    expect(lines[line].vif).toBe(usual[line].vif);
  }
});

test("an empty segment, with no net worth either, is nil throughout", async () => {
  const lines = await closed({
    ...Object.fromEntries(
      ["2025.csv", "2026.csv", "exits.csv", "ledger.csv"].map((name) => [name, headerOnly]),
    ),
    "opening.yaml": ["2000000", "0"],
    "closing.yaml": ["2049000", "0"],
    "close.yaml": ["amount: -5000", "amount: 0"],
  });
  expect(new Set(Object.values(lines).flatMap(Object.values))).toEqual(new Set(["0.00"]));
});

test("amounts in the trillions keep their last cent", async () => {
  const scaled = (text) =>
    text.replace(/,(\d+),([\d.]+)$/gm, (_, benefit, premium) => `,${benefit * 1e7},${premium * 1e7}`);
  const lines = await closed({
    "2025.csv": scaled,
    "2026.csv": scaled,
    "opening.yaml": ["2000000", "900000000000000.01"],
    "closing.yaml": ["2049000", "900000000049000.01"],
  });
  const { fs, rc, vif } = lines.closing;
  expect(Math.abs(vif)).toBeGreaterThan(1e12);
  expect(new Decimal(fs).plus(rc).toFixed()).toBe("900000000049000.01");
});
