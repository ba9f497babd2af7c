// Vectors from the user's own model that are valid as they stand, but look cut short or only partly exported.
import type { Warning } from "../../../core/checks.js";
import { formatAmount } from "../../../core/money.js";
import { type Projection, STOCKS, type Stock, VECTORS, restOf } from "../../../valuation/run/projection.js";
import type { ProjectedPeriod } from "../segments/projected.js";

const peakOf = (stock: Float64Array): number => Math.max(...stock.map(Math.abs));

/** A stock that matures with the business falls at once too, but then the profits end with it. */
function suddenFall({ months, profit, ...vectors }: Projection, name: Stock): string[] {
  const stock = vectors[VECTORS[name]];
  const [half, lastProfit] = [peakOf(stock) / 2, profit.findLastIndex(Boolean)];
  const k = stock.findIndex(
    (held, at) => Math.abs(held) > half && stock[at + 1] === 0 && at + 1 < lastProfit,
  );
  if (k < 0) return [];
  return [
    `${name} falls from ${formatAmount(stock[k]!)} at month ${months[k]} to nil at month ${months[k + 1]}, while profits go on to month ${months[lastProfit]}. It is all released at once. Was it projected for every month?`,
  ];
}

export function oddVectors(projection: Projection): string[] {
  const { months, reserve, requiredCapital, tvfog } = projection;
  const isLeft = (stock: Float64Array): boolean => Math.abs(stock.at(-1)!) > 0.01 * peakOf(stock);
  return [
    ...(isLeft(reserve) || isLeft(requiredCapital)
      ? [
          `the projection ends at month ${months.at(-1)} with a reserve of ${formatAmount(reserve.at(-1)!)} and required capital of ${formatAmount(requiredCapital.at(-1)!)}. Nothing later is valued. Is it complete?`,
        ]
      : []),
    ...(tvfog[0]! < 0
      ? ["tvfog is negative, and so adds to the value. A cost is given as a positive amount"]
      : []),
    ...STOCKS.flatMap((stock) => suddenFall(projection, stock)),
  ];
}

/** A stock that is nil throughout one run and not the next moves the value by its whole cost, in that run's step. */
function changedStocks(before: Projection, after: Projection): string[] {
  return STOCKS.flatMap((name) => {
    const [was, is] = [before, after].map((projection) => projection[VECTORS[name]].some(Boolean));
    if (was === is) return [];
    return `${name} is ${is ? "held, and is nil throughout" : "nil throughout, and is held in"} the run before. Was it left out of one of them?`;
  });
}

export function* bridgeRunWarnings({
  bridge,
  openingProjection,
  months,
}: ProjectedPeriod): Generator<Warning> {
  let before = restOf(openingProjection, months);
  // What is odd in the opening run is carried into the bridge runs, and has been said.
  const isOddAlready = oddVectors(openingProjection).length > 0;
  for (const { id, projection } of bridge) {
    if (!projection) continue;
    for (const message of [
      ...changedStocks(before, projection),
      ...(isOddAlready ? [] : oddVectors(projection)),
    ])
      yield { id: "unusual_projection", message: `in the bridge run ${id}, ${message}` };
    before = projection;
  }
}
