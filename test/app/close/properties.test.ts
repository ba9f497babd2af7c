import path from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { value } from "../../../src/index.js";
import { Decimal } from "../../../src/core/money.js";
import {
  anyClose,
  closesToDraw,
  basis,
  filesOf,
  goesToPlan,
  netWorth,
  periodMonths,
  policies,
  runFilesOf,
} from "../../support/arbitrary.js";
import { resultOf, stepOf, writeFolder } from "../../support/closes.js";
import { useDatabase } from "../../support/database.js";
import { valueOf } from "../../support/reference.js";

const db = useDatabase();
const holds = (...args) =>
  fc.assert(fc.asyncProperty(...args), { seed: 20261231, numRuns: closesToDraw(25), endOnFailure: true });

/** The properties draw the same closes from the one seed, so each close as drawn is worked out once. */
const results = new Map();
async function resultOfDrawn(close) {
  const files = filesOf(close);
  const key = JSON.stringify(files);
  if (!results.has(key)) results.set(key, await resultOf(db.session, files));
  return results.get(key);
}
const run = fc.record({ basis, policies, netWorth });

const COLUMNS = ["fs", "rc", "vif", "mcev", "pvfp", "tvfog", "fcrc", "crnhr"];
const OPERATING = [
  "new_business",
  "expected_reference",
  "expected_excess",
  "transfers",
  "experience",
  "assumption_changes",
  "other_operating",
];
const SUBTOTALS = {
  adjusted_opening: ["opening", "opening_adjustments"],
  operating_earnings: OPERATING,
  total_earnings: ["operating_earnings", "economic", "other_non_operating"],
  closing: ["adjusted_opening", "total_earnings", "closing_adjustments"],
};

/** Throws on a fraction of a cent. */
const cents = (amount) => BigInt(amount.times(100).toFixed());
const added = (rows, column) => rows.reduce((sum, row) => sum + cents(row[column]), 0n);
const figures = ({ total, segments }, replacer) =>
  JSON.stringify([total, segments.map(({ lines, steps }) => [lines, steps])], replacer);

test("a run's value is that of its policies projected one by one", () =>
  holds(run, async (run) => {
    const file = path.join(writeFolder(runFilesOf("run", "2025-12-31", run)), "run.yaml");
    const { life } = (await value(file, { database: db.session })).segments;
    for (const [part, amount] of Object.entries(valueOf(run.policies, run.basis))) {
      expect(Math.abs(life[part] - amount), part).toBeLessThan(0.006);
    }
  }));

test("every line and column casts exactly, and ends on the closing run's own value", () =>
  holds(anyClose, async (close) => {
    const files = filesOf(close);
    const result = await resultOfDrawn(close);
    const [{ lines, steps }] = result.segments;

    for (const row of [...Object.values(lines), ...steps.map((step) => step.figures)]) {
      expect(cents(row.fs) + cents(row.rc) + cents(row.vif)).toBe(cents(row.mcev));
      expect(cents(row.pvfp) - cents(row.tvfog) - cents(row.fcrc) - cents(row.crnhr)).toBe(cents(row.vif));
    }
    for (const line of Object.keys(lines).filter((line) => line !== "opening")) {
      const parts =
        SUBTOTALS[line]?.map((part) => lines[part]) ??
        steps.filter((step) => step.row === line).map((step) => step.figures);
      for (const column of COLUMNS)
        expect(added(parts, column), `${line} ${column}`).toBe(cents(lines[line][column]));
    }
    for (const side of ["opening", "closing"]) {
      const { life } = (await value(path.join(writeFolder(files), `${side}.yaml`), { database: db.session }))
        .segments;
      for (const column of COLUMNS) expect(lines[side][column].toFixed(2)).toBe(life[column]);
    }
    expect(
      result.checks.filter(({ id, passed }) => !passed && id !== "unexplained" && id !== "review"),
    ).toEqual([]);

    const { counts } = result.segments[0].rollForward;
    expect(Decimal.sum(...Object.values(counts)).toFixed()).toBe(counts.closing.times(2).toFixed());
    const orderFree = steps.filter((step) => step.shapley);
    expect(orderFree).toHaveLength(close.options.shapley ? 4 : 0);
    for (const column of COLUMNS) {
      expect(
        added(
          orderFree.map((step) => step.shapley),
          column,
        ),
      ).toBe(
        added(
          orderFree.map((step) => step.figures),
          column,
        ),
      );
    }
  }));

test("unexplained is exactly what the ledger misses the closing net worth by", () =>
  holds(anyClose, async (close) => {
    const ledger = [...close.ledger, ["reserve_change", "existing", 1234.56]];
    const gains = ["premiums", "investment_income", "other_operating", "other_non_operating"];
    const effects = ledger.map(([item, , amount]) =>
      item === "investment_tax" ? 0 : gains.includes(item) ? amount : -amount,
    );
    const reached = Decimal.sum(
      close.opening.netWorth,
      ...effects,
      ...close.flows.map(({ amount }) => amount),
    );

    const { fs, rc, vif } = stepOf(
      await resultOf(db.session, filesOf({ ...close, ledger })),
      "unexplained",
    ).figures;
    expect([rc.toNumber(), vif.toNumber()]).toEqual([0, 0]);
    expect(fs.minus(close.closing.netWorth).plus(reached).abs().toNumber()).toBeLessThanOrEqual(0.005);
  }));

test("the order of rows changes nothing", () =>
  holds(anyClose, fc.infiniteStream(fc.nat()), async (close, keys) => {
    const shuffled = (text) => {
      const [header, ...rows] = text.split("\n");
      const keyed = rows.map((row) => [keys.next().value, row]).sort(([a], [b]) => a - b);
      return [header, ...keyed.map(([, row]) => row)].join("\n");
    };
    const files = filesOf(close);
    // Under new names, or the load would find the content already stored and prove nothing about the sums.
    const other = Object.entries(files).map(([name, text]) => [
      name,
      name.endsWith(".csv") ? shuffled(text) : text.replace(/"name":"/, '"name":"shuffled '),
    ]);
    expect(figures(await resultOf(db.session, Object.fromEntries(other)))).toBe(
      figures(await resultOfDrawn(close)),
    );
  }));

test("splitting model points changes nothing", () =>
  holds(anyClose, fc.integer({ min: 1, max: 999 }), async (close, thousandths) => {
    const parts = (count) =>
      [thousandths, 1000 - thousandths].map((share) => new Decimal(count).times(share).div(1000).toFixed());
    const split = (run) => ({
      ...run,
      policies: run.policies.flatMap((policy) =>
        parts(policy.count).map((count, part) => ({ ...policy, id: `${policy.id}/${part}`, count })),
      ),
    });
    const exits = close.exits.flatMap(([id, cause, whole]) =>
      parts(whole).map((count, part) => [`${id}/${part}`, cause, count]),
    );
    const other = { ...close, opening: split(close.opening), closing: split(close.closing), exits };
    // The leading policies are other records, under other ids.
    const withoutDrivers = (key, value) => (key === "drivers" ? undefined : value);
    expect(figures(await resultOf(db.session, filesOf(other)), withoutDrivers)).toBe(
      figures(await resultOfDrawn(close), withoutDrivers),
    );
  }));

test("a period that goes to plan has no variances", () =>
  holds(periodMonths, run, async (n, opening) => {
    const close = goesToPlan(n, opening);
    const result = await resultOf(db.session, filesOf(close));
    const variances = result.segments[0].steps.filter(
      ({ id }) => !["expected_reference", "expected_excess", "transfers"].includes(id),
    );
    expect(variances.length).toBeGreaterThan(20);
    for (const { id, figures } of variances) {
      // A state that lies on a half cent may round either way.
      for (const column of COLUMNS)
        expect(figures[column].abs().toNumber(), `${id} ${column}`).toBeLessThanOrEqual(0.01);
    }
    expect(result.status).toBe("reconciled");
    expect(result.warnings.map(({ id }) => id)).toEqual(close.closing.policies.length ? [] : ["no_policies"]);
  }));
