import { entry, groupBy, recordOf } from "../core/records.js";
import { expectedCrediting, policyProjector, preparedIn } from "./accounts/central.js";
import { type Month, type Stocks, stocksOf } from "./accounts/roll-forward.js";
import { timeValue } from "./accounts/time-value.js";
import { type Assumptions, atMonth, withProducts } from "./assumptions.js";
import { forwardCurve, inflated, stepRates } from "./curves/curve.js";
import { type Book, monthsLeft } from "./policies/book.js";
import { runOff } from "./policies/run-off.js";
import { hasAccount } from "./products/registry.js";
import { surrenderShare } from "./products/reserves.js";
import { POLICY_ITEMS, type PolicyItem } from "./run/ledger.js";
import type { CapitalFactors, Product } from "./run/product.js";
import { type Projection, VECTORS } from "./run/projection.js";
import { agedMarket } from "./scenarios/market.js";
import type { View } from "./scenarios/paths.js";
import { type Valuation, valueProjection } from "./vif.js";

const ACCOUNT_FLOWS = [
  "inFunds",
  "fundGain",
  "charges",
  "interest",
  "released",
  "insuranceCharge",
  "releasedOnDeath",
] as const;

/** A monthly projection with the cash flows behind its profit. */
export interface ModelledProjection extends Projection {
  /** The number of policies in force at the end of each month. */
  readonly policies: Float64Array;
  readonly cash: Readonly<Record<PolicyItem, Float64Array>>;
  /** All account values, and those held in funds of their own. */
  readonly account: Float64Array;
  readonly separateAccount: Float64Array;
  readonly accountFlows: Readonly<Record<(typeof ACCOUNT_FLOWS)[number], Float64Array>>;
}

function emptyProjection(horizon: number): ModelledProjection {
  const vector = (): Float64Array => new Float64Array(horizon + 1);
  return {
    months: new Int32Array(horizon + 1).map((_, t) => t),
    ...recordOf([...Object.values(VECTORS), "policies", "account", "separateAccount"], vector),
    cash: recordOf(POLICY_ITEMS, vector),
    accountFlows: recordOf(ACCOUNT_FLOWS, vector),
  };
}

function capital(factors: CapitalFactors, { reserve, sumAtRisk, annualPremium }: Stocks): number {
  return factors.reserve * reserve + factors.sum_at_risk * sumAtRisk + factors.premium * annualPremium;
}

function addStocks(
  projection: ModelledProjection,
  t: number,
  product: Product,
  stocks: Stocks,
  times: number,
): void {
  projection.reserve[t]! += times * stocks.reserve;
  projection.requiredCapital[t]! += times * capital(product.required_capital, stocks);
  projection.nonHedgeableCapital[t]! += times * capital(product.non_hedgeable_capital, stocks);
}

/** Adds a traditional product, net of reinsurance, which takes a share of everything but commission and expenses. */
function addTraditional(
  projection: ModelledProjection,
  product: Product,
  cohorts: Book,
  assumptions: Assumptions,
): void {
  const { cash } = projection;
  const { maintenance, premium: premiumExpense } = product.expenses;
  const { ceded = 0, allowance = 0 } = product.reinsurance ?? {};
  const [run, kept] = [runOff(product, cohorts, assumptions.engine), 1 - ceded];
  for (let t = 0; t < run.policies.length; t++) {
    const stocks = {
      policies: run.policies[t]!,
      account: 0,
      reserve: run.reserve[t]!,
      sumAtRisk: run.sumAtRisk[t]!,
      annualPremium: run.annualPremium[t]!,
    };
    projection.policies[t]! += stocks.policies;
    addStocks(projection, t, product, stocks, kept);
    if (t === 0) continue;

    const premiums = run.twelfths[t]! / 12;
    cash.premiums[t]! += kept * premiums;
    cash.commission[t]! += run.commission[t]! - allowance * ceded * premiums;
    cash.expenses[t]! +=
      run.policies[t - 1]! * inflated(maintenance / 12, assumptions.inflation, t - 1) +
      premiums * premiumExpense;
    cash.death_claims[t]! += kept * run.deathClaims[t]!;
    cash.surrenders[t]! += kept * run.surrenderBase[t]! * surrenderShare(product);
    cash.maturities[t]! += kept * run.maturities[t]!;
    cash.annuities[t]! += kept * run.annuities[t]!;
  }
}

/** The flows are spelt out, since looking each up by its name takes several times as long. */
function addFlows(
  { cash, accountFlows: flows }: ModelledProjection,
  t: number,
  month: Month,
  count: number,
): void {
  cash.premiums[t]! += count * month.premiums;
  cash.commission[t]! += count * month.commission;
  cash.expenses[t]! += count * month.expenses;
  cash.death_claims[t]! += count * month.death_claims;
  cash.surrenders[t]! += count * month.surrenders;
  cash.maturities[t]! += count * month.maturities;
  cash.annuities[t]! += count * month.annuities;
  flows.inFunds[t]! += count * month.inFunds;
  flows.fundGain[t]! += count * month.fundGain;
  flows.charges[t]! += count * month.charges;
  flows.interest[t]! += count * month.interest;
  flows.released[t]! += count * month.released;
  flows.insuranceCharge[t]! += count * month.insuranceCharge;
  flows.releasedOnDeath[t]! += count * month.releasedOnDeath;
}

function addAccounts(
  projection: ModelledProjection,
  product: Product,
  cohorts: Book,
  assumptions: Assumptions,
  view: View | undefined,
): void {
  const follow = policyProjector(product, assumptions, monthsLeft(cohorts), view);
  for (const cohort of cohorts) {
    preparedIn(assumptions, cohort).forEach((prepared, cell) => {
      const [count, { rules, policy, d }] = [cohort.count[cell]!, prepared];
      if (d >= cohort.termMonths) return;
      const add = (t: number, stocks: Stocks): void => {
        addStocks(projection, t, product, stocks, count);
        projection.policies[t]! += count * stocks.policies;
        projection.account[t]! += count * stocks.account;
        if (rules.isSeparate) projection.separateAccount[t]! += count * stocks.account;
      };
      add(0, stocksOf(rules, policy, d));
      follow(prepared, (t, month) => {
        add(t, month);
        addFlows(projection, t, month, count);
      });
    });
  }
}

/** Profit = ((R(t−1) + premiums − commission − expenses)·(1 + f − e/12) + funds' gain over cash − outgo − R(t))·(1 − τ) */
export function addProfit(
  { months, profit, reserve, cash, accountFlows }: ModelledProjection,
  assumptions: Assumptions,
): void {
  const { referenceReturn } = stepRates(months, assumptions);
  for (let t = 1; t < months.length; t++) {
    const invested = reserve[t - 1]! + cash.premiums[t]! - cash.commission[t]! - cash.expenses[t]!;
    const outgo = cash.death_claims[t]! + cash.surrenders[t]! + cash.maturities[t]! + cash.annuities[t]!;
    const growth = 1 + referenceReturn[t]! - assumptions.investment_expense / 12;
    profit[t] =
      (invested * growth + accountFlows.fundGain[t]! - outgo - reserve[t]!) * (1 - assumptions.tax_rate);
  }
}

/** Projects a book on the central path until its last policy ends, and for at least `minimumMonths`. TVFOG is left out. */
export function project(
  book: Book,
  assumptions: Assumptions,
  minimumMonths: number = 0,
  view?: View,
): ModelledProjection {
  const projection = emptyProjection(Math.max(monthsLeft(book), minimumMonths));
  for (const [name, cohorts] of groupBy(book, (cohort) => cohort.product)) {
    const product = entry(assumptions.products, name);
    if (hasAccount(product)) addAccounts(projection, product, cohorts, assumptions, view);
    else addTraditional(projection, product, cohorts, assumptions);
  }
  addProfit(projection, assumptions);
  return projection;
}

/** Projects a book with its TVFOG, which is shown as running off with the discounted account values still to come. */
export function projectInFull(
  book: Book,
  assumptions: Assumptions,
  minimumMonths: number = 0,
): ModelledProjection {
  const projection = project(book, assumptions, minimumMonths);
  const { total, batches } = timeValue(book, assumptions);
  if (!batches.length) return projection;
  const { account, tvfog, months } = projection;
  const { referenceReturn } = stepRates(months, assumptions);
  for (let t = months.length - 2; t >= 0; t--)
    tvfog[t] = account[t]! + tvfog[t + 1]! / (1 + referenceReturn[t + 1]!);
  return {
    ...projection,
    tvfog: tvfog.map((left, t) => (t ? left && (total * left) / tvfog[0]! : total)),
    tvfogBatches: batches,
  };
}

export function valueBook(book: Book, assumptions: Assumptions): Valuation {
  return valueProjection(projectInFull(book, assumptions), assumptions);
}

/** The assumptions expected n months on: forward rates and volatilities, inflated expenses and the rate then credited. */
export function rolledForward(assumptions: Assumptions, n: number): Assumptions {
  const later = (product: Product): Product => {
    const { expenses, crediting } = product;
    return {
      ...atMonth(product, (month) => month + n),
      expenses: { ...expenses, maintenance: inflated(expenses.maintenance, assumptions.inflation, n) },
      crediting:
        crediting?.rate === undefined
          ? crediting
          : { ...crediting, rate: expectedCrediting(product, assumptions, n) },
    };
  };
  return {
    ...withProducts(assumptions, later),
    curve: forwardCurve(assumptions.curve, n),
    market: agedMarket(assumptions.market, n),
  };
}
