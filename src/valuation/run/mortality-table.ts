// Mortality tables, and the way in which a product uses one.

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

/** The age to which a policy with no term runs. */
export const LIMITING_AGE = 121;
