import path from "node:path";
import fc from "fast-check";
import { beforeAll, describe, expect, test } from "vitest";
import { bridge } from "../../../src/app/close/bridge.js";
import { read } from "../../../src/app/close/read.js";
import { load } from "../../../src/app/load/load.js";
import { COLUMNS } from "../../../src/bases/mcev/template.js";
import { traceCheck } from "../../../src/bases/mcev/trace/drivers.js";
import { planOf } from "../../../src/bases/mcev/trace/plan.js";
import { Ranking, Tally } from "../../../src/bases/mcev/trace/ranking.js";
import { Decimal } from "../../../src/core/money.js";
import { explain } from "../../../src/index.js";
import { anyClose, closesToDraw, filesOf } from "../../support/arbitrary.js";
import { append, closeFile, resultOf, runFiles, scratchFolder, stepOf, tiny } from "../../support/closes.js";
import { useDatabase } from "../../support/database.js";
import { excelFaults } from "../../support/excel-limits.js";
import { group } from "../../support/group.js";
import {
  canRecalculate,
  cellsOf,
  openWorkbook,
  partsOf,
  recalculated,
  rowOf,
  shown,
} from "../../support/workbooks.js";

const db = useDatabase();
const explained = (name, settings) => explain(name, { database: db.session, ...settings });
const holds = (numRuns, check) =>
  fc.assert(fc.asyncProperty(anyClose, check), {
    seed: 4,
    numRuns: closesToDraw(numRuns),
    endOnFailure: true,
  });

function expectToAddUp({ step, policies, other_policies, cash }) {
  for (const column of Object.keys(step)) {
    expect(
      Decimal.sum(...[...policies, other_policies, cash].map((part) => part[column])).toFixed(2),
      column,
    ).toBe(step[column]);
  }
  const sizes = policies.map(({ mcev }) => Math.abs(mcev));
  expect(sizes).toEqual([...sizes].sort((a, b) => b - a));
}

describe("in any close", () => {
  test("every column of every step is its policies and its cash, with only rounding left over", () =>
    holds(15, async (close) => {
      const few = (run) => ({ ...run, policies: run.policies.slice(0, 10) });
      const result = await resultOf(
        db.session,
        filesOf({
          ...close,
          opening: few(close.opening),
          closing: few(close.closing),
          exits: close.exits.slice(0, 20),
        }),
      );
      expect(result.checks.find(({ id }) => id === "traced").passed).toBe(true);
      for (const { id, drivers } of result.segments[0].steps) {
        for (const column of COLUMNS)
          expect(drivers.others[column].abs().toNumber(), `${id} ${column}`).toBeLessThan(0.25);
      }
    }));

  test("a policy's part of a step is what the step would lose without that policy", () =>
    holds(6, async (close) => {
      const without = (run) => ({ ...run, policies: run.policies.slice(1, 10) });
      const few = (run) => ({ ...run, policies: run.policies.slice(0, 10) });
      const closed = (pick, exits) =>
        resultOf(
          db.session,
          filesOf({ ...close, opening: pick(close.opening), closing: pick(close.closing), exits }),
        );
      const [all, rest] = [
        await closed(few, close.exits.slice(0, 20)),
        await closed(without, close.exits.slice(2, 20)),
      ];
      for (const { id, figures, drivers } of all.segments[0].steps.filter(({ id }) => id !== "unexplained")) {
        const own = drivers.policies.find((policy) => policy.id === "P0")?.figures;
        const hasCash = !drivers.cash.mcev.eq(stepOf(rest, id).drivers.cash.mcev);
        for (const column of ["rc", "vif", ...(hasCash ? [] : ["mcev"])]) {
          expect(
            figures[column]
              .minus(stepOf(rest, id).figures[column])
              .minus(own?.[column] ?? 0)
              .abs()
              .toNumber(),
            `${id} ${column}`,
          ).toBeLessThan(0.1);
        }
      }
    }));
});

describe("a modelled step", () => {
  const many = Array.from(
    { length: 300 },
    (_, i) => `X${i},TERM,M,2015-01-01,40,25,1,${1000 * (1 + ((i * 7) % 150))},500\n`,
  ).join("");
  const endowment = [
    "type: term",
    "type: endowment\n        surrender_value: 0.9\n        commission: [0.5, 0.02]\n        reserve: {table: q.csv, interest: 0.01}",
  ];
  let movement;
  beforeAll(async () => {
    const files = tiny({
      "close.yaml": ["name: tiny", "name: many"],
      "opening.yaml": endowment,
      "closing.yaml": [endowment, ["{table: q.csv}", "{table: q.csv, factor: 1.2}"]],
      "2025.csv": append(many),
      "2026.csv": append(many.replace(/(X17,.*,)\d+(,500)/, "$1999000$2")),
    });
    ({ movement } = await runFiles(db.session, files));
  });

  test.each([0, 3, 10, 40, 1000])("adds up to the cent with %i policies listed", async (top) => {
    for (const { id, mcev } of movement.segments.life.steps.filter(({ id }) =>
      /^(transfers|mortality|expense_exp|new_business$)/.test(id),
    )) {
      const json = await explained("many", { step: id, top });
      expect(json.step.mcev).toBe(mcev);
      expect(json.policies.length).toBeLessThanOrEqual(top);
      expectToAddUp(json);
    }
  });

  test("lists the same leaders whether they were stored or are worked out again", async () => {
    const [stored, all] = [
      await explained("many", { step: "mortality_basis" }),
      await explained("many", { step: "mortality_basis", top: 1000 }),
    ];
    expect([all.policies.length, stored.cash.mcev]).toEqual([303 - 1, "0.00"]);
    expect(all.policies.slice(0, 10)).toEqual(stored.policies);
  });

  test("of changes in data names the one policy that was altered", async () => {
    const { policies, step, policy } = await explained("many", { step: "policy_changes", policy: "X17" });
    expect(policies).toEqual([{ policy_id: "X17", ...policy.figures }]);
    expect(Math.abs(policy.figures.mcev - step.mcev)).toBeLessThan(0.05);
    expect([policy.opening, policy.closing]).toMatchObject([
      { benefit: "120000", file: "2025.csv", row: 22 },
      { benefit: "999000", file: "2026.csv", row: 22 },
    ]);
  });

  test("shows a policy that lapsed, with its exit and no projection after", async () => {
    const { policy } = await explained("many", { step: "persistency_experience", policy: "A3" });
    expect(policy).toMatchObject({
      closing: null,
      after: null,
      exits: [{ cause: "lapse", date: "2026-02-28", count: null, row: 4 }],
    });
    // 5% were expected to lapse, less the few who would have died first.
    expect(policy.before).toMatchObject({ count: expect.stringMatching(/^0\.9501/), duration_months: 96 });
    expect(policy.before.months).toHaveLength(180 - 96 + 1);
    expect(Number(policy.figures.vif)).toBeCloseTo(-policy.before.vif, 1);
  });

  test.runIf(canRecalculate).each([
    ["mortality_basis", "A1"],
    ["new_business", "N1"],
    ["expected_reference", "A2"],
  ])("%s for %s is a workbook whose formulas give the same value", async (step, id) => {
    const out = path.join(scratchFolder(), "policy.xlsx");
    const { policy } = await explained("many", { step, policy: id, out });
    const [workbook, calculated] = [await openWorkbook(out), await recalculated(partsOf(out))];
    const formulas = cellsOf(workbook).filter((cell) => cell.formula);
    expect(formulas.length).toBeGreaterThan(2000);
    expect(excelFaults(partsOf(out))).toEqual([]);
    const wrong = formulas.filter(
      ({ worksheet, address, result }) =>
        !(
          Math.abs(shown(calculated.getWorksheet(worksheet.name).getCell(address)) - result) <=
          1e-6 + 1e-10 * Math.abs(result)
        ),
    );
    expect(wrong.slice(0, 5).map(({ worksheet, address }) => `${worksheet.name}!${address}`)).toEqual([]);
    const summary = calculated.getWorksheet("Policy");
    expect(shown(rowOf(summary, "MCEV").getCell(4)).toFixed(2)).toBe(policy.figures.mcev);
    expect(shown(rowOf(summary, "VIF").getCell(3))).toBeCloseTo(Number(policy.after.vif), 1);
  });

  test.each([
    [{ step: "mortality" }, /"mortality" is not a step of life/],
    [{ step: "transfers", segment: "lief" }, /Did you mean life\?/],
    [{ step: "transfers", policy: "nobody" }, /"nobody" is not a policy of life in either run/],
    [{ step: "transfers", out: "x.xlsx" }, /needs --policy/],
  ])("%j is bad usage", async (settings, message) => {
    await expect(explained("many", settings)).rejects.toMatchObject({
      name: "InputError",
      message: expect.stringMatching(message),
    });
  });
});

describe("in a group", () => {
  let movement;
  beforeAll(async () => {
    ({ movement } = await runFiles(db.session, group()));
  });

  test("every step of every kind of segment adds up, and names its formula and its files", async () => {
    for (const [segment, { steps }] of Object.entries(movement.segments)) {
      for (const { id } of steps) {
        const json = await explained("tiny", { segment, step: id });
        expectToAddUp(json);
        expect([json.formula.length > 20, json.sources[0].path]).toEqual([true, "close.yaml"]);
      }
    }
  });

  test("a block is its own policies", async () => {
    const { policies, step } = await explained("tiny", { segment: "life", step: "sale" });
    expect(policies.map(({ policy_id, rc }) => [policy_id, rc])).toEqual([["S1", step.rc]]);
  });

  test("a projected step shows its vectors, and a reported one its row", async () => {
    const sales = await explained("tiny", { segment: "us", step: "sales" });
    expect([
      sales.cash.mcev,
      ...[sales.vectors.before, sales.vectors.after].map((points) => points[1].profit),
    ]).toEqual(["-1500.00", "20000.00", "26000.00"]);
    expect(sales.sources.map(({ of, path }) => `${of} ${path}`)).toContain("close us-2026.csv");
    const lapses = await explained("tiny", { segment: "uk", step: "lapses" });
    expect(lapses.rows).toEqual([
      { row: 4, label: "Lapses", fs: "100.00", rc: "-50.00", vif: "-250.00", mcev: "-200.00" },
    ]);
  });

  test("the segment must be named", async () => {
    await expect(explained("tiny", { step: "transfers" })).rejects.toThrow(
      "name a segment with --segment: life, us, uk",
    );
  });
});

test("the check on tracing fails if a policy is missed", async () => {
  const { close } = await load(db.session, closeFile(tiny()), "close");
  const [life] = await bridge(db.session, await read(db.session, await db.session.database(), close.id));
  const plan = planOf(life, 12);
  expect(traceCheck(life, plan, new Ranking(plan, plan.steps, 10))).toMatchObject({
    passed: false,
    message: expect.stringMatching(/miss \w+ by/),
  });
});

test("leaders of one size are the same in any order", () => {
  const ids = Array.from({ length: 500 }, (_, i) => `P${1000 + i}`);
  for (const order of [ids, [...ids].reverse()]) {
    const tally = new Tally(3);
    for (const id of order) tally.add({ id }, id === "P1400" ? -2 : 1);
    expect(tally.topPolicies.map(({ id }) => id)).toEqual(["P1400", "P1000", "P1001"]);
  }
});
