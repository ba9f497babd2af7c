// A product's terms, assumptions and mortality tables, under the names that they have in run.yaml.

export const SEXES = ["F", "M"] as const;

export type Sex = (typeof SEXES)[number];

export interface MortalityRate {
  /** The sex is null where the table serves both sexes. */
  readonly sex: Sex | null;
  readonly age: number;
  /** The duration counts from 1. A table with no select period has only duration 1. */
  readonly duration: number;
  readonly q: number;
}

export interface MortalityTable {
  /** The hash of the rates alone, so that a renamed file is still the same table. */
  readonly hash: string;
  readonly file: string;
  readonly rates: readonly MortalityRate[];
}

export interface MortalityBasis<Table = MortalityTable> {
  readonly table: Readonly<Record<Sex, Table>>;
  readonly factor: number;
  /** The yearly fall in the rates from the table's own year. A valuation adds its month, counted from year 0. */
  readonly improvement?: { readonly rate: number; readonly base_year: number; readonly month?: number };
}

export interface ReserveBasis<Table = MortalityTable> extends MortalityBasis<Table> {
  readonly interest: number;
}

/** The age to which a policy with no term runs. */
export const LIMITING_AGE = 121;

/** A value for each policy year. The last entry serves all later years. */
type ByPolicyYear = readonly number[];

export const CAPITAL_DRIVERS = ["reserve", "sum_at_risk", "premium"] as const;
export type CapitalFactors = Readonly<Record<(typeof CAPITAL_DRIVERS)[number], number>>;

/** Shocks from which the factor on one driver is worked out. */
export interface CapitalShocks extends Readonly<Record<"mortality" | "longevity" | "lapse", number>> {
  readonly driver: keyof CapitalFactors;
}

export interface Premiums {
  /** The number of payments a year. */
  readonly frequency: number;
  readonly years?: number;
  /** The share of the annual premium that is paid. */
  readonly pattern?: ByPolicyYear;
}

/** The surrender value for one unit of benefit, at the end of a policy year. A null age or term stands for all. */
export interface SurrenderValue {
  readonly issue_age: number | null;
  readonly term_years: number | null;
  readonly year: number;
  readonly value: number;
}

export const GUARANTEES = ["maturity", "death", "withdrawal"] as const;

export interface Guarantee {
  /** The yearly charge, as a share of the guaranteed amount. */
  readonly charge: number;
  readonly roll_up: number;
  readonly roll_up_years?: number;
  readonly ratchet: boolean;
  readonly ratchet_to_age?: number;
}

export interface LifetimeWithdrawal extends Guarantee {
  readonly from_year: number;
  /** The rates by the age at the first withdrawal, youngest first. */
  readonly rates: readonly { readonly age: number; readonly rate: number }[];
}

export interface Crediting {
  readonly guaranteed: number;
  /** The competitor rate is the yield for this many years, less the spread. */
  readonly term: number;
  readonly spread: number;
  /** The credited rate that is now declared. */
  readonly rate?: number;
  /** The share of the gap to the competitor rate that is closed in a year. */
  readonly adjustment: number;
}

export interface AccountTerms<Table> {
  readonly equity_share?: number;
  readonly guarantees?: {
    readonly maturity?: Guarantee;
    readonly death?: Guarantee;
    readonly withdrawal?: LifetimeWithdrawal;
  };
  readonly charges?: Readonly<
    Record<"premium" | "policy" | "benefit", ByPolicyYear> &
      Record<"account" | "fund" | "fund_rebate", number>
  > & {
    readonly policy_below?: number;
  };
  readonly cost_of_insurance?: MortalityBasis<Table>;
  readonly shadow_account?: Readonly<Record<"premium" | "policy" | "interest", number>> & {
    readonly cost_of_insurance: MortalityBasis<Table>;
  };
  readonly crediting?: Crediting;
  readonly index?: Readonly<Record<"participation" | "minimum_cap", number>>;
  readonly minimum_value?: Readonly<Record<"share" | "interest", number>>;
  readonly surrender_charges?: Readonly<Record<"account" | "premium" | "benefit", ByPolicyYear>>;
  readonly withdrawals?: ByPolicyYear;
  readonly dynamic_lapse?: Readonly<Record<"in_the_money" | "rate_gap" | "power", number>>;
  readonly trail_commission?: number;
  readonly reserve_factors?: Readonly<Record<"account" | "benefit" | "sum_at_risk", number>> & {
    readonly cash_value: boolean;
  };
}

/** `Table` is a file name in run.yaml, a hash in the database and the rates themselves in a valuation. */
export interface Product<Table = MortalityTable> extends AccountTerms<Table> {
  /** A key of `PRODUCT_TYPES`. */
  readonly type: string;
  readonly mortality: MortalityBasis<Table>;
  readonly lapse: ByPolicyYear;
  readonly commission: ByPolicyYear;
  readonly expenses: Readonly<Record<"acquisition" | "maintenance" | "premium", number>> & {
    readonly acquisition_premium?: number;
    readonly acquisition_benefit?: number;
  };
  readonly premiums?: Premiums;
  readonly surrender_value: number;
  readonly surrender_values?: readonly SurrenderValue[];
  readonly reinsurance?: Readonly<Record<"ceded" | "allowance", number>>;
  readonly reserve?: ReserveBasis<Table>;
  readonly required_capital: CapitalFactors;
  readonly non_hedgeable_capital: CapitalFactors;
  readonly market_risk_capital?: CapitalFactors;
  readonly capital_shocks?: CapitalShocks;
}

/** Each place where a product uses a mortality table, with the keys that lead there in run.yaml. */
export function mortalityUses<Table>(
  product: Omit<Product<Table>, "surrender_values">,
): { basis: MortalityBasis<Table>; keys: string[] }[] {
  const uses = [
    [product.mortality, "mortality"],
    [product.reserve, "reserve"],
    [product.cost_of_insurance, "cost_of_insurance"],
    [product.shadow_account?.cost_of_insurance, "shadow_account", "cost_of_insurance"],
  ] as const;
  return uses.flatMap(([basis, ...keys]) => (basis ? [{ basis, keys }] : []));
}

export const tablesOf = <Table>(product: Product<Table>): Table[] =>
  mortalityUses(product).flatMap(({ basis }) => [basis.table.F, basis.table.M]);

export function mapTables<From, To>(product: Product<From>, convert: (table: From) => To): Product<To> {
  const { mortality, reserve, cost_of_insurance, shadow_account: shadow } = product;
  const mapped = <Basis extends MortalityBasis<From>>({ table, ...rest }: Basis) => ({
    ...rest,
    table: { F: convert(table.F), M: convert(table.M) },
  });
  return {
    ...product,
    mortality: mapped(mortality),
    reserve: reserve && mapped(reserve),
    cost_of_insurance: cost_of_insurance && mapped(cost_of_insurance),
    shadow_account: shadow && { ...shadow, cost_of_insurance: mapped(shadow.cost_of_insurance) },
  };
}
