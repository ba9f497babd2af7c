// Every amount is linear in count, count·benefit and count·premium, so like policies are summed and
// projected once, with no approximation.
import { sumOf } from "../../core/statistics.js";
import { type Account, type Accounts, accountAt, fieldsOf } from "../accounts/account.js";
import type { Sex } from "../run/product.js";
import type { CohortColumns } from "./columns.js";

/** What policies must share to have the same rates and reserve in each policy month. */
export interface CohortKey {
  readonly product: string;
  readonly sex: Sex;
  readonly issueAge: number;
  /** N: the term in months. */
  readonly termMonths: number;
  readonly paysPremium: boolean;
  /** The values that the policies have in the columns of the kind `cohort`. Absent where they have none. */
  readonly columns?: CohortColumns;
}

/** A cohort's cells: one for each number of months run, in ascending order. */
export interface Cohort extends CohortKey {
  /** d: the months that each cell has run. */
  readonly duration: Int32Array;
  readonly count: Float64Array;
  /** Σ count·benefit */
  readonly benefit: Float64Array;
  /** Σ count·annual premium */
  readonly premium: Float64Array;
  /** Σ count·single premium */
  readonly single: Float64Array;
  /** An account is not linear in anything but its count, so each policy of an account product is a cell. */
  readonly accounts?: Accounts;
}

/** A segment's policies, summed into cells. */
export type Book = readonly Cohort[];

type Amount = "count" | "benefit" | "premium" | "single";

export function cohortId({ product, sex, issueAge, termMonths, paysPremium, columns }: CohortKey): string {
  return `${sex} ${issueAge} ${termMonths} ${paysPremium} ${product}${columns ? `\t${JSON.stringify(columns)}` : ""}`;
}

/** Tells apart the cohorts of one product, more quickly than their ids. */
export function cohortNumber({ sex, issueAge, termMonths, paysPremium }: CohortKey): number {
  return 4 * (256 * termMonths + issueAge) + (sex === "M" ? 2 : 0) + (paysPremium ? 1 : 0);
}

function withAmounts(cohort: Cohort, change: (amounts: Float64Array, name: Amount) => Float64Array): Cohort {
  return {
    ...cohort,
    count: change(cohort.count, "count"),
    benefit: change(cohort.benefit, "benefit"),
    premium: change(cohort.premium, "premium"),
    single: change(cohort.single, "single"),
  };
}

export function cellsAt(cohort: Cohort, cells: readonly number[]): Cohort {
  const { duration, accounts } = cohort;
  return {
    ...withAmounts(cohort, (amounts) => Float64Array.from(cells, (cell) => amounts[cell]!)),
    duration: Int32Array.from(cells, (cell) => duration[cell]!),
    accounts: accounts && {
      ids: cells.map((cell) => accounts.ids[cell]!),
      fields: fieldsOf(cells.map((cell) => accountAt(accounts.fields, cell))),
    },
  };
}

export function cellsWhere(book: Book, test: (duration: number, cohort: CohortKey) => boolean): Book {
  return book.flatMap((cohort) => {
    const cells = [...cohort.duration.keys()].filter((cell) => test(cohort.duration[cell]!, cohort));
    return cells.length === cohort.duration.length ? [cohort] : cells.length ? [cellsAt(cohort, cells)] : [];
  });
}

/** The same policies, each account as it is changed. */
export function withAccounts(
  book: Book,
  change: (account: Account, id: string, product: string) => Account,
): Book {
  return book.map((cohort) => {
    if (!cohort.accounts) return cohort;
    const { ids, fields } = cohort.accounts;
    return {
      ...cohort,
      accounts: {
        ids,
        fields: fieldsOf(ids.map((id, cell) => change(accountAt(fields, cell), id, cohort.product))),
      },
    };
  });
}

export const hasAccounts = (book: Book): boolean => book.some(({ accounts }) => accounts);

/** Each cell multiplied by its own share. */
export function scaled(book: Book, sharesOf: (cohort: Cohort) => Float64Array): Book {
  return book.map((cohort) => {
    const shares = sharesOf(cohort);
    return withAmounts(cohort, (amounts) => amounts.map((amount, cell) => amount * shares[cell]!));
  });
}

/** A book less some of its own policies. */
export function less(book: Book, part: Book): Book {
  const parts = new Map(part.map((cohort) => [cohortId(cohort), cohort]));
  return book.map((cohort) => {
    const taken = parts.get(cohortId(cohort));
    if (!taken) return cohort;
    const places = new Map(cohort.accounts?.ids.map((id, cell) => [id, cell]));
    const cells = taken.duration.map((d, index) =>
      taken.accounts ? places.get(taken.accounts.ids[index]!)! : cohort.duration.indexOf(d),
    );
    return withAmounts(cohort, (amounts, name) => {
      const left = amounts.slice();
      cells.forEach((cell, index) => (left[cell]! -= taken[name][index]!));
      return left;
    });
  });
}

/** The same policies n months later. */
export function aged(book: Book, n: number): Book {
  return book.map((cohort) => ({ ...cohort, duration: cohort.duration.map((duration) => duration + n) }));
}

export function totalOf(book: Book, amount: Amount, weight: (cohort: CohortKey) => number = () => 1): number {
  return sumOf(book.map((cohort) => weight(cohort) * sumOf(cohort[amount])));
}

/** The months until the last policy ends. */
export function monthsLeft(book: Book): number {
  return book.reduce((longest, { termMonths, duration }) => Math.max(longest, termMonths - duration[0]!), 0);
}
