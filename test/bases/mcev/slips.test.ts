// Slips that leave a close reconciled, even with review limits that let every step through.
import { readFileSync, readdirSync } from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { value } from "../../../src/index.js";
import { datesIn } from "../../../src/input/values/stated-dates.js";
import { Decimal } from "../../../src/core/money.js";
import { exchangeWarnings } from "../../../src/movement/exchange-warnings.js";
import { RepeatTally } from "../../../src/bases/mcev/policies/repeated-policies.js";
import { append, edited, errorsOf, resultOf, stepOf, tiny, writeFolder } from "../../support/closes.js";
import { useDatabase } from "../../support/database.js";
import { NO_SENSITIVITIES, group } from "../../support/group.js";
import { inRepository } from "../../support/paths.js";

const db = useDatabase();
const closed = (files) => resultOf(db.session, files);
const said = ({ warnings }, ...ids) =>
  warnings.filter(({ id }) => ids.includes(id)).map(({ message }) => message);
const matching = (...patterns) => patterns.map((pattern) => expect.stringMatching(pattern));

describe("an exchange rate", () => {
  const warned = (currency, other, year, ...given) => {
    const [opening, average, closing] = given.map((rate) => new Decimal(rate).toSignificantDigits(4));
    const period = { from: `${year - 1}-12-31`, to: `${year}-12-31` };
    const fx = new Map([[other, { opening, average, closing }]]);
    return exchangeWarnings({ currency, period, fx }).map(({ message }) => message);
  };

  test.each([
    ["EUR", "USD", 2026, [0.96, 0.92, 0.88]],
    ["EUR", "USD", 2022, [0.88, 0.95, 0.94]],
    ["EUR", "USD", 2008, [0.68, 0.68, 0.72]],
    ["USD", "EUR", 2025, [1.04, 1.13, 1.17]],
    ["EUR", "GBP", 2026, [1.2, 1.18, 1.15]],
    ["GBP", "USD", 2016, [0.68, 0.74, 0.81]],
    ["EUR", "CHF", 2011, [0.8, 0.81, 0.82]],
    ["CAD", "USD", 2024, [1.32, 1.37, 1.44]],
    ["EUR", "JPY", 2026, [0.0061, 0.0059, 0.0055]],
    ["EUR", "PLN", 2026, [0.23, 0.235, 0.24]],
    ["DKK", "SEK", 2024, [0.67, 0.65, 0.65]],
  ])("of %s for one %s in %i passes, and its inverse is named", (currency, other, year, rates) => {
    expect(warned(currency, other, year, ...rates)).toEqual([]);
    expect(warned(currency, other, year, ...rates.map((rate) => 1 / rate))).toEqual(
      matching(
        new RegExp(`1 ${other} = [\\d.]+ ${currency}, and 1 ${currency} = [\\d.]+ ${other}.* Is it inverted`),
      ),
    );
  });

  test("that is quoted for a hundred units is taken for a typing slip", () => {
    expect(warned("EUR", "JPY", 2026, 0.61, 0.59, 0.55)).toEqual(matching(/Is it mistyped/));
  });

  test("is judged by its own year: the franc was below the euro, and is above it", () => {
    expect(warned("EUR", "CHF", 2007, 0.62, 0.61, 0.6)).toEqual([]);
    expect(warned("EUR", "CHF", 2025, 1.06, 1.07, 1.07)).toEqual([]);
  });

  test("of a currency that is not listed is only compared with the other two", () => {
    expect(warned("EUR", "XAF", 2026, 656, 656, 656)).toEqual([]);
    expect(warned("EUR", "XAF", 2026, 656, 656, 0.0015)).toEqual(matching(/far apart/));
  });
});

describe("a file's date", () => {
  const month = (count) => `${Math.floor(count / 12)}-${(count % 12) + 1}`;
  test.each([
    ["EIOPA_RFR_20251231_Term_Structures.xlsx", ["2025-12"]],
    ["curve_2025-12-31.csv", ["2025-12"]],
    ["Zinskurve 31.12.2025", ["2025-12"]],
    ["as of 6/30/26", ["2026-6"]],
    ["rfr31122025.csv", ["2025-12"]],
    ["Spot rates at 31 December 2025", ["2025-12"]],
    ["Yields, June 30, 2026", ["2026-6"]],
    ["courbe_déc25.csv", ["2025-12"]],
    ["curve_2025Q4.csv", ["2025-12"]],
    ["q2-26 curve", ["2026-6"]],
    ["curve202512.csv", ["2025-12"]],
    ["curve_YE25.csv", ["2025-1 to 2025-12"]],
    ["curve-2025.csv", ["2025-1 to 2025-12"]],
    ["Terms 1 to 150, UFR 3.30", []],
    ["market 20.csv", []],
    ["margin_10.csv", []],
  ])("is read from %j", (text, expected) => {
    const spans = datesIn(text).map(({ first, last }) => [...new Set([first, last])].map(month).join(" to "));
    expect(spans).toEqual(expected);
  });

  const LATER = "term,rate\n1,0.021\n5,0.026\n10,0.031\n";
  const closingCurve = (name, text = LATER) => tiny({ "closing.yaml": ["curve.csv", name], [name]: text });

  // prettier-ignore
  test.each([
    ["its name", closingCurve("curve-2025.csv"), /closing run, the curve curve-2025.csv bears the date "2025", which is the opening run's/],
    ["its title", closingCurve("c.csv", `Spot rates at 31 December 2025\n${LATER}`), /closing run, the curve c.csv bears the date "31 December 2025", and the run is at 2026-12-31/],
    ["its folder", closingCurve("opening/c.csv"), /closing run, the curve opening\/c.csv is named for the opening run/],
    ["being the same file", tiny(), /the EUR curve has the very same rates at 2025-12-31 and 2026-12-31/],
    ["being a copy", closingCurve("copy.csv", tiny()["curve.csv"]), /the very same rates/],
  ])("a curve of the other date is known by %s", async (_, files, message) => {
    expect(said(await closed(files), "curve_date", "same_curve")).toEqual(matching(message));
  });

  test.each([
    ["its own date", closingCurve("FY2025/curve_20261231.csv")],
    ["its day of publication", closingCurve("c.csv", `Published 7 January 2027\n${LATER}`)],
  ])("a curve that bears %s raises no alarm", async (_, files) => {
    expect((await closed(files)).warnings).toEqual([]);
  });

  test("a policy file of the other date is named too", async () => {
    const files = tiny({
      "closing.yaml": ["2026.csv", "inforce_Dec2025.csv"],
      "inforce_Dec2025.csv": tiny()["2026.csv"],
    });
    expect(said(await closed(files), "file_date")).toEqual(
      matching(/inforce_Dec2025.csv bears the date "Dec2025"/),
    );
  });

  test("value warns of a curve of another month", async () => {
    const folder = writeFolder(closingCurve("curve_20260930.csv"));
    const valued = await value(path.join(folder, "closing.yaml"), { database: db.session });
    expect(said(valued, "curve_date")).toEqual(matching(/bears the date "20260930"/));
  });
});

describe("in the example", () => {
  const root = inRepository("examples/year-end");
  const names = readdirSync(root, { recursive: true }).filter((name) => path.extname(name));
  const example = Object.fromEntries(
    names.map((name) => [name.replaceAll(path.sep, "/"), readFileSync(path.join(root, name), "utf8")]),
  );
  const slipped = (edits) =>
    closed(
      edited(example, { "close.yaml": ["data: 0.01, variance: 0.1", "data: 9, variance: 9"], ...edits }),
    );
  const others = ({ warnings }) =>
    warnings.filter(({ id }) => id !== "policy_roll_forward").map(({ message }) => message);

  test("the new policies twice, and acquisition costs not marked as new, are each named", async () => {
    const result = await slipped({
      "closing/protection.csv": (text) =>
        text + (text.match(/^.*,2026-\d\d-\d\d,.*\n/gm) ?? []).map((row) => `X${row}`).join(""),
      "ledger.csv": [
        ["savings,commission,new", "savings,commission,existing"],
        ["savings,expenses,new", "savings,expenses,existing"],
      ],
    });
    expect(others(result)).toEqual(
      expect.arrayContaining(
        matching(
          /^protection: 331 of the 662 new policies repeat another in everything but the id, such as (P\d+) and X\1/,
          /^protection: the ledger has new-business premiums of .* Are the new policies repeated/,
          /^savings: the ledger has new-business commission of 0.00, and the new policies imply about/,
          /^savings: the ledger has new-business expenses of 0.00/,
        ),
      ),
    );
  });
});

describe("exits far from expected", () => {
  const noExit = (row) => ({ "exits.csv": [row, ""] });
  // prettier-ignore
  test.each([
    ["deaths on a table 1,000 times too small", { "q.csv": [",0.005", ",0.000005"], "exits.csv": ["death,1", "death,2"] }, /actual deaths on TERM are 2, and the opening run expected 0.0007. Check the mortality table \(q.csv\)/],
    ["lapses that the exits leave out", { "opening.yaml": ["0.05]", "0.3]"], ...noExit("life,A1,2026-04-30,lapse,5\n") }, /actual lapses on TERM are 1, and the opening run expected 45/],
  ])("%s", async (_, edits, message) => {
    expect(said(await closed(tiny(edits)), "unusual_experience")).toEqual(matching(message));
  });

  test("three deaths for the one that was expected are chance", async () => {
    expect(said(await closed(tiny({ "exits.csv": ["death,1", "death,3"] })), "unusual_experience")).toEqual(
      [],
    );
  });
});

describe("like policies", () => {
  const policy = (kind) => ({
    cohort: { number: 1 },
    duration: 3,
    count: 1,
    benefit: kind,
    premium: 1,
    single: 0,
  });
  function repeats(sold, soldBefore) {
    const tally = new RepeatTally(12);
    soldBefore.forEach((kind, n) => tally.add({ opening: { ...policy(kind), id: `O${n}` } }));
    sold.forEach((kind, n) => tally.add({ closing: { ...policy(kind), id: `N${n}` } }));
    return tally.result()?.repeats;
  }
  const kinds = (policies, different) => Array.from({ length: policies }, (_, n) => n % different);

  test("are chance where last period's sales had as many", () => {
    expect(repeats(kinds(101, 40), kinds(90, 40))).toBeUndefined();
    expect(repeats(kinds(101, 100), kinds(90, 90))).toBeUndefined();
  });

  test("are repeats where one batch came twice, or every policy did", () => {
    expect(repeats(kinds(110, 100), kinds(90, 90))).toBe(10);
    expect(repeats([...kinds(101, 40), ...kinds(101, 40)], kinds(90, 40))).toBe(162);
  });
});

describe("a projection", () => {
  const HEADER = "month,profit,required_capital,tvfog";
  const withRun = (table, source = "sales.csv") =>
    group({
      "sales.csv": table,
      "close.yaml": [["projection: us-2026.csv", `projection: ${source}`], NO_SENSITIVITIES],
    });

  test("without a stock that the run before it holds is refused, and the advice settles it", async () => {
    const table = "month,profit,required_capital\n0,0,7000\n12,26000,0\n";
    expect(await errorsOf(db.session, withRun(table))).toEqual([
      "sales.csv: has no tvfog column, and the opening run has one. Add it, or name its heading under columns. If it is truly nil in this run, give fixed: {tvfog: 0}",
    ]);
    const result = await closed(withRun(table, "{file: sales.csv, fixed: {tvfog: 0}}"));
    expect(stepOf(result, "sales", 1).figures.tvfog.toNumber()).toBe(-1000);
    expect(said(result, "unusual_projection")).toEqual(
      matching(/bridge run sales, tvfog is nil throughout, and is held in the run before/),
    );
  });

  test("is compared with the bridge run before it", async () => {
    const files = edited(withRun("month,profit,tvfog\n0,0,1200\n12,26000,0\n"), {
      "close.yaml": [
        "      - {id: sales",
        "      - {id: first, line: economic, projection: us-2026.csv}\n      - {id: sales",
      ],
    });
    expect(await errorsOf(db.session, files)).toEqual(
      matching(/has no required_capital column, and the bridge run "first" before it has one/),
    );
  });

  test("needs no column for a stock that has run off by the closing date", async () => {
    const files = edited(withRun("month,profit,required_capital\n0,0,7000\n12,26000,0\n"), {
      "us-2025.csv": ["6000,1000", "6000,0"],
    });
    expect(stepOf(await closed(files), "sales", 1).figures.tvfog.toNumber()).toBe(0);
  });

  test("in another currency is refused, and its segment may be written in another case", async () => {
    const table = (symbol) =>
      `segment,${HEADER}\nus,0,0,7000,1200\nUS,12,${symbol}26000,0,0\nother,12,1,0,0\n`;
    expect(await errorsOf(db.session, withRun(table("£")))).toEqual(matching(/^sales.csv.*USD/));
    expect((await closed(withRun(table("$")))).status).toBe("reconciled");
  });

  test("with a blank stock is refused", async () => {
    expect(
      await errorsOf(
        db.session,
        group({ "us-2025.csv": `${HEADER}\n0,0,10000,4000\n12,30000.5,6000,\n24,20000,0,\n` }),
      ),
    ).toEqual(
      [3, 4].map(
        (row) =>
          `us-2025.csv, row ${row}, tvfog: is blank. Expected the amount still held at this month, or 0 where it is nil`,
      ),
    );
  });

  test("whose stock falls to nil at once is warned of, unless the business ends with it", async () => {
    const result = await closed(group({ "us-2025.csv": ["6000,1000", "6000,0"] }));
    expect(said(result, "unusual_projection")[0]).toMatch(
      /^us: in the opening run, tvfog falls from 4,000.00 at month 0 to nil at month 12, while profits go on to month 24/,
    );
    expect(said(await closed(group()), "unusual_projection")).toEqual([]);
  });
});

test("a policy file with only its header is warned of", async () => {
  const result = await closed(tiny({ "2026.csv": (text) => text.split("\n")[0] }));
  expect(said(result, "no_policies")).toEqual(matching(/^in the closing run, 2026.csv has no policies/));
});

test("a step above the whole opening MCEV is warned of, whatever its commentary and the limits", async () => {
  const result = await closed(
    tiny({
      "ledger.csv": append("life,other_operating,,9000000\n"),
      "closing.yaml": ["2049000", "11049000"],
      "close.yaml": append("    commentary: {other_operating_items: x}\nreview: {variance: 99}\n"),
    }),
  );
  expect([result.status, ...said(result, "outsize_step")]).toEqual([
    "reconciled",
    ...matching(/^life: other_operating_items \(6,750,000.00\).* larger than the whole opening MCEV of 2,/),
  ]);
});
