// The simulated insurer: its products and assumptions at each date. No table here is a published one.
import { mortalityTableHash } from "../../store/format1/run.js";
import { type CohortKey, cohortId } from "../../valuation/policies/book.js";
import { deathRates, lapseRates } from "../../valuation/products/decrements.js";
import { netPremiumReserve } from "../../valuation/products/reserves.js";
import { type MortalityRate, type MortalityTable, type Product, SEXES } from "../../valuation/run/product.js";

export const DATES = { opening: "2025-12-31", closing: "2026-12-31" } as const;
export type Side = keyof typeof DATES;
export const MONTHS = 12;

/** Makeham's law, with women four years younger than men, and lighter rates in the select years. */
function makeham(file: string, firstAge: number, level: number, select: readonly number[]): MortalityTable {
  const rates: MortalityRate[] = [];
  for (const sex of SEXES) {
    for (let age = firstAge; age <= 115; age++) {
      const force = level * (0.0003 + 0.000016 * 1.105 ** (sex === "F" ? age - 4 : age));
      select.forEach((share, index) => {
        const q = age === 115 ? 1 : Number((1 - Math.exp(-share * force)).toFixed(6));
        rates.push({ sex, age, duration: index + 1, q });
      });
    }
  }
  return { hash: mortalityTableHash(rates), file, rates };
}

export const ASSURED = makeham("assured.csv", 18, 1, [0.6, 0.8, 1]);
export const ANNUITANT = makeham("annuitant.csv", 55, 0.9, [1]);

const on = (table: MortalityTable, factor: number) => ({ table: { F: table, M: table }, factor });

export type ProductCode = "TERM" | "ENDOW" | "ANNUITY";

function productsAt(side: Side): Record<ProductCode, Product> {
  const now = <Value>(opening: Value, closing: Value): Value => (side === "opening" ? opening : closing);
  return {
    TERM: {
      type: "term",
      mortality: on(ASSURED, now(0.92, 0.9)),
      lapse: now([0.1, 0.08, 0.06, 0.05], [0.11, 0.085, 0.065, 0.055]),
      commission: [0.9, 0.025],
      expenses: { acquisition: now(220, 230), maintenance: now(42, 45), premium: 0.02 },
      surrender_value: 0,
      reserve: { ...on(ASSURED, 1.15), interest: now(0.015, 0.0155) },
      required_capital: { reserve: 0.04, sum_at_risk: 0.003, premium: 0.03 },
      non_hedgeable_capital: { reserve: 0, sum_at_risk: now(0.0015, 0.0016), premium: 0.25 },
    },
    ENDOW: {
      type: "endowment",
      mortality: on(ASSURED, 1),
      lapse: now([0.06, 0.045, 0.035], [0.06, 0.045, 0.038]),
      commission: [0.35, 0.02],
      expenses: { acquisition: now(300, 310), maintenance: now(60, 63), premium: 0.015 },
      surrender_value: now(0.92, 0.93),
      reserve: { ...on(ASSURED, 1.1), interest: 0.015 },
      required_capital: { reserve: now(0.04, 0.042), sum_at_risk: 0.003, premium: 0 },
      non_hedgeable_capital: { reserve: 0.012, sum_at_risk: 0.001, premium: 0 },
    },
    ANNUITY: {
      type: "annuity",
      mortality: on(ANNUITANT, now(1, 0.98)),
      lapse: [],
      commission: [],
      expenses: { acquisition: now(500, 520), maintenance: now(36, 37), premium: 0 },
      surrender_value: 0,
      reserve: { ...on(ANNUITANT, now(0.9, 0.89)), interest: 0.0225 },
      required_capital: { reserve: 0.055, sum_at_risk: 0, premium: 0 },
      non_hedgeable_capital: { reserve: 0.035, sum_at_risk: 0, premium: 0 },
    },
  };
}

export const SEGMENTS = {
  protection: {
    products: ["TERM"],
    prefix: "P",
    share: 0.7,
    excessReturn: 0.004,
    liquidityPremium: 0,
    earned: 0.029,
  },
  savings: {
    products: ["ENDOW", "ENDOW", "ENDOW", "ANNUITY"],
    prefix: "S",
    share: 0.3,
    excessReturn: 0.005,
    liquidityPremium: 0.002,
    earned: 0.0265,
  },
} as const;
export type SegmentName = keyof typeof SEGMENTS;

export const FINANCIAL = {
  opening: { tax: 0.25, inflation: 0.02, investmentExpense: 0.001 },
  closing: { tax: 0.24, inflation: 0.022, investmentExpense: 0.001 },
} as const;

export const CURVE_TERMS = [1, 2, 3, 5, 7, 10, 15, 20, 30, 50] as const;

export function spotRate(side: Side, term: number): number {
  const [short, long] = side === "opening" ? [0.021, 0.029] : [0.0225, 0.0315];
  return Number((long + (short - long) * Math.exp(-term / 6)).toFixed(5));
}

/** What really happens in the year, as multiples of the opening assumptions. */
export const EXPERIENCE = { mortality: 0.97, expenses: 1.04 } as const;

/** What the benchmark varies. */
export interface Shape {
  /** The number of sales for each opening policy. */
  readonly newShare: number;
  /** The longest that a policy has run. */
  readonly oldestMonths: number;
  /** Actual lapses over expected lapses. */
  readonly lapses: number;
}

export const USUAL_SHAPE: Shape = { newShare: 0.1, oldestMonths: 270, lapses: 1.15 };

export const PRODUCTS = { opening: productsAt("opening"), closing: productsAt("closing") };

/** The premium is the net premium times this, plus a fee for each policy. */
const LOADING: Readonly<Record<ProductCode, [times: number, fee: number]>> = {
  TERM: [1.1, 75],
  ENDOW: [1.035, 70],
  ANNUITY: [1.015, 900],
};

export interface CohortRates {
  readonly q: Float64Array;
  readonly w: Float64Array;
  readonly reserve: Record<keyof typeof PRODUCTS, Float64Array>;
  /** The annual premium or, for an annuity, the single premium. */
  readonly premium: (benefit: number) => number;
}

function netPremium(product: Product, cohort: CohortKey): number {
  const singlePremium = (type: Product["type"]): number =>
    netPremiumReserve({ ...product, type }, { ...cohort, paysPremium: false })[0]!;
  if (!cohort.paysPremium) return singlePremium(product.type);
  // An annuity due is (1 − an endowment's single premium)/d.
  const discountRate = 1 - (1 + product.reserve!.interest) ** (-1 / 12);
  return (12 * singlePremium(product.type) * discountRate) / (1 - singlePremium("endowment"));
}

const known = new Map<string, CohortRates>();

export function ratesOf(cohort: CohortKey & { product: ProductCode }): CohortRates {
  const id = cohortId(cohort);
  let rates = known.get(id);
  if (rates) return rates;
  const [opening, closing] = [PRODUCTS.opening[cohort.product], PRODUCTS.closing[cohort.product]];
  const [net, [times, fee]] = [netPremium(opening, cohort), LOADING[cohort.product]];
  rates = {
    q: deathRates(opening.mortality, cohort),
    w: lapseRates(opening, cohort),
    reserve: { opening: netPremiumReserve(opening, cohort), closing: netPremiumReserve(closing, cohort) },
    premium: (benefit) => Math.round(100 * (benefit * net * times + fee)) / 100,
  };
  known.set(id, rates);
  return rates;
}
