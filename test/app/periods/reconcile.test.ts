import { afterEach, beforeEach, describe, expect, test } from "vitest";
import { close, diff, load, log, pack, reconcile, verify } from "../../../src/index.js";
import { Session } from "../../../src/app/session.js";
import { append, closeFile, runFiles, scratchFolder, tiny } from "../../support/closes.js";
import { mcev } from "../../support/command.js";
import { freshLocation, useDatabase } from "../../support/database.js";
import { everything, group } from "../../support/group.js";
import { closePeriod, closeQuarters, quarterFiles } from "../../support/periods.js";
import {
  canRecalculate,
  cellsOf,
  openWorkbook,
  partsOf,
  recalculated,
  rowOf,
  shown,
} from "../../support/workbooks.js";

describe("reconcile", () => {
  let database;
  beforeEach(async () => {
    database = new Session(await freshLocation());
  });
  afterEach(() => database.end());
  const reconciled = (settings) => reconcile({ database, out: scratchFolder(), ...settings });
  const messages = async () => (await reconciled()).breaks.map(({ message }) => message);
  const values = (row) => row.values.slice(2).map((_, index) => shown(row.getCell(index + 2)) ?? 0);

  test("quarters that join up give the year to date, and a variance that keeps its sign is flagged", async () => {
    expect(await reconciled()).toMatchObject({ reconciled: true, periods: [], years: [] });
    await closeQuarters(database, 3, 1, 2, 4, 5);
    const found = await reconciled();
    expect([found.reconciled, found.periods.map(({ close }) => close)]).toEqual([
      true,
      ["Q1@1", "Q2@1", "Q3@1", "Q4@1", "Q5@1"],
    ]);
    expect(
      found.years.map(({ year_end, lines }) => [
        year_end,
        lines.opening.mcev,
        lines.total_earnings.mcev,
        lines.closing.mcev,
      ]),
    ).toEqual([
      ["2026-12-31", "6000.00", "360.00", "6240.00"],
      ["2027-12-31", "6240.00", "90.00", "6300.00"],
    ]);
    expect(found.same_sign.map(({ message }) => message)).toEqual([
      "life: Experience variances is a loss in each of the last 5 periods, -50.00 EUR in all",
    ]);
    const workbook = await openWorkbook(found.files.workbook);
    expect(values(rowOf(workbook.getWorksheet("Periods"), "Closing MCEV"))).toEqual([
      6060, 6120, 6180, 6240, 6240, 6300, 6300,
    ]);
    expect(partsOf(found.files.workbook)["xl/charts/chart2.xml"]).toContain("<c:v>6300</c:v>");
    expect((await reconciled({ yearEnd: 6 })).years.map(({ closes }) => closes.length)).toEqual([2, 3]);
  });

  test("a cent in one column is a break, until it is accepted with a reason, and again if it then changes", async () => {
    await closeQuarters(database, 1, 3);
    await runFiles(database, quarterFiles(2, { restated: 0.01 }));
    const { breaks } = await reconciled();
    expect(breaks).toMatchObject([
      { kind: "opening", segment: "life", date: "2026-03-31", difference: { fs: "0.00", vif: "0.01" } },
    ]);
    expect(breaks[0].message).toBe(
      "life at 2026-03-31: Q2@1 opens at 6,060.01 EUR and Q1@1 closes at 6,060.00 EUR. The difference is VIF 0.01, MCEV 0.01",
    );
    await expect(reconciled({ accept: [breaks[0].id] })).rejects.toThrow("--accept and --reason go together");
    await expect(reconciled({ accept: [breaks[0].id, "Q3"], reason: "x" })).rejects.toThrow(
      '"Q3" is neither',
    );

    const accepted = await reconciled({ accept: [breaks[0].id], reason: "=Model error" });
    expect(accepted).toMatchObject({
      reconciled: true,
      breaks: [],
      restatements: [{ reason: "=Model error" }],
      years: [{ between: { mcev: "0.01" } }],
    });
    expect(
      (await log("Q2", { database })).entries.filter(({ action }) => action === "accepted"),
    ).toHaveLength(1);
    expect((await verify("Q2", { database })).findings).toEqual([]);
    const sheet = (await openWorkbook(accepted.files.workbook)).getWorksheet("Periods");
    expect(shown(rowOf(sheet, "Restatements and breaks between periods").getCell(5))).toBe(0.01);
    expect(rowOf(sheet, `Restatement: ${breaks[0].message}. Reason: =Model error`).number).toBeGreaterThan(
      20,
    );

    await runFiles(database, quarterFiles(2, { restated: 5 }));
    expect(await reconciled()).toMatchObject({ reconciled: false, restatements: [] });
  });

  test("amounts that move between columns or segments are breaks, though the total holds", async () => {
    await closePeriod(database, "A", "2024-12-31", "2025-12-31", {
      x: [[10, 20, 30]],
      y: [[1, 2, 3]],
      z: [[5, 0, 0]],
    });
    await closePeriod(database, "B", "2025-12-31", "2026-12-31", {
      x: [[11, 19, 30]],
      y: [[1, 2, 3]],
      Z: [[5, 0, 0]],
    });
    expect(await messages()).toEqual([
      "x at 2025-12-31: B@1 opens at 60.00 EUR and A@1 closes at 60.00 EUR. The difference is Free surplus 1.00, Required capital -1.00",
      "z at 2025-12-31: A@1 closes at 5.00 EUR, and B@1 does not open with it",
      "Z at 2025-12-31: B@1 opens at 5.00 EUR, and A@1 does not close with it",
    ]);
  });

  test("separate companies are separate chains, but a lone segment that is renamed is not missed", async () => {
    for (const [company, value] of [
      ["x", 1],
      ["y", 2],
    ]) {
      await closePeriod(database, `${company}1`, "2023-12-31", "2024-12-31", { [company]: [[value, 0, 0]] });
      await closePeriod(database, `${company}2`, "2024-12-31", "2025-12-31", { [company]: [[value, 0, 0]] });
    }
    await closePeriod(database, "x3", "2025-12-31", "2026-12-31", { x: [[1, 0, 0]] });
    expect(await messages()).toEqual([]);
    await closePeriod(database, "y3", "2025-12-31", "2026-12-31", { Y: [[2, 0, 0]] });
    expect(await messages()).toHaveLength(2);
  });

  test("exchange rates must join up too, and so must non-covered business", async () => {
    const more = (opening, closing, held) =>
      `fx: {USD: {opening: ${opening}, average: 0.9, closing: ${closing}}}\nnon_covered: {Bank: {opening: ${held}, closing: ${held}}}`;
    const us = { us: [[1000, 0, 0], {}, "currency: USD"] };
    await closePeriod(database, "A", "2024-12-31", "2025-12-31", us, more(0.8, 0.9, 50));
    await closePeriod(database, "B", "2025-12-31", "2026-12-31", us, more(0.92, 0.95, 51));
    expect(await messages()).toEqual([
      "Bank (non-covered) at 2025-12-31: B@1 opens at 51.00 EUR and A@1 closes at 50.00 EUR. The difference is MCEV 1.00",
      "us at 2025-12-31: B@1 opens with the exchange rate of USD at 0.92 and A@1 closes with it at 0.9. The difference is 20.00 EUR",
    ]);
  });

  test("a missing quarter is a gap, and one that is only loaded is named", async () => {
    await closeQuarters(database, 1, 3);
    const gap =
      "life at 2026-06-30: Q3@1 opens after a gap. No close runs from 2026-03-31 to 2026-06-30, over which its MCEV moved by 60.00 EUR";
    expect(await messages()).toEqual([gap]);
    await load(closeFile(quarterFiles(2)), { database });
    expect(await messages()).toEqual([gap, expect.stringContaining("Q2@1 is loaded but not closed")]);
    await close("Q2", { database, out: scratchFolder() });
    expect(await messages()).toEqual([]);
  });

  test("quarters are held to their year's ends and capital flows", async () => {
    await closeQuarters(database, 1, 2, 3, 4);
    const year = (earned, paid) =>
      closePeriod(database, "FY", "2025-12-31", "2026-12-31", {
        life: [[1000, 2000, 3000], { new_business: [earned, 0, 400], closing_adjustments: [-paid, 0, 0] }],
      });
    await year(-40, 120);
    expect(await reconciled()).toMatchObject({
      breaks: [],
      years: [{ closes: ["Q1@1", "Q2@1", "Q3@1", "Q4@1"] }],
    });
    await year(-40, 100);
    expect(await messages()).toEqual([
      "life at 2026-12-31: Q4@1 closes at 6,240.00 EUR and FY@2 closes at 6,260.00 EUR. The difference is Free surplus -20.00, MCEV -20.00",
      "life from 2025-12-31 to 2026-12-31: the capital flows are -120.00 EUR in Q1@1 and Q2@1 and Q3@1 and Q4@1, and -100.00 EUR in FY@2. The difference is -20.00 EUR",
    ]);
  });

  test("a half year is held to the flows that its year dates within it, and a corrected run is noticed", async () => {
    await runFiles(database, tiny());
    const half = (amount) =>
      tiny({
        "close.yaml": [
          ["name: tiny", "name: half"],
          ["-5000", amount],
        ],
        "closing.yaml": [
          ["name: end", "name: middle"],
          ["2026-12-31", "2026-06-30"],
        ],
        "exits.csv": ["2026-08-31", "2026-05-31"],
      });
    await runFiles(database, half("-5000"));
    expect(await messages()).toEqual([]);
    await runFiles(database, half("-4000"));
    expect((await reconciled()).breaks).toMatchObject([
      { kind: "capital_flows", difference: { mcev: "1000.00" } },
    ]);

    await runFiles(database, half("-5000"));
    await load(
      closeFile(tiny({ "closing.yaml": ["2049000", "2049001"] })).replace(/close.yaml$/, "closing.yaml"),
      { database },
    );
    expect(await messages()).toEqual([
      expect.stringContaining("the closing run of tiny@1 is end@1, which end@2 has superseded"),
    ]);
  });

  test("a close's workbook has the prior period beside it, and its pack still verifies", async () => {
    await closeQuarters(database, 1);
    const { files } = await runFiles(database, quarterFiles(2, { restated: 7 }));
    const workbook = await openWorkbook(files.workbook);
    for (const name of ["Movement", "life"])
      expect(values(rowOf(workbook.getWorksheet(name), "Closing MCEV"))).toEqual([
        920, 2000, 3200, 6120, 6060,
      ]);
    expect(cellsOf(workbook).map(({ value }) => value)).toContainEqual(
      expect.stringContaining("differs from its closing by 7.00 EUR"),
    );
    const { file } = await pack("Q2", { database, out: `${scratchFolder()}.zip` });
    expect((await verify(file)).findings).toEqual([]);
  });

  test.runIf(canRecalculate)("the workbook's formulas give its stored figures", async () => {
    await runFiles(database, group());
    await closeQuarters(database, 1, 3, 5);
    await runFiles(database, quarterFiles(2, { restated: 12.5 }));
    await closeQuarters(database, 4);
    const { files } = await reconciled();
    const [stored, fresh] = [await openWorkbook(files.workbook), await recalculated(partsOf(files.workbook))];
    const formulas = cellsOf(stored).filter(({ formula }) => formula);
    expect(formulas.length).toBeGreaterThan(200);
    for (const cell of formulas)
      expect(
        fresh.getWorksheet(cell.worksheet.name).getCell(cell.address).result ?? 0,
        cell.address,
      ).toBeCloseTo(cell.result ?? 0, 6);
  });

  test("the command exits 1 on a break and 0 once it is accepted", async () => {
    await closeQuarters(database, 1);
    await runFiles(database, quarterFiles(2, { restated: 250 }));
    await database.end();
    const args = ["reconcile", "--database", database.location, "--out", scratchFolder()];
    expect(await mcev(args)).toMatchObject({
      code: 1,
      stdout: expect.stringMatching(/BROKEN: 1 break.*\n.*life at 2026-03-31.*MCEV 250.00/),
    });
    expect(await mcev([...args, "--accept", "Q2", "--reason", "New model"])).toMatchObject({
      code: 0,
      stdout: expect.stringContaining(": New model"),
    });
  });
});

describe("diff", () => {
  const db = useDatabase();
  const between = (...args) => diff(args[0], args[1], { database: db.session, ...args[2] });

  test("two versions of a close give the inputs that changed and the lines that moved", async () => {
    await runFiles(db.session, tiny());
    await runFiles(
      db.session,
      tiny({
        "closing.yaml": ["0.05]", "0.06]"],
        "2026.csv": [
          ["49,50000", "49,45000"],
          ["N1,", "N2,"],
        ],
        "exits.csv": ["lapse,5", "death,5"],
        "ledger.csv": ["6100", "6500"],
      }),
    );
    const { inputs, rows, moved, status } = await between("tiny@1", "tiny");
    expect(inputs).toEqual([
      { input: "closing", before: "end@1", after: "end@2" },
      { input: "closing.segments.life.products.TERM.lapse", before: "[0.1, 0.05]", after: "[0.1, 0.06]" },
      { input: "segments.life.ledger.expenses, existing", before: "6100", after: "6500" },
    ]);
    expect(rows).toMatchObject([
      { input: "closing.segments.life.policies", added: 1, removed: 1, altered: 1 },
      {
        input: "segments.life.exits",
        examples: [{ policy_id: "A1", change: "exits 5 lapse on 2026-04-30 to 5 death on 2026-04-30" }],
      },
    ]);
    expect(rows[0].examples).toContainEqual({ policy_id: "A2", change: "benefit 50000 to 45000" });
    expect(moved.find(({ step }) => step === "expense_experience").difference.mcev).toBe("-300.00");
    expect(moved.some(({ line }) => line === "opening")).toBe(false);
    expect(status).toEqual({ before: "reconciled", after: "failed" });
    expect(await between("tiny", "tiny")).toMatchObject({ inputs: [], rows: [], moved: [] });
  });

  test("between two dates, a policy that has only grown older has not changed", async () => {
    await runFiles(
      db.session,
      tiny({
        "2025.csv": append("B,TERM,F,2019-01-20,50,15,1,1,1\n"),
        "2026.csv": append("B,TERM,F,2019-01-20,50,15,1.0,1,1\n"),
      }),
    );
    const { kind, inputs, rows, moved } = await between("start", "end");
    expect([kind, inputs.map(({ input }) => input)]).toEqual(["run", ["date", "segments.life.net_worth"]]);
    expect(rows).toMatchObject([{ added: 1, removed: 1, altered: 2 }]);
    const { fs, rc } = moved[0].difference;
    expect(Number(fs) + Number(rc)).toBeCloseTo(49_000, 6);
  });

  test("a change to each kind of input shows", async () => {
    const changes = [
      ["curve.csv", "0.025", "0.026", "curve.term 5"],
      ["q.csv", "45,0.005", "45,0.006", "mortality.table.M"],
      ["us-2026.csv", "26000", "26001", "bridge.sales.projection.month 12.profit"],
      ["uk.csv", "Expenses,-30", "Expenses,-31", "reported.expenses.fs"],
      ["bonds.csv", "1500.25", "1500", "assets.bonds.month 12"],
      ["close.yaml", "average: 0.85", "average: 0.86", "fx.USD.average"],
      ["close.yaml", "Reduced cover", "Less cover", "commentary.policy_changes"],
      ["close.yaml", "-5000", "-5001", "capital_flows.1"],
      ["close.yaml", "closing: 5", "closing: 6", "non_covered.Holding.closing"],
    ];
    const stored = async (files) =>
      `tiny@${(await load(closeFile(files), { database: db.session })).close.version}`;
    const base = await stored(everything());
    for (const [file, from, to, input] of changes) {
      const found = await between(
        base,
        await stored({ ...everything(), [file]: everything()[file].replace(from, to) }),
      );
      expect(found.inputs.map((change) => change.input)).toContainEqual(expect.stringContaining(input));
    }
    await expect(between("tiny", "tiny@99")).rejects.toThrow("has no version 99");
  });
});
