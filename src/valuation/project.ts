import { POLICY_ITEMS, type PolicyItem } from "../model/ledger.js";
import { entry, groupBy, recordOf } from "../model/records.js";
import type { CapitalFactors, Product } from "../model/run.js";
import { type Basis, inflated } from "./basis.js";
import { type Book, monthsLeft } from "./book.js";
import type { Projection } from "../model/projection.js";
import { stepRates } from "./rates.js";
import { type RunOff, runOff } from "./run-off.js";
import { type Valuation, valueProjection } from "./vif.js";

/** A monthly projection with the cash flows behind its profit. */
export interface ModelledProjection extends Projection {
  /** In force at the end of each month. */
  readonly policies: Float64Array;
  readonly cash: Readonly<Record<PolicyItem, Float64Array>>;
}

function emptyProjection(horizon: number): ModelledProjection {
  const vector = (): Float64Array => new Float64Array(horizon + 1);
  return {
    months: new Int32Array(horizon + 1).map((_, t) => t),
    ...recordOf(["policies", "profit", "reserve", "requiredCapital", "nonHedgeableCapital", "tvfog"], vector),
    cash: recordOf(POLICY_ITEMS, vector),
  };
}

function capital(factors: CapitalFactors, run: RunOff, t: number): number {
  return (
    factors.reserve * run.reserve[t]! +
    factors.sum_at_risk * run.sumAtRisk[t]! +
    factors.premium * run.annualPremium[t]!
  );
}

function addProduct(projection: ModelledProjection, product: Product, run: RunOff, inflation: number): void {
  const { cash } = projection;
  const { maintenance, premium: premiumExpense } = product.expenses;
  for (let t = 0; t < run.policies.length; t++) {
    projection.policies[t]! += run.policies[t]!;
    projection.reserve[t]! += run.reserve[t]!;
    projection.requiredCapital[t]! += capital(product.required_capital, run, t);
    projection.nonHedgeableCapital[t]! += capital(product.non_hedgeable_capital, run, t);
    if (t === 0) continue;

    const premiums = run.annualPremium[t - 1]! / 12;
    const perPolicy = inflated(maintenance / 12, inflation, t - 1);
    cash.premiums[t]! += premiums;
    cash.commission[t]! += run.commission[t]!;
    cash.expenses[t]! += run.policies[t - 1]! * perPolicy + premiums * premiumExpense;
    cash.death_claims[t]! += run.deathClaims[t]!;
    cash.surrenders[t]! += run.lapsedReserve[t]! * product.surrender_value;
    cash.maturities[t]! += run.maturities[t]!;
    cash.annuities[t]! += run.annuities[t]!;
  }
}

/** ((R(t−1) + premiums − commission − expenses)·(1 + f − e/12) − outgo − R(t))·(1 − τ) */
function addProfit({ months, profit, reserve, cash }: ModelledProjection, basis: Basis): void {
  const { referenceReturn } = stepRates(months, basis);
  for (let t = 1; t < months.length; t++) {
    const invested = reserve[t - 1]! + cash.premiums[t]! - cash.commission[t]! - cash.expenses[t]!;
    const outgo = cash.death_claims[t]! + cash.surrenders[t]! + cash.maturities[t]! + cash.annuities[t]!;
    const growth = 1 + referenceReturn[t]! - basis.investment_expense / 12;
    profit[t] = (invested * growth - outgo - reserve[t]!) * (1 - basis.tax_rate);
  }
}

/** Projects a book until its last policy ends, and for at least `minimumMonths`. */
export function project(book: Book, basis: Basis, minimumMonths: number = 0): ModelledProjection {
  const projection = emptyProjection(Math.max(monthsLeft(book), minimumMonths));
  for (const [name, cohorts] of groupBy(book, (cohort) => cohort.product)) {
    const product = entry(basis.products, name);
    addProduct(projection, product, runOff(product, cohorts, basis.engine), basis.inflation);
  }
  addProfit(projection, basis);
  return projection;
}

export function valueBook(book: Book, basis: Basis): Valuation {
  return valueProjection(project(book, basis), basis);
}
