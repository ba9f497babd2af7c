// What one shock does to a segment. Reserving bases do not move.
import { InputError } from "../errors.js";
import { type Shock, type ShockedRun, isStated, movesAssets } from "../model/disclosure.js";
import { Decimal } from "../model/money.js";
import { CAPITAL_DRIVERS, type Product } from "../model/product.js";
import { type Projection, projectionOf } from "../model/projection.js";
import { entry, recordOf } from "../model/records.js";
import type { Assets } from "../model/run.js";
import { type Holding, projectionOfHolding, stateOfHolding } from "../movement/holding.js";
import { type State, plusNetWorth } from "../movement/state.js";
import { orElse } from "../valuation/accounts/account.js";
import { type Basis, withProducts } from "../valuation/basis.js";
import { type Book, hasAccounts, withAccounts } from "../valuation/book.js";
import { type Curve, CurveError } from "../valuation/curve.js";
import { accountTotal } from "../valuation/payouts.js";
import { STILL, economicsOf } from "../valuation/scenarios/market.js";
import {
  VOLATILITIES,
  hasVolatility,
  respondsTo,
  scaledMarket,
} from "../valuation/scenarios/volatilities.js";
import { withLapses, withMortality, withShockedCapital } from "../valuation/shocked-capital.js";
import type { Valued } from "./valued.js";

const isAnnuity = ({ type }: Product): boolean => type.endsWith("annuity");

function shockedBasis(basis: Basis, shock: Shock): Basis {
  const {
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
    inflation: basis.inflation + inflation,
    tax_rate: Math.min(0.99, Math.max(0, basis.tax_rate + tax_rate)),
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

const UNFITTED_CURVE = "the shocked curve cannot be fitted";

/** Why a volatility shock cannot be worked out for some policies, if it cannot. */
export function unknownVolatility(book: Book, { market, products }: Basis, shock: Shock): string | undefined {
  const shocked = VOLATILITIES.filter((key) => shock[key] !== undefined);
  if (!hasAccounts(book) || !shocked.length) return undefined;
  if (market === STILL) return "its currency has no scenarios";
  if (market.kind === "given") return "its scenarios come from a file";
  const missing = shocked.find(
    (key) =>
      !hasVolatility(economicsOf(market)!.scenarios!, key) &&
      book.some(({ product }) => respondsTo(entry(products, product), key)),
  );
  return missing && `its scenarios give no ${missing}`;
}

/** The result of a fit, or the reason why it failed. */
function fitted<Fit>(fit: () => Fit, fault: (message: string) => string): Fit | string {
  try {
    return fit();
  } catch (error) {
    if (error instanceof CurveError || error instanceof InputError) return fault(error.message);
    throw error;
  }
}

/** The policies and assumptions that a run with the change made would have, or why they cannot be had. */
export function shockedHolding(holding: Holding, shock: Shock): Holding | string {
  const { basis: base, shiftedCurve } = holding;
  const curve = fitted(
    () => (shock.rates ? shiftedCurve(shock.rates) : base.curve),
    () => UNFITTED_CURVE,
  );
  if (typeof curve === "string") return curve;
  const market = fitted(
    () => (hasAccounts(holding.book) ? scaledMarket(base.market, shock) : base.market),
    (message) => `the shocked volatilities cannot be fitted: ${message}`,
  );
  if (typeof market === "string") return market;
  const book = shock.equity ? shockedFunds(holding, shock.equity) : holding.book;
  const basis = fitted(
    () => withShockedCapital({ ...shockedBasis(base, shock), curve, market }, book),
    (message) => `under the shock ${message}`,
  );
  return typeof basis === "string" ? basis : { ...holding, basis, book };
}

export const ownRun = ({ basis }: Holding, id: string): ShockedRun | undefined =>
  basis.shocked?.find((run) => run.id === id);

/** An input without which neither the segment nor its new business can be valued under a shock. */
export function missingInput(holding: Holding, id: string, shock: Shock | undefined): string | undefined {
  const own = ownRun(holding, id);
  if (holding.projection && !own) return "it has no such run under shocked";
  if (own?.is_empty) return "its entry under shocked has neither a projection nor a net_worth_change";
  if (!own && !shock) return "it is defined only by a projected segment's run";
  if (shock?.minimum_capital && !own?.projection && !isStated(holding.basis, "minimum_capital_ratio"))
    return "it has no minimum_capital_ratio";
  return undefined;
}

/** A projected segment's vectors under a shock. Where its run gives none, only required capital can be moved. */
function shockedVectors(
  { projection, basis }: Holding,
  own: ShockedRun | undefined,
  shock: Shock,
): Projection | undefined {
  if (own?.projection) return projectionOf(own.projection);
  if (!projection || !shock.minimum_capital) return projection;
  const requiredCapital = projection.requiredCapital.map((held) => held * basis.minimum_capital_ratio);
  return { ...projection, requiredCapital };
}

/** Why the segment's own value cannot be worked out under a shock, though that of its new business perhaps can. */
export function missingInForce(holding: Holding, id: string, shock: Shock): string | undefined {
  if (movesAssets(shock) && !holding.basis.assets && !ownRun(holding, id)) return "it has no assets";
  return unknownVolatility(holding.book, holding.basis, shock);
}

/** The state of a segment whose holding has been shocked, or why there is none. */
export function shockedState(
  { holding, state }: Valued,
  { basis, book }: Holding,
  id: string,
  shock: Shock,
): State | string {
  const [{ assets, curve, tax_rate }, own] = [holding.basis, ownRun(holding, id)];
  const shocked = { ...holding, basis, book, projection: shockedVectors(holding, own, shock) };
  const projection = projectionOfHolding(shocked);
  if (!projection.profit.every(Number.isFinite) || !Number.isFinite(basis.curve(projection.months.at(-1)!)))
    return UNFITTED_CURVE;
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
