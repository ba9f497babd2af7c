// Traditional and European embedded value: expected returns, discounted at a risk discount rate.
import { type Decimal, formatPercent, toCents } from "../../core/money.js";
import type { Statement } from "../../movement/statement.js";
import type { Assumptions } from "../../valuation/assumptions.js";
import { project } from "../../valuation/project.js";
import type { Requirement } from "../../valuation/requirements.js";
import { amountExhibit, amountRow } from "../../movement/exhibit.js";
import {
  type RealWorldFlows,
  type ValuedBusiness,
  discounted,
  inRealWorld,
  ratesAtNil,
  realWorldOf,
  realWorldRequirement,
  realWorldTimeValue,
  soleRate,
} from "../mcev/disclosures/real-world.js";
import type { SegmentPosition, Valued } from "../mcev/segments/position.js";

/** Σ ((RC − D)·(r − i) + D·(d − i)), discounted at r, where D is the part of RC that is borrowed at d. */
function costOfCapital(
  { projection: { months, requiredCapital }, onCapital }: RealWorldFlows,
  rate: number,
  debt: Assumptions["debt"],
): number {
  const { share = 0, cost = 0 } = debt ?? {};
  const dueOver = (step: number): number =>
    (1 - share) * ((1 + rate) ** (step / 12) - 1) + share * ((1 + cost) ** (step / 12) - 1);
  const monthly = dueOver(1);
  const charges = onCapital.map((earned, k) => {
    const step = k && months[k]! - months[k - 1]!;
    return k && requiredCapital[k - 1]! * ((step === 1 ? monthly : dueOver(step)) - earned);
  });
  return discounted(months, charges, rate);
}

function partsAt(
  flows: RealWorldFlows,
  rate: number,
  debt?: Assumptions["debt"],
): { pvfp: number; cost: number } {
  return {
    pvfp: discounted(flows.projection.months, flows.profit, rate),
    cost: costOfCapital(flows, rate, debt),
  };
}

export function traditionalParts(business: ValuedBusiness): ReturnType<typeof partsAt> {
  return partsAt(realWorldOf(business), business.assumptions.risk_discount_rate, business.assumptions.debt);
}

export const traditionalVif = ({ pvfp, cost }: ReturnType<typeof partsAt>): Decimal =>
  toCents(pvfp).minus(toCents(cost));

export interface Traditional extends Readonly<
  Record<"pvfp" | "cost_of_capital" | "vif" | "ev" | "tvfog" | "eev", Decimal>
> {
  /** The rates at which this VIF is the market-consistent one. */
  readonly implied: readonly number[];
}

/** What `traditionalValue` requires beyond the market-consistent value. */
export const traditionalRequirement = ({ book, assumptions }: SegmentPosition): Requirement =>
  realWorldRequirement(book, assumptions, assumptions.risk_discount_rate);

export function traditionalValue({ position, figures }: Valued): Traditional {
  const [flows, target] = [realWorldOf(position), figures.vif.toNumber()];
  const { risk_discount_rate, debt } = position.assumptions;
  const parts = partsAt(flows, risk_discount_rate, debt);
  const vif = traditionalVif(parts);
  // A segment valued from the user's model results has the TVFOG that the model gave.
  const tvfog = toCents(
    position.projection?.tvfog[0] ??
      realWorldTimeValue(position.book, position.assumptions, risk_discount_rate),
  );
  const ev = toCents(position.netWorth).plus(vif);
  const implied = ratesAtNil((rate) => {
    const { pvfp, cost } = partsAt(flows, rate, debt);
    return pvfp - cost - target;
  });
  return {
    pvfp: toCents(parts.pvfp),
    cost_of_capital: toCents(parts.cost),
    vif,
    ev,
    tvfog,
    eev: ev.minus(tvfog),
    implied,
  };
}

/** From the traditional value, by way of the European one, to MCEV. */
export function traditionalExhibit(
  segment: Valued,
  value: Traditional = traditionalValue(segment),
): Statement {
  const { position, figures } = segment;
  const { assumptions, book, projection } = position;
  const atReference = inRealWorld(projection ?? project(book, assumptions), {
    ...assumptions,
    expected_excess_return: 0,
  });
  const withoutExcess = toCents(partsAt(atReference, assumptions.risk_discount_rate).pvfp);
  const { rate, fault } = soleRate(value.implied);
  const adjustments = [
    amountRow(
      "excess_returns",
      "Remove expected returns above the reference rate",
      withoutExcess.minus(value.pvfp),
    ),
    amountRow("discounting", "Discount profits at the reference rate", figures.pvfp.minus(withoutExcess)),
    amountRow(
      "frictional_cost",
      "Replace the cost of capital with its frictional cost",
      value.cost_of_capital.minus(figures.fcrc),
    ),
    amountRow(
      "market_tvfog",
      "Value options and guarantees at market prices",
      value.tvfog.minus(figures.tvfog),
    ),
    amountRow("crnhr", "Deduct the cost of residual non-hedgeable risks", figures.crnhr.negated()),
  ];
  const formula = assumptions.discount_formula;
  return amountExhibit(segment, {
    id: "traditional",
    title: "From traditional embedded value to MCEV",
    rows: [
      amountRow("net_worth", "Net worth", position.netWorth),
      amountRow("pvfp", "Present value of future profits", value.pvfp),
      amountRow("cost_of_capital", "Cost of capital", value.cost_of_capital.negated()),
      { id: "ev", label: "Traditional embedded value", sums: ["net_worth", "pvfp", "cost_of_capital"] },
      amountRow("tvfog", "Time value of options and guarantees", value.tvfog.negated()),
      { id: "eev", label: "European embedded value", sums: ["ev", "tvfog"] },
      ...adjustments,
      { id: "mcev", label: "MCEV", sums: ["eev", ...adjustments.map(({ id }) => id)] },
      {
        ...amountRow("risk_discount_rate", "Risk discount rate", assumptions.risk_discount_rate),
        kind: "ratio",
        note:
          formula &&
          `${formatPercent(formula.risk_free)} + ${formula.beta} × ${formatPercent(formula.equity_premium)}${formula.debt_share ? `, with ${formatPercent(formula.debt_share)} of debt at ${formatPercent(formula.cost_of_debt)}` : ""}`,
      },
      { ...amountRow("implied_discount_rate", "Implied discount rate", rate), kind: "ratio", note: fault },
    ],
  });
}
