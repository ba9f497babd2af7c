// What one shock does to a segment. Reserving bases do not move.
import type { Shock } from "../model/disclosure.js";
import { Decimal } from "../model/money.js";
import { CAPITAL_DRIVERS, type Product } from "../model/product.js";
import { projectionOf } from "../model/projection.js";
import { entry, recordOf } from "../model/records.js";
import type { Assets } from "../model/run.js";
import { type Holding, projectionOfHolding, stateOfHolding } from "../movement/holding.js";
import { type State, plusNetWorth } from "../movement/state.js";
import { orElse } from "../valuation/accounts/account.js";
import { type Basis, withProducts } from "../valuation/basis.js";
import { type Book, hasAccounts, withAccounts } from "../valuation/book.js";
import type { Curve } from "../valuation/curve.js";
import { accountTotal } from "../valuation/payouts.js";
import { type Market, STILL } from "../valuation/scenarios/market.js";
import { withLapses, withMortality } from "../valuation/shocked-capital.js";
import type { Valued } from "./valued.js";

const isAnnuity = ({ type }: Product): boolean => type.endsWith("annuity");

function shockedMarket(market: Market, { equity_volatility = 1, rate_volatility = 1 }: Shock): Market {
  if (market.kind === "given" || market === STILL) return market;
  const factors = market.rates.factors.map((factor) => ({
    ...factor,
    volatility: factor.volatility * rate_volatility,
  }));
  return {
    ...market,
    rates: { ...market.rates, factors },
    volatility: market.volatility.map((one) => one * equity_volatility),
  };
}

export function shockedBasis({ basis, shiftedCurve }: Holding, shock: Shock): Basis {
  const {
    rates,
    inflation = 0,
    tax_rate = 0,
    maintenance = 1,
    lapse = 1,
    assurance_mortality = 1,
    annuity_mortality = 1,
  } = shock;
  const capital = shock.minimum_capital ? basis.minimum_capital_ratio : 1;
  const shocked = withProducts(basis, (product) => ({
    ...withMortality(
      withLapses(product, lapse),
      isAnnuity(product) ? annuity_mortality : assurance_mortality,
    ),
    expenses: {
      ...product.expenses,
      maintenance: product.expenses.maintenance * maintenance,
      premium: product.expenses.premium * maintenance,
    },
    required_capital: recordOf(CAPITAL_DRIVERS, (driver) => product.required_capital[driver] * capital),
  }));
  return {
    ...shocked,
    curve: rates ? shiftedCurve(rates) : basis.curve,
    inflation: basis.inflation + inflation,
    tax_rate: Math.min(0.99, Math.max(0, basis.tax_rate + tax_rate)),
    market: shockedMarket(basis.market, shock),
  };
}

export function marketValue({ equity, property, bonds }: Assets, curve: Curve, shock: Shock = {}): number {
  const fixed = bonds.reduce((total, { month, cashflow }) => total + cashflow * Math.exp(curve(month)), 0);
  return fixed + equity * (1 + (shock.equity ?? 0)) + property * (1 + (shock.property ?? 0));
}

export const ownFunds = (book: Book, { products }: Basis): number =>
  accountTotal(book.filter(({ product }) => entry(products, product).type === "variable_annuity"));

function shockedFunds({ book, basis }: Holding, fall: number): Book {
  return withAccounts(book, (account, _, name) => {
    const { type, equity_share = 0 } = entry(basis.products, name);
    if (type === "indexed_annuity")
      return { ...account, index_growth: (1 + orElse(account.index_growth, 0)) * (1 + fall) - 1 };
    return { ...account, account_value: account.account_value * (1 + equity_share * fall) };
  });
}

/** Why the product cannot work a shock out for some policies, if it cannot. */
export function unknowable(book: Book, { market }: Basis, shock: Shock): string | undefined {
  if (!hasAccounts(book) || (shock.equity_volatility ?? shock.rate_volatility) === undefined)
    return undefined;
  return market === STILL
    ? "its currency has no scenarios"
    : market.kind === "given"
      ? "its scenarios come from a file"
      : undefined;
}

/** The shocked state, or why there is none. */
export function shockedState(
  { holding, state }: Valued,
  id: string,
  shock: Shock | undefined,
): State | string {
  const { assets, shocked: runs, curve, tax_rate } = holding.basis;
  const own = runs?.find((run) => run.id === id);
  if (holding.projection && !own) return "it has no such run under shocked";
  if (!own && !shock) return "it is defined only by a projected segment's run";
  if (!own && !assets && (shock!.rates || shock!.equity || shock!.property)) return "it has no assets";
  const fault = unknowable(holding.book, holding.basis, shock ?? {});
  if (fault) return fault;

  const basis = shockedBasis(holding, shock ?? {});
  const book = shock?.equity ? shockedFunds(holding, shock.equity) : holding.book;
  const shocked = {
    ...holding,
    basis,
    book,
    projection: own?.projection ? projectionOf(own.projection) : holding.projection,
  };
  const projection = projectionOfHolding(shocked);
  if (!projection.profit.every(Number.isFinite) || !Number.isFinite(basis.curve(projection.months.at(-1)!)))
    return "the shocked curve cannot be fitted";
  const after = stateOfHolding(shocked, projection);
  const onAssets = assets ? marketValue(assets, basis.curve, shock) - marketValue(assets, curve) : 0;
  const onReserve = own
    ? 0
    : after.reserve.minus(state.reserve).toNumber() - (ownFunds(book, basis) - ownFunds(holding.book, basis));
  return plusNetWorth(
    after,
    new Decimal((onAssets - onReserve) * (1 - tax_rate)).plus(own?.net_worth_change ?? 0),
  );
}
