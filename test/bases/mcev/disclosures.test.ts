import fc from "fast-check";
import { beforeAll, describe, expect, test } from "vitest";
import { ratesAtNil, soleRate } from "../../../src/bases/mcev/disclosures/real-world.js";
import { explain, newBusiness, sensitivities, value, verify } from "../../../src/index.js";
import { POLICIES, PRODUCTS, SCENARIOS, accountRun, flatTable, runFileOf } from "../../support/accounts.js";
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
import { append, errorsOf, failures, resultOf, runFiles, stepOf, tiny } from "../../support/closes.js";
import { useDatabase } from "../../support/database.js";
import { excelFaults } from "../../support/excel-limits.js";
import { group } from "../../support/group.js";
import { canRecalculate, cellsOf, openWorkbook, partsOf, recalculated } from "../../support/workbooks.js";

const db = useDatabase();
const on = (job, files, settings) => job(runFileOf(files), { database: db.session, ...settings });
const holdsFor = (numRuns, ...args) =>
  fc.assert(fc.asyncProperty(...args), { seed: 20261231, numRuns, endOnFailure: true });
const holds = (...args) => holdsFor(closesToDraw(15), ...args);

/** A column of an exhibit, by row. */
function figuresOf({ exhibits }, id, column = "amount", subject = "life") {
  const { lines } = exhibits.find((one) => one.template.id === id && one.segment === (subject ?? undefined));
  return Object.fromEntries(Object.entries(lines).map(([id, figures]) => [id, figures[column]?.toNumber()]));
}

const projected = (vectors, settings, more = "") => ({
  "run.yaml": `name: run\ndate: 2025-12-31\neconomics: {EUR: {curve: 0.04}}\n${more}\nsegments:\n  life: {currency: EUR, net_worth: 6000, projection: vectors.csv, ${settings}}\n`,
  "vectors.csv": `month,profit,required_capital,non_hedgeable_capital\n${vectors}`,
});

describe("published examples", () => {
  test("capital of 1,000, 800 and 500 at 6%, discounted at 4%, costs 128.74", async () => {
    const files = projected(
      "0,0,5000,1000\n12,0,4000,800\n24,0,3000,500\n36,0,0,0\n",
      "cost_of_capital: 0.06",
    );
    expect((await on(value, files)).segments.life.crnhr).toBe("128.74");
  });

  test.each([
    ["{risk_free: 5%, equity_premium: 7%}", "0.12"],
    ["{risk_free: 5%, equity_premium: 3.5%}", "0.085"],
    ["{risk_free: 5%, beta: 1.2, equity_premium: 5%, debt_share: 25%, cost_of_debt: 3%}", "0.09"],
  ])("the discount rate of %s is %s", async (formula, rate) => {
    const { segments } = await on(
      value,
      projected("0,0,0,0\n12,1000,0,0\n", `risk_discount_rate: ${formula}`),
      { basis: "traditional" },
    );
    expect([segments.life.risk_discount_rate, segments.life.pvfp]).toEqual([
      rate,
      (1000 / (1 + Number(rate))).toFixed(2),
    ]);
  });

  test("borrowed capital costs its own rate, and not the shareholders'", async () => {
    const files = projected(
      "0,0,5000,0\n12,0,0,0\n",
      "risk_discount_rate: 0.1, debt: {share: 0.2, cost: 0.05}",
    );
    expect((await on(value, files, { basis: "traditional" })).segments.life.cost_of_capital).toBe(
      ((4000 * 0.06 + 1000 * 0.01) / 1.1).toFixed(2),
    );
  });

  test("own funds walk to economic value, each adjustment net of tax", async () => {
    const given =
      "own_funds: 900, scr: 400, target_ratio: 1.5, risk_margin: 100, transitional: 40, assets: {Own shares: 10}, best_estimate: {Contract boundaries: 50}";
    const files = (more) =>
      projected(
        "0,0,300,200\n12,0,0,0\n",
        `tax_rate: 0.2, cost_of_capital: 0.052, solvency2: {${given}${more}}`,
      );
    expect(
      (await on(value, files(", risk_margin_share: 0.6"), { basis: "solvency2" })).segments.life,
    ).toMatchObject({
      economic_value: (900 + 0.8 * (10 + 50 + 100 - 40) - 60).toFixed(2),
      rc: "600.00",
      fs: "308.00",
    });
    expect((await on(value, files(""), { basis: "solvency2" })).segments.life).toMatchObject({
      fcrc: ((-600 * 0.04 * 0.2) / 1.04).toFixed(2),
      crnhr: "-10.00",
    });
    await expect(on(value, projected("0,0,0,0\n", ""), { basis: "solvency2" })).rejects.toThrow(
      ".yaml: no segment of this run has solvency2",
    );
  });
});

describe("identities", () => {
  test("the implied discount rate gives back the market-consistent VIF, and the walk ends on MCEV", async () => {
    let found = 0;
    await holdsFor(15, basis, policies, netWorth, async (basis, policies, netWorth) => {
      const files = (risk_discount_rate) =>
        runFilesOf("run", "2025-12-31", { basis: { ...basis, risk_discount_rate }, policies, netWorth });
      const [{ vif, mcev }, { segments, exhibits }] = [
        (await on(value, files(0))).segments.life,
        await on(value, files(0.08), { basis: "traditional" }),
      ];
      expect(exhibits.traditional.by.life.rows.mcev.figures.amount).toBe(mcev);
      const rate = segments.life.implied_discount_rate;
      if (rate === null || rate < -0.1 || rate > 0.6) return;
      found++;
      expect((await on(value, files(rate), { basis: "traditional" })).segments.life.vif / vif).toBeCloseTo(
        1,
        5,
      );
    });
    expect(found).toBeGreaterThan(5);
  });

  const withRates = (close, rates = [0.08, 0.09]) => ({
    ...close,
    ...Object.fromEntries(
      ["opening", "closing"].map((side, index) => [
        side,
        { ...close[side], basis: { ...close[side].basis, risk_discount_rate: rates[index] } },
      ]),
    ),
  });

  test("in any close, the balance sheet agrees with future profits, and the traditional movement reaches its closing value", () =>
    holds(anyClose, async (close) => {
      const result = await resultOf(db.session, filesOf(withRates(close)));
      const { mcev, benefits } = figuresOf(result, "balance_sheet");
      expect(Math.abs(mcev - result.total.closing.mcev)).toBeLessThan(0.06);
      expect(benefits).toBeLessThanOrEqual(0);
      expect(figuresOf(result, "traditional_movement", "ev").closing).toBe(
        figuresOf(result, "traditional").ev,
      );
      expect(figuresOf(result, "traditional_movement", "vif").unexplained).toBe(0);
    }));

  test("a period that goes to plan has only the expected return", () =>
    holds(periodMonths, fc.record({ basis, policies, netWorth }), async (n, opening) => {
      const { experience, assumption_changes, investment, economic, other } = figuresOf(
        await resultOf(db.session, filesOf(withRates(goesToPlan(n, opening), [0.08, 0.08]))),
        "traditional_movement",
        "ev",
      );
      expect(
        Math.max(...[experience, assumption_changes, investment, economic, other].map(Math.abs)),
      ).toBeLessThan(0.05);
    }));

  test("new business from its sale moves earnings between lines, and its policies add up to every step", () =>
    holds(anyClose, async (close) => {
      const [fromSale, atEnd] = await Promise.all(
        ["point_of_sale", "opening"].map((new_business) =>
          resultOf(db.session, filesOf({ ...close, options: { new_business } })),
        ),
      );
      for (const line of ["assumption_changes", "economic", "total_earnings"])
        expect(fromSale.total[line]).toEqual(atEnd.total[line]);
      expect(
        fromSale.checks.filter(({ id, passed }) => !passed && !["unexplained", "review"].includes(id)),
      ).toEqual([]);
    }));
});

describe("new business", () => {
  const sold = (product, policy, more) => ({
    ...accountRun({
      curve: 0,
      inflation: 0,
      scenarios: null,
      products: { P: { type: "term", mortality: { table: "q.csv" }, ...product } },
      policies: [
        {
          policy_id: 1,
          product: "P",
          sex: "F",
          duration_months: 7,
          issue_age: 40,
          term_years: 2,
          benefit: 1000,
          count: 10,
          ...policy,
        },
        {
          policy_id: 2,
          product: "P",
          sex: "F",
          duration_months: 13,
          issue_age: 40,
          term_years: 2,
          benefit: 1000,
          annual_premium: 999,
          account_value: 0,
        },
      ],
      ...more,
    }),
    "q.csv": flatTable(0),
  });
  const measures = async (...args) => (await on(newBusiness, sold(...args))).segments.life.P;

  test("has its value, volumes, margins, strain, return and payback", async () => {
    const found = await measures(
      { premiums: { frequency: 1 }, commission: [1, 0], expenses: { acquisition: 80 } },
      { annual_premium: 100, account_value: 0 },
      { tax_rate: 0.5 },
    );
    expect(found).toMatchObject({
      value: "100.00",
      pvnbp: "2000.00",
      ape: "1000.00",
      pvnbp_margin: "0.050000",
      ape_margin: "0.100000",
      strain: "-400.00",
      irr: "0.250000",
      payback: "1.080000",
    });
  });

  test("takes a single premium at the start, and sets up its reserve from nothing", async () => {
    const found = await measures(
      { type: "endowment", reserve: { table: "q.csv" }, commission: 0.02 },
      { single_premium: 1100, account_value: 0 },
    );
    expect(found).toMatchObject({ value: "780.00", ape: "1100.00", strain: "780.00", irr: null });
  });

  test("says where there is no return, or more than one", async () => {
    const { exhibits } = await on(newBusiness, sold({ expenses: { acquisition: 80 } }, { account_value: 0 }));
    expect(exhibits.new_business.by.life.rows).toMatchObject({
      irr: { note: "P: there is none" },
      payback: { note: "P: never" },
    });
    expect(soleRate(ratesAtNil((rate) => -100 + 230 / (1 + rate) - 132 / (1 + rate) ** 2))).toEqual({
      fault: "there is more than one (10%, 20%)",
    });
  });

  test("has sources of earnings that add up to its profit, on both bases", async () => {
    const files = accountRun({
      policies: POLICIES.map((policy) => ({ ...policy, duration_months: 3 })),
      tax_rate: 0.3,
      expected_excess_return: 0.01,
      investment_expense: 0.001,
      cost_of_capital: 0.06,
    });
    const { rows, columns } = (await on(newBusiness, files)).exhibits.pricing.by.life;
    expect(Object.keys(columns).sort()).toEqual([...Object.keys(PRODUCTS).sort(), "total"]);
    for (const column of Object.keys(columns)) {
      const at = (id) => Number(rows[id].figures[column]);
      expect([0.7 * at("mc_profit"), at("rw_profit")]).toEqual([
        expect.closeTo(at("pvfp"), 4),
        expect.closeTo(at("premium_margin"), 4),
      ]);
      expect(at("traditional")).toBeGreaterThan(at("market_consistent"));
    }
  });

  test("in a close at the point of sale is what the command gives, and each policy has its part", async () => {
    const flat = {
      "curve.csv": "term,rate\n1,0.03\n",
      "closing.yaml": ["maintenance: 40", "maintenance: 40.8"],
    };
    const { movement } = await runFiles(
      db.session,
      tiny({ ...flat, "close.yaml": append("new_business: point_of_sale\n") }),
    );
    expect([movement.status, movement.total.lines.new_business.mcev]).toEqual([
      "reconciled",
      (await newBusiness("end", { database: db.session })).segments.life.TERM.value,
    ]);
    const { policies, step } = await explain("tiny", { database: db.session, step: "new_business_at_sale" });
    expect(policies).toEqual([{ policy_id: "N1", ...policies[0] }]);
    expect(policies[0].mcev - step.mcev).toBeCloseTo(0, 1);
  });

  test("with accounts is traced from its sale too", async () => {
    const side = (name, date, more) =>
      accountRun({ name, date, policies: [...POLICIES, ...more], tax_rate: 0.2 });
    const fresh = POLICIES.map((policy, index) => ({
      ...policy,
      policy_id: `N${index}`,
      duration_months: 1 + index,
    }));
    const result = await resultOf(db.session, {
      ...side("opening", "2025-12-31", []),
      ...side("closing", "2026-12-31", fresh),
      "ledger.csv": "segment,item,amount\n",
      "close.yaml":
        "name: accounts\ncurrency: EUR\nopening: opening.yaml\nclosing: closing.yaml\nledger: ledger.csv\nnew_business: point_of_sale\n",
    });
    expect(
      result.checks.filter(({ id, passed }) => !passed && !["unexplained", "review"].includes(id)),
    ).toEqual([]);
    expect(stepOf(result, "new_business_at_sale").figures.tvfog.toNumber()).toBeGreaterThan(0);
  });
});

describe("sensitivities", () => {
  test("a shock that cannot be computed is null with a warning, and a projected segment supplies its own", async () => {
    const files = {
      ...projected(
        "0,0,0,0\n12,1040,0,0\n",
        "shocked: {rates_up_100bp: {net_worth_change: -30}, pandemic: {projection: worse.csv}}",
      ),
      "worse.csv": "month,profit\n0,0\n12,520\n",
    };
    const { segments, warnings } = await on(sensitivities, files);
    expect(segments.life).toMatchObject({
      rates_up_100bp: { fs: "-30.00", vif: "-9.52" },
      pandemic: { mcev: "-500.00" },
      lapse_down_10: null,
      minimum_capital: null,
    });
    expect(warnings).toMatchObject([
      { message: expect.stringContaining("lapse_down_10, assurance_mortality_down_5") },
    ]);
  });

  test("each is the value of a run with that change made", async () => {
    const settings = { assets: { equity: 1e6 }, tax_rate: 0.25 };
    const files = accountRun(settings);
    files["run.yaml"] = JSON.stringify({
      ...JSON.parse(files["run.yaml"]),
      sensitivities: { dearer: { inflation: 0.01, label: "Inflation up" } },
    });
    const { segments, warnings } = await on(sensitivities, files);
    const mcevOf = async (more) =>
      Number((await on(value, accountRun({ ...settings, ...more }))).segments.life.mcev);
    const fallen = POLICIES.map((policy) => ({
      ...policy,
      ...{ VA: { account_value: policy.account_value * 0.93 }, EIA: { index_growth: 1.02 * 0.9 - 1 } }[
        policy.product
      ],
    }));
    const changes = {
      rates_down_100bp: { curve: 0.02 },
      equity_volatility_up_25: { scenarios: { ...SCENARIOS, equity_volatility: 0.25 } },
      rate_volatility_up_25: { scenarios: { ...SCENARIOS, rate_volatility: 0.0125 } },
      dearer: { inflation: 0.03 },
    };
    const base = await mcevOf();
    for (const [id, change] of Object.entries(changes))
      expect(Number(segments.life[id].mcev), id).toBeCloseTo((await mcevOf(change)) - base, 1);
    expect(Number(segments.life.equity_property_down_10.vif)).toBeCloseTo(
      (await mcevOf({ policies: fallen })) - base,
      1,
    );
    expect(warnings).toMatchObject([
      { id: "sensitivity", message: expect.stringContaining("minimum_capital cannot be computed") },
      { id: "assets", message: expect.stringContaining("its assets are worth 1,000,000.00 EUR") },
    ]);
  });
});

describe("in a close", () => {
  const sheetsOf = async ({ files }) =>
    (await openWorkbook(files.workbook)).worksheets.map(({ name }) => name);

  test("a simple one keeps a short workbook, with the rest in its JSON", async () => {
    const rendered = await runFiles(db.session, tiny());
    expect(await sheetsOf(rendered)).toEqual([
      "Movement",
      "life",
      "Steps",
      "VIF",
      "Cash flows",
      "Assumptions",
      "Checks",
      "Policies",
      "Provenance",
      "Chart data",
    ]);
    expect(Object.keys(rendered.movement.exhibits)).toEqual([
      "new_business",
      "balance_sheet",
      "gross_earnings",
      "returns",
      "distributable_earnings",
    ]);
  });

  test("earnings are grossed up, the return weighs each flow by its days, and the bands add up", async () => {
    const result = await resultOf(
      db.session,
      tiny({ "ledger.csv": ["tax,,18000", "tax,,18100"], "closing.yaml": ["2049000", "2048900"] }),
    );
    const [gross, tax] = ["gross", "tax"].map((column) => figuresOf(result, "gross_earnings", column));
    expect(gross.total_earnings).toBeCloseTo((Number(result.total.total_earnings.mcev) + 100) / 0.75, 1);
    expect(gross.total_earnings + tax.total_earnings).toBeCloseTo(
      Number(result.total.total_earnings.mcev),
      6,
    );
    const { capital, total } = figuresOf(result, "returns", "amount", null);
    expect(capital).toBeCloseTo(result.total.opening.mcev - (5000 * 184) / 365, 2);
    expect(total).toBeCloseTo(result.total.total_earnings.mcev / capital, 6);
    const bands = figuresOf(result, "distributable_earnings");
    expect([bands.years_6_10, bands.years_16_20]).toEqual([
      expect.closeTo(
        result.segments[0].runOff.slice(5, 10).reduce((sum, x) => sum + Number(x), 0),
        6,
      ),
      0,
    ]);
  });

  test("what IFRS net assets leave over is shown, and fails", async () => {
    const ifrs = "    ifrs: {net_assets: 2100000, adjustments: {Goodwill: -50000}}\n    policies:";
    const result = await resultOf(db.session, tiny({ "closing.yaml": ["    policies:", ifrs] }));
    expect(figuresOf(result, "ifrs")).toMatchObject({
      unexplained: -1000,
      mcev: Number(result.total.closing.mcev),
    });
    expect(failures(result)).toEqual([
      "life: between IFRS net assets and net worth, -1,000.00 EUR is unexplained (tolerance 1.00)",
    ]);
  });

  test("settings that would do nothing, or count twice, are refused", async () => {
    const edit = (keys) =>
      errorsOf(db.session, tiny({ "closing.yaml": ["    policies:", `    ${keys}\n    policies:`] }));
    expect(await edit("shocked: {lapse_down_10: {}}")).toEqual([
      expect.stringContaining("is for a projected segment"),
    ]);
    expect(
      await edit(
        "debt: {share: 0.2, cost: 0.03}\n    risk_discount_rate: {risk_free: 0.03, equity_premium: 0.04, debt_share: 0.2}",
      ),
    ).toEqual([expect.stringContaining("would be counted twice")]);
  });

  describe("with everything disclosed", () => {
    let rendered;
    beforeAll(async () => {
      const files = group({
        "close.yaml": [
          ["fx:", "disclosures: all\nfx:"],
          ["    reported: uk.csv", "    reported: uk.csv\n    shocked: {lapse_down_10: 100}"],
        ],
      });
      for (const side of ["opening.yaml", "closing.yaml"])
        files[side] = files[side].replace(/^ {4}net_worth.*\n/gm, "$&    risk_discount_rate: 0.08\n");
      files["closing.yaml"] +=
        "    shocked: {lapse_down_10: {net_worth_change: 1000}}\n    ifrs: {net_assets: 78500.5}\n    solvency2: {own_funds: 9e4, scr: 5000, risk_margin: 700}\n";
      rendered = await runFiles(db.session, files);
    });

    test("a total has only the shocks that every segment has, at the closing rates", async () => {
      const { total, by } = rendered.movement.exhibits.sensitivities;
      expect(total.rows.lapse_down_10.figures).toMatchObject({
        fs: null,
        mcev: (Number(by.life.rows.lapse_down_10.figures.mcev) + 800 + 110).toFixed(2),
      });
      expect(total.rows.maintenance_down_10.figures.mcev).toBe(null);
      expect(await verify("tiny", { database: db.session })).toMatchObject({
        findings: [],
        status: "reconciled",
      });
    });

    test("each has its sheet, and the sensitivities their chart", async () => {
      expect(await sheetsOf(rendered)).toEqual(
        expect.arrayContaining([
          "Sensitivities",
          "New business",
          "Pricing",
          "Traditional",
          "Solvency II",
          "IFRS",
          "Balance sheet",
          "Earnings",
        ]),
      );
      expect(
        Object.values(partsOf(rendered.files.workbook)).filter((xml) =>
          xml.includes('<c:barDir val="bar"/>'),
        ),
      ).toHaveLength(1);
      expect(excelFaults(partsOf(rendered.files.workbook))).toEqual([]);
    });

    test.runIf(canRecalculate)("every total recalculates", async () => {
      const fresh = await recalculated(partsOf(rendered.files.workbook));
      const formulas = cellsOf(await openWorkbook(rendered.files.workbook)).filter(({ formula }) =>
        formula?.includes("SUM(B"),
      );
      expect(formulas.length).toBeGreaterThan(30);
      for (const { worksheet, address, result = 0 } of formulas)
        expect(fresh.getWorksheet(worksheet.name).getCell(address).result ?? 0).toBeCloseTo(result, 6);
    });
  });
});
