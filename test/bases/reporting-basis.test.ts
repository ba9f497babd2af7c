import { readFileSync } from "node:fs";
import path from "node:path";
import { beforeAll, expect, test } from "vitest";
import { movementSummary } from "../../src/app/terminal/summaries.js";
import { reconcileSummary } from "../../src/app/terminal/period-summaries.js";
import { diff, explain, pack, reconcile, verify } from "../../src/index.js";
import { edited, errorsOf, runFiles, scratchFolder, tiny } from "../support/closes.js";
import { useDatabase } from "../support/database.js";
import { useProvisionsBasis } from "../support/provisions.js";
import { usePeople } from "../support/signing.js";
import {
  canRecalculate,
  cellsOf,
  openWorkbook,
  partsOf,
  recalculated,
  rowOf,
  shown,
} from "../support/workbooks.js";

useProvisionsBasis();
const db = useDatabase();
const people = usePeople(db);

const YEAR = {
  "close.yaml": `name: claims
basis: provisions
currency: EUR
period: {from: 2025-12-31, to: 2026-12-31}
fx: {USD: {opening: 0.8, average: 0.9, closing: 1}}
segments:
  home: {opening: 1000, rate: 0.1, paid: 300, ceded: 0.25, booked: 800, commentary: {claims: One large claim.}}
  abroad: {currency: USD, opening: 2000, rate: 0.05, paid: 600, ceded: 0, booked: 1500}
`,
};
const year = (...edits) => edited(YEAR, { "close.yaml": edits });

let closed;
beforeAll(async () => {
  closed = await runFiles(db.session, YEAR);
});

test("a close on another basis is cast, converted and added up by its template", () => {
  const { basis, status, total, segments, exhibits } = closed.movement;
  expect([basis, status]).toEqual(["provisions", "reconciled"]);
  expect(segments.home.tables.provision.end).toEqual({ gross: "800.00", ceded: "200.00", net: "600.00" });
  // 2,000 × (1 − 0.8) on the opening value, and −500 × (1 − 0.9) on the movements.
  expect(segments.abroad.converted.exchange_variance.net).toBe("350.00");
  expect(Object.entries(total.tables.provision).map(([row, { net }]) => [row, net])).toEqual([
    ["start", "2350.00"],
    ["interest_on_opening", "165.00"],
    ["paid", "-765.00"],
    ["translation", "350.00"],
    ["end", "2100.00"],
  ]);
  expect(exhibits.retention.by.home.rows.kept.figures.share).toBe("0.750000");
});

test("the terminal and the walkthrough use the template's words, and none of MCEV's", () => {
  const [text, html] = [movementSummary(closed), readFileSync(closed.files.walkthrough, "utf8")];
  expect(text).toMatch(/Carried forward +2,300.00 +200.00 +2,100.00/);
  for (const words of ["Net provision", "A year&#39;s interest.", "One large claim.", "Retention: home"])
    expect(html).toContain(words);
  expect(text + html + Object.values(partsOf(closed.files.workbook)).join()).not.toMatch(/MCEV|net of tax/);
});

test.runIf(canRecalculate)("the workbook's formulas give its figures", async () => {
  const [written, worked] = [
    await openWorkbook(closed.files.workbook),
    await recalculated(partsOf(closed.files.workbook)),
  ];
  expect(written.worksheets.map(({ name }) => name).join()).toBe(
    "Movement,Segments,home,abroad,Steps,Currency,Retention,Checks,Provenance,Chart data",
  );
  expect(shown(rowOf(worked.getWorksheet("Movement"), "Carried forward").getCell(4))).toBe(2100);
  const formulas = cellsOf(written).filter(({ formula }) => formula);
  expect(formulas.length).toBeGreaterThan(150);
  for (const cell of formulas)
    expect(
      shown(worked.getWorksheet(cell.worksheet.name).getCell(cell.address)) ?? 0,
      `${cell.worksheet.name} ${cell.address}`,
    ).toBe(shown(cell) ?? 0);
});

test("its entries are in the view, and in none of MCEV's tables", async () => {
  expect(
    await db.query(
      "select segment, currency, amount from mcev.entry where basis = 'provisions' and step = 'claims' and column_id = 'net' order by 1",
    ),
  ).toEqual([
    { segment: "abroad", currency: "USD", amount: "-600.00" },
    { segment: "home", currency: "EUR", amount: "-225.00" },
  ]);
  expect(await db.query("select from mcev.step union all select from mcev.total_line")).toEqual([]);
});

test("it verifies, is signed and packed, and loads again as the same version", async () => {
  expect((await people.sign("claims", "ann")).findings).toEqual([]);
  const out = path.join(scratchFolder(), "claims.zip");
  await pack("claims", { database: db.session, out });
  expect(await verify(out)).toMatchObject({ verified: true, findings: [] });
  expect((await runFiles(db.session, year(["paid: 300", "paid: 300.00"]))).movement.version).toBe(1);
  await expect(explain("claims", { database: db.session, step: "claims" })).rejects.toThrow(
    /see the walkthrough/,
  );
});

test("a correction that fails its check is a new version, and diff says what moved", async () => {
  const { movement } = await runFiles(db.session, year(["paid: 300", "paid: 340"]), {
    reason: "A late claim",
  });
  expect([movement.version, movement.status]).toEqual([2, "failed"]);
  const { inputs, moved } = await diff("claims@1", "claims@2", { database: db.session });
  expect(inputs).toEqual([{ input: "segments.home.paid", before: "300", after: "340" }]);
  expect(moved.find(({ step }) => step === "claims").difference).toEqual({
    gross: "-40.00",
    ceded: "-10.00",
    net: "-30.00",
  });
});

test("each basis has its own chain of periods", async () => {
  await runFiles(db.session, tiny());
  const next = await runFiles(
    db.session,
    year(
      ["name: claims", "name: next"],
      ["from: 2025-12-31, to: 2026-12-31", "from: 2026-12-31, to: 2027-12-31"],
      ["opening: 0.8", "opening: 1"],
      ["opening: 2000", "opening: 1500"],
    ),
  );
  expect(Object.values(partsOf(next.files.workbook)).join()).toContain("The prior period is claims@2");
  const found = await reconcile({ database: db.session, out: scratchFolder() });
  expect(found.breaks.map(({ segment, difference }) => [segment, difference.net])).toEqual([
    ["home", "180.00"],
  ]);
  expect(reconcileSummary(found)).toMatch(/claims@2 .* 2,350.00 +\(630.00\) +2,070.00/);
  expect((await openWorkbook(found.files.workbook)).getWorksheet("home").getCell("A1").value).toBe(
    "Movement in Net provision by period: home",
  );
  await expect(diff("tiny", "next", { database: db.session })).rejects.toThrow(
    "different bases, mcev and provisions",
  );
});

test.each([
  [["paid: 300, ", ""], /segments.home.paid: is missing/],
  [["claims: One", "claim: One"], /"claim" is not a step/],
  [["USD: {", "GBP: {"], /fx.USD: is missing, and "abroad" is in USD/],
  [["to: 2026-12-31", "to: 2024-12-31"], /is not after the opening date/],
])("bad input is refused: %j", async (edit, message) => {
  expect(await errorsOf(db.session, year(edit))).toEqual([expect.stringMatching(message)]);
});
