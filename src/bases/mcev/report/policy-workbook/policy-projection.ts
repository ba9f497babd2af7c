// One policy's reserve and monthly projection as live formulas. Rates that come from tables are entered.
import type { Worksheet } from "exceljs";
import { entry } from "../../../../core/records.js";
import {
  AMOUNT,
  type Cells,
  RATE,
  type Table,
  WHOLE,
  writeTable,
} from "../../../../report/excel/formula-table.js";
import type { Movement } from "../../../../report/movement.js";
import { type StepRates, stepRates } from "../../../../valuation/curves/curve.js";
import {
  deathRates,
  inPolicyYear,
  lapseRates,
  mortalityFactor,
  rateGrid,
  tableRate,
} from "../../../../valuation/products/decrements.js";
import { instalments, premiumShare } from "../../../../valuation/products/premiums.js";
import { benefitsOf } from "../../../../valuation/products/registry.js";
import {
  netPremiumReserve,
  reserveFactors,
  surrenderBase,
  surrenderShare,
} from "../../../../valuation/products/reserves.js";
import type { MortalityBasis, Product } from "../../../../valuation/run/product.js";
import type { PolicySide } from "../../trace/policy.js";

export const productOf = ({ assumptions, record }: PolicySide): Product =>
  entry(assumptions.products, record.product);

/** Each input's label, and its value on one side. */
export const INPUTS = {
  count: ["Count", ({ record }) => record.count],
  benefit: ["Benefit", ({ record }) => record.benefit],
  premium: ["Annual premium", ({ record }) => record.premium],
  onDeath: ["Share of benefit paid on death", (side) => benefitsOf(productOf(side)).onDeath],
  monthly: ["Share of benefit paid each month", (side) => benefitsOf(productOf(side)).monthly],
  atMaturity: ["Share of benefit paid at maturity", (side) => benefitsOf(productOf(side)).atMaturity],
  ceded: ["Share reinsured", (side) => productOf(side).reinsurance?.ceded ?? 0],
  allowance: [
    "Reinsurer's allowance, on ceded premium",
    (side) => productOf(side).reinsurance?.allowance ?? 0,
  ],
  factor: ["Mortality, share of table", (side) => productOf(side).mortality.factor],
  maintenance: ["Maintenance expense a year", (side) => productOf(side).expenses.maintenance],
  inflation: ["Expense inflation", ({ assumptions }) => assumptions.inflation],
  premiumExpense: ["Expenses, share of premium", (side) => productOf(side).expenses.premium],
  surrender: ["Surrender value, share of reserve or table", (side) => surrenderShare(productOf(side))],
  reserveFactor: ["Reserving mortality, share of table", (side) => productOf(side).reserve?.factor ?? 0],
  interest: ["Reserving interest", (side) => productOf(side).reserve?.interest ?? 0],
  rcReserve: ["Required capital, on reserve", (side) => productOf(side).required_capital.reserve],
  rcRisk: ["Required capital, on sum at risk", (side) => productOf(side).required_capital.sum_at_risk],
  rcPremium: ["Required capital, on premium", (side) => productOf(side).required_capital.premium],
  nhcReserve: ["Non-hedgeable capital, on reserve", (side) => productOf(side).non_hedgeable_capital.reserve],
  nhcRisk: [
    "Non-hedgeable capital, on sum at risk",
    (side) => productOf(side).non_hedgeable_capital.sum_at_risk,
  ],
  nhcPremium: ["Non-hedgeable capital, on premium", (side) => productOf(side).non_hedgeable_capital.premium],
  tax: ["Tax rate", ({ assumptions }) => assumptions.tax_rate],
  investmentExpense: ["Investment expenses", ({ assumptions }) => assumptions.investment_expense],
  costOfCapital: ["Cost of capital", ({ assumptions }) => assumptions.cost_of_capital],
} satisfies Record<string, readonly [string, (side: PolicySide) => number]>;

/** The cell of each input. */
export type Inputs = Readonly<Record<keyof typeof INPUTS, string>>;

const rateAt = (assumptions: MortalityBasis, { record }: PolicySide, m: number): number | undefined =>
  tableRate(rateGrid(assumptions, record.sex), record.issueAge, Math.floor(m / 12));

/** A blank rate is past the table's last age. */
const monthlyDeathRate = (table: string, factor: string): string =>
  `1-(1-IF(${table}="",1,MIN(1,${factor}*${table})))^(1/12)`;

const RESERVE_HEADINGS = {
  month: ["Policy month", WHOLE],
  table: ["Table rate", RATE],
  q: ["Monthly death rate", RATE],
  due: ["Premium due, in twelfths", RATE],
  B: ["Value of benefits, B", RATE],
  a: ["Value of premiums, a", RATE],
  V: ["Reserve for one unit, V", RATE],
} as const;

/** Returns the cell of V for each policy month. */
export function writeReserve(
  worksheet: Worksheet,
  movement: Movement,
  title: string,
  side: PolicySide,
  input: Inputs,
): (m: number) => string {
  const { record } = side;
  const product = productOf(side);
  const [reserve, N] = [product.reserve!, record.termMonths];
  // The net premium is fixed at issue, so only a policy that pays one needs its past.
  const start = record.paysPremium ? 0 : record.duration;
  const [{ B, a }, q, V] = [
    reserveFactors(product, reserve, record),
    deathRates(reserve, record),
    netPremiumReserve(product, record),
  ];
  const due = instalments(product, record);
  const v = `(1+${input.interest})^(-1/12)`;

  const table = writeTable(worksheet, movement, title, RESERVE_HEADINGS, N - start + 1, (index, at) => {
    const m = start + index;
    const netPremium = record.paysPremium && a[0] ? `-${at("B", -index)}/${at("a", -index)}*${at("a")}` : "";
    const common = { month: m, V: [V[m]!, `MAX(0,${at("B")}${netPremium})`] as const };
    if (m === N) return { ...common, B: [B[m]!, input.atMaturity], a: 0 };
    return {
      ...common,
      table: rateAt(reserve, side, m),
      due: due[m]!,
      q: [q[m]!, monthlyDeathRate(at("table"), input.reserveFactor)],
      B: [B[m]!, `${v}*(${at("q")}*${input.onDeath}+(1-${at("q")})*(${input.monthly}+${at("B", 1)}))`],
      a: [a[m]!, `${at("due")}+${v}*(1-${at("q")})*${at("a", 1)}`],
    };
  });
  return (m) => table.cell("V", m - start);
}

export const FLOW_HEADINGS = {
  premiums: ["Premiums", AMOUNT],
  commission: ["Commission", AMOUNT],
  expenses: ["Expenses", AMOUNT],
  death_claims: ["Death claims", AMOUNT],
  annuities: ["Annuities", AMOUNT],
  surrenders: ["Surrenders", AMOUNT],
  maturities: ["Maturities", AMOUNT],
  reserve: ["Reserve", AMOUNT],
  profit: ["Profit after tax", AMOUNT],
  rc: ["Required capital", AMOUNT],
  nhc: ["Non-hedgeable capital", AMOUNT],
  pvfp: ["PVFP", AMOUNT],
  fcrc: ["FCRC", AMOUNT],
  crnhr: ["CRNHR", AMOUNT],
} as const;

type Shared = keyof typeof FLOW_HEADINGS | "D" | "f";
export type ValueFormulas = Record<"reserve" | "rc" | "pvfp" | "fcrc" | "crnhr", string>;

/** A month's profit and its parts of VIF, from its flows and stocks. */
export function valueCells(
  { assumptions, projection }: PolicySide,
  rates: StepRates,
  input: Inputs,
  t: number,
  at: (key: Shared, rowsOn?: number) => string,
): Cells<Shared> {
  const { profit, requiredCapital, nonHedgeableCapital } = projection;
  const invested = `(${at("reserve", -1)}+${at("premiums")}-${at("commission")}-${at("expenses")})`;
  const earned = `(${at("f")}-${input.investmentExpense}/12)`;
  return {
    f: [rates.referenceReturn[t]!, `${at("D", -1)}/${at("D")}-1`],
    profit: [
      profit[t]!,
      `(${invested}*(1+${earned})-SUM(${at("death_claims")}:${at("reserve")}))*(1-${input.tax})`,
    ],
    pvfp: [profit[t]! * rates.discount[t]!, `${at("profit")}*${at("D")}`],
    fcrc: [
      requiredCapital[t - 1]! * (rates.referenceReturn[t]! - rates.netReturn[t]!) * rates.discount[t]!,
      `${at("rc", -1)}*(${at("f")}-${earned}*(1-${input.tax}))*${at("D")}`,
    ],
    crnhr: [
      ((nonHedgeableCapital[t - 1]! * assumptions.cost_of_capital) / 12) * rates.discount[t]!,
      `${at("nhc", -1)}*${input.costOfCapital}/12*${at("D")}`,
    ],
  };
}

export function valueFormulas(table: Table<Shared>): ValueFormulas {
  return {
    reserve: table.cell("reserve", 0),
    rc: table.cell("rc", 0),
    pvfp: table.sum("pvfp"),
    fcrc: table.sum("fcrc"),
    crnhr: table.sum("crnhr"),
  };
}

const HEADINGS = {
  t: ["Month", WHOLE],
  age: ["Age", WHOLE],
  table: ["Table rate", RATE],
  improvement: ["Improvement", RATE],
  lapse: ["Annual lapse rate", RATE],
  commissionRate: ["Commission rate", RATE],
  D: ["Discount factor", RATE],
  f: ["Reference return", RATE],
  deaths: ["Deaths", RATE],
  lapses: ["Lapses", RATE],
  policies: ["In force", RATE],
  V: ["Reserve for one unit", RATE],
  S: ["Surrender base for one unit", RATE],
  due: ["Premium due, in twelfths", RATE],
  paying: ["Share of premium in force", RATE],
  ...FLOW_HEADINGS,
} as const;

/** Returns the formula for each part of the policy's value. */
export function writeProjection(
  worksheet: Worksheet,
  movement: Movement,
  title: string,
  side: PolicySide,
  input: Inputs,
  reserveCell: ((m: number) => string) | undefined,
): ValueFormulas {
  const { record, assumptions, projection } = side;
  const { months, policies, cash, reserve, requiredCapital, nonHedgeableCapital } = projection;
  const product = productOf(side);
  const [q, w, V, rates] = [
    deathRates(product.mortality, record, record.duration),
    lapseRates(product, record),
    netPremiumReserve(product, record),
    stepRates(months, assumptions),
  ];
  const [S, due] = [surrenderBase(product, record, V), instalments(product, record)];
  const [benefit, gross] = [`${input.benefit}*(1-${input.ceded})`, input.premium];

  const table = writeTable(worksheet, movement, title, HEADINGS, months.length, (t, at) => {
    const [m, isLast, l] = [record.duration + t - 1, t === months.length - 1, at("policies", -1)];
    const capital = (onReserve: string, onRisk: string, onPremium: string): string =>
      `${onReserve}*${at("reserve")}+${at("policies")}*(${onRisk}*${input.onDeath}*${benefit}*MAX(0,1-${at("V")})+${onPremium}*${gross}*(1-${input.ceded})*${at("paying")})`;
    const stocks: Cells<keyof typeof HEADINGS> = {
      t,
      D: rates.discount[t]!,
      V: reserveCell ? [V[m + 1]!, reserveCell(m + 1)] : 0,
      paying: premiumShare(product, Math.floor((m + 1) / 12)),
      reserve: [reserve[t]!, `${at("policies")}*${benefit}*${at("V")}`],
      rc: [requiredCapital[t]!, capital(input.rcReserve, input.rcRisk, input.rcPremium)],
      nhc: [nonHedgeableCapital[t]!, capital(input.nhcReserve, input.nhcRisk, input.nhcPremium)],
    };
    if (t === 0) return { ...stocks, policies: [policies[0]!, input.count] };

    const [k, deaths, left] = [
      Math.floor(m / 12),
      policies[t - 1]! * q[m]!,
      `(${l}-${at("deaths")}-${at("lapses")})`,
    ];
    const paid = `${l}*${gross}*${at("due")}/12`;
    return {
      ...stocks,
      age: record.issueAge + k,
      table: rateAt(product.mortality, side, m),
      improvement: mortalityFactor({ ...product.mortality, factor: 1 }, record.duration, k),
      S: product.surrender_values ? S[m + 1]! : [S[m + 1]!, at("V")],
      due: due[m]!,
      lapse: inPolicyYear(product.lapse, k),
      commissionRate: inPolicyYear(product.commission, k),
      deaths: [deaths, `${l}*(${monthlyDeathRate(at("table"), `${input.factor}*${at("improvement")}`)})`],
      lapses: [(policies[t - 1]! - deaths) * w[m]!, `(${l}-${at("deaths")})*(1-(1-${at("lapse")})^(1/12))`],
      policies: isLast ? 0 : [policies[t]!, left],
      premiums: [cash.premiums[t]!, `${paid}*(1-${input.ceded})`],
      commission: [
        cash.commission[t]!,
        `${paid}*(${at("commissionRate")}-${input.allowance}*${input.ceded})`,
      ],
      expenses: [
        cash.expenses[t]!,
        `${l}*${input.maintenance}/12*(1+${input.inflation})^((${at("t")}-1)/12)+${paid}*${input.premiumExpense}`,
      ],
      death_claims: [cash.death_claims[t]!, `${at("deaths")}*${benefit}*${input.onDeath}`],
      annuities: [cash.annuities[t]!, `(${l}-${at("deaths")})*${benefit}*${input.monthly}`],
      surrenders: [cash.surrenders[t]!, `${at("lapses")}*${input.surrender}*${at("S")}*${benefit}`],
      maturities: isLast ? [cash.maturities[t]!, `${left}*${benefit}*${input.atMaturity}`] : undefined,
      ...valueCells(side, rates, input, t, at),
    };
  });
  return valueFormulas(table);
}
