// What one shock does to a segment. Reserving bases do not move.
import { InputError } from "../../../core/errors.js";
import { Decimal } from "../../../core/money.js";
import { entry, recordOf } from "../../../core/records.js";
import { orElse } from "../../../valuation/accounts/account.js";
import { type Assumptions, withProducts } from "../../../valuation/assumptions.js";
import { type Curve, CurveError } from "../../../valuation/curves/curve.js";
import { type Book, hasAccounts, withAccounts } from "../../../valuation/policies/book.js";
import { accountTotal } from "../../../valuation/products/payouts.js";
import { definitionOf, hasSeparateAccount, isIndexLinked } from "../../../valuation/products/registry.js";
import {
  type Shock,
  type ShockedRun,
  isStated,
  movesAssets,
} from "../../../valuation/run/disclosure-inputs.js";
import { CAPITAL_DRIVERS, type Product } from "../../../valuation/run/product.js";
import { type Projection, projectionOf } from "../../../valuation/run/projection.js";
import type { Assets } from "../../../valuation/run/run.js";
import { ZERO_VOLATILITY, economicsOf } from "../../../valuation/scenarios/market.js";
import {
  VOLATILITIES,
  hasVolatility,
  respondsTo,
  scaledMarket,
} from "../../../valuation/scenarios/volatilities.js";
import { withLapses, withMortality, withShockedCapital } from "../../../valuation/shocked-capital.js";
import {
  type SegmentPosition,
  type Valued,
  projectionOfPosition,
  stateOfPosition,
} from "../segments/position.js";
import { type State, plusNetWorth } from "../segments/state.js";

const isAnnuity = (product: Product): boolean => definitionOf(product).isAnnuity;

function shockedBasis(assumptions: Assumptions, shock: Shock): Assumptions {
  const {
    inflation = 0,
    tax_rate = 0,
    maintenance = 1,
    lapse = 1,
    assurance_mortality = 1,
    annuity_mortality = 1,
  } = shock;
  const capital = shock.minimum_capital ? assumptions.minimum_capital_ratio : 1;
  const shocked = withProducts(assumptions, (product) => ({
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
    inflation: assumptions.inflation + inflation,
    tax_rate: Math.min(0.99, Math.max(0, assumptions.tax_rate + tax_rate)),
  };
}

export function marketValue({ equity, property, bonds }: Assets, curve: Curve, shock: Shock = {}): number {
  const fixed = bonds.reduce((total, { month, cashflow }) => total + cashflow * Math.exp(curve(month)), 0);
  return fixed + equity * (1 + (shock.equity ?? 0)) + property * (1 + (shock.property ?? 0));
}

export const ownFunds = (book: Book, { products }: Assumptions): number =>
  accountTotal(book.filter(({ product }) => hasSeparateAccount(entry(products, product))));

function shockedFunds({ book, assumptions }: SegmentPosition, fall: number): Book {
  return withAccounts(book, (account, _, name) => {
    const product = entry(assumptions.products, name);
    const { equity_share = 0 } = product;
    if (isIndexLinked(product))
      return { ...account, index_growth: (1 + orElse(account.index_growth, 0)) * (1 + fall) - 1 };
    return { ...account, account_value: account.account_value * (1 + equity_share * fall) };
  });
}

const UNFITTED_CURVE = "the shocked curve cannot be fitted";

/** Why a volatility shock cannot be worked out for some policies, if it cannot. */
export function unknownVolatility(
  book: Book,
  { market, products }: Assumptions,
  shock: Shock,
): string | undefined {
  const shocked = VOLATILITIES.filter((key) => shock[key] !== undefined);
  if (!hasAccounts(book) || !shocked.length) return undefined;
  if (market === ZERO_VOLATILITY) return "its currency has no scenarios";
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

/** The policies and assumptions under a shock, or why they cannot be had. The capital factors are still the base ones. */
export function shockedPosition(position: SegmentPosition, shock: Shock): SegmentPosition | string {
  const { assumptions: base, shiftedCurve } = position;
  const curve = fitted(
    () => (shock.rates ? shiftedCurve(shock.rates) : base.curve),
    () => UNFITTED_CURVE,
  );
  if (typeof curve === "string") return curve;
  const market = fitted(
    () => (hasAccounts(position.book) ? scaledMarket(base.market, shock) : base.market),
    (message) => `the shocked volatilities cannot be fitted: ${message}`,
  );
  if (typeof market === "string") return market;
  const book = shock.equity ? shockedFunds(position, shock.equity) : position.book;
  return { ...position, assumptions: { ...shockedBasis(base, shock), curve, market }, book };
}

/** A shocked position's assumptions with the capital factors that they give, or why there are none. */
export const withCapitalUnderShock = ({ assumptions, book }: SegmentPosition): Assumptions | string =>
  fitted(
    () => withShockedCapital(assumptions, book),
    (message) => `under the shock ${message}`,
  );

export const ownRun = ({ assumptions }: SegmentPosition, id: string): ShockedRun | undefined =>
  assumptions.shocked?.find((run) => run.id === id);

/** An input without which neither the segment nor its new business can be valued under a shock. */
export function missingInput(
  position: SegmentPosition,
  id: string,
  shock: Shock | undefined,
): string | undefined {
  const own = ownRun(position, id);
  if (position.projection && !own) return "it has no such run under shocked";
  if (own?.is_empty) return "its entry under shocked has neither a projection nor a net_worth_change";
  if (!own && !shock) return "it is defined only by a projected segment's run";
  if (shock?.minimum_capital && !own?.projection && !isStated(position.assumptions, "minimum_capital_ratio"))
    return "it has no minimum_capital_ratio";
  return undefined;
}

/** A projected segment's vectors under a shock. Where its run gives none, only required capital can be moved. */
function shockedVectors(
  { projection, assumptions }: SegmentPosition,
  own: ShockedRun | undefined,
  shock: Shock,
): Projection | undefined {
  if (own?.projection) return projectionOf(own.projection);
  if (!projection || !shock.minimum_capital) return projection;
  const requiredCapital = projection.requiredCapital.map((held) => held * assumptions.minimum_capital_ratio);
  return { ...projection, requiredCapital };
}

/** Why the segment's own value cannot be worked out under a shock, though that of its new business perhaps can. */
export function missingInForce(position: SegmentPosition, id: string, shock: Shock): string | undefined {
  if (movesAssets(shock) && !position.assumptions.assets && !ownRun(position, id)) return "it has no assets";
  return unknownVolatility(position.book, position.assumptions, shock);
}

/** The state of a segment whose position has been shocked, or why there is none. */
export function shockedState(
  { position, state }: Valued,
  { assumptions, book }: SegmentPosition,
  id: string,
  shock: Shock,
): State | string {
  const [{ assets, curve, tax_rate }, own] = [position.assumptions, ownRun(position, id)];
  const shocked = { ...position, assumptions, book, projection: shockedVectors(position, own, shock) };
  const projection = projectionOfPosition(shocked);
  if (
    !projection.profit.every(Number.isFinite) ||
    !Number.isFinite(assumptions.curve(projection.months.at(-1)!))
  )
    return UNFITTED_CURVE;
  const after = stateOfPosition(shocked, projection);
  const onAssets = assets ? marketValue(assets, assumptions.curve, shock) - marketValue(assets, curve) : 0;
  const onReserve = own
    ? 0
    : after.reserve.minus(state.reserve).toNumber() -
      (ownFunds(book, assumptions) - ownFunds(position.book, assumptions));
  return plusNetWorth(
    after,
    new Decimal((onAssets - onReserve) * (1 - tax_rate)).plus(own?.net_worth_change ?? 0),
  );
}
