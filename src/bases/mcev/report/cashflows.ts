import { POLICY_ITEMS } from "../../../valuation/run/ledger.js";
import { Decimal, toCents } from "../../../core/money.js";
import { type Projection, VECTORS } from "../../../valuation/run/projection.js";
import type { ModelledProjection } from "../../../valuation/project.js";

const HEADER = ["segment", "month", "policies", ...POLICY_ITEMS, ...Object.keys(VECTORS)];

function csvText(text: string): string {
  // A spreadsheet would run a name that starts like a formula.
  const inert = /^[=+\-@]/.test(text) ? `'${text}` : text;
  return /[",;]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

/** Each segment's projection, month by month. Only a segment valued from policies has policies and cash flows to show. */
export function cashflowsCsv(
  segments: readonly { name: string; projection: Projection & Partial<ModelledProjection> }[],
): string {
  // Funds gain nothing on the central path, so any gain is an index hedge's. Profit does not cast without that gain.
  const hasHedge = segments.some(({ projection }) =>
    projection.accountFlows?.fundGain.some((gain) => Math.abs(gain) >= 0.005),
  );
  const rows = segments.flatMap(({ name, projection }) => {
    const { months, policies, cash, accountFlows } = projection;
    const amounts = [
      ...POLICY_ITEMS.map((item) => cash?.[item]),
      ...Object.values(VECTORS).map((vector) => projection[vector]),
      ...(hasHedge ? [accountFlows?.fundGain] : []),
    ];
    return [...months].map((month, k) => [
      csvText(name),
      month,
      policies ? new Decimal(policies[k]!).toFixed(6) : "",
      ...amounts.map((vector) => (vector ? toCents(vector[k]!).toFixed(2) : "")),
    ]);
  });
  return [[...HEADER, ...(hasHedge ? ["hedge_gain"] : [])], ...rows]
    .map((row) => `${row.join(",")}\n`)
    .join("");
}
