import { afterEach, expect, test } from "vitest";
import { append, errorsOf, tiny } from "../support/closes.js";
import { useDatabase } from "../support/database.js";

const db = useDatabase();

afterEach(async () => {
  expect(await db.query("select id from mcev.run union all select id from mcev.close")).toEqual([]);
});

const OTHER_SEGMENT = `  other:
    currency: EUR
    net_worth: 0
    policies: 2026.csv
    products: {TERM: {type: term, mortality: {table: q.csv}}}
`;

// prettier-ignore
const FAULTS = [
  // Policies
  ["a letter in a number", { "2026.csv": [",40,20,", ",4O,20,"] }, '2026.csv, row 2, issue_age: "4O" is not a whole number'],
  ["a duplicate id", { "2026.csv": ["N1,", "A1,"] }, '2026.csv, row 4, policy_id: "A1" is a duplicate of row 2. Expected each id once in a segment'],
  ["a blank id", { "2026.csv": ["N1,", ","] }, "2026.csv, row 4, policy_id: is blank. Expected a name"],
  ["an unknown product", { "2026.csv": ["N1,TERM", "N1,TREM"] }, '2026.csv, row 4, product: "TREM" is not a product of this segment. Did you mean TERM?'],
  ["an issue after the run's date", { "2026.csv": ["2026-05-10", "2027-01-01"] }, `2026.csv, row 4, issue_date: "2027-01-01" is after the run's date, 2026-12-31`],
  ["a date that does not exist", { "2026.csv": ["2026-05-10", "2026-02-30"] }, '2026.csv, row 4, issue_date: "2026-02-30" is not a real date between 1850 and 2199'],
  ["a day-first or month-first date", { "2026.csv": ["2026-05-10", "05/10/2026"] }, '2026.csv, row 4, issue_date: "05/10/2026" is ambiguous: it could be 2026-10-05 or 2026-05-10. Set dates: day_first, month_first or year_first'],
  ["a negative benefit", { "2026.csv": [",60000,", ",-60000,"] }, '2026.csv, row 4, benefit: "-60000" is negative. Expected 0 or more'],
  ["NaN", { "2026.csv": [",60000,", ",NaN,"] }, '2026.csv, row 4, benefit: "NaN" is not a number'],
  ["a misplaced thousands separator", { "2026.csv": [",60000,", ',"6,00,00",'] }, '2026.csv, row 4, benefit: "6,00,00" is not a number'],
  ["an unquoted separator", { "2026.csv": [",60000,", ",60,000,"] }, /2026.csv, row 4: has more cells than the header's 9/],
  ["a file cut short", { "2026.csv": [",60000,600\n", ",600"] }, "2026.csv, row 4: has 8 cells, and the header has 9. Is it cut short?"],
  ["an open quotation mark", { "2026.csv": ["N1,", '"N1,'] }, "2026.csv, row 4: a quotation mark is opened and never closed"],
  ["a missing column", { "2026.csv": [",benefit,", ",benfit,"] }, '2026.csv, row 1: the header has no benefit column. Is "benfit" meant?'],
  ["a misspelt optional column", { "2026.csv": ["annual_premium", "anual_premium"] }, /row 1: the header has "anual_premium" but no annual_premium/],
  ["a repeated column", { "2026.csv": ["annual_premium", "benefit"] }, "2026.csv, row 1: the header has benefit twice"],
  ["no issue date or duration", { "2026.csv": ["issue_date", "start"] }, "2026.csv, row 1: the header has neither issue_date nor duration_months. Name one under columns"],
  ["an empty file", { "2026.csv": "" }, /^2026.csv: has no header row/],
  ["a damaged workbook", { "2026.csv": "PK\x03\x04" }, "closing.yaml, line 10, segments.life.policies: 2026.csv is a damaged workbook: invalid zip data"],
  ["a missing file", { "closing.yaml": ["2026.csv", "gone.csv"] }, "closing.yaml, line 10, segments.life.policies: gone.csv does not exist"],

  // Tables
  ["an age missing within a table", { "q.csv": ["47,0.005\n", ""] }, "q.csv: has no rate for age 47. Expected every age from 30 to 100"],
  ["an age below a table", { "2026.csv": [",45,10,", ",25,10,"] }, '2026.csv, row 4, issue_age: policy "N1" was issued at age 25, and q.csv has no rate for age 25, sex M'],
  ["a death rate per thousand", { "q.csv": ["47,0.005", "47,5"] }, /^q.csv, row 19, q: "5" is not between 0 and 1/],
  ["a repeated age", { "q.csv": append("47,0.006\n") }, "q.csv, row 73, age: the rate for age 47 is already in row 19. If the file holds several tables, choose one under where"],
  ["a curve in percent", { "curve.csv": "term,rate\n1,0.4\n5,2.5\n10,3\n" }, "curve.csv, row 3, rate: the whole curve is in percent. Rates are decimals: write 2.5% as 0.025, or give scale: {rate: 0.01}"],
  ["one rate in percent", { "curve.csv": ["0.025", "2.5"] }, 'curve.csv, row 3, rate: "2.5" is not between -0.1 and 0.6. It looks like a percentage: write 2.5% as 0.025'],
  ["a repeated term", { "curve.csv": append("5,0.03\n") }, "curve.csv, row 5, term: 5 is already in row 3"],
  ["a wild last rate", { "curve.csv": append("11,0.3\n") }, /curve.csv, row 5, rate: 0.3 implies a forward rate of 1,233/],

  // Runs
  ["a misspelt key", { "closing.yaml": ["tax_rate", "tax_rat"] }, 'closing.yaml, line 9, segments.life.tax_rat: "tax_rat" is not a key here. Did you mean tax_rate?'],
  ["a rate in percent", { "closing.yaml": ["0.25", "25"] }, 'closing.yaml, line 9, segments.life.tax_rate: "25" is not between 0 and 1. It looks like a percentage: write 25% as 0.25'],
  ["a list entry in percent", { "closing.yaml": ["0.05]", "5]"] }, /^closing.yaml, line 15, segments.life.products.TERM.lapse.1: "5" is not between 0 and 1/],
  ["a flat curve in percent", { "closing.yaml": ["curve.csv", "3.5"] }, /^closing.yaml, line 4, economics.EUR.curve: "3.5" is not between -0.1 and 0.6. It looks/],
  ["a tax rate of 100%", { "closing.yaml": ["0.25", "1"] }, /tax_rate: 1 is a tax rate of 100%/],
  ["a blank number", { "closing.yaml": [" 0.25", ""] }, "closing.yaml, line 9, segments.life.tax_rate: is blank. Expected a number"],
  ["a missing key", { "closing.yaml": ["    net_worth: 2049000\n", ""] }, "closing.yaml, line 6, segments.life.net_worth: is missing. Expected a number"],
  ["a repeated key", { "closing.yaml": append("name: again\n") }, /^closing.yaml, line 18: is not valid YAML: the key "name" is given twice/],
  ["a date within a month", { "closing.yaml": ["2026-12-31", "2026-12-30"] }, 'closing.yaml, line 2, date: "2026-12-30" is not a month end. Expected 2026-12-31'],
  ["a currency with no curve", { "closing.yaml": ["  EUR: {", "  USD: {"] }, /line 7, segments.life.currency: "EUR" is not a currency under economics/],
  ["too few scenarios", { "closing.yaml": ["inflation: 0.02", "scenarios: {count: 1}"] }, /line 4, economics.EUR.scenarios.count: "?1"? is .* 2/],
  ["a name that an object cannot hold", { "closing.yaml": append(OTHER_SEGMENT.replace("other", "__proto__")) }, "closing.yaml, line 18: __proto__ cannot be a name"],

  // The two runs together
  ["a segment in only one run", { "closing.yaml": append(OTHER_SEGMENT) }, /^closing.yaml, line 18, segments.other: the segment "other" is only in the closing run.* acquired: true$/],
  ["a continuing segment declared divested", { "close.yaml": append("    divested: true\n") }, /"life" is in both runs, so it cannot be divested/],
  ["one run twice", { "close.yaml": ["closing: closing.yaml", "closing: opening.yaml"] }, /the closing date, 2025-12-31, is not after the opening date, 2025-12-31/],
  ["one name for both runs", { "closing.yaml": ["name: end", "name: start"] }, /closing.yaml, line 1, name: both runs are named "start"/],
  ["a product that changes type", { "closing.yaml": ["type: term", "type: endowment"] }, /"TERM" is endowment in the closing run and term in the opening run/],
  ["a stored run that is not there", { "close.yaml": ["opening.yaml", "FY1999"] }, 'close.yaml, line 3, opening: "FY1999" is not a stored run. There are none'],
  ["a closing policy that the opening table lacks", {
    "closing.yaml": ["q.csv", "young.csv"],
    "young.csv": `${tiny()["q.csv"]}28,0.005\n29,0.005\n`,
    "2026.csv": append("OLD,TERM,M,2025-01-01,27,10,1,1000,10\n"),
  }, 'opening.yaml, line 12, segments.life.products.TERM: q.csv has no rate for age 29, sex M, which the bridge needs for the closing policy "OLD"'],

  // The close
  ["an unknown segment", { "close.yaml": ["  life:", "  lief:"] }, 'close.yaml, line 8, segments.lief: "lief" is not a segment of either run. Did you mean life?'],
  ["commentary on no step", { "close.yaml": append("    commentary: {interest_rate: Up.}\n") }, /commentary.interest_rate: "interest_rate" is not a step. Did you mean interest_rates\?/],
  ["hiding unexplained", { "close.yaml": append("classify: {unexplained: economic}\n") }, /"unexplained" is not a step that can be moved/],
  ["a step moved to a subtotal", { "close.yaml": append("classify: {tax_rate: closing}\n") }, /"closing" is not a line that a step can move to/],
  ["a capital flow outside the period", { "close.yaml": ["2026-06-30", "2025-12-31"] }, /^close.yaml, line 10, segments.life.capital_flows.0.date: "2025-12-31" is outside the period/],
  ["a name that looks like a version", { "close.yaml": ["name: tiny", "name: tiny@2"] }, /"tiny@2" ends in @ and a number/],
  ["no ledger", { "close.yaml": ["ledger: ledger.csv\n", ""] }, /^close.yaml, ledger: is missing/],
  ["a misspelt ledger item", { "ledger.csv": ["death_claims", "death_claim"] }, 'ledger.csv, row 4, item: "death_claim" is not a ledger item. Did you mean death_claims?'],
  ["a ledger row for no segment", { "ledger.csv": ["life,tax", "pensions,tax"] }, 'ledger.csv, row 8, segment: "pensions" is not a segment of this close. Expected one of: life'],
  ["an exit outside the period", { "exits.csv": ["2026-04-30", "2027-01-01"] }, 'exits.csv, row 2, date: "2027-01-01" is outside the period. Expected a date after 2025-12-31 and no later than 2026-12-31'],
  ["more exits than policies", { "exits.csv": append("life,A1,2026-09-30,death,96\n") }, 'exits.csv, row 5, count: "A1" has more exits than policies: 101 up to this row, and 100 in the opening run'],
  ["a policy that exits twice", { "exits.csv": append("life,A3,2026-09-30,death,\n") }, /row 5, count: "A3" has more exits than policies: 2 up to this row, and 1 in/],
];

test.each(FAULTS)("%s gives one error, with its place", async (_, edits, expected) => {
  const line = expected instanceof RegExp ? expect.stringMatching(expected) : expected;
  const errors = await errorsOf(db.session, tiny(edits));
  expect(errors).toEqual([line]);
});

test("faults in every file are reported in one go", async () => {
  const errors = await errorsOf(
    db.session,
    tiny({
      "close.yaml": append("tolerence: 2\n"),
      "opening.yaml": [
        ["0.25", "25"],
        ["lapse:", "lapses:"],
      ],
      "2025.csv": [",F,2022", ",X,2022"],
      "2026.csv": [
        [",45,10,", ",4.5,ten,"],
        ["A2,", "A1,"],
      ],
      "exits.csv": ["lapse,5", "laps,5"],
      "ledger.csv": ["97000", ""],
    }),
  );
  expect(errors.map((line) => line.split(":")[0])).toEqual([
    "close.yaml, line 11, tolerence",
    "opening.yaml, line 9, segments.life.tax_rate",
    "opening.yaml, line 15, segments.life.products.TERM.lapses",
    "2025.csv, row 3, sex",
    "2026.csv, row 3, policy_id",
    "2026.csv, row 4, issue_age",
    "2026.csv, row 4, term_years",
    "ledger.csv, row 2, amount",
    "exits.csv, row 2, cause",
  ]);
});

test("a file with very many faults lists some, counts the rest, and leaves room for other files", async () => {
  const rows = Array.from({ length: 3000 }, (_, i) => `X${i},TERM,?,2020-01-01,40,20,1,1000,10\n`).join("");
  const errors = await errorsOf(
    db.session,
    tiny({ "2025.csv": append(rows), "ledger.csv": ["life,tax", "life,taxx"] }),
  );
  expect(errors).toHaveLength(22);
  expect(errors.slice(-2)).toEqual([expect.stringContaining("ledger.csv, row 8"), "and 2980 more"]);
});
