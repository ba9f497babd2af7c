import type { Crediting, Product } from "../run/product.js";
import { monthlyRate } from "../products/decrements.js";
import type { ProductPath } from "./rules.js";

const UNSTATED: Crediting = { guaranteed: 0, term: 10, spread: 0, adjustment: 1 };

export const creditingOf = ({ crediting }: Pick<Product, "crediting">): Crediting => crediting ?? UNSTATED;

/** The credited rate follows the competitor rate with a lag and a floor, and policyholders leave while it is behind. */
export function followCompetitor(
  { economy, credited, extraLapse, gapPower }: ProductPath,
  product: Product,
): void {
  const { guaranteed, spread, rate, adjustment } = creditingOf(product);
  const { rate_gap = 0, power = 1 } = product.dynamic_lapse ?? {};
  const speed = monthlyRate(adjustment);
  for (let t = 0; t <= economy.months; t++) {
    const competitor = economy.yieldAt(t) - spread;
    const last = t ? credited[t - 1]! : (rate ?? competitor);
    credited[t] = Math.max(guaranteed, t ? last + speed * (competitor - last) : last);
    // The gap is in percentage points.
    const gap = 100 * (competitor - credited[t]!);
    if (t === economy.months) break;
    gapPower[t + 1] = rate_gap && gap > 0 ? (power === 1 ? gap : gap ** power) : 0;
    extraLapse[t + 1] = (rate_gap / 12) * gapPower[t + 1]!;
  }
}

export function creditInterest(productPath: ProductPath, product: Product): void {
  followCompetitor(productPath, product);
  for (let t = 1; t <= productPath.economy.months; t++)
    productPath.growth[t] = Math.exp(Math.log1p(productPath.credited[t - 1]!) / 12);
}
