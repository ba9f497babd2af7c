// What a run and a close give for the disclosures beside the movement. Amounts are exact decimal text.
import { Decimal } from "../../core/money.js";
import type { Point } from "./projection.js";

/** A shock's shifts are added, as rates or shares, and its scalings multiply. */
export const SHIFTS = ["rates", "inflation", "tax_rate", "equity", "property"] as const;
export const SCALINGS = [
  "equity_volatility",
  "rate_volatility",
  "maintenance",
  "lapse",
  "assurance_mortality",
  "annuity_mortality",
] as const;

export interface Shock extends Readonly<
  Partial<Record<(typeof SHIFTS)[number] | (typeof SCALINGS)[number], number | undefined>>
> {
  readonly minimum_capital?: boolean;
}

/** Whether a shock moves the market value of `assets`. */
export const movesAssets = ({ rates, equity, property }: Shock): boolean =>
  Boolean(rates || equity || property);

export interface Sensitivity {
  readonly id: string;
  readonly label: string;
  readonly shock: Shock;
}

/** The sensitivities that the CFO Forum's Principles ask for. */
export const PRESCRIBED: readonly Sensitivity[] = [
  { id: "rates_up_100bp", label: "Interest rates up 100 bp", shock: { rates: 0.01 } },
  { id: "rates_down_100bp", label: "Interest rates down 100 bp", shock: { rates: -0.01 } },
  {
    id: "equity_property_down_10",
    label: "Equity and property down 10%",
    shock: { equity: -0.1, property: -0.1 },
  },
  { id: "equity_volatility_up_25", label: "Equity volatility up 25%", shock: { equity_volatility: 1.25 } },
  { id: "rate_volatility_up_25", label: "Interest rate volatility up 25%", shock: { rate_volatility: 1.25 } },
  { id: "maintenance_down_10", label: "Maintenance expenses down 10%", shock: { maintenance: 0.9 } },
  { id: "lapse_down_10", label: "Lapse rates down 10%", shock: { lapse: 0.9 } },
  {
    id: "assurance_mortality_down_5",
    label: "Assurance mortality down 5%",
    shock: { assurance_mortality: 0.95 },
  },
  { id: "annuity_mortality_down_5", label: "Annuity mortality down 5%", shock: { annuity_mortality: 0.95 } },
  { id: "minimum_capital", label: "Required capital at the legal minimum", shock: { minimum_capital: true } },
];

/** The results under one shock of a segment valued from the user's model results. */
export interface ShockedRun {
  readonly id: string;
  readonly projection?: readonly Point[];
  /** The change in net worth, net of tax. */
  readonly net_worth_change: string;
  /** Marks an entry that gives neither a projection nor a change, where no other input can stand in for them. */
  readonly is_empty?: true;
}

export interface Labelled {
  readonly label: string;
  readonly amount: string;
}

export interface Solvency2 extends Readonly<
  Record<"own_funds" | "scr" | "risk_margin" | "transitional", string>
> {
  readonly target_ratio: number;
  /** The adjustments are before tax, and positive where they add value. */
  readonly assets: readonly Labelled[];
  readonly best_estimate: readonly Labelled[];
  readonly risk_margin_share?: number;
}

/** A run holds these values where the key is left out, and nothing is worked out from them unless they were stated. */
export const UNSTATED = { minimum_capital_ratio: 1, risk_discount_rate: 0 } as const;
export type Unstated = keyof typeof UNSTATED;

export const isStated = (inputs: DisclosureInputs & Record<Unstated, number>, key: Unstated): boolean =>
  inputs[key] !== UNSTATED[key] || Boolean(inputs.stated_defaults?.includes(key));

export interface DisclosureInputs {
  /** The keys that were written with just the value that they have when left out. */
  readonly stated_defaults?: readonly Unstated[];
  /** What `risk_discount_rate` was worked out from. */
  readonly discount_formula?: Readonly<
    Record<"risk_free" | "beta" | "equity_premium" | "debt_share" | "cost_of_debt", number>
  >;
  /** The share of required capital that is borrowed, and its cost after tax. */
  readonly debt?: Readonly<Record<"share" | "cost", number>>;
  readonly sensitivities?: readonly Sensitivity[];
  readonly shocked?: readonly ShockedRun[];
  readonly solvency2?: Solvency2;
  readonly ifrs?: { readonly net_assets: string; readonly adjustments: readonly Labelled[] };
}

export const DISCLOSURES = [
  "sensitivities",
  "new_business",
  "pricing",
  "traditional",
  "earnings",
  "balance_sheet",
] as const;
export type Disclosure = (typeof DISCLOSURES)[number];

/** CAPM's cost of equity, risk-free + β·premium, weighted with the cost of debt. */
export function costOfCapital(formula: NonNullable<DisclosureInputs["discount_formula"]>): number {
  const { risk_free, beta, equity_premium, debt_share, cost_of_debt } = formula;
  const equity = new Decimal(equity_premium).times(beta).plus(risk_free);
  return equity.plus(new Decimal(cost_of_debt).minus(equity).times(debt_share)).toNumber();
}
