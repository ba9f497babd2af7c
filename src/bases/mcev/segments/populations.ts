// The policies that each bridge run values at the closing date, and the state that their accounts are in.
import { entry } from "../../../core/records.js";
import { type Account, withBalances } from "../../../valuation/accounts/account.js";
import type { Exits, RolledAccounts } from "../../../valuation/accounts/rolled.js";
import {
  type Book,
  type Cohort,
  aged,
  cellsWhere,
  less,
  scaled,
  withAccounts,
} from "../../../valuation/policies/book.js";
import { expectedExits } from "../../../valuation/products/decrements.js";
import { hasSeparateAccount } from "../../../valuation/products/registry.js";
import type { MarketEffects } from "../markets/effects.js";
import type { Population } from "../trace/history.js";
import type { ModelledInputs } from "./modelled-inputs.js";

/**
 * Accounts as the expected returns would have left them, as the actual returns did, with the premiums and withdrawals
 * that were paid too, or as the closing run has them. With the expected returns, the counts are also without the exits
 * that markets caused or prevented.
 */
export type Funds = "expected" | "actual" | "paid" | "closing";

export interface Populations {
  readonly expectedDeaths: Book;
  readonly expectedLapses: Book;
  /** The actual deaths, had markets gone as expected. */
  readonly restatedDeaths: Book;
  /** The policies that are expected to remain, where all has earned the reference rate. */
  readonly atReferenceRate: Book;
  readonly bookOf: (population: Exclude<Population, "opening">, funds: Funds) => Book;
}

export function populationsOf(
  { books, opening: { assumptions } }: ModelledInputs,
  effects: MarketEffects,
  n: number,
): Populations {
  const held = books.opening.filter(({ accounts }) => accounts);
  const leaving = (exits: ReadonlyMap<string, Exits>, cause: keyof Exits, book: Book): Book =>
    scaled(book, (cohort: Cohort) =>
      cohort.accounts
        ? Float64Array.from(cohort.accounts.ids, (id) => entry(exits, id)[cause])
        : expectedExits(entry(assumptions.products, cohort.product), cohort, n)[cause],
    );
  const wasHeld = (id: string, product: string): boolean => effects.expected.get(id)?.product === product;
  const inState = (book: Book, stateOf: (own: Account, id: string, product: string) => Account): Book =>
    withAccounts(book, (own, id, product) =>
      wasHeld(id, product)
        ? withBalances(
            own,
            stateOf(own, id, product),
            hasSeparateAccount(entry(assumptions.products, product)),
          )
        : own,
    );
  const asRolled = (book: Book, rolled: RolledAccounts): Book =>
    inState(book, (_, id) => entry(rolled, id).account);
  const without = (book: Book, deaths: Book, lapses: Book): Book => aged(less(less(book, deaths), lapses), n);
  const restated = (cause: keyof Exits): Book => [
    ...books[cause].filter(({ accounts }) => !accounts),
    ...leaving(effects.restated, cause, held),
  ];
  const restatedSurvivors = (book: Book): Book =>
    book.flatMap((cohort) => {
      const { accounts, product } = cohort;
      const share = (id: string): number =>
        wasHeld(id, product) ? entry(effects.restated, id).survivors : 1;
      return accounts ? scaled([cohort], () => Float64Array.from(accounts.ids, share)) : [cohort];
    });

  const [expectedDeaths, expectedLapses, restatedDeaths] = [
    leaving(effects.expected, "deaths", books.opening),
    leaving(effects.expected, "lapses", books.opening),
    restated("deaths"),
  ];
  const closingPolicies = (population: "carried" | "closing"): Book =>
    population === "closing" ? books.closing : cellsWhere(books.closing, (duration) => duration > n);
  const withExpectedMarkets = {
    expected: () => without(books.opening, expectedDeaths, expectedLapses),
    after_deaths: () => without(books.opening, restatedDeaths, expectedLapses),
    survivors: () => without(books.opening, restatedDeaths, restated("lapses")),
    carried: () => restatedSurvivors(closingPolicies("carried")),
    closing: () => restatedSurvivors(closingPolicies("closing")),
  };
  const reference = effects.atReferenceRate;
  const make: Populations["bookOf"] = (population, funds) => {
    if (funds === "expected") return asRolled(withExpectedMarkets[population](), effects.expected);
    // The steps that change the accounts come after those that reach the closing policies.
    const book = closingPolicies(population === "closing" ? population : "carried");
    return funds === "closing"
      ? book
      : inState(book, funds === "actual" ? effects.afterReturns : effects.afterPayments);
  };
  const made = new Map<string, Book>();
  const bookOf: Populations["bookOf"] = (population, funds) => {
    const key = `${population} ${funds}`;
    return made.get(key) ?? made.set(key, make(population, funds)).get(key)!;
  };
  const accountsAtReference = without(
    held,
    leaving(reference, "deaths", held),
    leaving(reference, "lapses", held),
  );
  return {
    expectedDeaths,
    expectedLapses,
    restatedDeaths,
    atReferenceRate: [
      ...bookOf("expected", "expected").filter(({ accounts }) => !accounts),
      ...asRolled(accountsAtReference, reference),
    ],
    bookOf,
  };
}
