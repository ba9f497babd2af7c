// An account credited at each anniversary with the year's rise in an equity index, up to a cap.
import { orElse } from "../../accounts/account.js";
import { followCompetitor } from "../../accounts/rules.js";
import { hedgeValue, isHedgeProjected } from "../../accounts/index-hedge.js";
import { bisect } from "../../solvers.js";
import { equityVolatility } from "../../scenarios/market.js";
import { blackCall } from "../../scenarios/normal.js";
import { CREDITED_ACCOUNT_KEYS, type ProductDefinition } from "../definition.js";

/** The highest cap. An option budget that buys more buys a credit that is as good as uncapped. */
const HIGHEST_CAP = 1;

/** The cap at which a year's credit, a spread of two calls, is worth the budget when that too is paid at the year's end. */
export function solveCap(budget: number, forward: number, volatility: number, participation: number): number {
  const uncapped = blackCall(forward, 1, volatility);
  const costsEnough = (cap: number): boolean =>
    participation * (uncapped - blackCall(forward, 1 + cap / participation, volatility)) >= budget;
  return costsEnough(HIGHEST_CAP) ? bisect(0, HIGHEST_CAP, costsEnough, 1e-7) : HIGHEST_CAP;
}

export const indexedAnnuity: ProductDefinition = {
  keys: [...CREDITED_ACCOUNT_KEYS, "index", "minimum_value"],
  isAnnuity: true,
  needsPremium: false,
  account: {
    earns: "index",
    rules: (common, { index, minimum_value: minimum }) => ({
      ...common,
      participation: index?.participation ?? 1,
      minimum: { share: minimum?.share ?? 0, growth: (1 + (minimum?.interest ?? 0)) ** (1 / 12) },
    }),

    balances: ({ minimum_value, single_premium, index_growth, cap }, { minimum_value: minimum }, d) => ({
      minimum_value:
        minimum && d
          ? orElse(minimum_value, minimum.share * single_premium * (1 + minimum.interest) ** (d / 12))
          : 0,
      index_growth: orElse(index_growth, 0),
      cap,
    }),

    fillPath(path, product, market) {
      const { economy, credited, caps, index } = path;
      const { participation = 1, minimum_cap = 0 } = product.index ?? {};
      followCompetitor(path, product);
      index.set(economy.equity);
      path.hedge = isHedgeProjected(economy) ? hedgeValue(economy, market, participation) : undefined;
      caps.fill(NaN);
      path.capAt = (t) => {
        if (Number.isNaN(caps[t]))
          caps[t] = Math.max(
            minimum_cap,
            solveCap(credited[t]!, 1 + economy.yieldAt(t, 1), equityVolatility(market, t), participation),
          );
        return caps[t]!;
      };
    },
  },
};
