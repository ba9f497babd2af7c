// The speed of the scenario loop on one core, for a variable annuity with all its guarantees.
import { writeFile } from "node:fs/promises";
import path from "node:path";

const COUNT = 1024;
const YEARS = 30;

/** Writes the run, and returns it with its policy-scenario-months. */
export async function variableAnnuities(
  folder: string,
  policies: number,
): Promise<{ run: string; work: number }> {
  const rows = Array.from(
    { length: policies },
    (_, i) =>
      `V${i},VA,M,${12 * (1 + (i % 8))},${45 + (i % 20)},${YEARS + 1 + (i % 8)},100000,${70_000 + 97 * i},100000`,
  );
  const files = {
    "q.csv": [
      "age,q",
      ...Array.from(
        { length: 121 },
        (_, age) => `${age},${Math.min(1, 0.0002 + 0.00002 * 1.1 ** age).toFixed(6)}`,
      ),
    ].join("\n"),
    "va.csv": [
      "policy_id,product,sex,duration_months,issue_age,term_years,benefit,account_value,single_premium",
      ...rows,
    ].join("\n"),
    "run.yaml": `name: guarantees
date: 2025-12-31
economics:
  EUR:
    curve: 0.03
    scenarios: {count: ${COUNT}, equity_volatility: 0.2, rate_volatility: 0.01, mean_reversion: 0.1, correlation: 0.2}
segments:
  va:
    currency: EUR
    net_worth: 0
    policies: va.csv
    products:
      VA:
        type: variable_annuity
        mortality: {table: q.csv}
        lapse: [0.02, 0.04]
        dynamic_lapse: {in_the_money: 0.75}
        equity_share: 0.6
        charges: {account: 0.013, fund: 0.01, policy: 30}
        surrender_charges: {premium: [0.07, 0.06, 0.05, 0]}
        guarantees:
          maturity: {ratchet: true}
          death: {roll_up: 0.02, ratchet: true}
          withdrawal: {charge: 0.01, roll_up: 0.05, ratchet: true, from_year: 5, rates: 0.05}
`,
  };
  for (const [name, text] of Object.entries(files)) await writeFile(path.join(folder, name), text);
  return { run: path.join(folder, "run.yaml"), work: policies * COUNT * 12 * YEARS };
}
