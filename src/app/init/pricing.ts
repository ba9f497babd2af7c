import type { Product } from "../../valuation/run/product.js";
import { type CohortKey, cohortId } from "../../valuation/policies/book.js";
import { deathRates, lapseRates } from "../../valuation/products/decrements.js";
import { netPremiumReserve } from "../../valuation/products/reserve.js";
import { type ProductCode, productsAt } from "./insurer.js";

export const PRODUCTS = { opening: productsAt("opening"), closing: productsAt("closing") };

/** The premium is the net premium times this, plus a fee for each policy. */
const LOADING: Readonly<Record<ProductCode, [times: number, fee: number]>> = {
  TERM: [1.1, 75],
  ENDOW: [1.035, 70],
  ANNUITY: [1.015, 900],
};

/** What the simulation needs of a cohort, by policy month. */
export interface CohortRates {
  readonly q: Float64Array;
  readonly w: Float64Array;
  readonly reserve: Record<keyof typeof PRODUCTS, Float64Array>;
  /** Annual, or single for an annuity. */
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
