import type { MortalityBasis } from "../../valuation/run/mortality-table.js";
import type { CapitalFactors, Product } from "../../valuation/run/product.js";
import type { Accounts } from "./accounts.js";
import { DATES, FINANCIAL, SEGMENTS, type Side } from "./insurer.js";
import { PRODUCTS } from "./pricing.js";

/** A line of YAML, and what it teaches. */
type Line = readonly [text: string, lesson?: string];

const flow = (values: object): string => {
  const entries = Object.entries(values).filter(([, value]) => value !== 0);
  return `{${entries.map(([key, value]) => `${key}: ${String(value)}`).join(", ")}}`;
};

const tableOf = ({ table, ...rest }: MortalityBasis): string =>
  flow({ table: `../tables/${table.M.file}`, ...rest });
const capital = (key: string, factors: CapitalFactors, lesson: string): Line => [
  `${key}: ${flow(factors)}`,
  lesson,
];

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
    capital(
      "required_capital",
      product.required_capital,
      "Factors on the reserve, the sum at risk and the annual premium.",
    ),
    capital(
      "non_hedgeable_capital",
      product.non_hedgeable_capital,
      "The same, for the capital on which cost_of_capital is charged.",
    ),
  ];
  return lines.filter((line) => !!line);
}

const indented = (lines: readonly Line[]): Line[] => lines.map(([text, lesson]) => [`  ${text}`, lesson]);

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

/** A run.yaml that explains each key where it first appears. */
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
  const taught = new Set<string>();
  const text = lines.map(([line, lesson]) => {
    const comment = lesson && !taught.has(lesson) ? `${/^ */.exec(line)![0]}# ${lesson}\n` : "";
    if (lesson) taught.add(lesson);
    return `${comment}${line}\n`;
  });
  return text.join("");
}
