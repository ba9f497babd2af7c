// Curves as central banks and data vendors publish them, and figures that are not annual spot rates.
import { describe, expect, test } from "vitest";
import { adviceIn, curveOf, readRun } from "../../support/rate-tables.js";
import { workbookOf } from "../../support/sheets.js";

// prettier-ignore
const POINTS = [[0.5, 0.018], [1, 0.02], [2, 0.021], [5, 0.024], [10, 0.026]];
const RATES = POINTS.map(([, rate]) => rate).join();
const OTHERS = "0.03,0.03,0.03,0.03,0.03";
const TENORS = "6M,1Y,2Y,5Y,10Y";
const down = (header, row) =>
  `${header}\n${POINTS.flatMap(([term, rate], i) => row(term, rate, i)).join("\n")}\n`;
const quoted = (header, figure) => down(header, (term, rate, i) => `${term},${figure(rate, term, i)}`);
const factor = (rate, term) => (1 + rate) ** -term;
const continuous = (rate) => Math.log1p(rate);
const forward = (rate, term, i) => {
  const [before, earlier] = POINTS[i - 1] ?? [0, 0];
  return (factor(earlier, before) / factor(rate, term)) ** (1 / (term - before)) - 1;
};
const percent = (rate) => (100 * rate).toFixed(2);

async function expectClean(content, settings, more) {
  const { error, points, warnings } = await curveOf(content, settings, more);
  expect({ error, points, warnings }).toEqual({ points: POINTS, warnings: [] });
}

test.each([
  ["ON", 1 / 365],
  ["1W", 7 / 365],
  ["90 days", 90 / 365],
  ["1.5 Month", 0.125],
  ["6 Mo", 0.5],
  ["1Y6M", 1.5],
  ["1 year 6 months", 1.5],
  ["P2Y", 2],
  ["10-year", 10],
  ["Y10", 10],
  ["30 Jahre", 30],
])("the tenor %s", async (tenor, years) => {
  expect((await curveOf(`term,rate\n${tenor},0.02\n`)).economics.curve).toEqual([
    { term: years, rate: 0.02 },
  ]);
});

describe("a file that can mean one curve gives it", () => {
  const bank = [
    [null, "Nominal spot curve"],
    ["months:", 6, 12, 24, 60, 120],
    ["years:", ...POINTS.map(([term]) => term)],
    [new Date("2026-12-30"), 3, 3, 3, 3, 3],
    [new Date("2026-12-31"), ...POINTS.map(([, rate]) => rate)],
    [new Date("2027-01-01")],
  ];
  // prettier-ignore
  test.each([
    ["terms across", `${TENORS}\n${RATES}\n`],
    ["terms across, and a row for each date", `Date,${TENORS}\n01/04/2027,${OTHERS}\n12/31/2026,${RATES}\n12/30/2026,${OTHERS}\n`],
    ["codes before the tenors", `date,${TENORS.replace(/\w+/g, "SR_$&")}\n2026-12-31,${RATES}\n`],
    ["a table turned on its side", `term,0.5,1,2,5,10\nrate,${RATES}\n`],
    ["months across", `Months,6,12,24,60,120\n2026-12-31,${RATES}\n`],
    ["a bank's workbook", workbookOf({ notes: [["About"]], spot: bank })],
    ["a column of dates", down("date,term,rate", (term, rate) => [`30.12.2026,${term},x`, `31.12.2026,${term},${rate}`])],
    ["a column of maturity dates", down("term,matures,rate", (term, rate, i) => `${term},203${i}-12-31,${rate}`)],
    ["a column for each date", down("term,2025-12-31,2026-12-31", (term, rate) => `${term},0.03,${rate}`)],
    ["terms in months", down("Term (months),rate", (term, rate) => `${12 * term},${rate}`)],
    ["terms in months, by a row of units", down("term,rate\nmonths,", (term, rate) => `${12 * term},${rate}`)],
    ["terms in months, by a title", down("Terms in months\nterm,rate", (term, rate) => `${12 * term},${rate}`)],
    ["a column of units", down("term,unit,rate", (term, rate) => `${term < 1 ? "6,M" : `${term},Y`},${rate}`)],
    ["terms in days", down("days_to_maturity,zero rate", (term, rate) => `${365 * term},${rate}`)],
    ["spot rates beside other figures", down("term,forward,spot,discount factor", (term, rate) => `${term},0.1,${rate},0.9`)],
    ["spot rates that were made from swaps", `Spot rates from par swap rates, with an ultimate forward rate\n${quoted("term,rate", Number)}`],
  ])("%s", (_, content) => expectClean(content));

  test("the chosen date reaches the titles, and the other dates' rows are counted", async () => {
    const { record } = await curveOf(`Our bank\nDate,${TENORS}\n12/31/2026,${RATES}\n12/30/2026,${OTHERS}\n`);
    expect(record.titles.toSorted()).toEqual(["Our bank", "The curve of 2026-12-31"]);
    expect(record.rows_read).toBe(1);
    expect(record.passed_over).toContainEqual({ reason: "of another curve", rows: 1, first: [4] });
  });

  test("a Prophet table's title reaches the titles", async () => {
    const { record } = await curveOf(
      `Curve at 31 Dec 2025\n2\n${down("!2,term,rate", (...cells) => `*,${cells.slice(0, 2)}`)}`,
    );
    expect(record.titles).toEqual(["Curve at 31 Dec 2025"]);
  });

  test("spot rates that are read as forward rates are warned of", async () => {
    const { warnings } = await curveOf(quoted("term,spot", Number), "quotes: forward");
    expect(warnings).toEqual([expect.stringMatching(/under "spot", and they are read with quotes: forward/)]);
  });

  test("a run dated on a Sunday takes Friday's curve", async () => {
    const content = `Date,${TENORS}\n2026-05-28,${OTHERS}\n2026-05-29,${RATES}\n2026-06-01,${OTHERS}\n`;
    const { points, economics } = await curveOf(content, "", { date: "2026-05-31" });
    expect([points, economics.curveDate]).toEqual([POINTS, undefined]);
  });

  test("a lone curve of another date keeps that date", async () => {
    const across = await curveOf(`Date,${TENORS}\n31/12/2025,${RATES}\n`);
    expect(across.economics.curveDate).toBe("2025-12-31");
    const long = await curveOf(down("as at,term,rate", (term, rate) => `31/12/2025,${term},${rate}`));
    expect(long.record.titles).toEqual(["The curve of 2025-12-31"]);
  });

  test.each([
    ["a dash", `${quoted("term,rate", Number)}7,-\n`],
    ["a blank across", `Date,${TENORS},7Y\n2026-12-31,${RATES},\n`],
  ])("%s is a term with no rate, and not a rate of nil", async (_, content) => {
    const { points, warnings } = await curveOf(content);
    expect([points, warnings]).toEqual([POINTS, [expect.stringMatching(/has no rate for the terms 7/)]]);
  });

  test("a flat rate may be continuously compounded", async () => {
    const { run } = await readRun({}, { curve: "{rate: 0.02, quotes: continuous}" });
    expect(run.economics.get("EUR").curve[0].rate).toBeCloseTo(0.0202013400268, 12);
  });
});

describe("following a message's advice gives the curve", () => {
  // prettier-ignore
  test.each([
    ["percent", quoted("term,rate", percent)],
    ["percent across", `Date,${TENORS}\n2026-12-31,${POINTS.map(([, rate]) => percent(rate))}\n`],
    ["basis points", quoted("term,rate", (rate) => Math.round(1e4 * rate))],
    ["basis points scaled as percent", quoted("term,rate", (rate) => Math.round(1e4 * rate)), "scale: {rate: 0.01}"],
    ["discount factors, by their shape", quoted("term,rate", factor)],
    ["discount factors, by their heading", quoted("term,DiscountFactor", factor)],
    ["prices per 100", quoted("term,rate", (rate, term) => 100 * factor(rate, term)), "", 2],
    ["forward rates, by their heading", quoted("term,forward", forward)],
    ["forward rates, by a title", `Forward curve\n${quoted("term,rate", forward)}`],
    ["continuous rates", `Zero rates (continuously compounded)\n${quoted("term,spot", continuous)}`],
    ["continuous rates, by a footnote", `${quoted("term,rate", continuous)}Note: continuously compounded\n`],
    ["continuous rates, by a column", quoted("term,rate,basis", (rate) => `${continuous(rate)},continuous`)],
    ["continuous rates, by their heading", quoted("term,rate (continuous)", continuous)],
    ["continuous rates across, by a footnote", `${TENORS}\n${POINTS.map(([, rate]) => continuous(rate))}\nNote: continuously compounded\n`],
    ["percent across, by a footnote", `${TENORS}\n${POINTS.map(([, rate]) => percent(rate))}\nNote: rates in percent\n`],
    ["percent, by the title of a Prophet table", `Rates in percent\n${down("!2,term,rate", (term, rate) => `*,${term},${percent(rate)}`)}`],
    ["semiannual rates", `Spot rates with semi-annual compounding\n${quoted("term,rate", (rate) => 2 * Math.sqrt(1 + rate) - 2)}`],
    ["terms in months", down("term,rate", (term, rate) => `${12 * term},${rate}`)],
    ["terms in days", down("term,rate", (term, rate) => `${365 * term},${rate}`)],
    ["no row for the run's date", `Date,${TENORS}\n12/29/2026,${OTHERS}\n12/30/2026,${RATES}\n`],
    ["no rows for the run's date", down("As at,term,rate", (term, rate) => [`2026-11-30,${term},0.03`, `2026-12-30,${term},${rate}`])],
    ["no column for the run's date", down("term,2025-12-31,2026-12-30", (term, rate) => `${term},0.03,${rate}`)],
    ["two curves for the run's date", `Date,Currency,${TENORS}\n2026-12-31,EUR,${RATES}\n2026-12-31,USD,${OTHERS}\n`],
    ["two rows with no date", `term,0.5,1,2,5,10\nspot,${RATES}\nforward,${OTHERS}\n`],
  ])("%s", async (_, content, settings = "", count = 1) => {
    const { error, warnings } = await curveOf(content, settings);
    await expectClean(content, adviceIn(error ?? warnings[0]).slice(0, count).join(", "));
  });

  test("par yields are bootstrapped, or else confirmed as spot rates", async () => {
    const content = `Daily par yield curve\n${quoted("term,rate", Number)}`;
    const [asPar, asSpot] = adviceIn((await curveOf(content)).warnings[0]);
    expect(await curveOf(content, asPar)).toMatchObject({
      warnings: [],
      economics: { method: { swap_payments: 1 } },
    });
    await expectClean(content, asSpot);
  });

  test("a file's name that says forward is warned of", async () => {
    const { warnings } = await curveOf(quoted("term,rate", forward), "", { name: "eur_fwd.csv" });
    await expectClean(quoted("term,rate", forward), adviceIn(warnings[0])[0], { name: "eur_fwd.csv" });
  });

  test("decimals that are scaled as percent are warned of", async () => {
    const { warnings } = await curveOf(quoted("term,rate", Number), "scale: {rate: 0.01}");
    expect(warnings).toEqual([expect.stringMatching(/If its rates were decimals already, remove scale/)]);
  });
});

describe("terms across", () => {
  test.each([
    ["6 Mnth", "6 Mnth,1Y,2Y,5Y,10Y"],
    ["Two", "6M,1Y,Two,5Y,10Y"],
    ["Ten Yr", "6M,1Y,2Y,5Y,Ten Yr"],
  ])("a rate under %s, which is no term, is warned of until it is ignored", async (heading, header) => {
    const table = `Date,${header}\n2026-12-31,${RATES}\n`;
    expect((await curveOf(table)).warnings).toEqual([
      expect.stringContaining(`has a figure under "${heading}", which is not read as a term`),
    ]);
    expect((await curveOf(table, `ignore: [${heading}]`)).warnings).toEqual([]);
  });

  test("a figure beside the terms is not", () =>
    expectClean(`Date,UFR,${TENORS},Alpha\n2026-12-31,3.3,${RATES},0.1\n`));

  test("a row whose date cannot be read is warned of, unless another is the run's", async () => {
    const table = (date) => `Date,${TENORS}\n31/12/2O26,${OTHERS}\n${date},${RATES}\n`;
    expect((await curveOf(table("30/12/2026"))).warnings).toContainEqual(
      expect.stringContaining(
        'row 2 whose date, "31/12/2O26", cannot be read, so that of 30/12/2026 is used',
      ),
    );
    await expectClean(table("31/12/2026"));
  });
});

// prettier-ignore
test.each([
  ["a heading among the terms that is not one", `Date,1Y,2Y,5Q\n2026-12-31,0.02,0.02,0.02\n`, /row 1: "5Q" is not a term/],
  ["a rate with no term, though it is near the sum of those above", "term,rate\n1,0.02\n,0.022\n5,0.025\n", /row 3, term: is blank/],
  ["a later rate with no term", "term,rate\n1,0.001\n2,0.002\n,0.004\n5,0.005\n", /row 4, term: is blank/],
  ["a rate with a dash for its term", "term,rate\n1Y,3.71%\n-,3.62%\n3Y,3.60%\n", /row 3, term: /],
  ["two series across", "Date,SR_1Y,SR_2Y,PY_1Y,PY_2Y\n2026-12-31,0.02,0.02,0.03,0.03\n", /several series across its columns: "SR", "PY"/],
  ["low rates across that a footnote says are in percent", `${TENORS}\n${RATES}\nNote: rates in percent\n`, /is said to be in "percent"/],
  ["low rates that a Prophet table's title says are in percent", "Rates in percent\n!2,term,rate\n*,1,0.02\n", /is said to be in "percent"/],
  ["a row cut short", `Date,${TENORS}\n2026-12-31,0.02,0.0`, /row 2: has fewer cells than the header/],
  ["rates given as discount factors", quoted("term,rate", Number), /0.018 as a discount factor implies a rate outside/, "quotes: discount_factor"],
  ["an inverted curve in percent, which is not discount factors", "term,rate\n1,0.95\n2,0.9\n10,0.85\n30,0.8\n", /the whole curve is in percent/],
])("%s is refused", async (_, content, message, settings) => {
  expect((await curveOf(content, settings)).error).toMatch(message);
});
