import type { IsoDate } from "../../core/calendar.js";
import type { ScenarioSettings } from "./scenarios.js";

export interface SpotRate {
  readonly term: number;
  readonly rate: number;
}

export interface SmithWilson {
  /** The ultimate forward rate, annual effective. */
  readonly ufr: number;
  /** Solved for where it is not given. */
  readonly alpha?: number | undefined;
  /** The term by which a solved alpha brings the forward rate to the UFR. */
  readonly convergence_point?: number | undefined;
}

/** How the given rates become discount factors. With neither key they are spot rates, interpolated. */
export interface CurveMethod {
  /** The given rates are par swap rates, with this many fixed payments a year. */
  readonly swap_payments?: number | undefined;
  readonly smith_wilson?: SmithWilson | undefined;
}

export interface Economics {
  /** In order of term. A single spot rate is a flat curve. */
  readonly curve: readonly SpotRate[];
  readonly method: CurveMethod;
  /** The date that the curve's publisher gives it. */
  readonly curveDate?: IsoDate | undefined;
  readonly inflation: number;
  readonly scenarios?: ScenarioSettings | undefined;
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
