// What the walkthrough charts beside the steps.
import { Decimal, toCents } from "../model/money.js";
import type { ExitExperience } from "../model/result.js";
import { totalOf } from "../valuation/book.js";
import { project } from "../valuation/project.js";
import { stepRates } from "../valuation/rates.js";
import type { Holding } from "./holding.js";
import type { ModelledPeriod } from "./modelled-period.js";

export function exitExperience({
  deaths,
  lapses,
  expectedDeaths,
  expectedLapses,
}: ModelledPeriod): ExitExperience[] {
  const counted = (book: ModelledPeriod["deaths"]): Decimal =>
    new Decimal(totalOf(book, "count")).toDecimalPlaces(4);
  return [
    { cause: "deaths", expected: counted(expectedDeaths), actual: counted(deaths) },
    { cause: "lapses", expected: counted(expectedLapses), actual: counted(lapses) },
  ];
}

/** profit(b) + RC(a)·(1 + i) − RC(b), undiscounted, for each year from the first to the last that has any. */
export function distributableEarnings(holding: Holding): Decimal[] {
  const { months, profit, requiredCapital } = holding.projection ?? project(holding.book, holding.basis);
  const { netReturn } = stepRates(months, holding.basis);
  const years = new Float64Array(Math.ceil(months.at(-1)! / 12));
  for (let k = 1; k < months.length; k++) {
    years[Math.ceil(months[k]! / 12) - 1]! +=
      profit[k]! + requiredCapital[k - 1]! * (1 + netReturn[k]!) - requiredCapital[k]!;
  }
  const amounts = [...years].map(toCents);
  return amounts.slice(0, amounts.findLastIndex((amount) => !amount.isZero()) + 1);
}
