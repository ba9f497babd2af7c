import type { CohortKey } from "../policies/book.js";
import type { Product } from "../run/product.js";
import { inPolicyYear } from "./decrements.js";

type Terms = Pick<Product, "premiums">;

/** The share of the annual premium that is due in policy year k. */
export function premiumShare({ premiums }: Terms, k: number): number {
  if (k >= (premiums?.years ?? Infinity)) return 0;
  return premiums?.pattern ? inPolicyYear(premiums.pattern, k) : 1;
}

/** What is paid at the start of each policy month, in twelfths of the annual premium. */
export function instalments(terms: Terms, { termMonths }: CohortKey): Float64Array {
  const due = new Float64Array(termMonths);
  if (!terms.premiums) return due.fill(1);
  const months = 12 / terms.premiums.frequency;
  for (let m = 0; m < termMonths; m += months) due[m] = months * premiumShare(terms, Math.floor(m / 12));
  return due;
}
