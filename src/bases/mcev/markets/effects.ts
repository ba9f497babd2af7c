// The part of the period's exits, cash flows and closing accounts that markets caused.
import { entry, recordOf } from "../../../core/records.js";
import { type Account, FIELDS, orElse } from "../../../valuation/accounts/account.js";
import { expectedCrediting } from "../../../valuation/accounts/central.js";
import {
  type CashFlows,
  type Exits,
  type RolledAccounts,
  accountRoller,
  cashGivenExits,
  staying,
} from "../../../valuation/accounts/rolled.js";
import type { Assumptions } from "../../../valuation/assumptions.js";
import { hasSeparateAccount } from "../../../valuation/products/registry.js";
import { POLICY_ITEMS } from "../../../valuation/run/ledger.js";
import type { Product } from "../../../valuation/run/product.js";
import type { ModelledInputs } from "../segments/modelled-inputs.js";
import { actualExits, followsEquity } from "./evidence.js";
import type { PeriodMarkets } from "./fit.js";
import { AS_EXPECTED, TIMING, expectedView, pathOf, returnsOf } from "./path.js";
import type { LinkedPayments } from "./payments.js";

/** A policy's actual exits, as they would have been had markets gone as expected. */
export interface RestatedExits extends Exits {
  /** What its survivors are multiplied by. */
  readonly survivors: number;
}

export interface MarketEffects {
  /** The opening accounts, rolled on the reference rate and on the expected returns. */
  readonly atReferenceRate: RolledAccounts;
  readonly expected: RolledAccounts;
  readonly restated: ReadonlyMap<string, RestatedExits>;
  /** What markets added to each cash flow. */
  readonly cash: CashFlows;
  /** What markets added to the amounts that left variable annuities' funds. */
  readonly fundOutflow: number;
  /** A closing account as markets alone would have left it. */
  readonly afterReturns: (closing: Account, id: string, product: string) => Account;
  /** The same, with the premiums and withdrawals that differed from those expected. */
  readonly afterPayments: (closing: Account, id: string, product: string) => Account;
}

/** How far a fund may be from the path's, as a share of it, and still be put down to the market's ups and downs. */
const PATH_ERROR = 0.02;
/** Monthly growths of the index that give no credit, and the whole cap. */
const [INDEX_CRASH, INDEX_BOOM] = [0.1, 10];

const ratio = (expected: number, actual: number): number => (actual > 1e-9 ? expected / actual : 1);

/** A policy file leaves out the balances that its product does not use. */
const isWithinACent = (given: Account, modelled: Account): boolean =>
  FIELDS.every((field) => Math.abs(orElse(given[field], 0) - orElse(modelled[field], 0)) <= 0.01);

/** Withdrawals reduce guarantees in proportion. */
function withoutPayments(account: Account, { paidIn, withdrawn }: LinkedPayments): Account {
  const guarantees = recordOf(
    ["benefit", "death_base", "withdrawal_base", "minimum_value"],
    (field) => account[field] * (1 + withdrawn),
  );
  return { ...account, ...guarantees, account_value: account.account_value * (1 - paidIn) };
}

function partWay(from: Account, to: Account, share: number): Account {
  if (share === 0 || share === 1) return share ? to : from;
  return recordOf(FIELDS, (field) => from[field] + share * orElse(to[field] - from[field], 0));
}

function restatedExits(actual: Exits, expected: Exits, onPath: Exits): RestatedExits {
  const survivors = ratio(staying(expected), staying(onPath));
  const deaths = actual.deaths * ratio(expected.deaths, onPath.deaths);
  return {
    survivors,
    deaths,
    lapses: actual.lapses + (actual.deaths - deaths) + staying(actual) * (1 - survivors),
  };
}

export function marketEffects(segment: ModelledInputs, markets: PeriodMarkets, n: number): MarketEffects {
  const {
    books,
    opening: { assumptions },
    closing,
    equityReturn,
  } = segment;
  const roll = accountRoller(books.opening, assumptions, n);
  const [expected, onPath] = [
    roll({ view: expectedView(assumptions) }),
    roll(returnsOf(markets, assumptions, closing.assumptions, n)),
  ];

  const [restated, cash] = [new Map<string, RestatedExits>(), recordOf(POLICY_ITEMS, () => 0)];
  let fundOutflow = 0;
  for (const [id, actual] of actualExits(books)) {
    const [planned, moved] = [entry(expected, id), entry(onPath, id)];
    const exits = restatedExits(actual, planned, moved);
    restated.set(id, exits);
    const [before, after] = [cashGivenExits(planned, exits), cashGivenExits(moved, actual)];
    for (const item of POLICY_ITEMS) cash[item] += actual.count * (after[item] - before[item]);
    if (hasSeparateAccount(entry(assumptions.products, planned.product)))
      fundOutflow += actual.count * (moved.netOutflow - planned.netOutflow);
  }

  let extremes: RolledAccounts[] | undefined;
  /** Whether some path with the period's equity return could have led to an account value. */
  const isWithinReach = (value: number, id: string, product: Product): boolean => {
    if (hasSeparateAccount(product))
      return Math.abs(value - entry(onPath, id).account.account_value) <= PATH_ERROR * value;
    extremes ??= [INDEX_CRASH, INDEX_BOOM].map((equity_growth) => roll({ view: { equity_growth } }));
    const [least, greatest] = extremes.map((rolled) => entry(rolled, id).account.account_value);
    return value >= least! * 0.999 && value <= greatest! * 1.001;
  };

  /** A closing account that no path could have led to is in doubt, and payments explain none of it. */
  const judged = (own: Account, id: string, name: string): { account: Account; isInDoubt?: boolean } => {
    const [{ account }, product, { payments }] = [
      entry(onPath, id),
      entry(assumptions.products, name),
      markets,
    ];
    // Only markets move an index and the cap that a budget buys.
    const reached = { ...account, index_growth: own.index_growth, cap: own.cap };
    if (isWithinACent(own, reached)) return { account: own };
    if (!payments || !followsEquity(product)) return { account: reached };
    const unpaid = withoutPayments(own, payments);
    const isPossible = equityReturn === undefined || isWithinReach(unpaid.account_value, id, product);
    return isPossible ? { account: unpaid } : { account: reached, isInDoubt: true };
  };
  return {
    ...{ atReferenceRate: roll({}), expected, restated, cash, fundOutflow },
    afterReturns: (own, id, name) => judged(own, id, name).account,
    afterPayments(own, id, name) {
      const { account, isInDoubt } = judged(own, id, name);
      return isInDoubt ? account : partWay(account, own, markets.paidShare);
    },
  };
}

/** The closing basis, without the part of each declared rate that the crediting strategy owes to the move in yields. */
export function beforeRatesMoved(opening: Assumptions, closing: Assumptions, n: number): Assumptions {
  const atOnce = pathOf({ ...AS_EXPECTED, rateTiming: TIMING.atStart }, opening, closing, n);
  const products = [...closing.products].map(([name, product]) => {
    const [before, { crediting }] = [opening.products.get(name), product];
    if (!before || crediting?.rate === undefined) return [name, product] as const;
    const expected = expectedCrediting(before, opening, n);
    const most = expectedCrediting(before, opening, n, atOnce) - expected;
    const owed = Math.min(Math.max(0, most), Math.max(Math.min(0, most), crediting.rate - expected));
    return [name, { ...product, crediting: { ...crediting, rate: crediting.rate - owed } }] as const;
  });
  return { ...closing, products: new Map(products) };
}
