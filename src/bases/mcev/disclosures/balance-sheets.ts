// MCEV from two other starting points: IFRS net assets, and assets less liabilities at market value.
import type { Outcome } from "../../../core/checks.js";
import { Decimal, formatAmount, sum, toCents } from "../../../core/money.js";
import { entry } from "../../../core/records.js";
import { type Exhibit, exhibitOf, figureAt } from "../../../movement/exhibit.js";
import { columnsLabelled } from "../../../movement/template.js";
import { stepRates } from "../../../valuation/curves/curve.js";
import { isIndexLinked } from "../../../valuation/products/registry.js";
import type { ModelledProjection } from "../../../valuation/project.js";
import type { DisclosureInputs } from "../../../valuation/run/disclosure-inputs.js";
import { amountRow, labelledRows } from "../../solvency2/solvency2.js";
import type { Valued } from "../segments/position.js";

export interface Checked {
  readonly exhibit: Exhibit;
  readonly check: Outcome;
}

export function ifrsReconciliation(
  { name, currency, figures }: Valued,
  { net_assets, adjustments }: NonNullable<DisclosureInputs["ifrs"]>,
  tolerance: Decimal,
): Checked {
  const given = [
    amountRow("net_assets", "IFRS net assets", new Decimal(net_assets)),
    ...labelledRows("adjustment", adjustments),
  ];
  const unexplained = figures.fs
    .plus(figures.rc)
    .minus(
      sum([net_assets, ...adjustments.map(({ amount }) => amount)].map((text) => toCents(new Decimal(text)))),
    );
  return {
    exhibit: exhibitOf({
      id: "ifrs",
      subject: name,
      title: "From IFRS net assets to MCEV",
      currency,
      columns: columnsLabelled({ amount: "Amount" }),
      rows: [
        ...given,
        amountRow("unexplained", "Unexplained", unexplained),
        { id: "net_worth", label: "Net worth", sums: [...given.map(({ id }) => id), "unexplained"] },
        amountRow("vif", "Value of in-force business", figures.vif),
        { id: "mcev", label: "MCEV", sums: ["net_worth", "vif"] },
      ],
    }),
    check: {
      id: "ifrs",
      passed: unexplained.abs().lte(tolerance),
      message: `between IFRS net assets and net worth, ${formatAmount(unexplained)} ${currency} is unexplained (tolerance ${formatAmount(tolerance)})`,
    },
  };
}

/** The liabilities are valued from the cash flows themselves, so agreeing with PVFP tests both. */
export function balanceSheet(
  { name, currency, position: { assumptions, book }, figures, state }: Valued,
  projection: ModelledProjection,
): Checked {
  const { months, cash, reserve, profit, accountFlows } = projection;
  const { discount } = stepRates(months, assumptions);
  const atEnd = (amountIn: (t: number) => number): number =>
    discount.reduce((total, factor, t) => total + (t && factor * amountIn(t)), 0);
  const atStart = (amounts: Float64Array): number =>
    amounts.reduce((total, amount, t) => total + (t && amount * discount[t - 1]!), 0);
  const invested = (t: number): number =>
    reserve[t - 1]! + cash.premiums[t]! - cash.commission[t]! - cash.expenses[t]!;
  // A fund earns the reference rate on the central path, and so gains nothing. An index hedge does not.
  const hasHedge = book.some(({ product }) => isIndexLinked(entry(assumptions.products, product)));
  const hedgeGains = atEnd((t) => accountFlows.fundGain[t]!);
  const rows = [
    amountRow("assets", "Market value of assets, less other liabilities", state.netWorth.plus(state.reserve)),
    amountRow("premiums", "Future premiums", atStart(cash.premiums)),
    amountRow(
      "benefits",
      "Future benefits",
      -atEnd((t) => cash.death_claims[t]! + cash.surrenders[t]! + cash.maturities[t]! + cash.annuities[t]!),
    ),
    ...(hasHedge ? [amountRow("hedge", "Future gains on index hedges", hedgeGains)] : []),
    amountRow(
      "expenses",
      "Future expenses and commission",
      -atStart(cash.expenses) - atStart(cash.commission),
    ),
    amountRow(
      "investment_expenses",
      "Investment expenses on reserves",
      (-atEnd(invested) * assumptions.investment_expense) / 12,
    ),
    amountRow(
      "tax",
      "Tax on future profits",
      (-atEnd((t) => profit[t]!) * assumptions.tax_rate) / (1 - assumptions.tax_rate),
    ),
    ...(["tvfog", "fcrc", "crnhr"] as const).map((part) =>
      amountRow(part, part.toUpperCase(), figures[part].negated()),
    ),
  ];
  const exhibit = exhibitOf({
    id: "balance_sheet",
    subject: name,
    title: "MCEV as assets less liabilities",
    currency,
    columns: columnsLabelled({ amount: "Amount" }),
    rows: [
      ...rows,
      { id: "mcev", label: "MCEV, from the balance sheet", sums: rows.map(({ id }) => id) },
      amountRow("earnings", "MCEV, from future profits", figures.mcev),
    ],
  });
  const amounts = exhibit.template.rows.map(({ id }) => figureAt(exhibit, id, "amount")!);
  const [gap, allowed] = [
    amounts.at(-2)!.minus(figures.mcev).abs(),
    sum(amounts.map((amount) => amount.abs()))
      .times(1e-12)
      .plus(0.05),
  ];
  const message = `as assets less liabilities, MCEV is within ${formatAmount(gap)} ${currency} of its value from future profits (${formatAmount(allowed)} allowed for rounding)`;
  return { exhibit, check: { id: "balance_sheet", passed: gap.lte(allowed), message } };
}
