// What the walkthrough charts beside the steps.
import { Decimal, toCents } from "../../../core/money.js";
import { stepRates } from "../../../valuation/curves/curve.js";
import { type Book, totalOf } from "../../../valuation/policies/book.js";
import { project } from "../../../valuation/project.js";
import type { ExitExperience } from "../result.js";
import type { ModelledPeriod } from "../segments/modelled-period.js";
import type { SegmentPosition } from "../segments/position.js";

export function exitExperience({
  books: { deaths, lapses },
  expectedDeaths,
  expectedLapses,
}: ModelledPeriod): ExitExperience[] {
  const counted = (book: Book): Decimal => new Decimal(totalOf(book, "count")).toDecimalPlaces(4);
  return [
    { cause: "deaths", expected: counted(expectedDeaths), actual: counted(deaths) },
    { cause: "lapses", expected: counted(expectedLapses), actual: counted(lapses) },
  ];
}

/** profit(b) + RC(a)·(1 + i) − RC(b), undiscounted, for each year from the first to the last that has any. */
export function distributableEarnings(position: SegmentPosition): Decimal[] {
  const { months, profit, requiredCapital } =
    position.projection ?? project(position.book, position.assumptions);
  const { netReturn } = stepRates(months, position.assumptions);
  const years = new Float64Array(Math.ceil(months.at(-1)! / 12));
  for (let k = 1; k < months.length; k++) {
    years[Math.ceil(months[k]! / 12) - 1]! +=
      profit[k]! + requiredCapital[k - 1]! * (1 + netReturn[k]!) - requiredCapital[k]!;
  }
  const amounts = [...years].map(toCents);
  return amounts.slice(0, amounts.findLastIndex((amount) => !amount.isZero()) + 1);
}
