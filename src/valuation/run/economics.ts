// A currency's curve and scenarios, as run.yaml gives them.
import type { IsoDate } from "../../core/calendar.js";

export interface SpotRate {
  readonly term: number;
  readonly rate: number;
}

export interface SmithWilson {
  /** The ultimate forward rate, annual effective. */
  readonly ufr: number;
  /** The speed of convergence, which is solved for where it is not given. */
  readonly alpha?: number;
  /** The term by which a solved alpha brings the forward rate to the UFR. */
  readonly convergence_point?: number;
}

/** How the given rates become discount factors. With neither key they are spot rates, interpolated. */
export interface CurveMethod {
  /** The given rates are par swap rates, with this many fixed payments a year. */
  readonly swap_payments?: number;
  readonly smith_wilson?: SmithWilson;
}

export interface Economics {
  /** The rates in order of term. A single spot rate is a flat curve. */
  readonly curve: readonly SpotRate[];
  readonly method: CurveMethod;
  /** The date that the curve's publisher gives it. */
  readonly curveDate?: IsoDate;
  readonly inflation: number;
  readonly scenarios?: ScenarioSettings;
}

/** The years between which a liquidity premium runs off to nil. */
export interface Grading {
  readonly from: number;
  readonly to: number;
}

/** What a liquidity premium was worked out from. */
export interface LiquidityFormula {
  readonly spread: number;
  readonly application_ratio: number;
}

export interface TermVolatility {
  readonly term: number;
  readonly volatility: number;
}

/** A swaption at the money, with an annual fixed leg and a normal volatility. */
export interface SwaptionQuote {
  readonly expiry: number;
  readonly tenor: number;
  readonly volatility: number;
}

/** The term in years of a scenario file's yields, unless the run states one. */
export const DEFAULT_YIELD_TERM = 10;

export const PATH_VECTORS = ["deflator", "equity", "yield"] as const;

/** Each vector holds the scenarios one after another, at every month of the grid. `yield` may be empty. */
export interface ScenarioFile extends Readonly<Record<(typeof PATH_VECTORS)[number], Float64Array>> {
  readonly months: Int32Array;
}

export interface RiskPremiums {
  readonly equity_premium: number;
  readonly term_premium: number;
}

/** A rate parameter that is absent is fitted to the swaptions or, with none, is nil. */
export interface ScenarioSettings {
  readonly count: number;
  readonly seed: number;
  readonly rate_volatility?: number;
  readonly mean_reversion?: number;
  readonly second_factor?: Readonly<
    Partial<Record<"volatility" | "mean_reversion" | "correlation", number | undefined>>
  >;
  readonly swaptions?: readonly SwaptionQuote[];
  /** Equity's own volatility, apart from what interest rates add. */
  readonly equity_volatility?: readonly TermVolatility[];
  /** Black-Scholes implied volatilities, at the money forward. */
  readonly equity_options?: readonly TermVolatility[];
  /** The correlation between equity and the short rate. */
  readonly correlation: number;
  /** How far the model may be from a quoted volatility, as a share of it. */
  readonly tolerance: number;
  readonly real_world?: RiskPremiums;
  readonly paths?: ScenarioFile;
  /** The term of the file's yields, in years. */
  readonly yield_term?: number;
}
