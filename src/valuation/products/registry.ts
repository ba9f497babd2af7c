// The types of product, and the questions that the rest of the code may ask about a product's type.
import { badInput } from "../../core/errors.js";
import type { Product } from "../run/product.js";
import { type Segment, productsOf } from "../run/run.js";
import type { Benefits, ProductDefinition } from "./definition.js";
import { annuity } from "./types/annuity.js";
import { deferredAnnuity } from "./types/deferred-annuity.js";
import { endowment } from "./types/endowment.js";
import { indexedAnnuity } from "./types/indexed-annuity.js";
import { termAssurance } from "./types/term.js";
import { universalLife } from "./types/universal-life.js";
import { variableAnnuity } from "./types/variable-annuity.js";

/** The types of product, by the name that `type` has in run.yaml. */
export const PRODUCT_TYPES: Readonly<Record<string, ProductDefinition>> = {
  term: termAssurance,
  endowment,
  annuity,
  variable_annuity: variableAnnuity,
  universal_life: universalLife,
  deferred_annuity: deferredAnnuity,
  indexed_annuity: indexedAnnuity,
};

type Typed = Pick<Product, "type">;

export function definitionOf({ type }: Typed): ProductDefinition {
  const definition = PRODUCT_TYPES[type];
  if (!definition) throw badInput(`this release of mcev does not know the type of product ${type}`);
  return definition;
}

const NO_BENEFITS: Benefits = { onDeath: 0, monthly: 0, atMaturity: 0 };

export const benefitsOf = (product: Typed): Benefits => definitionOf(product).benefits ?? NO_BENEFITS;
export const hasAccount = (product: Typed): boolean => definitionOf(product).account !== undefined;

/** Whether the account is invested in the policyholder's own funds, as a variable annuity's is. */
export const hasSeparateAccount = (product: Typed | undefined): boolean =>
  product !== undefined && definitionOf(product).account?.earns === "fund";

/** Whether the account is credited with the rise in an equity index, which the insurer hedges. */
export const isIndexLinked = (product: Typed | undefined): boolean =>
  product !== undefined && definitionOf(product).account?.earns === "index";

/** The names of a segment's account products. */
export function accountProducts(segment: Segment | undefined): string[] {
  return [...productsOf(segment)].filter(([, product]) => hasAccount(product)).map(([name]) => name);
}
