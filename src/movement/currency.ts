// A segment in the close's currency. Opening figures convert at the opening rate, earnings at the average rate
// and closing figures at the closing rate. The exchange variance is computed from the rates, not left over.
import type { Outcome } from "../core/checks.js";
import { Decimal, formatAmount, sum, toCents } from "../core/money.js";
import type { ExchangeRates, RateName } from "./close.js";
import {
  type Figures,
  VALUE_PARTS,
  addFigures,
  figuresLike,
  hasColumns,
  subtractFigures,
} from "./figures.js";
import { linesOf } from "./lines.js";
import type { Conversion, Lines } from "./result.js";
import { type LineId, MOVEMENT_LINES } from "./template.js";

export function rateFor(line: string): RateName {
  if (line.includes("opening")) return "opening";
  return line.includes("closing") ? "closing" : "average";
}

/** "1 USD = 0.88 EUR, and 1 EUR = 1.1364 USD". Said both ways, a rate that is upside down is plain to a reader. */
export function rateInWords(from: string, to: string, rate: Decimal): string {
  return `1 ${from} = ${rate.toFixed()} ${to}, and 1 ${to} = ${new Decimal(1).div(rate).toSignificantDigits(5).toFixed()} ${from}`;
}

/** Net worth is converted whole, and sums follow from their converted parts, so that transfers stay nil. */
export function converted(figures: Figures, rate: Decimal): Figures {
  const each = { ...figuresLike([figures], (column) => toCents(figures[column]!.times(rate))) };
  if (figures.fs && figures.rc) each.fs = toCents(figures.fs.plus(figures.rc).times(rate)).minus(each.rc!);
  if (each.pvfp) each.vif = each.pvfp.minus(each.tvfog!).minus(each.fcrc!).minus(each.crnhr!);
  if (hasColumns(each, VALUE_PARTS)) each.mcev = sum(VALUE_PARTS.map((part) => each[part]!));
  return each;
}

/** adjusted opening·(closing − opening rate), and earnings·(closing − average rate). */
export function exchangeVariances(
  adjustedOpening: Figures,
  earnings: Figures,
  { opening, average, closing }: ExchangeRates,
): [onOpening: Figures, onEarnings: Figures] {
  return [converted(adjustedOpening, closing.minus(opening)), converted(earnings, closing.minus(average))];
}

export function convertSegment(lines: Lines, unexplained: Figures, rates: ExchangeRates): Conversion {
  const atItsRate = (line: LineId): Figures => converted(lines[line], rates[rateFor(line)]);
  const movements = MOVEMENT_LINES.map((line) => ({ row: line, figures: atItsRate(line) }));
  const computed = addFigures(exchangeVariances(lines.adjusted_opening, lines.total_earnings, rates));
  const reached = addFigures([linesOf(atItsRate("opening"), movements).closing, computed]);
  const cents_lost = subtractFigures(atItsRate("closing"), reached);
  const exchange_variance = addFigures([computed, cents_lost]);
  return {
    lines: linesOf(atItsRate("opening"), [
      ...movements,
      { row: "closing_adjustments", figures: exchange_variance },
    ]),
    exchange_variance,
    cents_lost,
    unexplained: converted(unexplained, rates.average),
  };
}

/** Half a cent on each of six amounts, in each of fifteen conversions. */
const MOST_LOST = new Decimal("0.45");

export function exchangeCheck(
  { exchange_variance, cents_lost }: Pick<Conversion, "exchange_variance" | "cents_lost">,
  currency: string,
): Outcome {
  const lost = Decimal.max(...Object.values(cents_lost).map((amount) => amount.abs()));
  return {
    id: "exchange_variance",
    passed: lost.lte(MOST_LOST),
    message:
      `the exchange variance is ${formatAmount(exchange_variance.mcev)} ${currency}. As computed from the rates, it reaches ` +
      `the converted closing value within ${formatAmount(lost)} (${formatAmount(MOST_LOST)} allowed for rounding)`,
  };
}
