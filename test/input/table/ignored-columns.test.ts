// A column that is not read is warned of only where it bears on the value.
import { expect, test } from "vitest";
import { CLEAN, clean, outcome, read, withColumn } from "../../support/tables.js";

// prettier-ignore
const BEARING = [
  ["policies", "Policy Status", "Active", "Surrendered"], ["policies", "remark", "ok", "Lapsed 2026"], ["policies", "", "", "DEAD"],
  ["policies", "status", "1", "4"], ["policies", "state", "In force", "DTH"], ["policies", "risk", "NS", "SM"], ["policies", "status", "IF", "Paid-up"], ["policies", "lapsed", "N", "Y"], ["policies", "exit_reason", "", "Death"], ["policies", "termination_date", "", "31/03/2026"],
  ["policies", "smoker_status", "NS", "S"], ["policies", "class", "Non-smoker", "Smoker"],
  ["policies", "age2", "", "44"], ["policies", "SEX_2", "", "F"], ["policies", "Joint life", "N", "Y"], ["policies", "basis of cover", "Single", "Joint"],
  ["policies", "rider_premium", "0", "25"], ["policies", "SinglePremiumAmt", "0", "5000"], ["policies", "no_of_policies", "2", "3"],
  ["policies", "reinsured_share", "0", "0.5"], ["policies", "premium_term", "10"], ["policies", "valuation_date", "2025-12-31"], ["policies", "benefit.1", "5"], ["policies", "ccy_code", "978", "826"],
  ["ledger", "Dr/Cr", "D", "C"], ["ledger", "side", "Debit", "Credit"], ["ledger", "sign", "1", "-1"], ["ledger", "year", "2026", "2025"], ["ledger", "period", "202512"],
  ["projection", "Guarantees", "40"], ["projection", "NH_CAP", "40"], ["projection", "Technical provisions", "900"], ["projection", "entity", "A", "B"],
  ["exits", "state", "Posted", "Reversed"],
];

test.each(BEARING)(
  "%s with a column %j is warned of, until it is under ignore",
  async (kind, heading, ...cells) => {
    const [file, name] = [
      withColumn(withColumn(CLEAN[kind], heading, ...cells), "last", "x"),
      heading || "J",
    ];
    const { warnings, errors } = await read(kind, file);
    expect([errors, warnings]).toEqual([[], [expect.stringContaining(`ignore: ["${name}"]`)]]);
    expect(await outcome(kind, file, `ignore: ["${name}"]`)).toEqual(await clean(kind));
  },
);

// prettier-ignore
const HARMLESS = [
  ["policies", "status", "In force", "ACTIVE"], ["policies", "status", "10"], ["policies", "fund", "Active", "Passive"], ["policies", "marital_status", "Married", "Single"], ["policies", "state", "NY", "CA"], ["policies", "country", "CHE", "DEU"],
  ["policies", "currency", "EUR", "€"], ["policies", "smoker", "N"], ["policies", "joint_life", "No"], ["policies", "age2", "0", "NULL"], ["policies", "lapse_date", ""],
  ["policies", "termination_date", "2040-01-15"], ["policies", "benefit_type", "Death", "Maturity"], ["policies", "policy_number", "7", "8"], ["policies", "agent_no", "7", "8"],
  ["policies", "premium_frequency", "M", "A"], ["policies", "premium_due_date", "2027-01-01"], ["policies", "rider_premium", "0"], ["policies", "account", "4000"],
  ["policies", "valuation_date", "31/12/2026"], ["policies", "channel", "Bank", "Broker"], ["policies", "address 2", "Flat 1"], ["policies", "reserve", "100"], ["policies", "discount", "5%"],
  ["ledger", "year", "2026"], ["ledger", "description", "Premiums received", "New office"], ["ledger", "GL account", "4000", "5000"],
  ["projection", "premiums", "40"], ["projection", "cost_of_capital", "4"], ["projection", "change in reserve", "4"], ["projection", "run", "7"],
  ["reported", "anav", "5"], ["curve", "Spread (bp)", ""], ["block", "status", "Surrendered"], ["exits", "claim_amount", "5000"], ["curve", "source", "Treasury desk"],
];

test.each(HARMLESS)("%s with a column %j only lists it", async (kind, heading, ...cells) => {
  const { record, ...rest } = await read(kind, withColumn(CLEAN[kind], heading, ...cells));
  expect(rest).toEqual(await clean(kind));
  expect(record.ignored).toEqual([heading]);
});

test("the warning counts the policies that have ended, even where results are shown by status", async () => {
  const file = withColumn(CLEAN.policies, "status", "ACTIVE", "LAPSED", "DEAD", "LAPSED");
  expect((await read("policies", file, "results_by: [status]")).warnings).toEqual([
    expect.stringContaining(
      't.csv has a column "status" with "LAPSED", "DEAD" in 3 rows from row 3, and every row is valued as in force',
    ),
  ]);
});

test("a column that labels the results still does so under ignore", async () => {
  const file = withColumn(CLEAN.policies, "currency", "GBP");
  const { values, errors } = await read("policies", file, "results_by: [currency], ignore: [currency]");
  expect([errors, values[0].tags]).toEqual([[], { currency: "GBP" }]);
});

test("a lapsed record with no policies, and a paid-up one with no premium, are valued rightly", async () => {
  const file = withColumn(
    CLEAN.policies.replace(",12,", ",0,").replace("1335.37", "0.00"),
    "status",
    "Lapsed",
    "Paid up",
    "IF",
    "IF",
  );
  expect((await read("policies", file)).warnings).toEqual([]);
});

test("an instalment that is mapped as the year's premium is warned of", async () => {
  const file = withColumn(CLEAN.policies.replace("annual_premium", "PREM"), "FREQ", 12, 1);
  expect((await read("policies", file, "columns: {annual_premium: PREM}")).warnings).toEqual([
    expect.stringContaining('"PREM" is read as a whole year\'s premium'),
  ]);
});

test("a column under ignore is not read, even if its heading is one of the table's", async () => {
  const { values, record } = await read("policies", CLEAN.policies, "ignore: count");
  expect([values[0].count, record.ignored]).toEqual([1, ["count"]]);
});
