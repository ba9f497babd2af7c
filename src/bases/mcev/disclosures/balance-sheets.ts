// MCEV from two other starting points: IFRS net assets, and assets less liabilities at market value.
import type { Outcome } from "../../../core/checks.js";
import { Decimal, formatAmount, sum, toCents } from "../../../core/money.js";
import { amountExhibit, amountRow, figureAt, labelledRows } from "../../../movement/exhibit.js";
import type { Statement } from "../../../movement/statement.js";
import { stepRates } from "../../../valuation/curves/curve.js";
import type { ModelledProjection } from "../../../valuation/project.js";
import type { DisclosureInputs } from "../../../valuation/run/disclosure-inputs.js";
import { type Valued, hasIndexHedge } from "../segments/position.js";
import { atMonthEnds, atMonthStarts, investedIn } from "./real-world.js";

export interface Checked {
  readonly exhibit: Statement;
  readonly check: Outcome;
}

export function ifrsReconciliation(
  segment: Valued,
  { net_assets, adjustments }: NonNullable<DisclosureInputs["ifrs"]>,
  tolerance: Decimal,
): Checked {
  const { currency, figures } = segment;
  const given = [
    amountRow("net_assets", "IFRS net assets", new Decimal(net_assets)),
    ...labelledRows("adjustment", adjustments),
  ];
  const stated = [net_assets, ...adjustments.map(({ amount }) => amount)].map((text) =>
    toCents(new Decimal(text)),
  );
  const unexplained = figures.fs.plus(figures.rc).minus(sum(stated));
  return {
    exhibit: amountExhibit(segment, {
      id: "ifrs",
      title: "From IFRS net assets to MCEV",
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
export function balanceSheet(segment: Valued, projection: ModelledProjection): Checked {
  const [{ currency, position, figures, state }, { assumptions }] = [segment, segment.position];
  const { months, cash, profit, accountFlows } = projection;
  const { discount } = stepRates(months, assumptions);
  const atEnd = (amountIn: (t: number) => number): number => atMonthEnds(discount, amountIn);
  const atStart = (amounts: Float64Array): number => atMonthStarts(discount, amounts);
  // A fund earns the reference rate on the central path, and so gains nothing. An index hedge does gain.
  const hedgeGains = atEnd((t) => accountFlows.fundGain[t]!);
  const rows = [
    amountRow("assets", "Market value of assets, less other liabilities", state.netWorth.plus(state.reserve)),
    amountRow("premiums", "Future premiums", atStart(cash.premiums)),
    amountRow(
      "benefits",
      "Future benefits",
      -atEnd((t) => cash.death_claims[t]! + cash.surrenders[t]! + cash.maturities[t]! + cash.annuities[t]!),
    ),
    ...(hasIndexHedge(position) ? [amountRow("hedge", "Future gains on index hedges", hedgeGains)] : []),
    amountRow(
      "expenses",
      "Future expenses and commission",
      -atStart(cash.expenses) - atStart(cash.commission),
    ),
    amountRow(
      "investment_expenses",
      "Investment expenses on reserves",
      (-atEnd((t) => investedIn(projection, t)) * assumptions.investment_expense) / 12,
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
  const exhibit = amountExhibit(segment, {
    id: "balance_sheet",
    title: "MCEV as assets less liabilities",
    rows: [
      ...rows,
      { id: "mcev", label: "MCEV, from the balance sheet", sums: rows.map(({ id }) => id) },
      amountRow("earnings", "MCEV, from future profits", figures.mcev),
    ],
  });
  const amounts = exhibit.template.rows.map(({ id }) => figureAt(exhibit, id, "amount")!);
  const [gap, scale] = [
    amounts.at(-2)!.minus(figures.mcev).abs(),
    sum(amounts.map((amount) => amount.abs())),
  ];
  const allowed = scale.times(1e-12).plus(0.05);
  const message = `as assets less liabilities, MCEV is within ${formatAmount(gap)} ${currency} of its value from future profits (${formatAmount(allowed)} allowed for rounding)`;
  return { exhibit, check: { id: "balance_sheet", passed: gap.lte(allowed), message } };
}
