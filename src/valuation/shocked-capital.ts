// Capital for non-hedgeable risks from shocks. The capital becomes a factor on its driver, and so runs off with it.
import { type Place, badInput } from "../core/errors.js";
import { entry } from "../core/records.js";
import { centralValue } from "./accounts/central.js";
import { timeValue } from "./accounts/time-value.js";
import type { Assumptions } from "./assumptions.js";
import type { Book } from "./policies/book.js";
import { hasAccount } from "./products/registry.js";
import { project, valueBook } from "./project.js";
import type { CapitalFactors, CapitalShocks, Product } from "./run/product.js";

export const withMortality = (product: Product, times: number): Product => ({
  ...product,
  mortality: { ...product.mortality, factor: product.mortality.factor * times },
});

export const withLapses = (product: Product, times: number): Product => ({
  ...product,
  lapse: product.lapse.map((rate) => Math.min(1, rate * times)),
  dynamic_lapse: product.dynamic_lapse && {
    ...product.dynamic_lapse,
    rate_gap: product.dynamic_lapse.rate_gap * times,
  },
});

/** Mortality and longevity are correlated at −0.25, and longevity and lapses at 0.25. */
export function diversified(mortality: number, longevity: number, lapse: number): number {
  return Math.sqrt(
    mortality ** 2 + longevity ** 2 + lapse ** 2 - 0.5 * mortality * longevity + 0.5 * longevity * lapse,
  );
}

/** A product under the shocks for mortality, for longevity, and for lapses up and down. */
export const underShocks = (product: Product, shocks: CapitalShocks): Product[][] => [
  [withMortality(product, 1 + shocks.mortality)],
  [withMortality(product, 1 - shocks.longevity)],
  [withLapses(product, 1 + shocks.lapse), withLapses(product, 1 - shocks.lapse)],
];

/** The capital factors that the shocks give, or nothing where there is capital to hold and none of the driver. */
function calibrated(
  name: string,
  shocks: CapitalShocks,
  book: Book,
  assumptions: Assumptions,
): CapitalFactors | undefined {
  const product = entry(assumptions.products, name);
  const alone = (one: Product): Assumptions => ({
    ...assumptions,
    tax_rate: 0,
    products: new Map([[name, one]]),
  });
  const valueOf = (one: Product): number =>
    hasAccount(one)
      ? centralValue(one, book, assumptions) - timeValue(book, alone(one)).total
      : valueBook(book, alone(one)).pvfp;
  const base = valueOf(product);
  const [mortality, longevity, lapse] = underShocks(product, shocks).map((shocked) =>
    Math.max(0, ...shocked.map((one) => base - valueOf(one))),
  );
  const capital = diversified(mortality!, longevity!, lapse!);
  const factors = (factor: number): CapitalFactors => ({
    reserve: 0,
    sum_at_risk: 0,
    premium: 0,
    [shocks.driver]: factor,
  });
  // A policy that is being sold has no stocks until its first month is over.
  const driver = project(book, alone({ ...product, non_hedgeable_capital: factors(1) }), 1)
    .nonHedgeableCapital[book.every(({ duration }) => duration[0] === 0) ? 1 : 0]!;
  return driver > 0 || capital === 0 ? factors(capital && capital / driver) : undefined;
}

/** The factors that a product's shocks give on a book, if it has shocks, policies and some of its driver. */
export function shockedFactors(
  name: string,
  book: Book,
  assumptions: Assumptions,
): CapitalFactors | undefined {
  const shocks = entry(assumptions.products, name).capital_shocks;
  const own = book.filter(({ product }) => product === name);
  return shocks && own.length ? calibrated(name, shocks, own, assumptions) : undefined;
}

/**
 * Assumptions in which each product that asks for shocks has the factor that they give on this book, whatever it had.
 * `placeOf` says where a product's driver was given, for the error if its policies have none of it.
 */
export function withShockedCapital(
  assumptions: Assumptions,
  book: Book,
  placeOf?: (product: string) => Place,
): Assumptions {
  const products = [...assumptions.products].map(([name, product]) => {
    const shocks = product.capital_shocks;
    if (!shocks || !book.some((cohort) => cohort.product === name)) return [name, product] as const;
    const factors = shockedFactors(name, book, assumptions);
    if (factors) return [name, { ...product, non_hedgeable_capital: factors }] as const;
    throw badInput(
      `the product ${name} has no ${shocks.driver}, so its non-hedgeable capital cannot run off on that. Give another driver`,
      placeOf?.(name),
    );
  });
  return { ...assumptions, products: new Map(products) };
}
