// Capital that comes from shocks depends on the policies and on every assumption. Each bridge run therefore works the
// shocks out again, so that a change in that capital stays with the step that caused it.
import type { CapitalFactors, Product } from "../../../valuation/run/product.js";
import type { Assumptions } from "../../../valuation/assumptions.js";
import type { Book } from "../../../valuation/policies/book.js";
import { project } from "../../../valuation/project.js";
import { shockedFactors } from "../../../valuation/shocked-capital.js";
import { valueProjection } from "../../../valuation/vif.js";

/** A basis with the factors that the shocks give on some policies. Without shocks it is the same object. */
export type Recalibrate = (assumptions: Assumptions, book: Book) => Assumptions;

export const hasShocks = ({ products }: Assumptions): boolean =>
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
function inputsOf(name: string, product: Product, assumptions: Assumptions, book: Book): unknown {
  const { curve, inflation, investment_expense, market, sampling } = assumptions;
  const terms = { ...product, non_hedgeable_capital: undefined, required_capital: undefined };
  const policies = book.filter((cohort) => cohort.product === name);
  return [name, curve, inflation, investment_expense, policies, terms, market, sampling];
}

/** Most steps change nothing for most products, so each answer is kept. */
export function recalibrator(): Recalibrate {
  const answers: { inputs: unknown; factors: CapitalFactors | undefined }[] = [];
  return (assumptions, book) => {
    if (!hasShocks(assumptions)) return assumptions;
    const products = [...assumptions.products].map(([name, product]) => {
      if (!product.capital_shocks) return [name, product] as const;
      const inputs = inputsOf(name, product, assumptions, book);
      let answer = answers.find((one) => isSame(one.inputs, inputs));
      if (!answer) answers.push((answer = { inputs, factors: shockedFactors(name, book, assumptions) }));
      // Part of the way through a bridge, a product may have no policies or none of its driver.
      return [
        name,
        { ...product, non_hedgeable_capital: answer.factors ?? product.non_hedgeable_capital },
      ] as const;
    });
    return { ...assumptions, products: new Map(products) };
  };
}

/** What other capital factors add to the CRNHR of the same policies. */
export function crnhrChange(book: Book, from: Assumptions, to: Assumptions): number {
  if (from === to) return 0;
  const crnhr = (assumptions: Assumptions): number => valueProjection(project(book, assumptions), assumptions).crnhr;
  return crnhr(to) - crnhr(from);
}
