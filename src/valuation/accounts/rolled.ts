// Account policies rolled through one period on one path, each with its exits and cash flows.
import { entry, groupBy, recordOf } from "../../core/records.js";
import type { Assumptions } from "../assumptions.js";
import type { Book } from "../policies/book.js";
import { isIndexLinked } from "../products/registry.js";
import { POLICY_ITEMS, type PolicyItem } from "../run/ledger.js";
import type { Product } from "../run/product.js";
import type { Path, View } from "../scenarios/paths.js";
import type { Account } from "./account.js";
import { type PolicyProjector, policyProjector, preparedIn } from "./central.js";
import type { PreparedPolicy } from "./prepare.js";

export type CashFlows = Record<PolicyItem, number>;

export interface Exits {
  readonly deaths: number;
  readonly lapses: number;
}

/** Where one policy stands after the period. The exits are shares of it, and the amounts are for one policy at the start. */
export interface Rolled extends Exits {
  readonly product: string;
  readonly account: Account;
  readonly cash: Readonly<CashFlows>;
  /** What one lapse is paid, on average over the period. */
  readonly cashValue: number;
  /** The months of the period that are left after a lapse, on average, over the policy-months in force. */
  readonly exposureOfLapse: number;
  /** The same exposure for a death, which is taken to come at the middle of the period. */
  readonly exposureOfDeath: number;
  /** Charges and all that exits and withdrawals release from the account, less premiums. */
  readonly netOutflow: number;
}

export type RolledAccounts = ReadonlyMap<string, Rolled>;

export interface Returns {
  readonly view?: View;
  readonly path?: Path;
  /** A factor on equity that comes after the last month's cash flows. */
  readonly equityAtClose?: number;
}

/** A month in which no lapse is expected still has a cash value, which serves if no month has lapses. */
const LEAST_WEIGHT = 1e-12;

function afterEquityMove(account: Account, product: Product, factor: number): Account {
  const { equity_share = 0 } = product;
  if (factor === 1) return account;
  return isIndexLinked(product)
    ? { ...account, index_growth: (1 + account.index_growth) * factor - 1 }
    : { ...account, account_value: account.account_value * (1 + equity_share * (factor - 1)) };
}

function rolledPolicy(prepared: PreparedPolicy, follow: PolicyProjector, n: number): Omit<Rolled, "product"> {
  const cash = recordOf(POLICY_ITEMS, () => 0);
  const months = Math.min(n, prepared.rules.instalments.length - prepared.d);
  const byLapses = { weight: 0, cashValue: 0, monthsLeft: 0 };
  let [account, deaths, lapses, netOutflow, policyMonths] = [prepared.policy, 0, 0, 0, 0];
  follow(prepared, (t, month, reached) => {
    account = reached;
    policyMonths += 1 - deaths - lapses;
    deaths += month.deaths;
    lapses += month.lapses;
    netOutflow += month.charges + month.released - month.premiums;
    const weight = month.lapses + LEAST_WEIGHT;
    byLapses.weight += weight;
    byLapses.cashValue += weight * month.cashValue;
    byLapses.monthsLeft += weight * (months - t);
    for (const item of POLICY_ITEMS) cash[item] += month[item];
  });
  const { weight, cashValue, monthsLeft } = byLapses;
  return {
    ...{ account, deaths, lapses, cash, netOutflow },
    cashValue: weight && cashValue / weight,
    exposureOfLapse: weight && monthsLeft / weight / policyMonths,
    exposureOfDeath: weight && (months - 1) / 2 / policyMonths,
  };
}

/** Returns a way to roll a book's account policies n months on, for any returns. The answer is by policy id. */
export function accountRoller(
  book: Book,
  assumptions: Assumptions,
  n: number,
): (returns: Returns) => RolledAccounts {
  const held = book.filter(({ accounts }) => accounts);
  const products = [...groupBy(held, ({ product }) => product)].map(([name, cohorts]) => ({
    name,
    ids: cohorts.flatMap(({ accounts }) => accounts!.ids),
    policies: cohorts.flatMap((cohort) => preparedIn(assumptions, cohort)),
  }));
  return ({ view, path, equityAtClose = 1 }) => {
    const rolled = new Map<string, Rolled>();
    for (const { name, ids, policies } of products) {
      const product = entry(assumptions.products, name);
      const follow = policyProjector(product, assumptions, n, view, path);
      policies.forEach((prepared, place) => {
        const own = rolledPolicy(prepared, follow, n);
        const account = afterEquityMove(own.account, product, equityAtClose);
        rolled.set(ids[place]!, { ...own, product: name, account });
      });
    }
    return rolled;
  };
}

/** The share that neither dies nor lapses. */
export const staying = ({ deaths, lapses }: Exits): number => 1 - deaths - lapses;

/** The same policy's cash flows, had other shares of it died and lapsed, at the same times of the period. */
export function cashGivenExits(rolled: Rolled, exits: Exits): CashFlows {
  const { cash, cashValue, deaths, lapses } = rolled;
  const exposure =
    1 - (exits.deaths - deaths) * rolled.exposureOfDeath - (exits.lapses - lapses) * rolled.exposureOfLapse;
  return {
    ...recordOf(POLICY_ITEMS, (item) => cash[item] * exposure),
    death_claims: deaths && (cash.death_claims * exits.deaths) / deaths,
    surrenders: (cash.surrenders - lapses * cashValue) * exposure + exits.lapses * cashValue,
    maturities: cash.maturities && (cash.maturities * staying(exits)) / staying(rolled),
  };
}
