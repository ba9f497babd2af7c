// A run is one valuation date. Assumptions keep the names that they have in run.yaml.
import type { IsoDate } from "../../core/calendar.js";
import type { Decimal } from "../../core/money.js";
import type { DisclosureInputs } from "./disclosure-inputs.js";
import type { Economics, Grading, LiquidityFormula } from "./economics.js";
import type { Product } from "./product.js";
import type { Projection } from "./projection.js";

export interface Assets {
  readonly equity: number;
  readonly property: number;
  readonly bonds: readonly { readonly month: number; readonly cashflow: number }[];
}

export interface SegmentAssumptions extends DisclosureInputs {
  readonly tax_rate: number;
  readonly investment_expense: number;
  readonly cost_of_capital: number;
  readonly liquidity_premium: number;
  readonly liquidity_formula?: LiquidityFormula;
  readonly liquidity_grading?: Grading;
  readonly expected_excess_return: number;
  readonly shareholder_share: number;
  readonly risk_discount_rate: number;
  readonly minimum_capital_ratio: number;
  readonly assets?: Assets;
}

interface ValuedSegment {
  readonly currency: string;
  readonly netWorth: Decimal;
  readonly assumptions: SegmentAssumptions;
}

/** A segment valued from policies, which mcev projects itself. */
export interface ModelledSegment extends ValuedSegment {
  readonly kind: "modelled";
  readonly products: ReadonlyMap<string, Product>;
  /** The columns of the policy file by which results are shown, besides the product. */
  readonly dimensions: readonly string[];
}

/** A segment valued from the user's model results. */
export interface ProjectedSegment extends ValuedSegment {
  readonly kind: "projected";
  readonly projection: Projection;
}

export type Segment = ModelledSegment | ProjectedSegment;

export function productsOf(segment: Segment | undefined): ReadonlyMap<string, Product> {
  return segment?.kind === "modelled" ? segment.products : new Map();
}

export function dimensionsOf(segment: Segment | undefined): readonly string[] {
  return segment?.kind === "modelled" ? segment.dimensions : [];
}

export interface Run {
  readonly name: string;
  readonly date: IsoDate;
  /** The economics by currency. */
  readonly economics: ReadonlyMap<string, Economics>;
  readonly segments: ReadonlyMap<string, Segment>;
}
