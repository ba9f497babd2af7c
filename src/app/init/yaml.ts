// The example's run.yaml and close.yaml, with comments that explain their keys.
import { formatAmount, formatCount, formatPercent } from "../../core/money.js";
import { LEDGER_ITEMS } from "../../valuation/run/ledger.js";
import type { MortalityBasis, Product } from "../../valuation/run/product.js";
import type { Accounts } from "./accounts.js";
import { DATES, FINANCIAL, PRODUCTS, SEGMENTS, type Side } from "./insurer.js";

type Line = readonly [text: string, explanation?: string];

const flow = (values: object): string => {
  const entries = Object.entries(values).filter(([, value]) => value !== 0);
  return `{${entries.map(([key, value]) => `${key}: ${String(value)}`).join(", ")}}`;
};

const tableOf = ({ table, ...rest }: MortalityBasis): string =>
  flow({ table: `../tables/${table.M.file}`, ...rest });

function productLines(product: Product): Line[] {
  const { type, mortality, lapse, commission, expenses, surrender_value, reserve } = product;
  const lines: (Line | false | undefined)[] = [
    [`type: ${type}`, "term, endowment or annuity."],
    [
      `mortality: ${tableOf(mortality)}`,
      "The table has age and q, and may have sex and duration. Or give {M: file, F: file}.",
    ],
    lapse.length > 0 && [
      `lapse: [${lapse.join(", ")}]`,
      "Lists go by policy year, and the last entry serves all later years.",
    ],
    commission.length > 0 && [`commission: [${commission.join(", ")}]`],
    [`expenses: ${flow(expenses)}`, "Per policy at issue, per policy a year, and as a share of premiums."],
    surrender_value > 0 && [
      `surrender_value: ${surrender_value}`,
      "The share of the reserve that is paid on a lapse.",
    ],
    reserve && [
      `reserve: ${tableOf(reserve)}`,
      "The basis of a net premium reserve. Leave it out for no reserve.",
    ],
    [
      `required_capital: ${flow(product.required_capital)}`,
      "Factors on the reserve, the sum at risk and the annual premium.",
    ],
    [
      `non_hedgeable_capital: ${flow(product.non_hedgeable_capital)}`,
      "The same, for the capital on which cost_of_capital is charged.",
    ],
  ];
  return lines.filter((line) => !!line);
}

const indented = (lines: readonly Line[]): Line[] =>
  lines.map(([text, explanation]) => [`  ${text}`, explanation]);

function segmentLines(side: Side, { segment, netWorth }: Accounts): Line[] {
  const { products, excessReturn, liquidityPremium } = SEGMENTS[segment];
  return [
    ["currency: EUR"],
    [
      `net_worth: ${netWorth[side].toFixed(2)}`,
      "The market value of assets, less reserves and other liabilities.",
    ],
    [`tax_rate: ${FINANCIAL[side].tax}`],
    [`investment_expense: ${FINANCIAL[side].investmentExpense}`],
    ["cost_of_capital: 0.04"],
    [`liquidity_premium: ${liquidityPremium}`, "Added to every spot rate."],
    [
      `expected_excess_return: ${excessReturn}`,
      "What the assets are expected to earn above the reference rate.",
    ],
    [
      `policies: ${segment}.csv`,
      "A row for each policy, or for each model point with a count column. A blank term is whole of life.",
    ],
    ["products:", "By the names in the policy file's product column."],
    ...indented(
      [...new Set(products)].flatMap((code): Line[] => [
        [`${code}:`],
        ...indented(productLines(PRODUCTS[side][code])),
      ]),
    ),
  ];
}

export function runYaml(side: Side, accounts: readonly Accounts[]): string {
  const lines: Line[] = [
    [
      `name: YE${DATES[side].slice(0, 4)}`,
      "A run is one valuation date. Paths are from this file's folder. Rates are decimals: 0.02 is 2%.",
    ],
    [`date: ${DATES[side]}`, "A month end."],
    ["economics:"],
    ["  EUR:"],
    ["    curve: curve.csv", "Annual effective spot rates by term in years, or one number for a flat curve."],
    [`    inflation: ${FINANCIAL[side].inflation}`, "Of maintenance expenses."],
    ["segments:"],
    ...indented(
      accounts.flatMap((one): Line[] => [[`${one.segment}:`], ...indented(segmentLines(side, one))]),
    ),
  ];
  const explained = new Set<string>();
  const text = lines.map(([line, explanation]) => {
    const note =
      explanation && !explained.has(explanation) ? `${/^ */.exec(line)![0]}# ${explanation}\n` : "";
    if (explanation) explained.add(explanation);
    return `${note}${line}\n`;
  });
  return text.join("");
}

/** Commentary for every step that chance could make large in a small book. */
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
  const comment = (explanation: string): string[] => (index === 0 ? [`    # ${explanation}`] : []);
  const injected = `      - {label: Capital injection, date: 2026-01-15, amount: ${injection.toFixed()}, timing: opening}`;
  return [
    `  ${segment}:`,
    ...comment("Into the segment is positive. A flow is a closing adjustment unless it has timing: opening."),
    "    capital_flows:",
    ...(injection.isZero() ? [] : [injected]),
    `      - {label: Dividend, date: 2026-11-30, amount: ${dividend.negated().toFixed()}}`,
    ...comment(
      "By step id, as on the workbook's Steps sheet. A step beyond its review limit must have some.",
    ),
    ...comment(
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
