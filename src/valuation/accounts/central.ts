// Account policies on one path with no volatility: the certainty-equivalent one, or that with a view of returns.
import type { Product } from "../../model/product.js";
import { entry } from "../../model/records.js";
import type { Basis } from "../basis.js";
import type { Book, Cohort } from "../book.js";
import { Economy, type View } from "../scenarios/economy.js";
import { centralPath } from "../scenarios/paths.js";
import type { Account } from "./account.js";
import { creditingOf } from "./crediting.js";
import { type Prepared, costsOf, navigator, prepare } from "./products.js";
import { type Month, rollForward } from "./roll-forward.js";
import type { Course } from "./rules.js";

export type Follower = (
  prepared: Prepared,
  record: (t: number, month: Month, policy: Account) => void,
) => void;

function centralCourse(product: Product, { market, curve }: Basis, months: number, view?: View): Course {
  const economy = new Economy(curve, months, creditingOf(product).term, view);
  return navigator(product, market, economy.follow(centralPath(months)))();
}

/** Returns a way to roll any of one product's policies for up to some months. */
export function follower(product: Product, basis: Basis, months: number, view?: View): Follower {
  const course = centralCourse(product, basis, months, view);
  const costs = costsOf(product, basis.inflation, basis.investment_expense, months);
  return ({ rules, policy, d, q }, record) =>
    void (d < rules.instalments.length && rollForward(rules, policy, d, q, course, costs, record));
}

export function preparedIn(basis: Basis, cohort: Cohort): Prepared[] {
  return prepare(entry(basis.products, cohort.product), cohort, cohort.accounts!.fields);
}

/** Where one policy is expected to be, with the shares of it that have died and lapsed. */
export interface Rolled {
  readonly product: string;
  readonly account: Account;
  readonly deaths: number;
  readonly lapses: number;
}

/** Each account policy of a book n months on, by its id. */
export function rolledAccounts(book: Book, basis: Basis, n: number, view?: View): Map<string, Rolled> {
  const [rolled, followers] = [new Map<string, Rolled>(), new Map<string, Follower>()];
  for (const cohort of book.filter(({ accounts }) => accounts)) {
    const { product } = cohort;
    if (!followers.has(product))
      followers.set(product, follower(entry(basis.products, product), basis, n, view));
    preparedIn(basis, cohort).forEach((prepared, cell) => {
      const found = { product, account: prepared.policy, deaths: 0, lapses: 0 };
      entry(followers, product)(prepared, (_, { deaths, lapses }, account) => {
        Object.assign(found, { account, deaths: found.deaths + deaths, lapses: found.lapses + lapses });
      });
      rolled.set(cohort.accounts!.ids[cell]!, found);
    });
  }
  return rolled;
}

/** The rate that is expected to be credited n months on. */
export function expectedCrediting(product: Product, basis: Basis, n: number): number {
  return centralCourse(product, basis, n).credited[n]!;
}
