// New business on the market-consistent basis beside the real-world one, as shares of the value of premiums.
import { keysOf, recordOf } from "../../../core/records.js";
import { type Given, type RowDraft, exhibitOf } from "../../../movement/exhibit.js";
import type { Statement } from "../../../movement/statement.js";
import { type Assumptions, withProducts } from "../../../valuation/assumptions.js";
import { stepRates } from "../../../valuation/curves/curve.js";
import type { Book } from "../../../valuation/policies/book.js";
import { atSale, projectSale, saleBasis } from "../../../valuation/policies/sale.js";
import type { ModelledProjection } from "../../../valuation/project.js";
import type { Requirement } from "../../../valuation/requirements.js";
import { CAPITAL_DRIVERS } from "../../../valuation/run/product.js";
import {
  type Sale,
  acrossColumns,
  columnsOnly,
  premiumValue,
  type salesByProduct,
  share,
} from "./new-business.js";
import {
  atMonthEnds,
  excessIncome,
  inRealWorld,
  investedIn,
  realWorldRequirement,
  realWorldTimeValue,
  realWorldView,
} from "./real-world.js";

const MARGINS = {
  premiums: "Premiums not paid into an account",
  interest: "Interest margin",
  mortality: "Mortality margin",
  expense: "Expense margin, with charges",
  surrender: "Surrender and living benefit margin",
  reserve: "Reserve margin",
};

/** The margins of month t, which add up to the month's profit before tax. */
function marginsIn(
  projection: ModelledProjection,
  assumptions: Assumptions,
  f: number,
  t: number,
): Record<keyof typeof MARGINS, number> {
  const { cash, reserve, account, accountFlows: flows } = projection;
  const grown = account[t]! - account[t - 1]!;
  return {
    premiums: cash.premiums[t]! - (grown + flows.charges[t]! - flows.interest[t]! + flows.released[t]!),
    interest:
      investedIn(projection, t) * (f - assumptions.investment_expense / 12) +
      excessIncome(projection, assumptions, t) +
      flows.fundGain[t]! -
      flows.interest[t]!,
    mortality: flows.insuranceCharge[t]! + flows.releasedOnDeath[t]! - cash.death_claims[t]!,
    expense: flows.charges[t]! - flows.insuranceCharge[t]! - cash.commission[t]! - cash.expenses[t]!,
    surrender:
      flows.released[t]! -
      flows.releasedOnDeath[t]! -
      cash.surrenders[t]! -
      cash.maturities[t]! -
      cash.annuities[t]!,
    reserve: grown - (reserve[t]! - reserve[t - 1]!),
  };
}

function sources(
  prefix: string,
  projection: ModelledProjection,
  assumptions: Assumptions,
  discount: Float64Array,
): Record<string, number> {
  const { referenceReturn } = stepRates(projection.months, assumptions);
  const margins = Array.from(projection.months, (t) =>
    t ? marginsIn(projection, assumptions, referenceReturn[t]!, t) : undefined,
  );
  return Object.fromEntries(
    keysOf(MARGINS).map((margin) => [
      `${prefix}_profit.${margin}`,
      atMonthEnds(discount, (t) => margins[t]![margin]),
    ]),
  );
}

const over = (premiums: number, amounts: Record<string, number>): Record<string, Given> =>
  recordOf(keysOf(amounts), (id) => share(amounts[id]!, premiums));

function marketConsistent(sale: Sale): Record<string, Given> {
  const { projection, assumptions, figures } = sale;
  const { discount } = stepRates(projection.months, assumptions);
  return over(premiumValue(sale), {
    pvfp: figures.pvfp.toNumber(),
    ...recordOf(["tvfog", "crnhr", "fcrc"] as const, (part) => -figures[part].toNumber()),
    ...sources("mc", projection, { ...assumptions, expected_excess_return: 0 }, discount),
  });
}

/** The real-world figures, all discounted at what the assets earn before tax. */
function realWorld(sale: Sale): Record<string, Given> {
  const { sold, assumptions } = sale;
  const withAllRisks = withProducts(assumptions, (product) => ({
    ...product,
    non_hedgeable_capital: recordOf(
      CAPITAL_DRIVERS,
      (driver) => product.non_hedgeable_capital[driver] + (product.market_risk_capital?.[driver] ?? 0),
    ),
  }));
  const projection = projectSale(sold, withAllRisks, 1, realWorldView(assumptions));
  const { requiredCapital, nonHedgeableCapital, account, reserve } = projection;
  const { profit, onCapital } = inRealWorld(projection, assumptions);
  const excess = assumptions.expected_excess_return * assumptions.shareholder_share;
  const earned = stepRates(projection.months, assumptions).referenceReturn.map(
    (f) => f + (excess - assumptions.investment_expense) / 12,
  );
  const discount = earned.map(() => 1);
  for (let t = 1; t < discount.length; t++) discount[t] = discount[t - 1]! / (1 + earned[t]!);

  const pvfp = atMonthEnds(discount, (t) => profit[t]!);
  const assets = atMonthEnds(discount, (t) => Math.max(account[t]!, reserve[t]!) / 12);
  return {
    ...over(premiumValue(sale, discount, true), {
      rw_pvfp: pvfp,
      rw_tvfog: -realWorldTimeValue(sold, assumptions),
      rw_fcrc: -atMonthEnds(discount, (t) => requiredCapital[t - 1]! * (earned[t]! - onCapital[t]!)),
      total_risk: -atMonthEnds(
        discount,
        (t) => (nonHedgeableCapital[t - 1]! * assumptions.cost_of_capital) / 12,
      ),
      premium_margin: pvfp / (1 - assumptions.tax_rate),
      ...sources("rw", projection, assumptions, discount),
    }),
    return_on_assets: share(pvfp / (1 - assumptions.tax_rate), assets),
  };
}

function sourceRows(prefix: string, assumptions: string): RowDraft[] {
  const rows = keysOf(MARGINS).map((margin) => ({
    id: `${prefix}_profit.${margin}`,
    label: MARGINS[margin],
  }));
  return [
    ...rows,
    { id: `${prefix}_profit`, label: `Profit before tax, ${assumptions}`, sums: rows.map(({ id }) => id) },
  ];
}

const ROWS: readonly RowDraft[] = [
  { id: "pvfp", label: "PVFP, certainty-equivalent" },
  { id: "tvfog", label: "TVFOG" },
  { id: "crnhr", label: "CRNHR" },
  { id: "fcrc", label: "FCRC" },
  { id: "market_consistent", label: "Market-consistent value", sums: ["pvfp", "tvfog", "crnhr", "fcrc"] },
  { id: "rw_pvfp", label: "PVFP, real-world" },
  { id: "rw_tvfog", label: "Time value of guarantees, real-world" },
  { id: "rw_fcrc", label: "Cost of capital, real-world" },
  { id: "traditional", label: "Traditional value", sums: ["rw_pvfp", "rw_tvfog", "rw_fcrc"] },
  { id: "total_risk", label: "Cost of total risk" },
  { id: "risk_adjusted", label: "Risk-adjusted real-world value", sums: ["traditional", "total_risk"] },
  { id: "premium_margin", label: "Premium margin, before tax" },
  { id: "return_on_assets", label: "Return on assets, before tax" },
  ...sourceRows("mc", "certainty-equivalent"),
  ...sourceRows("rw", "real-world"),
];

/** What the exhibit requires beyond the value of the same policies at their sale. */
export const pricingRequirement = (book: Book, assumptions: Assumptions): Requirement =>
  realWorldRequirement(atSale(book), saleBasis(assumptions));

export function pricingExhibit(subject: string, sales: ReturnType<typeof salesByProduct>): Statement {
  const columns = sales.map(({ id, sale }) => ({
    id,
    figures: { ...marketConsistent(sale), ...realWorld(sale) },
  }));
  return exhibitOf({
    id: "pricing",
    subject,
    title: "Market-consistent and real-world pricing",
    columns: columnsOnly(sales).map((column) => ({ ...column, kind: "ratio" })),
    rows: acrossColumns(ROWS, columns),
    note: "All but the return on assets are shares of the present value of premiums. Real-world figures are discounted at the earned rate.",
  });
}
