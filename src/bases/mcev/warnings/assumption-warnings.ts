// Inputs that are valid as they stand, but look like a slip that would leave a plausible, wrong value.
import type { Warning } from "../../../core/checks.js";
import { formatPercent } from "../../../core/money.js";
import { entry } from "../../../core/records.js";
import { monthsLeft } from "../../../valuation/policies/book.js";
import { rateGrid } from "../../../valuation/products/decrements.js";
import { ZERO_VOLATILITY } from "../../../valuation/scenarios/market.js";
import { drivingVolatility } from "../../../valuation/scenarios/volatilities.js";
import type { SegmentPosition } from "../segments/position.js";
import { oddVectors } from "./projection-warnings.js";

/** A complete table ends with rates far above this, even where it does not close at 1. */
const LOWEST_FINAL_RATE = 0.2;

function shortTables({ book, assumptions }: SegmentPosition): Set<string> {
  const messages = new Set<string>();
  for (const cohort of book) {
    const { mortality, reserve } = entry(assumptions.products, cohort.product);
    for (const tables of reserve ? [mortality, reserve] : [mortality]) {
      const grid = rateGrid(tables, cohort.sex);
      const outlivesTable = cohort.issueAge + cohort.termMonths / 12 - 1 > grid.lastAge;
      if (!outlivesTable || cohort.duration[0]! >= cohort.termMonths) continue;
      // A table that is cut short may have only its first durations at the last age.
      const finalRate = grid.q.findLast((rate) => !Number.isNaN(rate))!;
      if (finalRate >= LOWEST_FINAL_RATE) continue;
      messages.add(
        `${tables.table[cohort.sex].file} ends at age ${grid.lastAge} for sex ${cohort.sex} with a rate of only ` +
          `${finalRate}, and policies run past that age, where all are taken to die. Is the table complete?`,
      );
    }
  }
  return messages;
}

/** Rates below 0.6% that are typed as percentages pass the range checks. */
function highRates({ assumptions }: SegmentPosition): string[] {
  const curveRate = Math.max(
    ...[1, 10, 30].map((years) => Math.expm1(-assumptions.curve(12 * years) / years)),
  );
  const rates: [name: string, rate: number, usualLimit: number][] = [
    ["the reference rate", curveRate, 0.2],
    ["inflation", assumptions.inflation, 0.2],
    ["liquidity_premium", assumptions.liquidity_premium, 0.05],
    ["expected_excess_return", assumptions.expected_excess_return, 0.15],
    ["investment_expense", assumptions.investment_expense, 0.03],
  ];
  return rates
    .filter(([, rate, usualLimit]) => rate > usualLimit)
    .map(([name, rate]) => `${name} reaches ${formatPercent(rate)} a year. Was it typed as a percentage?`);
}

function scenarioGaps({ book, assumptions: { market, products } }: SegmentPosition): string[] {
  const optioned = book.filter(({ product }) => drivingVolatility(entry(products, product)));
  if (!optioned.length) return [];
  if (market === ZERO_VOLATILITY)
    return [
      `${optioned[0]!.product} has guarantees, and its currency has no scenarios, so their time value is left out`,
    ];
  const last = market.kind === "given" ? market.months.at(-1)! : Infinity;
  return monthsLeft(optioned) > last
    ? [
        `the scenarios end at month ${last}, and policies run to month ${monthsLeft(optioned)}. There is no volatility after their end`,
      ]
    : [];
}

export function assumptionWarnings(position: SegmentPosition, run: string): Warning[] {
  const found = {
    short_table: [...shortTables(position)],
    unusual_rate: highRates(position),
    unusual_projection: position.projection ? oddVectors(position.projection) : [],
    scenarios: scenarioGaps(position),
    curve_date: position.otherCurveDate
      ? [`the curve is the one published for ${position.otherCurveDate}, not for the run's date`]
      : [],
  };
  return Object.entries(found).flatMap(([id, messages]) =>
    messages.map((message) => ({ id, message: `in ${run}, ${message}` })),
  );
}
