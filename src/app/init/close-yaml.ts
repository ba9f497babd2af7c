import { LEDGER_ITEMS } from "../../valuation/run/ledger.js";
import { formatAmount, formatCount, formatPercent } from "../../core/money.js";
import type { Accounts } from "./accounts.js";
import { FINANCIAL, SEGMENTS } from "./insurer.js";

/** Chance makes some steps large in a small book, so each that can be has its facts stated. */
function commentary({ segment, totals }: Accounts): Record<string, string> {
  const { exits, cash, sold, altered } = totals;
  const isProtection = segment === "protection";
  const claims = (amount: number): string => formatAmount(amount).slice(0, -3);
  return {
    mortality_experience: `Deaths in the year: ${formatCount(exits.death)}, with claims of ${claims(cash.existing.death_claims)}.`,
    persistency_experience: `Lapses in the year: ${formatCount(exits.lapse)}.`,
    ...(altered > 0 && {
      policy_changes: `Benefits reduced at the policyholder's request: ${formatCount(altered)}.`,
    }),
    ...(cash.new.death_claims > 0 && {
      new_business_claims: `Claims of ${claims(cash.new.death_claims)} on this year's sales.`,
    }),
    mortality_basis: isProtection
      ? "Term mortality is lowered from 92% to 90% of the table."
      : "Annuitant mortality is lowered from 100% to 98% of the table.",
    lapse_basis: isProtection
      ? "Lapse rates are raised in every policy year."
      : "The long-term lapse rate is raised from 3.5% to 3.8%.",
    expense_basis: "Maintenance expenses are rebased on this year's costs.",
    reserve_basis: isProtection
      ? "The valuation interest rate is raised to 1.55%."
      : "Annuity reserves allow for longer lives.",
    investment_return: `The assets earned ${formatPercent(SEGMENTS[segment].earned)}, net of expenses.`,
    interest_rates: "Spot rates rose by 15 to 25 basis points.",
    tax_rate: `The tax rate falls from ${formatPercent(FINANCIAL.opening.tax)} to ${formatPercent(FINANCIAL.closing.tax)} from next year.`,
    new_business: `Policies sold: ${formatCount(sold)}.`,
    booked_reserve: "A provision for claims not yet reported, which the model does not hold.",
  };
}

function segmentYaml(accounts: Accounts, index: number): string {
  const { segment, injection, dividend } = accounts;
  const teach = (lesson: string): string[] => (index === 0 ? [`    # ${lesson}`] : []);
  const injected = `      - {label: Capital injection, date: 2026-01-15, amount: ${injection.toFixed()}, timing: opening}`;
  return [
    `  ${segment}:`,
    ...teach("Into the segment is positive. A flow is a closing adjustment unless it has timing: opening."),
    "    capital_flows:",
    ...(injection.isZero() ? [] : [injected]),
    `      - {label: Dividend, date: 2026-11-30, amount: ${dividend.negated().toFixed()}}`,
    ...teach("By step id, as on the workbook's Steps sheet. A step beyond its review limit must have some."),
    ...teach(
      "Write {text: ..., amount: ...} with the step's MCEV, and the commentary lapses if the step moves.",
    ),
    "    commentary:",
    ...Object.entries(commentary(accounts)).map(([step, text]) => `      ${step}: ${JSON.stringify(text)}`),
  ].join("\n");
}

export function closeYaml(accounts: readonly Accounts[]): string {
  return `# A simulated insurer's year. Close it with: mcev run close.yaml
# A close is one period. Paths are from this file's folder.
name: FY2026
currency: EUR

# Each is a run.yaml, or the name of a stored run: next year's opening can be just YE2026.
opening: opening/run.yaml
closing: closing/run.yaml

# Columns: segment, policy_id, date, cause (death, lapse or maturity). Add count for part of a model point.
exits: exits.csv

# Columns: segment, item, business (existing or new), amount. Each is positive in its usual direction:
#   ${LEDGER_ITEMS.slice(0, 7).join(", ")},
#   ${LEDGER_ITEMS.slice(7).join(", ")}
ledger: ledger.csv

# The close fails if the ledger misses a segment's closing net worth by more than this.
tolerance: 1

# The basis on which new business is valued: closing or opening.
new_business: closing

# Shares of a segment's opening MCEV above which a step needs commentary: for changes in data, and for variances.
review: {data: 0.01, variance: 0.1}

# To report a step on another line:
# classify: {reserve_basis: other_non_operating}

segments:
${accounts.map(segmentYaml).join("\n")}
`;
}
