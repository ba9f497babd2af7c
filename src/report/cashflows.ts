import { POLICY_ITEMS } from "../model/ledger.js";
import { Decimal, toCents } from "../model/money.js";
import type { ModelledProjection } from "../valuation/project.js";

const HEADER = [
  "segment",
  "month",
  "policies",
  ...POLICY_ITEMS,
  "profit",
  "reserve",
  "required_capital",
  "non_hedgeable_capital",
  "tvfog",
];

function csvText(text: string): string {
  // A spreadsheet would run a name that starts like a formula.
  const inert = /^[=+\-@]/.test(text) ? `'${text}` : text;
  return /[",;]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

/** Each segment's projection, month by month. */
export function cashflowsCsv(segments: readonly { name: string; projection: ModelledProjection }[]): string {
  const rows = segments.flatMap(({ name, projection }) => {
    const { months, policies, cash, profit, reserve, requiredCapital, nonHedgeableCapital, tvfog } =
      projection;
    const amounts = [
      ...POLICY_ITEMS.map((item) => cash[item]),
      profit,
      reserve,
      requiredCapital,
      nonHedgeableCapital,
      tvfog,
    ];
    return [...months].map((t) => [
      csvText(name),
      t,
      new Decimal(policies[t]!).toFixed(6),
      ...amounts.map((vector) => toCents(vector[t]!).toFixed(2)),
    ]);
  });
  return [HEADER, ...rows].map((row) => `${row.join(",")}\n`).join("");
}
