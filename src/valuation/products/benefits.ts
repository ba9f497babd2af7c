import type { ProductType } from "../run/product.js";

/** What one unit of `benefit` pays. A traditional product is nothing more. */
export interface Benefits {
  readonly onDeath: number;
  /** At the end of each month, to those alive. */
  readonly monthly: number;
  readonly atMaturity: number;
}

const NONE: Benefits = { onDeath: 0, monthly: 0, atMaturity: 0 };

const BENEFITS: Readonly<Partial<Record<ProductType, Benefits>>> = {
  term: { ...NONE, onDeath: 1 },
  endowment: { ...NONE, onDeath: 1, atMaturity: 1 },
  annuity: { ...NONE, monthly: 1 / 12 },
};

/** An account product pays from its account, and so has none. */
export const benefitsOf = ({ type }: { readonly type: ProductType }): Benefits => BENEFITS[type] ?? NONE;
