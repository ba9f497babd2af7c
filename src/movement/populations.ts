// The policies that each bridge run values at the closing date, and the state that their accounts are in.
import { entry } from "../model/records.js";
import { withBalances } from "../valuation/accounts/account.js";
import { type Rolled, rolledAccounts } from "../valuation/accounts/central.js";
import type { Basis } from "../valuation/basis.js";
import { type Book, type Cohort, aged, cellsWhere, less, scaled, withAccounts } from "../valuation/book.js";
import { expectedExits } from "../valuation/decrements.js";
import type { View } from "../valuation/scenarios/economy.js";
import type { ModelledInputs } from "./modelled-period.js";
import type { Population } from "./trace/history.js";

/** Accounts grown at the expected return, at the actual one, or as the closing run has them. */
export type Funds = "expected" | "actual" | "closing";

export interface Populations {
  readonly expectedDeaths: Book;
  readonly expectedLapses: Book;
  /** The account policies that are expected to remain, where all has earned the reference rate. */
  readonly atReferenceRate: Book;
  readonly bookOf: (population: Exclude<Population, "opening">, funds: Funds) => Book;
}

type Accounts = ReadonlyMap<string, Rolled>;

/** Equity earns its risk premium, and all else the reference rate. */
export const expectedView = ({ premiums }: Basis): View => ({ equity_premium: premiums.equity_premium });

export function populationsOf(
  { books, opening: { basis }, equityReturn }: ModelledInputs,
  n: number,
): Populations {
  const typeOf = (product: string): string => entry(basis.products, product).type;
  const leaving = (accounts: Accounts, cause: "deaths" | "lapses", book: Book): Book =>
    scaled(book, (cohort: Cohort) =>
      cohort.accounts
        ? Float64Array.from(cohort.accounts.ids, (id) => entry(accounts, id)[cause])
        : expectedExits(entry(basis.products, cohort.product), cohort, n)[cause],
    );
  const inState = (book: Book, accounts: Accounts): Book =>
    withAccounts(book, (own, id, product) => {
      const rolled = accounts.get(id);
      return rolled?.product === product
        ? withBalances(own, rolled.account, typeOf(product) === "variable_annuity")
        : own;
    });
  const without = (book: Book, deaths: Book, lapses: Book): Book => aged(less(less(book, deaths), lapses), n);

  const held = books.opening.filter(({ accounts }) => accounts);
  const linked = held.filter(({ product }) =>
    ["variable_annuity", "indexed_annuity"].includes(typeOf(product)),
  );
  const reference = rolledAccounts(held, basis, n);
  const states: Record<Funds, Accounts> = {
    expected: rolledAccounts(held, basis, n, expectedView(basis)),
    actual:
      equityReturn === undefined
        ? new Map()
        : rolledAccounts(linked, basis, n, { equity_growth: (1 + equityReturn) ** (1 / n) }),
    closing: new Map(),
  };
  const [expectedDeaths, expectedLapses] = [
    leaving(states.expected, "deaths", books.opening),
    leaving(states.expected, "lapses", books.opening),
  ];
  const policies = {
    expected: () => without(books.opening, expectedDeaths, expectedLapses),
    after_deaths: () => without(books.opening, books.deaths, expectedLapses),
    survivors: () => without(books.opening, books.deaths, books.lapses),
    carried: () => cellsWhere(books.closing, (duration) => duration > n),
    closing: () => books.closing,
  };
  return {
    expectedDeaths,
    expectedLapses,
    atReferenceRate: inState(
      without(held, leaving(reference, "deaths", held), leaving(reference, "lapses", held)),
      reference,
    ),
    bookOf: (population, funds) => inState(policies[population](), states[funds]),
  };
}
