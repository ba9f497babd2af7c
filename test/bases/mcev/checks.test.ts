import { describe, expect, test } from "vitest";
import { bridge } from "../../../src/app/close/bridge.js";
import { read } from "../../../src/app/close/read.js";
import { load } from "../../../src/app/load/load.js";
import { bridgeChecks } from "../../../src/bases/mcev/checks/checks.js";
import { statusOf } from "../../../src/core/checks.js";
import { Decimal } from "../../../src/core/money.js";
import {
  append,
  closeFile,
  failures,
  resultOf,
  runFiles,
  stepOf,
  tiny,
  warningsOf,
} from "../../support/closes.js";
import { useDatabase } from "../../support/database.js";

const db = useDatabase();
const closed = (edits) => resultOf(db.session, tiny(edits));

test("a clean close reports each check, and warns only of its one curve", async () => {
  const { status, checks, warnings } = await closed();
  expect(status).toBe("reconciled");
  expect(checks.map(({ id, segment, passed }) => [id, segment, passed])).toEqual(
    [
      "unexplained",
      "transfers",
      "expected_contribution",
      "review",
      "breakdown",
      "traced",
      "balance_sheet",
    ].map((id) => [id, "life", true]),
  );
  expect(warnings.map(({ id }) => id)).toEqual(["same_curve"]);
});

describe("tolerance", () => {
  test.each([
    ["2049001.00", "", "reconciled"],
    ["2049001.01", "", "failed"],
    ["2048998.99", "", "failed"],
    ["2049001.01", "tolerance: 2\n", "reconciled"],
    ["2049000.01", "    tolerance: 0\ntolerance: 2\n", "failed"],
  ])(
    "a closing net worth of %s with %j is %s, and the difference shows",
    async (netWorth, setting, status) => {
      const result = await closed({ "closing.yaml": ["2049000", netWorth], "close.yaml": append(setting) });
      expect(result.status).toBe(status);
      expect(stepOf(result, "unexplained").figures.mcev.plus(2049000).toFixed(2)).toBe(netWorth);
    },
  );
});

describe("checks on the product's own arithmetic fail when it is out", () => {
  async function checkedWith(spoil) {
    const { close } = await load(db.session, closeFile(tiny()), "close");
    const inputs = await read(db.session, await db.session.database(), close.id);
    const [life] = await bridge(db.session, inputs);
    const checks = bridgeChecks(spoil(life), inputs.stored.close.options);
    return [statusOf(checks), ...checks.filter(({ passed }) => !passed).map(({ id }) => id)];
  }
  const moved = (figures, column, amount) => ({ ...figures, [column]: figures[column].plus(amount) });
  const withStep = (id, column, amount) => (life) => ({
    ...life,
    steps: life.steps.map((step) =>
      step.id === id ? { ...step, figures: moved(step.figures, column, amount) } : step,
    ),
  });

  test("transfers, by a cent", async () => {
    const spoil = (life) => ({
      ...life,
      lines: { ...life.lines, transfers: moved(life.lines.transfers, "vif", 0.01) },
    });
    expect(await checkedWith(spoil)).toEqual(["failed", "transfers"]);
  });

  test("the expected contribution, by a quarter", async () => {
    expect(await checkedWith(withStep("expected_reference", "mcev", 0.25))).toEqual([
      "failed",
      "expected_contribution",
    ]);
  });

  test("unexplained, in a column other than MCEV", async () => {
    expect(await checkedWith(withStep("unexplained", "rc", 2))).toEqual(["failed", "unexplained"]);
  });
});

describe("a failed close says what most likely went wrong", () => {
  const withReserve = ["lapse:", "reserve: {table: q.csv}\n        lapse:"];
  const asEndowment = [["type: term", "type: endowment"], withReserve];
  // prettier-ignore
  test.each([
    ["claims left out", { "ledger.csv": ["life,death_claims,existing,50000\n", ""] }, /overshoots the closing net worth by 50,000.00 EUR.*tolerance 1.00.*no death claims, and the exits imply 50,000.00/],
    ["expenses left out", { "ledger.csv": ["life,expenses,existing,6100\n", ""] }, /It has no expenses, and 5,9\d\d.\d\d were expected/],
    ["income left out", { "ledger.csv": ["life,investment_income,existing,27600\n", ""] }, /falls 27,600.00 EUR short.*no investment income, and .* was expected/],
    ["tax left out", { "ledger.csv": ["life,tax,,18000\n", ""] }, /It has no tax, and the tax rate implies 18,000.00/],
    ["new business left out", { "ledger.csv": ["life,premiums,new,4000\n", ""] }, /It has no new-business premiums/],
    ["a row twice", { "ledger.csv": append("life,expenses,new,500\n") }, /exactly ledger row 9 \(expenses of 500.00\), which may be counted twice/],
    ["a dividend's sign", { "close.yaml": ["-5000", "5000"] }, /twice the capital flow "Dividend" \(5,000.00\), which probably has the wrong sign/],
    ["a row in thousands", { "ledger.csv": ["97000", "97"] }, /999 times ledger row 2 .* probably in thousands/],
    ["outgo as negatives", { "ledger.csv": [[",6100", ",-6100"], [",50000", ",-50000"]] }, /It has negative expenses, death claims/],
    ["a mistyped amount", { "ledger.csv": ["97000", "67000"] }, /It has premiums of 67,000.00 where 9\d,\d+.\d\d was expected/],
    ["an empty ledger", { "ledger.csv": "segment,item,amount\n" }, /It has no rows for this segment/],
    ["a dividend left out", { "close.yaml": ["-5000", "0"], "closing.yaml": ["2049000", "1049000"] }, /Look for a dividend that is not under capital_flows/],
    ["a short extract", { "opening.yaml": asEndowment, "closing.yaml": asEndowment, "2026.csv": (text) => text.replace(/A1.*\n/, "") }, /closing extract or the exits are probably incomplete/],
  ])("%s", async (_, edits, cause) => {
    const result = await closed(edits);
    expect(result.status).toBe("failed");
    expect(failures(result)[0]).toMatch(cause);
  });
});

describe("review", () => {
  const short = { "2026.csv": (text) => text.replace(/A1.*\n/, "") };

  test("a short extract casts, but needs review", async () => {
    const result = await closed(short);
    expect(result.status).toBe("needs_review");
    expect(failures(result)).toEqual([
      expect.stringMatching(/^life: policy_changes is -.* \(1% of opening MCEV\)/),
    ]);
  });

  test.each([
    ["    commentary: {policy_changes: A scheme was bought out.}\n", "reconciled"],
    ['    commentary: {policy_changes: "  "}\n', "needs_review"],
    ["    commentary: {new_business: Another step.}\n", "needs_review"],
    ["classify: {policy_changes: closing_adjustments}\n", "needs_review"],
    ["review: {data: 0.5, variance: 0.01}\n", "reconciled"],
  ])("with %j it is %s", async (setting, status) => {
    expect((await closed({ ...short, "close.yaml": append(setting) })).status).toBe(status);
  });

  test("limits go by the size of a negative opening value", async () => {
    const result = await closed({
      "opening.yaml": ["2000000", "-2000000"],
      "closing.yaml": ["2049000", "-1951000"],
    });
    expect(result.total.opening.mcev.lt(0)).toBe(true);
    expect(result.status).toBe("reconciled");
  });
});

describe("warnings", () => {
  test("the roll-forward casts, and lists each kind of exception", async () => {
    const policy = (id, issued, count, benefit = 1000) =>
      `${id},TERM,M,${issued},40,10,${count},${benefit},10\n`;
    const opening = ["GONE", "EARLY", "ALTERED", "RECOUNT", "UNDEAD"].map((id) =>
      policy(id, "2020-01-01", 3),
    );
    const result = await closed({
      "2025.csv": append(
        opening.join("") + policy("EXPIRES", "2016-06-01", 7) + policy("LINGERS", "2016-06-01", 2),
      ),
      "2026.csv": append(
        policy("ALTERED", "2020-02-01", 3, 2000) +
          policy("RECOUNT", "2020-01-01", 5) +
          policy("UNDEAD", "2020-01-01", 3) +
          policy("OLD", "2021-01-01", 4) +
          policy("LINGERS", "2016-06-01", 2),
      ),
      "exits.csv": append(
        "life,EARLY,2026-03-31,maturity,\nlife,UNDEAD,2026-03-31,lapse,\nlife,WHO,2026-03-31,death,\nlife,N1,2026-06-30,lapse,1\n",
      ),
    });
    const { counts, exceptions } = result.segments[0].rollForward;
    expect(
      Object.fromEntries(Object.entries(counts).map(([item, count]) => [item, count.toNumber()])),
    ).toEqual({
      opening: 175,
      divested: 0,
      acquired: 0,
      new_business: 10,
      deaths: -1,
      lapses: -9,
      expiries: -9,
      past_term: 2,
      vanished: -6,
      appeared: 4,
      recounted: 5,
      closing: 171,
    });
    expect(exceptions.map(({ policyId, kind, detail }) => `${policyId} ${kind}: ${detail}`)).toEqual([
      "ALTERED altered: benefit 1000 to 2000; months run 84 expected, 83 found",
      "RECOUNT recounted: TERM, benefit 1000: count 3 expected, 5 found",
      "OLD appeared: TERM, benefit 1000: count 4, in force for 72 months",
      "EARLY early_maturity: TERM, benefit 1000: count 3 expected, 0 found",
      "GONE vanished: TERM, benefit 1000: count 3 expected, 0 found",
      "UNDEAD recounted: TERM, benefit 1000: count 0 expected, 3 found",
      "WHO unknown_exit: death on 2026-03-31",
    ]);
    expect(warningsOf(result)).toEqual([
      expect.stringMatching(/^life: 175 policies roll forward to 171 with 7 exceptions/),
    ]);
  });

  test("very many exceptions are all counted, and the largest listed", async () => {
    const rows = Array.from({ length: 5100 }, (_, i) => `X${i},TERM,M,2020-01-01,40,20,1,${1 + i},0\n`).join(
      "",
    );
    const { exceptionCounts, exceptions } = (await closed({ "2025.csv": append(rows) })).segments[0]
      .rollForward;
    expect([exceptionCounts.vanished, exceptions.length, exceptions[0].policyId]).toEqual([
      5100,
      5000,
      "X5099",
    ]);
  });

  // prettier-ignore
  test.each([
    ["claims that the exits lack", { "exits.csv": ["death", "lapse"] }, /death claims of 50,000.00 .* imply 0.00, a difference of 50,000.00/],
    ["maturities that no policy reached", { "ledger.csv": ["expenses,existing", "maturities,existing"] }, /maturities of 6,100.00 .* imply 0.00/],
    ["new policies with no premiums", { "ledger.csv": ["premiums,new", "premiums,existing"] }, /new policies \(10\), but the ledger has no new-business premiums/],
    ["premiums with no new policies", { "2026.csv": (text) => text.replace(/N1.*\n/, "") }, /new-business premiums of 4,000.00, but the closing run has no new policies/],
    ["commentary on an absent step", { "close.yaml": append("    commentary: {booked_reserve: None.}\n") }, /commentary on booked_reserve is not shown/],
    ["a step moved out of earnings", { "close.yaml": append("classify: {tax_rate: opening_adjustments}\n") }, /tax_rate is reported under "Opening adjustments"/],
    ["a low rate in percent", { "closing.yaml": ["curve.csv", "0.45"] }, /closing run, the reference rate reaches 45% a year/],
    ["a table cut short", { "closing.yaml": ["q.csv", "cut.csv"], "cut.csv": tiny()["q.csv"].split("56,")[0] }, /cut.csv ends at age 55 for sex M with a rate of only 0.005/, /mortality_basis .* larger than the whole opening MCEV/],
  ])("%s", async (_, edits, ...warnings) => {
    expect(warningsOf(await closed(edits))).toEqual(warnings.map((warning) => expect.stringMatching(warning)));
  });

  test("a select table that is cut short between two durations is quoted by its last rate", async () => {
    const cut = {
      "closing.yaml": ["q.csv", "cut.csv"],
      "cut.csv": "age,duration,q\n30,1,0.004\n30,2,0.005\n31,1,0.0041\n",
    };
    expect(warningsOf(await closed(cut))).toContainEqual(
      expect.stringContaining("cut.csv ends at age 31 for sex M with a rate of only 0.0041,"),
    );
  });
});

describe("what comes and goes", () => {
  const segment = (name) => `  ${name}:
    currency: EUR
    net_worth: 700
    policies: 2025.csv
    products: {TERM: {type: term, mortality: {table: q.csv}}}
`;

  test("a declared segment joins or leaves in one adjustment", async () => {
    const { movement } = await runFiles(
      db.session,
      tiny({
        "opening.yaml": append(segment("sold")),
        "closing.yaml": append(segment("bought")),
        "close.yaml": append("  sold: {divested: true}\n  bought: {acquired: true}\n"),
      }),
    );
    const { life, sold, bought } = movement.segments;
    expect(movement.status).toBe("reconciled");
    expect([sold, bought].map(({ steps }) => [steps[0].id, steps[0].line, steps[0].fs])).toEqual([
      ["divested", "opening_adjustments", "-700.00"],
      ["acquired", "closing_adjustments", "700.00"],
    ]);
    expect([sold.lines.closing.mcev, bought.lines.opening.mcev]).toEqual(["0.00", "0.00"]);
    expect(movement.total.lines.total_earnings).toEqual(life.lines.total_earnings);
    expect(movement.total.lines.closing.mcev).toBe(
      Decimal.sum(life.lines.closing.mcev, bought.lines.closing.mcev).toFixed(2),
    );
  });

  test("a product that is withdrawn keeps its opening basis, and its successor has the closing one", async () => {
    const result = await closed({
      "closing.yaml": [
        ["TERM", "NEXT"],
        ["0.05]", "0.2]"],
      ],
      "2026.csv": ["TERM", "NEXT"],
    });
    expect(stepOf(result, "policy_changes").figures.vif.lt(0)).toBe(true);
    expect(
      ["lapse_basis", "expense_basis", "unexplained"].map((id) => stepOf(result, id).figures.mcev.toNumber()),
    ).toEqual([0, 0, 0]);
  });

  test("a segment with no policies is its net worth", async () => {
    const headerOnly = (text) => text.split("\n")[0];
    const { total, status } = await closed({
      "2025.csv": headerOnly,
      "2026.csv": headerOnly,
      "exits.csv": headerOnly,
    });
    expect([status, total.opening.mcev.toNumber(), total.closing.mcev.toNumber()]).toEqual([
      "reconciled",
      2000000,
      2049000,
    ]);
  });
});

test("the range of an assumption step is its effect when it comes first and when it comes last", async () => {
  const [mortality, lapse] = [
    ["{table: q.csv}", "{table: q.csv, factor: 0.5}"],
    ["0.05]", "0.2]"],
  ];
  // As the opening basis expects, so that only two of the four steps change anything.
  const expenses = ["maintenance: 40", "maintenance: 40.8"];
  const both = await closed({
    "close.yaml": append("shapley: true\n"),
    "closing.yaml": [mortality, lapse, expenses],
  });
  const alone = stepOf(await closed({ "closing.yaml": [lapse, expenses] }), "lapse_basis").figures.mcev;
  const { figures, shapley, shapleyRange } = stepOf(both, "lapse_basis");
  expect([shapleyRange.min, shapleyRange.max].map(Number)).toEqual([figures.mcev, alone].map(Number));
  expect(shapleyRange.max.minus(shapleyRange.min).toNumber()).toBeGreaterThan(1000);
  expect(shapley.mcev.toNumber()).toBeCloseTo(figures.mcev.plus(alone).div(2).toNumber(), 1);
});
