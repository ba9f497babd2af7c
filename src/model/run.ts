// A run is one valuation date. Assumptions keep the names they have in run.yaml, here and in the database.
import type { IsoDate } from "./calendar.js";
import type { Decimal } from "./money.js";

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
}

export interface ReserveBasis<Table = MortalityTable> extends MortalityBasis<Table> {
  readonly interest: number;
}

export interface CapitalFactors {
  readonly reserve: number;
  readonly sum_at_risk: number;
  readonly premium: number;
}

export const PRODUCT_TYPES = ["term", "endowment", "annuity"] as const;
export type ProductType = (typeof PRODUCT_TYPES)[number];

/** `Table` is a file name in run.yaml, a hash in the database and the rates themselves in a valuation. */
export interface Product<Table = MortalityTable> {
  readonly type: ProductType;
  readonly mortality: MortalityBasis<Table>;
  readonly lapse: readonly number[];
  readonly commission: readonly number[];
  readonly expenses: { readonly acquisition: number; readonly maintenance: number; readonly premium: number };
  readonly surrender_value: number;
  readonly reserve?: ReserveBasis<Table> | undefined;
  readonly required_capital: CapitalFactors;
  readonly non_hedgeable_capital: CapitalFactors;
}

export function tablesOf<Table>({ mortality, reserve }: Product<Table>): Table[] {
  return [mortality, ...(reserve ? [reserve] : [])].flatMap(({ table }) => [table.F, table.M]);
}

export function mapTables<From, To>(product: Product<From>, convert: (table: From) => To): Product<To> {
  const { mortality, reserve } = product;
  const both = ({ table }: MortalityBasis<From>): Record<Sex, To> => ({
    F: convert(table.F),
    M: convert(table.M),
  });
  return {
    ...product,
    mortality: { ...mortality, table: both(mortality) },
    reserve: reserve && { ...reserve, table: both(reserve) },
  };
}

export interface SpotRate {
  readonly term: number;
  readonly rate: number;
}

export interface Economics {
  /** In order of term. A single point is a flat curve. */
  readonly curve: readonly SpotRate[];
  readonly inflation: number;
}

export interface Assets {
  readonly equity: number;
  readonly property: number;
  readonly bonds: readonly { readonly month: number; readonly cashflow: number }[];
}

export interface SegmentAssumptions {
  readonly tax_rate: number;
  readonly investment_expense: number;
  readonly cost_of_capital: number;
  readonly liquidity_premium: number;
  readonly expected_excess_return: number;
  readonly shareholder_share: number;
  readonly risk_discount_rate: number;
  readonly minimum_capital_ratio: number;
  readonly assets?: Assets | undefined;
}

/** A segment that the product projects itself, from policies. */
export interface ModelledSegment {
  readonly kind: "modelled";
  readonly currency: string;
  readonly netWorth: Decimal;
  readonly assumptions: SegmentAssumptions;
  readonly products: ReadonlyMap<string, Product>;
}

export type Segment = ModelledSegment;

export interface Run {
  readonly name: string;
  readonly date: IsoDate;
  /** By currency. */
  readonly economics: ReadonlyMap<string, Economics>;
  readonly segments: ReadonlyMap<string, Segment>;
}

/** One row of a policy file, on its way to the database. Amounts are exact decimal text. */
export interface Policy {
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
}

/** The age to which a policy with no term runs. */
export const LIMITING_AGE = 121;
