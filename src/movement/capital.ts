// Capital that comes from shocks depends on the policies and on every assumption. Each bridge run therefore works the
// shocks out again, so that a change in that capital stays with the step that caused it.
import type { CapitalFactors, Product } from "../model/product.js";
import type { Basis } from "../valuation/basis.js";
import type { Book } from "../valuation/book.js";
import { project } from "../valuation/project.js";
import { shockedFactors } from "../valuation/shocked-capital.js";
import { valueProjection } from "../valuation/vif.js";

/** A basis with the factors that the shocks give on some policies. Without shocks it is the same object. */
export type Recalibrate = (basis: Basis, book: Book) => Basis;

export const hasShocks = ({ products }: Basis): boolean =>
  [...products.values()].some(({ capital_shocks }) => capital_shocks);

/** Compares plain data by value, mortality tables by their hashes, and curves by identity. */
function isSame(a: unknown, b: unknown): boolean {
  if (Object.is(a, b)) return true;
  if (typeof a !== "object" || typeof b !== "object" || a === null || b === null) return false;
  if ("hash" in a && "hash" in b) return a.hash === b.hash;
  if (a instanceof Float64Array && b instanceof Float64Array)
    return a.length === b.length && a.every((value, at) => Object.is(value, b[at]));
  const [first, second] = [a as Record<string, unknown>, b as Record<string, unknown>];
  return [...new Set([...Object.keys(a), ...Object.keys(b)])].every((key) => isSame(first[key], second[key]));
}

/** All that a product's shocks depend on. */
function inputsOf(name: string, product: Product, basis: Basis, book: Book): unknown {
  const { curve, inflation, investment_expense, market, sampling } = basis;
  const terms = { ...product, non_hedgeable_capital: undefined, required_capital: undefined };
  const policies = book.filter((cohort) => cohort.product === name);
  return [name, curve, inflation, investment_expense, policies, terms, market, sampling];
}

/** Most steps change nothing for most products, so each answer is kept. */
export function recalibrator(): Recalibrate {
  const answers: { inputs: unknown; factors: CapitalFactors | undefined }[] = [];
  return (basis, book) => {
    if (!hasShocks(basis)) return basis;
    const products = [...basis.products].map(([name, product]) => {
      if (!product.capital_shocks) return [name, product] as const;
      const inputs = inputsOf(name, product, basis, book);
      let answer = answers.find((one) => isSame(one.inputs, inputs));
      if (!answer) answers.push((answer = { inputs, factors: shockedFactors(name, book, basis) }));
      // Part of the way through a bridge, a product may have no policies or none of its driver.
      return [
        name,
        { ...product, non_hedgeable_capital: answer.factors ?? product.non_hedgeable_capital },
      ] as const;
    });
    return { ...basis, products: new Map(products) };
  };
}

/** What other capital factors add to the CRNHR of the same policies. */
export function crnhrChange(book: Book, from: Basis, to: Basis): number {
  if (from === to) return 0;
  const crnhr = (basis: Basis): number => valueProjection(project(book, basis), basis).crnhr;
  return crnhr(to) - crnhr(from);
}
