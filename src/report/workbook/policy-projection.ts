// One policy's reserve and monthly projection as live formulas. Rates that come from tables are entered.
import type { Worksheet } from "exceljs";
import { entry, keysOf } from "../../model/records.js";
import type { MortalityBasis, Product } from "../../model/run.js";
import type { PolicySide } from "../../movement/trace/policy.js";
import { BENEFITS } from "../../valuation/benefits.js";
import { deathRates, inPolicyYear, lapseRates } from "../../valuation/decrements.js";
import { rateGrid, tableRate } from "../../valuation/mortality.js";
import { stepRates } from "../../valuation/rates.js";
import { netPremiumReserve, reserveFactors } from "../../valuation/reserve.js";
import type { Movement } from "../movement.js";
import { type Cell, address, amountFormat, right } from "./cells.js";
import { Sheet } from "./sheet.js";

export const productOf = ({ basis, record }: PolicySide): Product => entry(basis.products, record.product);

/** Each input's label, and its value on one side. */
export const INPUTS = {
  count: ["Count", ({ record }) => record.count],
  benefit: ["Benefit", ({ record }) => record.benefit],
  premium: ["Annual premium", ({ record }) => record.premium],
  onDeath: ["Share of benefit paid on death", (side) => BENEFITS[productOf(side).type].onDeath],
  monthly: ["Share of benefit paid each month", (side) => BENEFITS[productOf(side).type].monthly],
  atMaturity: ["Share of benefit paid at maturity", (side) => BENEFITS[productOf(side).type].atMaturity],
  factor: ["Mortality, share of table", (side) => productOf(side).mortality.factor],
  maintenance: ["Maintenance expense a year", (side) => productOf(side).expenses.maintenance],
  inflation: ["Expense inflation", ({ basis }) => basis.inflation],
  premiumExpense: ["Expenses, share of premium", (side) => productOf(side).expenses.premium],
  surrender: ["Surrender value, share of reserve", (side) => productOf(side).surrender_value],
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
  tax: ["Tax rate", ({ basis }) => basis.tax_rate],
  investmentExpense: ["Investment expenses", ({ basis }) => basis.investment_expense],
  costOfCapital: ["Cost of capital", ({ basis }) => basis.cost_of_capital],
} satisfies Record<string, readonly [string, (side: PolicySide) => number]>;

/** The cell of each input. */
export type Inputs = Readonly<Record<keyof typeof INPUTS, string>>;

const [RATE, AMOUNT, WHOLE] = ["0.00000000", amountFormat("cents"), "0"];

/** A row's cells, by column. Each is a value, or a value with the formula that gives it. */
type Cells<Key extends string> = Partial<Record<Key, number | readonly [number, string] | undefined>>;
type Headings<Key extends string> = Readonly<Record<Key, readonly [heading: string, format: string]>>;

interface Table<Key extends string> {
  /** A cell on another sheet, by its row's index. */
  cell(key: Key, index: number): string;
  sum(key: Key): string;
}

/** `at` gives the address of a cell in this row, or in one some rows on. */
function writeTable<Key extends string>(
  worksheet: Worksheet,
  movement: Movement,
  title: string,
  headings: Headings<Key>,
  rows: number,
  rowOf: (index: number, at: (key: Key, rowsOn?: number) => string) => Cells<Key>,
): Table<Key> {
  const keys = keysOf(headings);
  const sheet = new Sheet(worksheet, movement, {
    title,
    widths: keys.map(() => 13.5),
    headings: keys.map((key) => right(headings[key][0])),
    orientation: "landscape",
  });
  const first = sheet.next;
  const column = (key: Key): number => keys.indexOf(key) + 1;
  for (let index = 0; index < rows; index++) {
    const cells = rowOf(index, (key, rowsOn = 0) => address(column(key), first + index + rowsOn));
    sheet.add(
      keys.map((key): Cell | undefined => {
        const [given, format] = [cells[key], headings[key][1]];
        if (given === undefined) return undefined;
        return typeof given === "number"
          ? { value: given, format, look: "entered" }
          : { value: given[0], formula: given[1], format };
      }),
    );
  }
  return {
    cell: (key, index) => sheet.reference(column(key), first + index),
    sum: (key) => `SUM(${sheet.reference(column(key), first)}:${address(column(key), first + rows - 1)})`,
  };
}

const rateAt = (basis: MortalityBasis, { record }: PolicySide, m: number): number | undefined =>
  tableRate(rateGrid(basis, record.sex), record.issueAge, Math.floor(m / 12));

/** A blank rate is past the table's last age. */
const monthlyDeathRate = (table: string, factor: string): string =>
  `1-(1-IF(${table}="",1,MIN(1,${factor}*${table})))^(1/12)`;

const RESERVE_HEADINGS = {
  month: ["Policy month", WHOLE],
  table: ["Table rate", RATE],
  q: ["Monthly death rate", RATE],
  B: ["Value of benefits, B", RATE],
  a: ["Annuity due, a", RATE],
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
    reserveFactors(product.type, reserve, record),
    deathRates(reserve, record),
    netPremiumReserve(product, record),
  ];
  const v = `(1+${input.interest})^(-1/12)`;

  const table = writeTable(worksheet, movement, title, RESERVE_HEADINGS, N - start + 1, (index, at) => {
    const m = start + index;
    const netPremium = record.paysPremium ? `-${at("B", -index)}/${at("a", -index)}*${at("a")}` : "";
    const common = { month: m, V: [V[m]!, `MAX(0,${at("B")}${netPremium})`] as const };
    if (m === N) return { ...common, B: [B[m]!, input.atMaturity], a: 0 };
    return {
      ...common,
      table: rateAt(reserve, side, m),
      q: [q[m]!, monthlyDeathRate(at("table"), input.reserveFactor)],
      B: [B[m]!, `${v}*(${at("q")}*${input.onDeath}+(1-${at("q")})*(${input.monthly}+${at("B", 1)}))`],
      a: [a[m]!, `1+${v}*(1-${at("q")})*${at("a", 1)}`],
    };
  });
  return (m) => table.cell("V", m - start);
}

const HEADINGS = {
  t: ["Month", WHOLE],
  age: ["Age", WHOLE],
  table: ["Table rate", RATE],
  lapse: ["Annual lapse rate", RATE],
  commissionRate: ["Commission rate", RATE],
  D: ["Discount factor", RATE],
  f: ["Reference return", RATE],
  deaths: ["Deaths", RATE],
  lapses: ["Lapses", RATE],
  policies: ["In force", RATE],
  V: ["Reserve for one unit", RATE],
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

/** Returns the formula for each part of the policy's value. */
export function writeProjection(
  worksheet: Worksheet,
  movement: Movement,
  title: string,
  side: PolicySide,
  input: Inputs,
  reserveCell: ((m: number) => string) | undefined,
): Record<"reserve" | "rc" | "pvfp" | "fcrc" | "crnhr", string> {
  const { record, basis, projection } = side;
  const { months, policies, cash, profit, reserve, requiredCapital, nonHedgeableCapital } = projection;
  const product = productOf(side);
  const [q, w, V, rates] = [
    deathRates(product.mortality, record),
    lapseRates(product, record),
    netPremiumReserve(product, record),
    stepRates(months, basis),
  ];

  const table = writeTable(worksheet, movement, title, HEADINGS, months.length, (t, at) => {
    const [m, isLast, l] = [record.duration + t - 1, t === months.length - 1, at("policies", -1)];
    const capital = (onReserve: string, onRisk: string, onPremium: string): string =>
      `${onReserve}*${at("reserve")}+${at("policies")}*(${onRisk}*${input.onDeath}*${input.benefit}*MAX(0,1-${at("V")})+${onPremium}*${input.premium})`;
    const stocks: Cells<keyof typeof HEADINGS> = {
      t,
      D: rates.discount[t]!,
      V: reserveCell ? [V[m + 1]!, reserveCell(m + 1)] : 0,
      reserve: [reserve[t]!, `${at("policies")}*${input.benefit}*${at("V")}`],
      rc: [requiredCapital[t]!, capital(input.rcReserve, input.rcRisk, input.rcPremium)],
      nhc: [nonHedgeableCapital[t]!, capital(input.nhcReserve, input.nhcRisk, input.nhcPremium)],
    };
    if (t === 0) return { ...stocks, policies: [policies[0]!, input.count] };

    const [k, deaths, left] = [
      Math.floor(m / 12),
      policies[t - 1]! * q[m]!,
      `(${l}-${at("deaths")}-${at("lapses")})`,
    ];
    const invested = `(${at("reserve", -1)}+${at("premiums")}-${at("commission")}-${at("expenses")})`;
    const earned = `(${at("f")}-${input.investmentExpense}/12)`;
    return {
      ...stocks,
      age: record.issueAge + k,
      table: rateAt(product.mortality, side, m),
      lapse: inPolicyYear(product.lapse, k),
      commissionRate: inPolicyYear(product.commission, k),
      f: [rates.referenceReturn[t]!, `${at("D", -1)}/${at("D")}-1`],
      deaths: [deaths, `${l}*(${monthlyDeathRate(at("table"), input.factor)})`],
      lapses: [(policies[t - 1]! - deaths) * w[m]!, `(${l}-${at("deaths")})*(1-(1-${at("lapse")})^(1/12))`],
      policies: isLast ? 0 : [policies[t]!, left],
      premiums: [cash.premiums[t]!, `${l}*${input.premium}/12`],
      commission: [cash.commission[t]!, `${at("premiums")}*${at("commissionRate")}`],
      expenses: [
        cash.expenses[t]!,
        `${l}*${input.maintenance}/12*(1+${input.inflation})^((${at("t")}-1)/12)+${at("premiums")}*${input.premiumExpense}`,
      ],
      death_claims: [cash.death_claims[t]!, `${at("deaths")}*${input.benefit}*${input.onDeath}`],
      annuities: [cash.annuities[t]!, `(${l}-${at("deaths")})*${input.benefit}*${input.monthly}`],
      surrenders: [cash.surrenders[t]!, `${at("lapses")}*${input.surrender}*${at("V")}*${input.benefit}`],
      maturities: isLast ? [cash.maturities[t]!, `${left}*${input.benefit}*${input.atMaturity}`] : undefined,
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
        ((nonHedgeableCapital[t - 1]! * basis.cost_of_capital) / 12) * rates.discount[t]!,
        `${at("nhc", -1)}*${input.costOfCapital}/12*${at("D")}`,
      ],
    };
  });
  return {
    reserve: table.cell("reserve", 0),
    rc: table.cell("rc", 0),
    pvfp: table.sum("pvfp"),
    fcrc: table.sum("fcrc"),
    crnhr: table.sum("crnhr"),
  };
}
