// A run is one valuation date. Assumptions keep the names they have in run.yaml, here and in the database.
import type { IsoDate } from "../../core/calendar.js";
import type { DisclosureInputs } from "./disclosure-inputs.js";
import type { Economics, Grading, LiquidityFormula } from "./economics.js";
import type { Decimal } from "../../core/money.js";
import { type Balances, type Product, hasAccount } from "./product.js";
import type { Projection } from "./projection.js";

export const SEXES = ["F", "M"] as const;
export type Sex = (typeof SEXES)[number];

export interface MortalityRate {
  /** Null where the table serves both sexes. */
  readonly sex: Sex | null;
  readonly age: number;
  /** From 1. A table with no select period has only duration 1. */
  readonly duration: number;
  readonly q: number;
}

export interface MortalityTable {
  /** Of the rates alone, so that a renamed file is still the same table. */
  readonly hash: string;
  readonly file: string;
  readonly rates: readonly MortalityRate[];
}

export interface MortalityBasis<Table = MortalityTable> {
  readonly table: Readonly<Record<Sex, Table>>;
  readonly factor: number;
  /** The yearly fall in the rates from the table's own year. A valuation adds its month, counted from year 0. */
  readonly improvement?:
    { readonly rate: number; readonly base_year: number; readonly month?: number } | undefined;
}

export interface ReserveBasis<Table = MortalityTable> extends MortalityBasis<Table> {
  readonly interest: number;
}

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
  readonly liquidity_formula?: LiquidityFormula | undefined;
  readonly liquidity_grading?: Grading | undefined;
  readonly expected_excess_return: number;
  readonly shareholder_share: number;
  readonly risk_discount_rate: number;
  readonly minimum_capital_ratio: number;
  readonly assets?: Assets | undefined;
}

interface ValuedSegment {
  readonly currency: string;
  readonly netWorth: Decimal;
  readonly assumptions: SegmentAssumptions;
}

/** A segment that the product projects itself, from policies. */
export interface ModelledSegment extends ValuedSegment {
  readonly kind: "modelled";
  readonly products: ReadonlyMap<string, Product>;
  /** The columns of its policy file by which results are shown, besides the product. */
  readonly dimensions: readonly string[];
}

/** A segment whose vectors come from the user's own model. */
export interface ProjectedSegment extends ValuedSegment {
  readonly kind: "projected";
  readonly projection: Projection;
}

export type Segment = ModelledSegment | ProjectedSegment;

export function productsOf(segment: Segment | undefined): ReadonlyMap<string, Product> {
  return segment?.kind === "modelled" ? segment.products : new Map();
}

export function accountProducts(segment: Segment | undefined): string[] {
  return [...productsOf(segment)].filter(([, product]) => hasAccount(product)).map(([name]) => name);
}

export function dimensionsOf(segment: Segment | undefined): readonly string[] {
  return segment?.kind === "modelled" ? segment.dimensions : [];
}

/** A policy's or a ledger row's value in each dimension for which it has one. */
export type Tags = Readonly<Record<string, string>>;

export interface Run {
  readonly name: string;
  readonly date: IsoDate;
  /** By currency. */
  readonly economics: ReadonlyMap<string, Economics>;
  readonly segments: ReadonlyMap<string, Segment>;
}

/** One row of a policy file, on its way to the database. Amounts are exact decimal text. */
export interface Policy {
  /** Which of the segment's files it is in, from 1. */
  readonly file: number;
  readonly row: number;
  readonly id: string;
  readonly product: string;
  readonly sex: Sex;
  readonly issueDate: IsoDate | null;
  readonly durationMonths: number;
  readonly issueAge: number;
  readonly termYears: number | null;
  readonly count: string;
  readonly benefit: string;
  readonly annualPremium: string;
  readonly singlePremium: string;
  readonly accountValue: string;
  readonly balances: Balances | null;
  readonly tags: Tags | null;
}

/** The age to which a policy with no term runs. */
export const LIMITING_AGE = 121;
