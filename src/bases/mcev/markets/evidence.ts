// How far the closing accounts, the exits and the ledger are from what a path of markets would have given.
import { entry, recordOf } from "../../../core/records.js";
import { accountAt } from "../../../valuation/accounts/account.js";
import {
  type CashFlows,
  type Exits,
  accountRoller,
  cashGivenExits,
} from "../../../valuation/accounts/rolled.js";
import { type Book, cellsWhere } from "../../../valuation/policies/book.js";
import { hasAccount, hasSeparateAccount, isIndexLinked } from "../../../valuation/products/registry.js";
import { project } from "../../../valuation/project.js";
import { POLICY_ITEMS, booked } from "../../../valuation/run/ledger.js";
import type { Product } from "../../../valuation/run/product.js";
import { solve } from "../../../valuation/tasks.js";
import type { Books, ModelledInputs } from "../segments/modelled-inputs.js";
import { type MarketMoves, returnsOf } from "./path.js";

export const followsEquity = (product: Product): boolean =>
  hasSeparateAccount(product) || isIndexLinked(product);

/** Of the accounts that are in both runs. */
export interface AccountGap {
  /** The closing run's total less the path's. */
  readonly gap: number;
  readonly total: number;
  /** The gap that account values given in cents could leave. */
  readonly rounding: number;
}

export interface Evidence {
  /** Accounts that follow equity, and those that are credited interest. */
  readonly linked: AccountGap;
  readonly credited: AccountGap;
  /** The ledger's amounts less the path's, given the actual exits. */
  readonly cash: CashFlows;
  /** Actual lapses less the path's, on products whose lapses follow interest rates. */
  readonly lapses: number;
  /** The cash value of the lapses beyond the path's, whose dates within the period are not used. */
  readonly extraSurrenders: number;
  /** Whether the ledger's amounts are those of account policies alone. */
  readonly isLedgerOwn: boolean;
}

export function countsById(book: Book): Map<string, number> {
  return new Map(
    book.flatMap(({ accounts, count }) => accounts?.ids.map((id, cell) => [id, count[cell]!] as const) ?? []),
  );
}

/** Each opening account policy's count, and the shares of it that died and lapsed. */
export function actualExits(books: Books): Map<string, Exits & { readonly count: number }> {
  const [deaths, lapses] = [countsById(books.deaths), countsById(books.lapses)];
  return new Map(
    [...countsById(books.opening)].map(([id, count]) => [
      id,
      {
        count,
        deaths: count && (deaths.get(id) ?? 0) / count,
        lapses: count && (lapses.get(id) ?? 0) / count,
      },
    ]),
  );
}

/** Where the ledger does not name products, traditional policies are taken to have had their expected cash flows. */
function accountLedger(
  { ledger, books, opening: { assumptions } }: ModelledInputs,
  n: number,
): { amounts: CashFlows; isOwn: boolean } {
  const traditional = books.opening.filter(({ accounts }) => !accounts);
  const rows = ledger.filter(
    ({ item, business }) => business === "existing" && POLICY_ITEMS.some((one) => one === item),
  );
  const productOf = (name: string | undefined): Product | undefined => assumptions.products.get(name ?? "");
  if (rows.every(({ tags }) => productOf(tags.product))) {
    const own = rows.filter(({ tags }) => hasAccount(productOf(tags.product)!));
    return { amounts: recordOf(POLICY_ITEMS, (item) => booked(own, item).toNumber()), isOwn: true };
  }
  // The markets decide which valuations the steps require, so this projection cannot wait to be solved with them.
  const { cash } = project(traditional, { ...assumptions, engine: solve }, n);
  return {
    amounts: recordOf(POLICY_ITEMS, (item) =>
      cash[item].subarray(1, n + 1).reduce((left, amount) => left - amount, booked(rows, item).toNumber()),
    ),
    isOwn: traditional.length === 0,
  };
}

export function evidenceOf(segment: ModelledInputs, n: number): (moves: MarketMoves) => Evidence {
  const { books, opening, closing } = segment;
  const [roll, exits, ledger] = [
    accountRoller(books.opening, opening.assumptions, n),
    actualExits(books),
    accountLedger(segment, n),
  ];
  const held = books.closing.filter(({ accounts }) => accounts);
  const carried = cellsWhere(held, (d, { termMonths }) => d > n && d < termMonths).flatMap(
    ({ accounts, product, count }) =>
      accounts!.ids.map((id, cell) => ({
        id,
        product,
        count: count[cell]!,
        value: accountAt(accounts!.fields, cell).account_value,
      })),
  );

  return (moves) => {
    const rolled = roll(returnsOf(moves, opening.assumptions, closing.assumptions, n));
    const { linked, credited } = recordOf(["linked", "credited"], () => ({ gap: 0, total: 0, rounding: 0 }));
    for (const { id, product, count, value } of carried) {
      const own = rolled.get(id);
      if (own?.product !== product) continue;
      const sums = followsEquity(entry(opening.assumptions.products, product)) ? linked : credited;
      sums.gap += count * (value - own.account.account_value);
      sums.total += count * value;
      sums.rounding += count * 0.01;
    }
    const cash = { ...ledger.amounts };
    let [lapses, extraSurrenders] = [0, 0];
    for (const [id, own] of rolled) {
      const actual = entry(exits, id);
      const modelled = cashGivenExits(own, actual);
      for (const item of POLICY_ITEMS) cash[item] -= actual.count * modelled[item];
      const extra = actual.count * (actual.lapses - own.lapses);
      extraSurrenders += extra * own.cashValue;
      if (entry(opening.assumptions.products, own.product).dynamic_lapse?.rate_gap) lapses += extra;
    }
    return { linked, credited, cash, lapses, extraSurrenders, isLedgerOwn: ledger.isOwn };
  };
}
