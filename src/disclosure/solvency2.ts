// From Solvency II own funds to economic value.
import type { Labelled, Solvency2 } from "../model/disclosure.js";
import { type Exhibit, type RowDraft, columnsLabelled, exhibitOf } from "../model/exhibit.js";
import { Decimal, formatPercent } from "../model/money.js";
import { valueProjection } from "../valuation/vif.js";
import type { Valued } from "./valued.js";

export const amountRow = (id: string, label: string, amount: Decimal | number): RowDraft => ({
  id,
  label,
  figures: { amount },
});

export const labelledRows = (
  prefix: string,
  items: readonly Labelled[],
  times: Decimal | number = 1,
): RowDraft[] =>
  items.map(({ label, amount }, index) =>
    amountRow(`${prefix}_${index + 1}`, label, new Decimal(amount).times(times)),
  );

/** The target capital runs off as the segment's required capital does or, with none, as its other stocks do. */
function computedCosts({ projection, holding, figures }: Valued, capital: Decimal): RowDraft[] {
  const driver = [projection.requiredCapital, projection.nonHedgeableCapital, projection.reserve].find(
    (stock) => stock[0]! > 0,
  );
  const requiredCapital =
    driver?.map((held) => (capital.toNumber() * held) / driver[0]!) ?? projection.requiredCapital;
  return [
    {
      ...amountRow(
        "fcrc",
        "Frictional cost of the target capital",
        -valueProjection({ ...projection, requiredCapital }, holding.basis).fcrc,
      ),
      note: driver ? undefined : "The segment has no capital or reserve to run it off on",
    },
    amountRow("crnhr", "Cost of residual non-hedgeable risks", figures.crnhr.negated()),
  ];
}

export function solvencyExhibit(segment: Valued, given: Solvency2): Exhibit {
  const { name, currency, holding, figures } = segment;
  const afterTax = new Decimal(1).minus(holding.basis.tax_rate);
  const capital = new Decimal(given.scr).times(given.target_ratio);
  const worth = [
    amountRow("own_funds", "Solvency II own funds", new Decimal(given.own_funds)),
    ...labelledRows("assets", given.assets, afterTax),
  ];
  const inForce = [
    ...labelledRows("best_estimate", given.best_estimate, afterTax),
    amountRow("risk_margin", "Release of the risk margin", afterTax.times(given.risk_margin)),
    amountRow(
      "transitional",
      "Removal of the transitional measure",
      afterTax.times(given.transitional).negated(),
    ),
    ...(given.risk_margin_share === undefined
      ? computedCosts(segment, capital)
      : [
          amountRow(
            "cost_of_capital",
            `Cost of capital, at ${formatPercent(given.risk_margin_share)} of the risk margin`,
            new Decimal(given.risk_margin).times(-given.risk_margin_share),
          ),
        ]),
  ];
  return exhibitOf({
    id: "solvency2",
    subject: name,
    title: "From Solvency II own funds to economic value",
    currency,
    columns: columnsLabelled({ amount: "Amount" }),
    rows: [
      ...worth,
      { id: "net_worth", label: "Net worth", sums: worth.map(({ id }) => id) },
      ...inForce,
      { id: "vif", label: "Value in force", sums: inForce.map(({ id }) => id) },
      { id: "economic_value", label: "Economic value", sums: ["net_worth", "vif"] },
      amountRow(
        "rc",
        `Required capital, at ${formatPercent(given.target_ratio)} of the SCR`,
        capital.negated(),
      ),
      { id: "fs", label: "Free surplus: net worth less required capital", sums: ["net_worth", "rc"] },
      amountRow("mcev", "MCEV, for comparison", figures.mcev),
    ],
    note: `Each adjustment is net of tax at ${formatPercent(holding.basis.tax_rate)}.`,
  });
}
