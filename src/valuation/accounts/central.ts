// Account policies on one path with no volatility: the certainty-equivalent one, or that with a view of returns.
import { entry } from "../../core/records.js";
import type { Assumptions } from "../assumptions.js";
import { type Book, type Cohort, monthsLeft } from "../policies/book.js";
import type { Product } from "../run/product.js";
import { Economy, type Path, type View, centralPath } from "../scenarios/paths.js";
import type { Account } from "./account.js";
import { type PreparedPolicy, costsOf, prepare, productPathBuilder } from "./prepare.js";
import { type Month, rollForward } from "./roll-forward.js";
import { type ProductPath, creditingOf } from "./rules.js";

export type PolicyProjector = (
  prepared: PreparedPolicy,
  record: (t: number, month: Month, policy: Account) => void,
) => void;

function centralProductPath(
  product: Product,
  { market, curve }: Assumptions,
  months: number,
  view?: View,
  path?: Path,
): ProductPath {
  const economy = new Economy(curve, months, creditingOf(product).term, view);
  return productPathBuilder(product, market, economy.follow(path ?? centralPath(months)))();
}

/** Returns a way to roll any of one product's policies for up to some months. */
export function policyProjector(
  product: Product,
  assumptions: Assumptions,
  months: number,
  view?: View,
  path?: Path,
): PolicyProjector {
  const productPath = centralProductPath(product, assumptions, months, view, path);
  const costs = costsOf(product, assumptions.inflation, assumptions.investment_expense, months);
  return ({ rules, policy, d, q }, record) =>
    void (d < rules.instalments.length && rollForward(rules, policy, d, q, productPath, costs, record));
}

export function preparedIn(assumptions: Assumptions, cohort: Cohort): PreparedPolicy[] {
  return prepare(entry(assumptions.products, cohort.product), cohort, cohort.accounts!.fields);
}

/** The PVFP before tax of one account product's policies. Without the monthly flows, this is several times as quick. */
export function centralValue(product: Product, book: Book, assumptions: Assumptions): number {
  const months = monthsLeft(book);
  const productPath = centralProductPath(product, assumptions, months);
  const costs = costsOf(product, assumptions.inflation, assumptions.investment_expense, months);
  let value = 0;
  for (const cohort of book)
    prepare(product, cohort, cohort.accounts!.fields).forEach(({ rules, policy, d, q }, cell) => {
      if (d < cohort.termMonths)
        value += cohort.count[cell]! * rollForward(rules, policy, d, q, productPath, costs);
    });
  return value;
}

/** The rate that is credited n months on, on the central path unless another is given. */
export function expectedCrediting(
  product: Product,
  assumptions: Assumptions,
  n: number,
  path?: Path,
): number {
  return centralProductPath(product, assumptions, n, undefined, path).credited[n]!;
}
