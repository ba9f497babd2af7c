// Says what was inferred about markets within the period, since no input gives their path.
import { formatPercent } from "../../../core/money.js";
import { entry } from "../../../core/records.js";
import { hasSeparateAccount, isIndexLinked } from "../../../valuation/products/registry.js";
import type { ModelledPeriod } from "../segments/modelled-period.js";
import { TIMING, expectedEquityGrowth } from "./path.js";

/** A smaller move in equity is the rounding of its return. */
const LEAST_MOVE = 1e-4;

const inPercent = (share: number, places: number): string => formatPercent(Number(share.toFixed(places + 2)));

function when(timing: number): string {
  if (Math.abs(timing - TIMING.even) < 0.005) return "evenly over the period";
  if (Math.abs(timing - TIMING.atClose) < 0.005) return "at the end of the period";
  if (Math.abs(timing - TIMING.atStart) < 0.005) return "at the start of the period";
  return `so that ${inPercent(timing, 0)} of the move had happened on an average day`;
}

export function marketsNote({ markets, opening, months, equityReturn }: ModelledPeriod): string | undefined {
  const products = opening.book.map(({ product }) => entry(opening.assumptions.products, product));
  const expected = expectedEquityGrowth(opening.assumptions, months);
  const [planned, actual] = [expected, expected * Math.exp(markets.equity)].map((growth) =>
    inPercent(growth - 1, 1),
  );
  const sentences: string[] = [];
  if (Math.abs(markets.equity) > LEAST_MOVE && products.some(hasSeparateAccount)) {
    const source =
      equityReturn === undefined
        ? "No equity_return is given, and the closing accounts imply that equity"
        : "Equity";
    sentences.push(
      `${source} returned ${actual}, where ${planned} was expected. Equity is taken to have moved ${when(markets.equityTiming)}.`,
    );
  } else if (markets.payments && products.some(isIndexLinked))
    sentences.push("The index credits are taken from the closing accounts.");
  if (markets.rateTiming !== TIMING.atClose)
    sentences.push(`Yields are taken to have moved ${when(markets.rateTiming)}.`);
  return sentences.join(" ") || undefined;
}
