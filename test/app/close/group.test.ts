// Currencies, Group MCEV, blocks of policies and results by product.
import path from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { breakdownCheck } from "../../../src/bases/mcev/segments/breakdown.js";
import { LINES, MCEV, MOVEMENT_LINES } from "../../../src/bases/mcev/template.js";
import { Decimal } from "../../../src/core/money.js";
import { report, value } from "../../../src/index.js";
import { convertTable, exchangeCheck } from "../../../src/movement/currency.js";
import {
  anyClose,
  basis,
  closesToDraw,
  filesOf,
  goesToPlan,
  netWorth,
  periodMonths,
  policies,
} from "../../support/arbitrary.js";
import {
  append,
  closeFile,
  edited,
  failures,
  resultOf,
  runFiles,
  scratchFolder,
  stepOf,
  tiny,
  warningsOf,
} from "../../support/closes.js";
import { useDatabase } from "../../support/database.js";
import { NO_SENSITIVITIES, group } from "../../support/group.js";

const db = useDatabase();
const closed = (files) => resultOf(db.session, files);
const text = (figures, columns = Object.keys(figures)) => columns.map((column) => figures[column].toFixed(2));
const holds = (arbitrary, check) =>
  fc.assert(fc.asyncProperty(arbitrary, check), {
    seed: 2026,
    numRuns: closesToDraw(12),
    endOnFailure: true,
  });

describe("currencies", () => {
  test("each line converts at its own rate, and the exchange variance is the formula's", async () => {
    const { movement } = await runFiles(db.session, group());
    const { life, us, uk } = movement.segments;
    expect(uk.converted.lines).toMatchObject({
      opening: { fs: "1200.00", mcev: "12000.00" },
      experience: { mcev: "-287.50" },
      closing: { mcev: "10966.45" },
    });
    // 10,000 × (1.1 − 1.2) + 469.50 × (1.1 − 1.25), and for the dollars 96,000.50 × −0.1 + 7,300 × −0.05.
    expect(Number(uk.converted.exchange_variance.mcev)).toBeCloseTo(-1070.425, 1);
    expect(us.converted.exchange_variance.mcev).toBe("-9965.05");
    expect(
      new Decimal(uk.converted.exchange_variance.mcev).plus(us.converted.exchange_variance.mcev).toFixed(2),
    ).toBe(movement.total.exchange_variance.mcev);
    expect(new Decimal(life.lines.closing.mcev).plus("10966.45").plus("82640.40").toFixed(2)).toBe(
      movement.total.lines.closing.mcev,
    );
  });

  test("any segment converts to its closing value at the closing rate, and its transfers stay nil", () =>
    holds(
      fc.tuple(anyClose, fc.array(fc.integer({ min: 1, max: 2e6 }), { minLength: 3, maxLength: 3 })),
      async ([close, rates]) => {
        const [opening, average, closing] = rates.map((rate) => rate / 1e4);
        const result = await closed(
          filesOf({ ...close, options: { currency: "JPY", fx: { EUR: { opening, average, closing } } } }),
        );
        const [{ lines }] = result.segments;
        expect(
          result.total.closing.mcev.minus(lines.closing.mcev.times(closing)).abs().toNumber(),
        ).toBeLessThanOrEqual(0.025);
        expect(result.total.transfers.mcev.toNumber()).toBe(0);
        expect(result.checks.find(({ id }) => id === "exchange_variance").passed).toBe(true);
      },
    ));

  test("a variance that the formula does not give fails its check", async () => {
    const [{ lines }] = (await closed(tiny())).segments;
    const rates = { opening: new Decimal(1), average: new Decimal(1.1), closing: new Decimal(1.2) };
    const wrong = { ...lines, total_earnings: lines.operating_earnings };
    expect(
      [lines, wrong].map(
        (one) => exchangeCheck(MCEV, convertTable(MCEV, one, lines.opening, rates), "USD").passed,
      ),
    ).toEqual([true, false]);
  });

  test("a rate that is upside down gives a warning", async () => {
    const result = await closed(
      group({ "close.yaml": [["average: 1.25", "average: 0.8"], NO_SENSITIVITIES] }),
    );
    expect(warningsOf(result)).toEqual([expect.stringMatching(/^GBP is 1.2 at the opening, 0.8 on average/)]);
  });
});

describe("Group MCEV", () => {
  const withBank = (closing) =>
    group({
      "close.yaml": append(`non_covered:
  Bank: {currency: GBP, unit: 1000, opening: 100, operating_earnings: 20, non_operating_earnings: -4, other_movements: 8, closing_adjustments: -10, closing: ${closing}}
  Holding: {opening: -5000, closing_adjustments: 5000, closing: 0}
`),
    });

  test("adds non-covered business at net assets to the covered total, and is stored with the close", async () => {
    const { movement } = await runFiles(db.session, withBank(114));
    const { covered, non_covered, total } = movement.group;
    expect(non_covered).toEqual({
      // 100,000 × −0.1 + 24,000 × −0.15
      exchange_variance: "-13600.00",
      lines: {
        opening: "115000.00",
        opening_adjustments: "0.00",
        adjusted_opening: "115000.00",
        operating_earnings: "25000.00",
        non_operating_earnings: "-5000.00",
        total_earnings: "20000.00",
        other_movements: "10000.00",
        unexplained: "0.00",
        closing_adjustments: "-19600.00",
        closing: "125400.00",
      },
    });
    for (const line of ["opening", "adjusted_opening", "operating_earnings", "total_earnings", "closing"]) {
      expect(covered.lines[line]).toBe(movement.total.lines[line].mcev);
      expect(total.lines[line]).toBe(
        new Decimal(covered.lines[line]).plus(non_covered.lines[line]).toFixed(2),
      );
    }
    expect((await report("tiny", { database: db.session, out: scratchFolder() })).movement).toEqual(movement);
  });

  test("shows what a business does not explain, and fails on it", async () => {
    const result = await closed(withBank(115));
    expect([result.status, result.group.lines.unexplained.total.toNumber()]).toEqual(["failed", 1250]);
    expect(failures(result)).toEqual([expect.stringMatching(/^Bank: unexplained.* is 1,000.00 GBP/)]);
  });
});

describe("a block of policies", () => {
  const reserved = ["type: term", "type: endowment\n        reserve: {table: q.csv, interest: 0.01}"];
  const base = tiny({ "opening.yaml": reserved, "closing.yaml": reserved });
  const BOUGHT = "B1,TERM,F,2015-06-01,40,20,7,90000,5000\nB2,TERM,M,2026-06-01,40,20,3,70000,4000\n";
  const SOLD = "S1,TERM,M,2018-11-23,38,20,4,120000,6100\n";
  const stateOf = async (files, run) =>
    (await value(path.join(path.dirname(closeFile(files)), run), { database: db.session })).segments.life;

  test("is an adjustment that leaves every other step as it would be without the block", async () => {
    const without = await closed(base);
    const dealt = (sale, purchase) =>
      edited(base, {
        "2025.csv": append(SOLD),
        "2026.csv": append(BOUGHT),
        "exits.csv": append("life,S1,2026-02-01,lapse,1\n"),
        "sold.csv": "policy_id\nS1\n",
        "close.yaml": append(`    blocks:
      - {id: purchase, event: acquired, assets: ${purchase}, policies: {file: 2026.csv, where: {policy_id: [B1, B2]}}}
      - {id: sale, event: divested, assets: ${sale}, policies: sold.csv}
`),
      });
    // With assets equal to their reserves, neither deal moves net worth.
    const bare = await closed(dealt(0, 0));
    const files = dealt(...["sale", "purchase"].map((id) => stepOf(bare, id).reserveChange.toFixed()));
    const result = await closed(files);
    expect(stepOf(bare, "sale").reserveChange.toNumber()).toBeLessThan(-100_000);

    for (const { id, figures } of without.segments[0].steps) {
      for (const column of ["fs", "rc", "vif"])
        expect(
          stepOf(result, id).figures[column].minus(figures[column]).abs().toNumber(),
          id,
        ).toBeLessThanOrEqual(0.04);
    }
    for (const [id, line, run, sign] of [
      ["sale", "opening_adjustments", "opening.yaml", -1],
      ["purchase", "closing_adjustments", "closing.yaml", 1],
    ]) {
      const [whole, rest] = [await stateOf(files, run), await stateOf(base, run)];
      expect(stepOf(result, id).row).toBe(line);
      expect(stepOf(result, id).figures.mcev.toNumber()).toBeCloseTo(sign * (whole.mcev - rest.mcev), 1);
      expect(result.total[run.replace(".yaml", "")].mcev.toFixed(2)).toBe(whole.mcev);
    }
    const { counts, exceptions } = result.segments[0].rollForward;
    expect([
      ...text(counts, ["opening", "divested", "new_business", "lapses", "acquired", "closing"]).map(Number),
      exceptions,
    ]).toEqual([155, -4, 10, -6, 10, 164, []]);
    expect(result.checks.find(({ id }) => id === "expected_contribution").passed).toBe(true);
  });
});

describe("results by product and by a named column", () => {
  const inTurn =
    (...names) =>
    (csv) =>
      csv.replace(
        /.+/g,
        (line, offset) =>
          `${line},${offset ? names[line.match(/^\D*(\d+)/)[1] % names.length] : "Sales channel"}`,
      );
  const byChannel = ["    products:", "    results_by: [channel, issue_year, sex]\n    products:"];
  const mapped = (year) => [
    byChannel,
    [`${year}.csv`, `{file: ${year}.csv, columns: {channel: Sales channel}}`],
  ];
  const CHANNELS = {
    "opening.yaml": mapped(2025),
    "closing.yaml": mapped(2026),
    "2025.csv": inTurn("Bank", "", "Web"),
    "2026.csv": inTurn("Bank", "", "Web"),
  };

  test("add up to the segment in every line and column, and each member opens and closes at its own value", async () => {
    const files = tiny(CHANNELS);
    const { lines, by } = (await runFiles(db.session, files)).movement.segments.life;
    const valued = (
      await value(path.join(path.dirname(closeFile(files)), "closing.yaml"), { database: db.session })
    ).segments.life.by;
    expect(
      Object.entries(by).map(([dimension, { members }]) => [dimension, ...Object.keys(members)]),
    ).toEqual([
      ["product", "TERM"],
      ["channel", "", "Bank", "Web"],
      ["issue_year", "2019", "2020", "2022", "2026"],
      ["sex", "F", "M"],
    ]);
    for (const [dimension, { members, unallocated }] of Object.entries(by)) {
      for (const line of LINES) {
        for (const [column, amount] of Object.entries(lines[line])) {
          expect(
            Decimal.sum(
              ...[unallocated, ...Object.values(members)].map((part) => part.lines[line][column]),
            ).toFixed(2),
          ).toBe(amount);
        }
      }
      for (const [name, figures] of Object.entries(valued[dimension]))
        expect(members[name].lines.closing).toEqual(figures);
    }
    expect(by.channel.members.Bank.lines.closing.mcev).toBe("0.00");
  });

  test("take the ledger's cash only where all of a step's rows name the member", async () => {
    const ledger = (expenses) => (csv) =>
      csv
        .replace("amount", "amount,channel")
        .replace("new,4000", "new,4000,Web")
        .replace("new,500", `new,500,${expenses}`);
    const newBusiness = async (expenses) => {
      const files = tiny({
        ...CHANNELS,
        "2026.csv": (csv) => inTurn("Bank", "", "Web")(csv).replace(/,\n$/, ",Web\n"),
        "ledger.csv": ledger(expenses),
      });
      const [{ lines, breakdowns }] = (await closed(files)).segments;
      return {
        whole: lines.new_business,
        web: breakdowns[1].members.find(({ name }) => name === "Web").lines.new_business,
      };
    };
    const [named, unnamed] = [await newBusiness("Web"), await newBusiness("")];
    expect(named.web.mcev.minus(named.whole.mcev).abs().toNumber()).toBeLessThanOrEqual(0.03);
    expect(unnamed.web.mcev.minus(unnamed.whole.vif).abs().toNumber()).toBeLessThanOrEqual(0.03);
    expect(unnamed.whole.mcev.minus(unnamed.whole.vif).abs().toNumber()).toBeGreaterThan(1000);
  });

  test("leave only rounding of required capital and VIF unallocated, in any close", () =>
    holds(anyClose, async (close) => {
      const [{ breakdowns }] = (await closed(filesOf(close))).segments;
      for (const line of LINES) {
        for (const column of ["rc", "vif"])
          expect(breakdowns[0].unallocated[line][column].abs().toNumber()).toBeLessThan(0.3);
      }
    }));

  test("show no member a variance in a period that goes to plan", () =>
    holds(
      fc.tuple(periodMonths, fc.record({ basis, policies, netWorth }, { noNullPrototype: true })),
      async ([n, opening]) => {
        const [{ breakdowns }] = (await closed(filesOf(goesToPlan(n, opening)))).segments;
        const variances = MOVEMENT_LINES.filter((line) => !/^(expected|transfers|closing)/.test(line));
        for (const { lines } of breakdowns[0].members) {
          for (const line of variances) expect(lines[line].mcev.abs().toNumber(), line).toBeLessThan(0.1);
        }
      },
    ));

  test("fail their check if a member is lost", async () => {
    const [segment] = (await closed(tiny())).segments;
    const lost = { dimension: "product", members: [], unallocated: segment.lines };
    expect(
      [segment.breakdowns[0], lost].map(
        (breakdown) => breakdownCheck({ segment, lines: segment.lines }, breakdown).passed,
      ),
    ).toEqual([true, false]);
  });

  test("are left out, with a warning, where only one run has the column", async () => {
    const result = await closed(
      tiny({ "closing.yaml": CHANNELS["closing.yaml"], "2026.csv": CHANNELS["2026.csv"] }),
    );
    expect(result.segments[0].breakdowns.map(({ dimension }) => dimension)).toEqual(["product"]);
    expect(result.warnings[0].message).toBe(
      "life: results by channel are not shown, as only one run has it under results_by",
    );
  });
});
