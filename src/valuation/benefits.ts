import type { ProductType } from "../model/run.js";

/** What one unit of `benefit` pays. The projection and the reserve need to know nothing else of a product. */
export interface Benefits {
  readonly onDeath: number;
  /** At the end of each month, to those alive. */
  readonly monthly: number;
  readonly atMaturity: number;
}

export const BENEFITS: Readonly<Record<ProductType, Benefits>> = {
  term: { onDeath: 1, monthly: 0, atMaturity: 0 },
  endowment: { onDeath: 1, monthly: 0, atMaturity: 1 },
  annuity: { onDeath: 0, monthly: 1 / 12, atMaturity: 0 },
};
